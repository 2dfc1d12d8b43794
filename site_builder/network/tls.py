"""The certificate authorities that a connection trusts."""

import os
import ssl

import truststore

from site_builder.findings import InputError
from site_builder.messages import _, system_cause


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
