"""The operator's guide, followed by keyboard as a new user would. Its own words say what to type and to press."""

import gzip
import os
import re
import shlex
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler
from pathlib import Path

import pytest
from aiosmtpd.smtp import AuthResult

from site_builder.flood.clock import JST
from site_builder.setup.jma_downloads import LINES, TABLE
from site_builder.setup.launcher import STEM
from site_builder.watch import background
from tests.browser.test_access import violations
from tests.support.desk import serving_desk
from tests.support.post import mail_server
from tests.support.river_tables import lines, table_zip
from tests.support.servers import serving, serving_folder, until
from tests.support.shelters import GSI_SHELTERS, GSI_SITES
from tests.support.sites import ROOT, Site, run, tree
from tests.support.telegrams import at
from tests.support.warnings import HOFU, WarningFeed

GUIDE = (ROOT / "docs/operators-guide.ja.md").read_text(encoding="utf-8")
KEY_ID, KEY, PASSWORD = "AKIAHUSHHUSH", "hush/key+1", "hush p@ss:/#1"


def chapter(title):
    return re.search(rf"(?ms)^## {title}\n(.*?)(?=^## |\Z)", GUIDE)[1]


def mirror_in(folder):
    shelters = "/hinanjocp/defaultFtpData/csv/35206"
    files = {TABLE.path: table_zip(), LINES.path: lines()}
    files |= {f"{shelters}_2.csv": GSI_SITES.encode(), f"{shelters}_1.csv": GSI_SHELTERS.encode()}
    for path, data in files.items():
        (folder / path[1:]).parent.mkdir(parents=True, exist_ok=True)
        (folder / path[1:]).write_bytes(data)
    return serving_folder(folder)


def cdn_before(bucket):
    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_GET(self):
            try:
                stored = bucket.get(self.path[1:].partition("?")[0] or "index.html")
            except bucket.client.exceptions.NoSuchKey:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Type", stored["ContentType"])
            self.send_header("Cache-Control", stored["CacheControl"])
            self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            return self.wfile.write(gzip.compress(stored["Body"].read()))

    return serving(Handler)


@contextmanager
def double_clicked(launcher, **variables):
    """With no AWS keys, so that only what is typed can reach the bucket. Leaving closes the launcher's window."""
    environment = {name: value for name, value in os.environ.items() if not name.endswith(("_KEY", "_KEY_ID"))}
    environment |= {"BROWSER": "true", "PYTHONPATH": str(ROOT), **variables}
    with subprocess.Popen([launcher], env=environment, stdout=subprocess.PIPE, start_new_session=True) as window:
        try:
            yield next(found[0] for line in window.stdout if (found := re.search(r"http\S+/_desk/", line.decode())))
        finally:
            os.killpg(window.pid, signal.SIGHUP)


def tab_to(page, control):
    for _press in range(60):
        if control.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"the keyboard does not reach {control}")


def look_at(page, seen):
    seen.append(page.content())
    assert violations(page) == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{len(seen):02}.png"), full_page=True)


def follow(page, text, answers):
    """Bold words name a control, and 「…」と出 what the screen should then say. Returns every screen's HTML."""
    seen = []
    for control, outcome in re.findall(r"\*\*(.+?)\*\*|「([^」]+)」と出", text):
        if outcome:
            page.get_by_text(outcome).wait_for(timeout=60_000)
            look_at(page, seen)
        elif control in answers:
            field = page.get_by_label(re.compile(rf"^\s*{control}")).and_(page.locator("input, select"))
            tab_to(page, field)
            if answers[control] is True:
                page.keyboard.press("Space")
            elif control == "暗号化の方式":
                field.select_option(answers[control])
            else:
                page.keyboard.insert_text(answers[control])
        else:
            look_at(page, seen)
            pressed = page.locator("main :is(a, button)", has_text=control).first
            tab_to(page, pressed)
            with page.expect_navigation(timeout=120_000):
                page.keyboard.press("Enter")
    return seen


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
def test_three_commands_and_the_screens_make_a_live_site(tmp_path, open_page, feed, bucket):
    commands = re.search(r"(?s)```sh\n(.*?)```", chapter("インストールする"))[1].splitlines()
    assert len(commands) == 3 and "```" not in chapter("画面で準備する")
    # The first two install the package, as the wheel's own test does.
    assert run(*shlex.split(commands[2].replace("~", str(tmp_path)))[1:]).status == 0
    site, feed.updated = Site(tmp_path / "flood"), datetime.now(JST)
    WarningFeed(feed).snapshot({HOFU: None}, int((feed.updated - at(0)).total_seconds() / 60) / 60)

    def login(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password.decode() == PASSWORD, handled=False)

    with ExitStack() as stack:
        mailbox = stack.enter_context(mail_server(authenticator=login, auth_required=True, auth_require_tls=False))
        public, mirror = stack.enter_context(cdn_before(bucket)), stack.enter_context(mirror_in(tmp_path / "mirror"))
        stack.callback(until, lambda: not (left := background.latest_run(site.folder)) or not left.is_alive)
        stack.callback(background.ask_to_stop, site.folder)
        answers = {
            "運営者": "防府市 防災危機管理課",
            "電話番号": "０８３５－００－００００",
            "公開アドレス": f"{public}/",
            "山口県防府市": True,
            "バケット名": f"{bucket.name}/flood",
            "エンドポイント": f"{bucket.client.meta.endpoint_url}/{bucket.name}",
            "アクセスキー ID": KEY_ID,
            "シークレットアクセスキー": KEY,
            "サーバー名": "127.0.0.1",
            "暗号化の方式": "smtp",
            "ポート番号": str(mailbox.port),
            "ユーザー名": "bousai@example.jp",
            "パスワード": PASSWORD,
            "差出人のアドレス": "bousai@example.jp",
            "宛先の名前": "当直",
            "メールアドレス": "duty@example.jp",
            "サイトの更新が止まったときにも知らせる": True,
        }
        with double_clicked(site.folder / f"{STEM}.sh", KAWARABAN_FEED=feed.url, KAWARABAN_MIRROR=mirror) as desk:
            page = open_page(desk, width=int(os.environ.get("SCREENSHOT_WIDTH", "360")))
            seen = follow(page, chapter("画面で準備する"), answers)
            page.goto(f"{desk}setup/service")
            look_at(page, seen)
            page.goto(desk)
            assert "公開の準備" not in page.inner_text("main") and "公開サイトは更新されています" in page.content()
            page.close()
        assert "テスト" in mailbox.subjects("duty@example.jp")[0]

        # The browser and the desk are gone, and publication goes on.
        site.write("content/notices/a.md", "# 土のうを配ります\n")
        until(lambda: "土のうを配ります" in bucket.read("index.html").decode(), 90)
        assert "防府市 防災危機管理課" in open_page(public).inner_text("body")

        with serving_desk(site) as desk:
            page = open_page(f"{desk}setup/publication")
            sure = "新しい発表が公開サイトに載らず"
            seen += follow(page, f"**{sure}** **公開を止める** 「自動公開は止まっています」と出る", {sure: True})
            page.close()

    files = tree(site.folder)
    assert b"hush" in files.pop("desk-private/secrets.json")
    everything_else = [*files.values(), *bucket.tree().values(), *(html.encode() for html in seen)]
    assert [data[:200] for data in everything_else if b"hush" in data.lower()] == []


def test_each_alarm_in_the_guide_is_one_that_the_product_shows():
    sources = [*ROOT.glob("site_builder/web/desk/templates/**/*.html"), ROOT / "themes/default/strings/ja.toml"]
    shown = "".join(path.read_text(encoding="utf-8") for path in sources)
    first_cells = re.findall(r"(?m)^\| (「.*?) \|", chapter("警告が出たとき"))
    alarms = re.findall("「(.+?)」", "".join(first_cells))
    assert len(alarms) > 15 and [alarm for alarm in alarms if alarm not in shown] == []
