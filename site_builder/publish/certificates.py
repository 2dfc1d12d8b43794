"""The system's certificate authorities as a file, which is the only form that boto3 takes."""

import atexit
import os
import shutil
import ssl
import tempfile
from functools import cache
from pathlib import Path


def system_bundle() -> str | None:
    """None where Python can see no store of the system's, which leaves boto3 its own list."""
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
