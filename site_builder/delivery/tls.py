"""TLS contexts for connections that are made side by side."""

import os
import ssl
import sys
import threading

import truststore

from site_builder.network.tls import trusted_certificates
from site_builder.sources.config.recipients import Route

_shared: dict[tuple[object, ...], ssl.SSLContext] = {}
_turn = threading.Lock()


def tls_for(route: Route) -> ssl.SSLContext:
    """Shared where it can be, since reading the authorities takes longer than sending a message.

    Not between routes: httpx sets a context to offer HTTP, which a mail server may refuse.
    """
    key = route, os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    with _turn:
        if key in _shared:
            return _shared[key]
        context = trusted_certificates()
        # truststore's holds a lock through each handshake, so a server that hung would stop all who shared it.
        if isinstance(context, truststore.SSLContext):
            openssl_sees_the_store = sys.platform == "linux" and ssl.get_default_verify_paths().cafile
            if not openssl_sees_the_store:
                return context
            context = ssl.create_default_context()
        _shared[key] = context
        return context
