"""wrk against a caching proxy in front of the typhoon site: during updates, and with the origin stopped."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import httpx

from benchmarks import typhoon
from benchmarks.measuring import row, seconds
from benchmarks.nginx import nginx, origin_block
from benchmarks.speed import AREAS, build, update, watching

LIFETIME = 30


def start_wrk(url: str, script: Path, duration: int) -> "subprocess.Popen[str]":
    command = ["wrk", "-t1", "-c64", f"-d{duration}s", "-H", "Accept-Encoding: gzip", "-s", str(script), url]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, encoding="utf-8")


def judge(title: str, wrk: "subprocess.Popen[str]") -> bool:
    output = wrk.communicate()[0]
    rate = float(re.findall(r"Requests/sec:\s+([\d.]+)", output)[0])
    errors = sum(
        int(each)
        for line in output.splitlines()
        if "rrors" in line or "Non-2xx" in line
        for each in re.findall(r" (\d+)", line)
    )
    return row(title, f"{rate:,.0f} pages a second, {errors} errors", "5,000; none", rate >= 5000 and not errors)


def main() -> bool:
    with tempfile.TemporaryDirectory() as name, ExitStack() as proxies, ExitStack() as origins:
        (scratch := Path(name)).chmod(0o755)  # nginx's workers are another user.
        typhoon.write_site(site := scratch / "site", typhoon.bulletins(1000))
        seconds(build(site, True))
        paths = ["/index.html", *(f"/rivers/{area.code}.html" for area in AREAS)]
        (script := scratch / "pages.lua").write_text(
            f"local paths, at = {{{', '.join(map(repr, paths))}}}, 0\n"
            'request = function() at = at % #paths + 1 return wrk.format("GET", paths[at]) end\n',
            encoding="utf-8",
        )
        origin = origins.enter_context(nginx(scratch / "origin", origin_block(site / "output")))
        # No proxy_cache_use_stale: what keeps the pages up is their own stale-if-error.
        server = f"location / {{ proxy_pass {origin}; proxy_http_version 1.1; proxy_cache pages; }}"
        url = proxies.enter_context(
            nginx(scratch / "proxy", server, f"proxy_cache_path {scratch}/proxy/cache keys_zone=pages:4m;")
        )

        with watching(site):
            before = httpx.get(url + paths[1], headers={"Accept-Encoding": "gzip"}).content
            wrk, count = start_wrk(url, script, LIFETIME + 10), 0
            while wrk.poll() is None:
                update(site, count)
                count += 1
                time.sleep(0.5)
        met = judge(f"During {count} updates", wrk)
        assert httpx.get(url + paths[1]).content != before, "the proxy never served the update"
        origins.close()
        time.sleep(LIFETIME + 2)
        return judge("Origin stopped, every page past its lifetime", start_wrk(url, script, 10)) and met


if __name__ == "__main__":
    sys.exit(not main())
