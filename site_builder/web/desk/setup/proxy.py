"""The screen for the office's proxy. It is kept in the secrets store, since it may have a password."""

import re
from contextlib import closing
from datetime import datetime
from urllib.parse import SplitResult, quote, unquote, urlsplit

from starlette.responses import Response

from site_builder.flood.clock import JST
from site_builder.sources.config.secrets_store import SECRETS_FILE, read_secrets
from site_builder.sources.config.stored_proxy import has_proxy_in_environment, use_stored_proxy
from site_builder.sources.config.toml import narrow
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.checkup import row_of
from site_builder.web.desk.setup.connection import save_connection
from site_builder.web.desk.setup.fields import typed, typed_ascii
from site_builder.web.desk.setup.publication import feed_of, publication_of
from site_builder.web.desk.submission import Form, Refused

_SCREEN = "setup/proxy"
_ADDRESS = re.compile(r"(?:http://)?([a-z0-9][a-z0-9.-]*):([0-9]{1,5})/?")
_DIRECT_HOST = re.compile(r"[A-Za-z0-9.-]+")


def _address_of(proxy: SplitResult) -> str:
    return proxy.netloc.rpartition("@")[2]


def show(desk: Desk, form: Form) -> Response:
    stored = read_secrets(desk.site)
    proxy = urlsplit(stored.proxy)
    form.set("proxy", _address_of(proxy))
    form.set("user", unquote(proxy.username or ""))
    form.set("direct", stored.no_proxy)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    if "@" in str(narrow(form.line("proxy"))):
        form.set("proxy", "")  # A whole URL may hold a password.
    return desk.page(
        _SCREEN,
        form,
        has_password=bool(urlsplit(read_secrets(desk.site).proxy).password),
        is_overridden=has_proxy_in_environment(),
        is_publishing=publication_of(desk.site).is_running,
        job=desk.jobs.get(_SCREEN),
    )


def save(desk: Desk, form: Form) -> Response:
    from site_builder.doctor.connections import Visitor, check_proxy
    from site_builder.doctor.feeds import check_feeds

    stored, proxy_address, feed = read_secrets(desk.site), _typed_address(form), feed_of(desk)
    proxy = proxy_address and f"http://{_login(form, proxy_address, urlsplit(stored.proxy))}{proxy_address}"
    save_connection(desk.site, stored.model_copy(update={"proxy": proxy, "no_proxy": _direct_hosts(form)}))
    use_stored_proxy(desk.site)

    def work(job: BackgroundJob) -> bool:
        """Whether there was a feed to try."""
        if feed:
            job.progress.append(row_of(check_proxy([feed])))
            with closing(Visitor(can_connect=True)) as visitor:
                job.progress.append(row_of(next(check_feeds(visitor, feed, False, datetime.now(JST)))))
        return bool(feed)

    desk.jobs[_SCREEN] = BackgroundJob(work)  # The answer to a trial of the old settings is no longer wanted.
    return desk.done("プロキシを保存しました", proxy_address or "使わない", SECRETS_FILE, address(_SCREEN))


def _typed_address(form: Form) -> str:
    text = typed_ascii(form, "proxy", "プロキシのアドレス").lower()
    if not text:
        return ""
    if text.endswith((".pac", ".dat")):
        raise Refused("自動構成スクリプトは使えません。プロキシの名前とポート番号を、担当者に尋ねてください。", "proxy")
    match = _ADDRESS.fullmatch(text)
    if not match or not 0 < int(match[2]) < 65536:
        raise Refused("proxy.example.jp:8080 のように、名前とポート番号だけを入力してください。", "proxy")
    return f"{match[1]}:{match[2]}"


def _login(form: Form, proxy_address: str, before: SplitResult) -> str:
    """The part of the URL up to its `@`. A stored password is never sent to another proxy."""
    user, password = typed_ascii(form, "user", "ユーザー名"), typed(form, "password", "パスワード")
    if not password.isascii():
        raise Refused("パスワードに全角の文字があります。半角で入力してください。", "password")
    if password and not user:
        raise Refused("パスワードを使うときは、ユーザー名も入力してください。", "user")
    if not user:
        return ""
    if not password and _address_of(before) == proxy_address:
        password = unquote(before.password or "")
    if not password:
        raise Refused("このプロキシのパスワードを入力してください。", "password")
    return f"{quote(user, safe='')}:{quote(password, safe='')}@"


def _direct_hosts(form: Form) -> str:
    """Windows shows its own list as `*.example.jp;intra`."""
    listed = re.split(r"[\s,;、]+", str(narrow(typed(form, "direct", "プロキシを通さないサーバー"))))
    hosts = [host.removeprefix("*") for host in listed if host]
    if not all(map(_DIRECT_HOST.fullmatch, hosts)):
        raise Refused("intra.example.jp のようなサーバーの名前を、「,」で区切って入力してください。", "direct")
    return ",".join(hosts)
