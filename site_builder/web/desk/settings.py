"""The screen for the site's name, operator, contact and logo."""

from contextlib import suppress

import tomlkit
from starlette.responses import RedirectResponse, Response

from site_builder import addresses
from site_builder.findings import InputError
from site_builder.messages import JAPANESE, translate
from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import SETTINGS_FILE, Settings, read_settings
from site_builder.sources.config.toml import TOML_LIMIT, narrow, validate
from site_builder.sources.documents.pictures import read_picture
from site_builder.sources.text import read_text
from site_builder.web.desk.notices.photos import data_url, photo_in
from site_builder.web.desk.orders.saved import saved_orders
from site_builder.web.desk.place_picker import Picker, pickers
from site_builder.web.desk.safe_saving import require_unchanged, save_text, toml_document, version_of
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, Refused
from site_builder.web.desk.thresholds import river_files

_LABELS = {
    "name": "サイトの名前",
    "operator": "運営者",
    "telephone": "電話番号",
    "website": "ウェブサイト",
    "url": "公開アドレス",
    "speaks_for": "避難情報を載せる市区町村",
    "logo": "ロゴ",
}
_TYPED = ("name", "operator", "telephone", "website", "url")
_LONGEST = 100


def show(desk: Desk, form: Form) -> Response:
    form.set("version", version_of(desk.site, SETTINGS_FILE))
    settings = desk.settings
    if settings is None:
        return RedirectResponse(address("mend", file=SETTINGS_FILE), 303)
    for key in _TYPED:
        form.set(key, getattr(settings, key))
    form.set("speaks_for", *settings.speaks_for)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    settings = desk.settings or Settings()
    logo = ""
    path = desk.site / settings.logo
    if settings.logo and path.resolve().is_relative_to(desk.site):
        with suppress(InputError):
            logo = data_url(settings.logo, read_picture(path, settings.logo).data)
    return desk.page(
        "settings",
        form,
        saved=settings,
        speaks_for=_towns_picker(desk),
        logo=logo,
        theirs="\n".join(f"{_LABELS[key]}：{getattr(settings, key)}" for key in _TYPED),
        version=version_of(desk.site, SETTINGS_FILE),
        rivers=river_files(desk),
    )


def save(desk: Desk, form: Form) -> Response:
    require_unchanged(form, version_of(desk.site, SETTINGS_FILE))
    before = read_settings(desk.site)[0]
    wanted = {key: form.line(key) for key in _TYPED if key in form.values or key != "url"}
    if "url" in wanted:
        # As copied from a browser. Pages' paths are put after it, in messages and in posters' QR codes.
        wanted["url"] = str(narrow(wanted["url"])).removesuffix(addresses.HOME)
    for key, value in wanted.items():
        if len(value) > _LONGEST:
            raise Refused(f"{_LABELS[key]}は{_LONGEST}字までにしてください。", key)
        try:
            validate(Settings, {key: value}, SETTINGS_FILE)
        except InputError as error:
            raise Refused(translate(error.finding.message, JAPANESE).replace(f"{key} ", _LABELS[key], 1), key) from None
    # The two names being equal is what allows real bulletins, so this screen must neither grant that nor take it away.
    if before.issuing_office and before.issuing_office in {before.operator} ^ {wanted["operator"]}:
        cause = "正規の洪水予報を発表できるかどうかが変わるため、この変更は管理者に依頼してください。"
        raise Refused(f"「{before.issuing_office}」は発表官署の名前です。{cause}", "operator")
    logo = photo_in(form, "logo")
    if logo:
        wanted["logo"] = f"content/{logo.name}"
    elif form.line("remove_logo"):
        wanted["logo"] = ""
    changes: dict[str, object] = {key: value for key, value in wanted.items() if value != getattr(before, key)}
    # A form that an earlier release drew has neither the address nor the towns, and must not clear them.
    if "url" in form.values and (towns := _spoken_for(desk, form, before)) != before.speaks_for:
        changes["speaks_for"] = list(towns)
    if not changes:
        raise Refused("変更がありません。")
    table = toml_document(read_text(desk.site / SETTINGS_FILE, SETTINGS_FILE, TOML_LIMIT))
    if table is None:
        raise Refused(f"{SETTINGS_FILE} の書き方が特殊なため、この画面では変更できません。")
    table.update(changes)
    if logo:
        write_atomically(desk.site / wanted["logo"], logo.data, durable=True)
    save_text(desk.site / SETTINGS_FILE, tomlkit.dumps(table))
    subject = "、".join(
        f"{_LABELS[key]}「{_words(desk, getattr(before, key))}」→「{_words(desk, value)}」"
        for key, value in changes.items()
    )
    return desk.done("設定を保存しました", subject, SETTINGS_FILE, address("settings"), public=True)


def _towns_picker(desk: Desk) -> Picker:
    return pickers(desk)[0]._replace(field="speaks_for", label=_LABELS["speaks_for"])


def _spoken_for(desk: Desk, form: Form, before: Settings) -> tuple[str, ...]:
    towns = _towns_picker(desk).chosen(form, before.speaks_for)
    for saved in saved_orders(desk):
        if saved.in_force and saved.order.town not in towns:
            raise Refused(f"{saved.town_name}には発令中の避難情報があるため、外せません。", "speaks_for")
    return towns


def _words(desk: Desk, value: object) -> str:
    """A list is one of towns."""
    if isinstance(value, list | tuple):
        return "、".join(read_places(desk.site)[0].town(code).name for code in value)
    return str(value)
