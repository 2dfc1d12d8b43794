"""The launcher that `init` leaves, and `serve --open`."""

import os
import signal
import socket
import subprocess
import sys
import time

import httpx
import pytest

from site_builder.findings import InputError
from site_builder.setup.launcher import STEM, launchers
from site_builder.web.open_browser import usual_port
from site_builder.web.server import serve
from tests.support.sites import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="runs the launcher for Linux")
def test_the_launcher_opens_the_desk_from_one_server_however_often_it_is_clicked(starter, tmp_path):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" >> "{opened}"\n', encoding="utf-8")
    browser.chmod(0o755)
    opened.touch()
    options = {"cwd": tmp_path, "env": os.environ | {"BROWSER": str(browser), "PYTHONPATH": str(ROOT)}}
    port = usual_port(starter.folder)
    launcher = [starter.folder / f"{STEM}.sh"]
    with subprocess.Popen(launcher, stdin=subprocess.DEVNULL, start_new_session=True, **options) as first:
        try:
            while not opened.read_text(encoding="utf-8") and first.poll() is None:
                time.sleep(0.05)
            subprocess.run(launcher, stdin=subprocess.DEVNULL, check=True, timeout=120, **options)
            url, again = opened.read_text(encoding="utf-8").split()
            assert url == again
            assert port in (httpx.URL(url).port, 0)
            assert "お知らせを書く" in httpx.get(url, timeout=120).text
        finally:
            os.killpg(first.pid, signal.SIGTERM)


def test_a_windows_launcher_survives_spaces_and_percent_signs_in_its_path():
    batch = launchers("win32", r"C:\防災 100%\python.exe")[f"{STEM}.bat"].decode()
    assert '\r\n"C:\\防災 100%%\\python.exe" -m site_builder serve --open --port 0\r\n' in batch


def test_the_launcher_gives_way_to_a_program_on_its_usual_port(tmp_path):
    with socket.create_server(("127.0.0.1", usual_port(tmp_path))):
        assert usual_port(tmp_path) == 0


def test_a_port_in_use_is_named_in_japanese(starter):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError) as refusal:
        serve(starter.folder, taken.getsockname()[1], None, print)
    assert "Address" not in refusal.value.finding.in_language("ja")
