"""A bulletin as the official A4 form, and the notice for an exception zone."""

import base64
from datetime import datetime
from pathlib import Path
from typing import Any

from markupsafe import escape

from site_builder.desk import phrases
from site_builder.desk.browser import chromium
from site_builder.desk.memory import record_of
from site_builder.desk.office import Office
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.situation import Situation
from site_builder.flood.timeline import timeline_of
from site_builder.pages.documents import Library
from site_builder.pages.renderer import Renderer, Site
from site_builder.pages.resources import qr_svg
from site_builder.pages.river import RiverViews
from site_builder.pages.theme import Theme
from site_builder.publish.atomic import write_atomically
from site_builder.publish.headers import headers_of
from site_builder.sources.findings import InputError
from site_builder.sources.telegram import attachments_folder, read_telegram

# Two different kanji look the same only where both are drawn as the box for a missing glyph.
_HAS_KANJI = """() => new Set(["洪", "川"].map((kanji) => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(kanji, 20, 20);
    return canvas.toDataURL();
})).size == 2"""


def choose(office: Office, number: int | None, telegram: Path | None, drill: bool) -> Bulletin:
    """A given telegram; else the latest bulletin, or the latest with this number."""
    if telegram:
        bulletin = read_telegram(telegram, str(telegram), office.places)
        if bulletin.area != office.river.code:
            raise InputError(telegram, f"is for {bulletin.area_name} ({bulletin.area}), not {office.river.name}.")
        return bulletin
    real = office.timeline(Status.REAL).current
    # An exercise never takes the place of a real bulletin in force, unless it is asked for.
    status = Status.REAL if real and not (real.bulletin.lifts or drill or office.settings.drill) else Status.DRILL
    entries = [each for each in office.timeline(status).entries if number in (None, each.bulletin.serial)]
    if not entries:
        raise InputError(office.river.name, f"has no bulletin{'' if number is None else f' 第{number}号'} to print.")
    return entries[-1].bulletin


def _data_url(path: str, data: bytes) -> str:
    return f"data:{headers_of(path).content_type.partition(';')[0]};base64,{base64.b64encode(data).decode()}"


def form_html(office: Office, bulletin: Bulletin, check_sheet: bool = False, drill: bool = False) -> str:
    known = [
        each for each in office.loaded.bulletins if bulletin.status is not Status.REAL or each.status is Status.REAL
    ]
    timeline = timeline_of(office.river, [*known, bulletin])
    flood, index = next(
        (flood, index)
        for flood in timeline.floods
        for index, entry in enumerate(flood)
        if entry.bulletin.digest == bulletin.digest
    )
    view = RiverViews(Situation(office.river, timeline, bulletin.sent_at), office.places).permanent(flood[: index + 1])
    name = office.loaded.names.get(bulletin.digest)
    pictures = [each for each in bulletin.attachments if name and not each.lower().endswith(".pdf")]
    folder = attachments_folder(office.site / (name or "none"))
    return _render(
        office,
        "form",
        view=view,
        mark=_mark(office, Status.DRILL if drill else bulletin.status),
        relayed=not (name and record_of(office, bulletin)),
        check_sheet=check_sheet,
        codes={each.key: _data_url(each.qr_path, qr_svg(each.url)) for each in view.resources},
        pictures={each: _data_url(each, (folder / each).read_bytes()) for each in pictures},
    )


def zone_notice_html(office: Office, zone_name: str, place: str, now: datetime, drill: bool) -> str:
    river = office.river
    zone = office.zone(zone_name)
    if not (place or zone.place):
        raise InputError(zone.name, "name the flooded district with --place.")
    title, text = phrases.zone_notice(river.name, place or zone.place)
    contacts = [each for each in river.contacts if each.role == "水位関係"]
    mark = _mark(office, Status.REAL if office.may_issue and not drill else Status.DRILL)
    return _render(office, "zone-notice", title=title, text=text, zone=zone, time=now, contacts=contacts, mark=mark)


def _mark(office: Office, status: Status) -> str:
    return "訓練" if office.settings.drill else "正規" if status is Status.REAL else status.value


def _render(office: Office, kind: str, **context: Any) -> str:
    renderer = Renderer(Site.of(office.settings), Theme(office.site, ()), office.places, Library())
    return renderer.page(kind, f"{kind}.html", renderer.languages[0], **context)


def print_pdf(html: str, output: Path, browser_setting: str = "") -> None:
    with chromium(browser_setting) as browser:
        page = browser.new_page(offline=True)
        page.set_content(html)
        if not page.evaluate(_HAS_KANJI):
            raise InputError("Chromium", "has no Japanese font. Debian and Ubuntu: `apt-get install fonts-noto-cjk`.")
        # Sheets come apart at a fax machine, so each says what it belongs to.
        footer = (
            f'<div style="width:100%;font-size:8pt;text-align:center">{escape(page.title())}　'
            '<span class="pageNumber"></span> / <span class="totalPages"></span></div>'
        )
        data = page.pdf(
            prefer_css_page_size=True,
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=footer,
        )
    write_atomically(output, data)
