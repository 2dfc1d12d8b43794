"""From a save to the browser showing it, under `serve`, on the exercise."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.measuring import KAWARABAN, row
from site_builder.drafting.chromium import chromium
from site_builder.setup.starter import init_site


def reload_seconds(page: Page, file: Path, text: str) -> float:
    """`text` has MARK where the page will repeat it."""
    file.parent.mkdir(parents=True, exist_ok=True)
    times = []
    for number in range(7):
        time.sleep(0.5)
        started = time.perf_counter()
        file.write_text(text.replace("MARK", mark := f"{file.stem}-save-{number}"), encoding="utf-8")
        page.wait_for_function("mark => document.documentElement.textContent.includes(mark)", arg=mark)
        times.append(time.perf_counter() - started)
    return median(times)


def main() -> bool:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        init_site(site := Path(scratch, "site"), demo=True)
        saves = {
            "content/notices/new.md": "# MARK",
            "rivers/saba.toml": (site / "rivers/saba.toml").read_text(encoding="utf-8").replace("さばがわ", "MARK"),
            "themes/default/css/site.css": ".MARK { color: red }",
        }
        command = [*KAWARABAN, "serve", "--port", "0", "--site", str(site)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, encoding="utf-8") as server:
            try:
                assert server.stdout
                page = browser.new_page(bypass_csp=True)  # The wait is a script that the policy would refuse.
                page.goto(server.stdout.readline().split()[2] + "rivers/870707000100.html")
                times = {name: reload_seconds(page, site / name, text) for name, text in saves.items()}
            finally:
                server.terminate()
    met = [row(f"`{name}`", f"{each:.2f} s", "1 s", each <= 1) for name, each in times.items()]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
