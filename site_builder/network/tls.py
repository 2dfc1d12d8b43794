"""The certificate authorities that a connection trusts, in the forms that httpx, smtplib and boto3 take."""

import atexit
import os
import shutil
import ssl
import sys
import tempfile
import threading
from functools import cache
from pathlib import Path

import truststore

from site_builder.findings import InputError
from site_builder.messages import _, system_cause

_shared: dict[tuple[object, ...], ssl.SSLContext] = {}
_turn = threading.Lock()


def trusted_certificates() -> ssl.SSLContext:
    """The system's, where an office's own authority is, unless OpenSSL's variables name others."""
    file, folder = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    if not file and not folder:
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        return ssl.create_default_context(cafile=file or None, capath=folder or None)
    except OSError as error:
        raise InputError(
            file, _("is named by SSL_CERT_FILE, but gives no certificates: {cause}.", cause=system_cause(error))
        ) from None


def tls_for(route: str) -> ssl.SSLContext:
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


def system_bundle() -> str | None:
    """The system's authorities as a file, for boto3. With None, Python can see no store, and boto3 uses its own."""
    return ssl.get_default_verify_paths().cafile or _exported()


@cache
def _exported() -> str | None:
    """Windows keeps its authorities in a store, and some systems in a folder."""
    stored = ssl.create_default_context().get_ca_certs(binary_form=True)
    certificates = [ssl.DER_cert_to_PEM_cert(certificate).encode() for certificate in stored]
    if folder := ssl.get_default_verify_paths().capath:
        certificates += [path.read_bytes() for path in Path(folder).glob("*.[0-9]") if os.access(path, os.R_OK)]
    if not certificates:
        return None
    import certifi

    # Windows fetches a public authority only when it first meets it, so its store alone may lack the bucket's.
    certificates.append(Path(certifi.where()).read_bytes())
    bundle = Path(tempfile.mkdtemp(prefix="kawaraban-"), "authorities.pem")
    atexit.register(shutil.rmtree, bundle.parent, ignore_errors=True)
    bundle.write_bytes(b"\n".join(certificates))
    return str(bundle)
