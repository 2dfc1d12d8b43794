"""The printed forms: a bulletin or its draft, an exception zone's notice, and the sheets for a system failure."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from markupsafe import escape

from site_builder import addresses
from site_builder.delivery.receipts import receipts
from site_builder.drafting import phrases
from site_builder.drafting.check_sheet import SheetRow, sheet_rows, with_receipts
from site_builder.drafting.chromium import chromium
from site_builder.drafting.draft_file import status_word
from site_builder.drafting.flood_so_far import record_of
from site_builder.drafting.issuing import Prepared
from site_builder.drafting.river_office import RiverOffice
from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.river import River, Station
from site_builder.flood.situation import Situation
from site_builder.flood.timeline import Timeline, TimelineEntry, timeline_of
from site_builder.messages import _
from site_builder.pages.engine.renderer import Renderer, Site
from site_builder.pages.engine.theme import Theme
from site_builder.pages.qr import qr_svg
from site_builder.pages.views.documents import Library
from site_builder.pages.views.river import RiverViews
from site_builder.publish.atomic import write_atomically
from site_builder.publish.headers import headers_of
from site_builder.sources.telegram import attachments_folder, read_telegram

_DRAFT_MARK = "案"
_DRAFT_HEADER = (
    '<div style="width:100%;margin:-2mm 16mm 0;font-size:11pt;font-weight:700;text-align:right">'
    f'<span style="padding:0 1em;border:1.5pt solid">{_DRAFT_MARK}（未発表）</span></div>'
)
_FORECAST_HOURS = 6
# Two different kanji look the same only where both are drawn as the box for a missing glyph.
_HAS_KANJI = """() => new Set(["洪", "川"].map((kanji) => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(kanji, 20, 20);
    return canvas.toDataURL();
})).size == 2"""


def choose(office: RiverOffice, number: int | None, telegram: Path | None, drill: bool) -> Bulletin:
    """A given telegram; else the latest bulletin, or the latest with this number."""
    if telegram:
        bulletin = read_telegram(telegram, str(telegram), office.places)
        require_same_river(office, bulletin, telegram)
        return bulletin
    real = office.timeline(Status.REAL).current
    # An exercise never takes the place of a real bulletin in force, unless it is asked for.
    status = Status.REAL if real and not (real.bulletin.lifts or drill or office.settings.drill) else Status.DRILL
    entries = [each for each in office.timeline(status).entries if number in (None, each.bulletin.serial)]
    if not entries and number is None:
        raise InputError(office.river.name, _("has no bulletin to print."))
    if not entries:
        raise InputError(office.river.name, _("has no bulletin 第{number}号 to print.", number=number))
    return entries[-1].bulletin


def require_same_river(office: RiverOffice, bulletin: Bulletin, path: Path) -> None:
    if bulletin.area != office.river.code:
        names = {"name": bulletin.area_name, "code": bulletin.area, "river": office.river.name}
        raise InputError(path, _("is for {name} ({code}), not {river}.", **names))


def _data_url(path: str, data: bytes) -> str:
    return f"data:{headers_of(path).content_type.partition(';')[0]};base64,{base64.b64encode(data).decode()}"


def form_html(
    office: RiverOffice,
    bulletin: Bulletin,
    check_sheet: bool = False,
    drill: bool = False,
    rows: Sequence[SheetRow] | None = None,
) -> str:
    """`rows` takes the place of `check_sheet_rows`, for a caller that knows when each recipient was told."""
    name = office.loaded.names.get(bulletin.digest)
    folder = attachments_folder(office.site / (name or "none"))
    return _form(
        office,
        bulletin,
        {each: (folder / each).read_bytes() for each in bulletin.attachments if name and _is_picture(each)},
        mark=_mark(office, Status.DRILL if drill else bulletin.status),
        relayed=not (name and record_of(office, bulletin)),
        check_sheet=check_sheet,
        sheet=check_sheet_rows(office, bulletin) if rows is None else rows,
        approvers=(),
    )


def draft_html(prepared: Prepared, check_sheet: bool = False, drill: bool = False) -> str:
    """A draft for the other office to approve. It is never marked 正規."""
    office = prepared.office
    bulletin = replace(prepared.bulletin, attachments=tuple(prepared.attachments))
    is_real = bulletin.status is Status.REAL and not drill
    return _form(
        office,
        bulletin,
        {name: data for name, data in prepared.attachments.items() if _is_picture(name)},
        mark=_DRAFT_MARK if is_real else f"{_DRAFT_MARK}・訓練",
        relayed=False,
        check_sheet=check_sheet,
        sheet=check_sheet_rows(office, bulletin),
        approvers=_approvers(office.river),
    )


def check_sheet_rows(office: RiverOffice, bulletin: Bulletin) -> list[SheetRow]:
    _timeline, flood = _flood_up_to(office, bulletin)
    rows = sheet_rows(office.river, [entry.bulletin for entry in flood])
    try:
        return with_receipts(rows, receipts(office.site, telegram=addresses.telegram(bulletin.area, bulletin.stamp)))
    except InputError:  # The sheet is needed most when delivery is broken.
        return [replace(row, outcome="送信記録を読めません") for row in rows]


def _is_picture(name: str) -> bool:
    return not name.lower().endswith(".pdf")


def _approvers(river: River) -> tuple[str, ...]:
    """A forecast is joint, so there are two boxes even where the river file names fewer offices."""
    return (*river.issuers, "", "")[: max(len(river.issuers), 2)]


def _flood_up_to(office: RiverOffice, bulletin: Bulletin) -> tuple[Timeline, Sequence[TimelineEntry]]:
    known = [
        each for each in office.loaded.bulletins if bulletin.status is not Status.REAL or each.status is Status.REAL
    ]
    timeline = timeline_of(office.river, [*known, bulletin])
    return timeline, next(
        flood[: index + 1]
        for flood in timeline.floods
        for index, entry in enumerate(flood)
        if entry.bulletin.digest == bulletin.digest
    )


def _form(office: RiverOffice, bulletin: Bulletin, pictures: Mapping[str, bytes], **context: Any) -> str:
    timeline, flood = _flood_up_to(office, bulletin)
    view = RiverViews(Situation(office.river, timeline, bulletin.sent_at), office.places).permanent(flood)
    return _render(
        office,
        "form",
        view=view,
        codes={each.key: _data_url(each.qr_path, qr_svg(each.url)) for each in view.resources},
        pictures={name: _data_url(name, data) for name, data in pictures.items()},
        **context,
    )


def worksheet_html(office: RiverOffice, drill: bool = False) -> str:
    """The blank 緊急版の作業用紙, to print before it is needed."""
    river = office.river
    return _render(
        office,
        "worksheet",
        river=river,
        stations=river.stations or (Station(""),),
        kinds=[phrases.KIND_NAMES[code] for code in ("20", "30", "40", "51", "53", "22", "10")],
        hours=range(1, _FORECAST_HOURS + 1),
        approvers=_approvers(river),
        drill=drill or office.settings.drill,
    )


def exchange_html(office: RiverOffice, drill: bool = False) -> str:
    """The data that the offices send each other while their link is down."""
    if not office.river.exchanges:
        example = '[[exchanges]] sender = "…" receiver = "…" items = [{ name = "解析雨量" }]'
        cause = _("its river file lists no data to exchange. Add, a key to a line: {example}", example=example)
        raise InputError(office.river.name, cause)
    return _render(office, "exchange", river=office.river, drill=drill or office.settings.drill)


def zone_notice_html(office: RiverOffice, zone_name: str, place: str, now: datetime, drill: bool) -> str:
    river = office.river
    zone = office.zone(zone_name)
    if not (place or zone.place):
        raise InputError(zone.name, _("name the flooded district with --place."))
    title, text = phrases.zone_notice(river.name, place or zone.place)
    contacts = [each for each in river.contacts if each.role == "水位関係"]
    mark = _mark(office, Status.REAL if office.may_issue and not drill else Status.DRILL)
    return _render(office, "zone-notice", title=title, text=text, zone=zone, time=now, contacts=contacts, mark=mark)


def _mark(office: RiverOffice, status: Status) -> str:
    return "訓練" if office.settings.drill else status_word(status)


def _render(office: RiverOffice, kind: str, **context: Any) -> str:
    renderer = Renderer(Site.of(office.settings), Theme(office.site, ()), office.places, Library())
    return renderer.page(kind, f"{kind}.html", renderer.languages[0], **context)


def print_pdf(html: str, output: Path, browser_setting: str = "") -> None:
    with chromium(browser_setting) as browser:
        page = browser.new_page(offline=True)
        page.set_content(html)
        if not page.evaluate(_HAS_KANJI):
            cause = _("has no Japanese font. Debian and Ubuntu: `apt-get install fonts-noto-cjk`.")
            raise InputError("Chromium", cause)
        # Sheets come apart at a fax machine, so each says what it belongs to.
        footer = (
            f'<div style="width:100%;font-size:8pt;text-align:center">{escape(page.title())}　'
            '<span class="pageNumber"></span> / <span class="totalPages"></span></div>'
        )
        header = "<span></span>"
        if page.title().startswith(f"【{_DRAFT_MARK}"):
            header = _DRAFT_HEADER
        data = page.pdf(
            prefer_css_page_size=True,
            print_background=True,
            display_header_footer=True,
            header_template=header,
            footer_template=footer,
        )
    write_atomically(output, data)
