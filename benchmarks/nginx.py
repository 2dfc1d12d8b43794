"""nginx, from the system's packages, on loopback."""

import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from site_builder import addresses
from site_builder.publish.headers import BEAT, SHORT

_TYPES = "text/html html; application/json json; image/svg+xml svg; text/javascript js;"


def origin_block(root: Path) -> str:
    """Serves a built site with the cache lifetimes that a deploy sets."""
    block = f'root {root}; gzip on; gzip_proxied any; gzip_comp_level 6; add_header Cache-Control "{SHORT}";'
    block += "gzip_types application/json image/svg+xml text/javascript;"
    for path in addresses.HEARTBEAT:
        block += f'location = /{path} {{ add_header Cache-Control "{BEAT}"; }}'
    return block


@contextmanager
def nginx(folder: Path, server: str, http: str = "") -> Iterator[str]:
    folder.mkdir()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    temporary = "".join(
        f"{each}_temp_path {folder}/{each};" for each in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; pid {folder}/pid; error_log {folder}/log; events {{ worker_connections 4096; }}"
        f"http {{ access_log off; keepalive_requests 1000000; types {{ {_TYPES} }}"
        f"{temporary} {http} server {{ listen 127.0.0.1:{port}; {server} }} }}",
        encoding="utf-8",
    )
    binary = shutil.which("nginx") or "/usr/sbin/nginx"
    with subprocess.Popen([binary, "-e", folder / "log", "-c", folder / "nginx.conf"]) as process:
        try:
            while process.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
