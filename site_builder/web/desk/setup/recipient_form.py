"""The screen that adds, changes or removes one recipient. A URL or a signing key goes to the secrets store."""

import secrets
from pathlib import Path

import tomlkit
from starlette.responses import Response

from site_builder.sources.config.recipients import RECIPIENTS_FILE, Recipient
from site_builder.sources.config.secrets_store import read_secrets, write_secrets
from site_builder.web.desk.place_picker import pickers
from site_builder.web.desk.safe_saving import require_unchanged, version_of
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup import recipients_file
from site_builder.web.desk.setup.fields import require_no_variable, typed
from site_builder.web.desk.setup.recipient_list import SCREEN, roster_at
from site_builder.web.desk.setup.recipient_route import set_route
from site_builder.web.desk.setup.recipients_file import Entry
from site_builder.web.desk.submission import Form, NotFound, Refused

_LEVELS = {"2": "レベル2（注意報）以上", "3": "レベル3（警報）以上", "4": "レベル4（危険警報）以上", "5": "レベル5だけ"}
_FLAGS = ("operator", "drill")
_VARIABLE_PREFIXES = {"apprise": "CHAT_URL_", "webhook": "WEBHOOK_URL_", "secret": "WEBHOOK_SECRET_"}
_LONGEST_NAME = 100


def _names_in(document: tomlkit.TOMLDocument) -> list[str]:
    return [str(entry.get("name", "")).strip() for entry in recipients_file.entries_of(document)]


def _index_of(document: tomlkit.TOMLDocument, form: Form) -> int:
    """`entry` is the name that the recipient had when the form was opened."""
    if form.line("entry") not in _names_in(document):
        raise NotFound
    return _names_in(document).index(form.line("entry"))


def _saved_entry(document: tomlkit.TOMLDocument, form: Form) -> Entry:
    return recipients_file.entries_of(document)[_index_of(document, form)] if form.line("entry") else {}


def show(desk: Desk, form: Form) -> Response:
    form.set("version", version_of(desk.site, RECIPIENTS_FILE))
    entry = _saved_entry(recipients_file.read_document(desk.site), form)
    form.set("name", form.line("entry"))
    form.set("mail", str(entry.get("mail", "")))
    if recipient := roster_at(desk).recipients.get(form.line("entry")):
        form.set("municipalities", *recipient.towns)
        form.set("rivers", *recipient.rivers)
        form.set("from_level", str(recipient.from_level))
        for flag in _FLAGS:
            form.set(flag, "yes" if getattr(recipient, flag) else "")
    elif desk.settings and desk.settings.home_town:
        form.set("municipalities", desk.settings.home_town)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    document = recipients_file.read_document(desk.site)
    entry = _saved_entry(document, form)
    return desk.page(
        "setup/recipient",
        form,
        pickers=pickers(desk),
        levels=_LEVELS,
        has_chat="apprise" in entry,
        has_webhook="webhook" in entry,
        has_server="smtp" in document,
        version=version_of(desk.site, RECIPIENTS_FILE),
    )


def save(desk: Desk, form: Form) -> Response:
    require_unchanged(form, version_of(desk.site, RECIPIENTS_FILE))
    document = recipients_file.read_document(desk.site)
    name = _name(form, document)
    entry = _saved_entry(document, form) if form.line("entry") else recipients_file.add_entry(document)
    entry["name"] = name
    to_store = set_route(entry, form, has_server="smtp" in document)
    _set_subjects(entry, desk, form, roster_at(desk).recipients.get(form.line("entry")))
    for key, secret in to_store.items():
        variable = _VARIABLE_PREFIXES[key] + secrets.token_hex(4).upper()
        write_secrets(desk.site, read_secrets(desk.site).with_variable(variable, secret))
        entry[key] = f"${{{variable}}}"
    _save(desk.site, tomlkit.dumps(document))
    return desk.done("宛先を保存しました", name, RECIPIENTS_FILE, address(SCREEN))


def remove(desk: Desk, form: Form) -> Response:
    document = recipients_file.read_document(desk.site)
    _save(desk.site, recipients_file.without_entry(document, _index_of(document, form)))
    return desk.done("宛先を削除しました", form.line("entry"), RECIPIENTS_FILE, address(SCREEN))


def _save(site: Path, text: str) -> None:
    """Saves the file, and forgets the URLs and signing keys that the file no longer refers to."""
    stored = read_secrets(site)
    recipients_file.save(site, text)
    for variable in stored.variables:
        if variable.startswith(tuple(_VARIABLE_PREFIXES.values())) and variable not in text:
            write_secrets(site, read_secrets(site).with_variable(variable, ""))


def _name(form: Form, document: tomlkit.TOMLDocument) -> str:
    name = typed(form, "name", "宛先の名前", required=True)
    require_no_variable(name, "name")
    if "@" in name or "://" in name or len(name) > _LONGEST_NAME:
        raise Refused(
            f"宛先の名前は記録に残ります。アドレスではなく、{_LONGEST_NAME}字までの名前にしてください。", "name"
        )
    if name != form.line("entry") and name in _names_in(document):
        raise Refused("同じ名前の宛先が、すでにあります。別の名前にしてください。", "name")
    return name


def _set_subjects(entry: Entry, desk: Desk, form: Form, before: Recipient | None) -> None:
    """A key whose meaning has not changed stays as it was written."""
    has_a_place = False
    for picker, had in zip(pickers(desk), (before.towns, before.rivers) if before else ((), ()), strict=True):
        codes = picker.chosen(form, had)
        has_a_place |= bool(codes)
        if not codes:
            entry.pop(picker.field, None)
        elif codes != had or picker.field not in entry:
            entry.pop(picker.field, None)  # Or the old places' names would stay as its comment.
            names = "、".join(picker.names.get(code, code) for code in codes)
            entry[picker.field] = tomlkit.item(list(codes)).comment(names)
    if not has_a_place and not form.line("operator"):
        raise Refused("知らせる市区町村か河川を、1つ以上選んでください。", "municipalities")
    if form.line("from_level") not in _LEVELS:
        raise Refused("知らせるレベルを選んでください。", "from_level")
    entry["from_level"] = int(form.line("from_level"))
    for flag in _FLAGS:
        if form.line(flag) or flag in entry:
            entry[flag] = bool(form.line(flag))
