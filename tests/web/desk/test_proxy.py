"""The proxy that is typed at the desk, against a loopback one that wants a login."""

import base64
from datetime import datetime

import pytest

from site_builder.flood.clock import JST
from site_builder.network.origins import desk_feed
from site_builder.sources.config.secrets_store import Secrets, read_secrets, write_secrets
from site_builder.sources.config.stored_proxy import use_stored_proxy
from tests.support.desk import at_the_desk
from tests.support.servers import serving, until

PASSWORD = "hush p@ss:/#%1"


@pytest.fixture
def proxy(feed, monkeypatch, tmp_path):
    """It answers for the feed, whose own address is a loopback port that refuses everyone."""

    class Proxy(feed.handler()):
        def do_GET(self):
            is_known = self.headers["Proxy-Authorization"] == f"Basic {base64.b64encode(login).decode()}"
            return super().do_GET() if is_known else self.answer(407)

    login, feed.updated = f"city\\bousai:{PASSWORD}".encode(), datetime.now(JST)
    monkeypatch.delenv("HTTPS_PROXY")
    monkeypatch.setenv("NO_PROXY", "localhost")
    with serving(Proxy) as origin:
        yield origin.removeprefix("http://")
    use_stored_proxy(tmp_path / "no site")


def saying(screen, words):
    return until(lambda: words in (fresh := screen.reloaded()).text and fresh, 90)


def test_a_typed_proxy_serves_the_desk_and_the_commands_unless_the_environment_has_one(site, proxy, monkeypatch):
    with at_the_desk(site) as clerk:
        typed = {"proxy": f"http://{proxy}/", "user": "city\\bousai"}
        wrong = saying(clerk.open("setup/proxy").press("保存", password="hush", **typed), "受け取れません")
        right = saying(wrong.press("保存", password=PASSWORD), "つながることを確かめました")
        kept = saying(right.press("保存", direct="*.example.jp；intra"), "つながることを確かめました")
        assert "パスワードを確かめて" in wrong.text and read_secrets(site.folder).no_proxy == ".example.jp,intra"
        assert not any("hush" in screen.response.text for screen in (wrong, right, kept, clerk.open("log")))
    use_stored_proxy(site.folder / "another")
    watch = ("watch", "--once", "--feed", desk_feed())
    assert site.run(*watch).status == 0
    use_stored_proxy(site.folder / "another")
    monkeypatch.setenv("HTTP_PROXY", f"http://{proxy}")
    assert "407" in site.run(*watch).err


def test_slips_are_refused_without_the_password_and_a_proxy_can_be_given_up(site, proxy):
    write_secrets(site.folder, Secrets(proxy=f"http://me:hush@{proxy}"))
    with at_the_desk(site) as clerk:
        form = clerk.open("setup/proxy")
        slips = {
            "127.0.0.1": "ポート番号",
            "http://127.0.0.1/proxy.pac": "自動構成",
            f"http://me:hush＠{proxy}": "ポート番号だけ",
            "127.0.0.1:9": "このプロキシのパスワード",
        }
        for slip, words in slips.items():
            refused = form.press("保存", proxy=slip)
            assert words in refused.problem and "hush" not in refused.response.text
        saying(form.press("保存", proxy=""), "プロキシの設定が必要なことがあります")
    assert read_secrets(site.folder).proxy == ""
