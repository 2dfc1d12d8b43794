"""The part of a recipient's form that says how it is reached: by mail, by chat or by a webhook."""

from site_builder.messages import JAPANESE, translate
from site_builder.sources.config.mail_server import plain_address
from site_builder.sources.config.recipients import is_signing_key
from site_builder.sources.text import web_url
from site_builder.web.desk.setup.fields import require_no_variable, typed, typed_ascii
from site_builder.web.desk.setup.recipients_file import Entry
from site_builder.web.desk.submission import Form, Refused


def set_route(entry: Entry, form: Form, has_server: bool) -> dict[str, str]:
    """Returns the newly typed secrets, which are yet to be stored, by the entry's key for each."""
    mail, chat_url = typed(form, "mail", "メールアドレス"), typed(form, "chat", "チャットのURL")
    webhook, key = typed_ascii(form, "webhook", "受け取るURL"), typed_ascii(form, "signing_key", "署名の鍵")
    typed_routes = [route for route in (mail, chat_url, webhook or key) if route]
    if len(typed_routes) > 1:
        raise Refused("メール、チャット、ほかのシステムは、別の宛先として登録してください。", "mail")
    if not typed_routes:
        if "apprise" in entry or "webhook" in entry:
            return {}
        raise Refused("メールアドレスか、チャットのURLを入力してください。", "mail")
    if mail:
        _set_mail(entry, mail, has_server)
        to_store, outdated = {}, ["apprise", "webhook", "secret"]
    elif chat_url:
        to_store, outdated = _chat(chat_url), ["mail", "pdf", "webhook", "secret"]
    else:
        to_store, outdated = _webhook(webhook, key), ["mail", "pdf", "apprise"]
    for name in outdated:
        entry.pop(name, None)
    entry.update(dict.fromkeys(to_store, ""))  # Holds their place after the name.
    return to_store


def _set_mail(entry: Entry, mail: str, has_server: bool) -> None:
    if mail == entry.get("mail"):
        return
    require_no_variable(mail, "mail")
    if not plain_address(mail):
        raise Refused("メールアドレスは、name@example.jp のように1つだけ入力してください。", "mail")
    if not has_server:
        raise Refused("メールを送るには、先にメールサーバーを設定してください。", "mail")
    entry["mail"] = plain_address(mail)


def _chat(url: str) -> dict[str, str]:
    from site_builder.delivery.channels.chat import chat_fault

    if fault := chat_fault(url):
        raise Refused(f"このURLは使えません。{translate(fault, JAPANESE)}", "chat")
    return {"apprise": url}


def _webhook(url: str, key: str) -> dict[str, str]:
    if not web_url(url):
        raise Refused("受け取るURLは、https:// か http:// で始まるアドレスです。", "webhook")
    if not is_signing_key(key):
        raise Refused(
            "署名の鍵は、whsec_ で始まる文字列です。受け取るシステムの担当者に尋ねてください。", "signing_key"
        )
    return {"webhook": url, "secret": key}
