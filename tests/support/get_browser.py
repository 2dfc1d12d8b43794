"""Makes sure that there is a Chromium to test with: one on PATH, else Debian's, else Playwright's own."""

import os
import shutil
import subprocess
import sys

from site_builder.drafting.chromium import find_chromium

if not find_chromium() and shutil.which("apt-get") and os.geteuid() == 0:
    subprocess.run("apt-get update -qq && apt-get install -y -qq chromium", shell=True, check=False)
if not find_chromium():
    subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
