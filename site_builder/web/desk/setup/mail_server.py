"""The screen for the mail server. Its password goes to the secrets store, and never into recipients.toml."""

import os
import re
from dataclasses import dataclass
from email.utils import parseaddr
from urllib.parse import quote, unquote

import tomlkit
from starlette.responses import Response

from site_builder.sources.config.mail_server import plain_address
from site_builder.sources.config.recipients import RECIPIENTS_FILE
from site_builder.sources.config.secrets_store import read_secrets, write_secrets
from site_builder.sources.config.variables import VARIABLE
from site_builder.web.desk.safe_saving import require_unchanged, version_of
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup import recipients_file
from site_builder.web.desk.setup.fields import require_no_variable, typed, typed_ascii
from site_builder.web.desk.submission import Form, Refused

_PASSWORD = "SMTP_PASSWORD"
_SCHEMES = {
    "smtp+starttls": "STARTTLS（ポート587）",
    "smtps": "SSL/TLS（ポート465）",
    "smtp": "指定なし（ポート25）",
}
_SMTP = re.compile(r"(smtp|smtps|smtp\+starttls)://(?:([^:]*)(?::(.*))?@)?([^@:/]+)(?::([0-9]{1,5}))?/?")


@dataclass(frozen=True, kw_only=True, repr=False)
class WrittenServer:
    """The parts of `smtp` as the file has them, with any variable unread."""

    scheme: str = "smtp+starttls"
    user: str = ""
    password: str = ""
    host: str = ""
    port: str = ""


def written_server(document: tomlkit.TOMLDocument) -> WrittenServer:
    match = _SMTP.fullmatch(str(document.get("smtp", "")).strip())
    if match is None:
        return WrittenServer()
    scheme, user, password, host, port = match.groups("")
    return WrittenServer(scheme=scheme, user=unquote(user), password=password, host=host, port=port)


def show(desk: Desk, form: Form) -> Response:
    form.set("version", version_of(desk.site, RECIPIENTS_FILE))
    document = recipients_file.read_document(desk.site)
    server, sender = written_server(document), str(document.get("sender", ""))
    for key in ("scheme", "host", "port", "user"):
        form.set(key, getattr(server, key))
    form.set("sender", parseaddr(sender[max(sender.rfind("<"), 0) :])[1])
    form.set("sender_name", sender.rpartition("<")[0].strip())
    form.set("certificate", str(document.get("smtp_certificate", "")))
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    return desk.page(
        "setup/mail",
        form,
        schemes=_SCHEMES,
        has_password=bool(written_server(recipients_file.read_document(desk.site)).password),
        is_overridden=bool(os.environ.get(_PASSWORD)),
        version=version_of(desk.site, RECIPIENTS_FILE),
    )


def save(desk: Desk, form: Form) -> Response:
    require_unchanged(form, version_of(desk.site, RECIPIENTS_FILE))
    document = recipients_file.read_document(desk.site)
    before = written_server(document)
    host, port = _host_and_port(form)
    user = typed_ascii(form, "user", "ユーザー名")
    require_no_variable(user, "user")
    sender, certificate = _sender(form), typed(form, "certificate", "証明書")
    require_no_variable(certificate, "certificate")
    password = typed(form, "password", "パスワード")
    if not password.isascii():
        raise Refused("パスワードに全角の文字があります。半角で入力してください。", "password")
    if password and not user:
        raise Refused("パスワードを使うときは、ユーザー名も入力してください。", "user")
    keeps_password = bool(user) and not password
    if keeps_password and not (before.password and before.host == host):
        raise Refused("このサーバーのパスワードを入力してください。", "password")
    reference = f"${{{_PASSWORD}}}"
    if keeps_password and VARIABLE.search(before.password):
        reference = before.password
    else:  # One that was written into the file by hand moves to the store.
        password = unquote(before.password) if keeps_password else password
        write_secrets(desk.site, read_secrets(desk.site).with_variable(_PASSWORD, password))
    login = f"{quote(user, safe='')}:{reference}@" if user else ""
    document["smtp"] = f"{form.line('scheme')}://{login}{host}{port and ':'}{port}"
    document["sender"] = sender
    if certificate:
        document["smtp_certificate"] = certificate
    else:
        document.pop("smtp_certificate", None)
    recipients_file.save(desk.site, tomlkit.dumps(document))
    return desk.done("メールサーバーを保存しました", host, RECIPIENTS_FILE, address("setup/recipients"))


def _host_and_port(form: Form) -> tuple[str, str]:
    if "@" in form.line("host"):
        form.set("host", "")  # A whole URL may hold a password.
    host, port = typed_ascii(form, "host", "サーバー名", required=True), typed_ascii(form, "port", "ポート番号")
    if not re.fullmatch(r"[A-Za-z0-9.-]+", host):
        raise Refused("サーバー名は、mail.example.jp のように名前だけを入力してください。", "host")
    if port and not (port.isdecimal() and 0 < int(port) < 65536):
        raise Refused("ポート番号は、587 のような数字です。", "port")
    if form.line("scheme") not in _SCHEMES:
        raise Refused("暗号化の方式を選んでください。", "scheme")
    return host, port


def _sender(form: Form) -> str:
    sender = plain_address(typed(form, "sender", "差出人のアドレス", required=True))
    if sender is None:
        raise Refused("差出人のアドレスは、bousai@example.jp のように1つだけ入力してください。", "sender")
    name = typed(form, "sender_name", "差出人の名前")
    require_no_variable(sender, "sender")
    require_no_variable(name, "sender_name")
    return f"{name} <{sender}>" if name else sender
