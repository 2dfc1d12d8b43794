"""The verbs that prepare a bulletin."""

import sys
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from site_builder.commands.common import HERE, Now, Site, shown
from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin
from site_builder.messages import _, joined

T = TypeVar("T")
River = Annotated[str, typer.Argument(metavar="RIVER", help="An area code, a river's name, or its file's name.")]
Drill = Annotated[bool, typer.Option("--drill", help="Mark it 訓練, even at an issuing office.")]
Texts = list[str] | None


def _pairs(given: Iterable[str] | None, example: str, make: Callable[[str, str], T]) -> list[T]:
    try:
        return [make(*(part.strip() for part in each.replace("＝", "=").split("=", 1))) for each in given or ()]
    except (TypeError, ValueError):
        raise typer.BadParameter(shown(_("write it as {example}", example=example))) from None


def _rain(hours: str, millimetres: str) -> tuple[float, float]:
    period, amount = (float(unicodedata.normalize("NFKC", each).rstrip("hm時間ミリ")) for each in (hours, millimetres))
    if not (0 < period <= 240 and 0 <= amount < 5000):
        raise ValueError
    return period, amount


def _damage(station: str, text: str) -> tuple[str, str]:
    if not text:
        raise ValueError
    return station, text


def _found(draft: Path, site: Path) -> Path:
    return draft if draft.exists() or not (site / draft).exists() else site / draft


def _named(bulletin: Bulletin) -> str:
    from site_builder.drafting.explanation import marked_title

    return f"{marked_title(bulletin)} {bulletin.issued_at:%Y-%m-%d %H:%M}"


def _agrees(question: str) -> bool:
    answer = typer.prompt(f"{question} (y/n)", default="n")
    return unicodedata.normalize("NFKC", answer).strip().lower() in ("y", "yes", "はい")


def _confirm(doubts: list[str], levels: Path, accepted: bool) -> None:
    if not doubts:
        return
    listed = "\n".join(f"要確認　{doubt}" for doubt in doubts)
    if not accepted and not sys.stdin.isatty():
        cause = _(
            "has implausible levels, and there is no terminal to ask at. Mend the table or, if it is "
            "right, add --accept-levels."
        )
        raise InputError(levels, joined([cause, listed], "\n"))
    print(listed, end="\n\n")
    if not accepted and not _agrees("この値で下書きを作りますか"):
        sys.exit("下書きを取りやめました。")


def draft(
    river: River,
    levels: Annotated[Path | None, typer.Option("--levels", metavar="FILE", help="A table of levels.")] = None,
    rain: Annotated[Texts, typer.Option("--rain", metavar="HOURS=MM", help="Basin rain so far.")] = None,
    rain_ahead: Annotated[Texts, typer.Option("--rain-ahead", metavar="HOURS=MM", help="Basin rain expected.")] = None,
    flooding: Annotated[Texts, typer.Option("--flooding", metavar="STATION=PLACE", help="Reported flooding.")] = None,
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="The exception zone that it lies in.")] = "",
    flooding_ended: Annotated[bool, typer.Option("--flooding-ended", help="Earlier flooding has ended.")] = False,
    override: Annotated[
        Texts, typer.Option("--override", metavar="STATION=LEVEL", help="1: below 2. 0: end it.")
    ] = None,
    reason: Annotated[str, typer.Option("--reason", metavar="TEXT", help="Why the criteria are overridden.")] = "",
    confirmed: Annotated[Texts, typer.Option("--confirmed", metavar="STATION", help="Its forecast has held.")] = None,
    correct: Annotated[str, typer.Option("--correct", metavar="NOTE", help="Correct the current bulletin.")] = "",
    extraordinary: Annotated[bool, typer.Option("--extraordinary", help="A 臨時 bulletin.")] = False,
    simplified: Annotated[bool, typer.Option("--simplified", help="The headline alone.")] = False,
    attach: Annotated[list[Path] | None, typer.Option("--attach", metavar="FILE", help="A PDF or picture.")] = None,
    drill: Drill = False,
    site: Site = HERE,
    now: Now = None,
    sheet: Annotated[str, typer.Option("--sheet", metavar="NAME", help="The workbook's sheet to read.")] = "",
    accept_levels: Annotated[
        bool, typer.Option("--accept-levels", help="Take implausible levels without asking.")
    ] = False,
    damage: Annotated[
        Texts, typer.Option("--damage", metavar="STATION=TEXT", help="A 臨時 bulletin for a damaged levee or facility.")
    ] = None,
    cause: Annotated[
        Texts, typer.Option("--cause", metavar="TEXT", help="Such as 堤防決壊. One for each --flooding, in order.")
    ] = None,
) -> None:
    """Propose the next bulletin from observed and forecast levels. Prints the draft's path last."""
    from site_builder.drafting.draft_file import ReportedFlooding
    from site_builder.drafting.explanation import explain, what_was_read
    from site_builder.drafting.levels_file import LEVELS_LIMIT, parse_levels
    from site_builder.drafting.new_draft import (
        Request,
        corrects_report_alone,
        levels_of_current,
        make_draft,
        no_levels,
        questions,
    )
    from site_builder.drafting.river_office import open_office
    from site_builder.sources.text import read_bytes

    if not (levels or correct or flooding):
        raise typer.BadParameter(shown(_("give the levels with --levels FILE.")))
    reports = _pairs(
        flooding,
        "--flooding 新橋=○○地区（左岸）",
        lambda at, place: ReportedFlooding(station=at, place=place, zone=zone),
    )
    if cause:
        if len(cause) != len(reports):
            raise typer.BadParameter(shown(_("give one --cause for each --flooding. An unknown one is --cause ''.")))
        reports = [each.model_copy(update={"cause": why.strip()}) for each, why in zip(reports, cause, strict=True)]
    request = Request(
        drill=drill,
        rain=dict(_pairs(rain, "--rain 3=35", _rain)),
        rain_ahead=dict(_pairs(rain_ahead, "--rain-ahead 3=20", _rain)),
        flooding=reports,
        flooding_ended=flooding_ended,
        overrides=dict(_pairs(override, "--override 新橋=4", lambda station, level: (station, int(level)))),
        reason=reason,
        confirmed=confirmed or (),
        correction=correct,
        extraordinary=extraordinary,
        simplified=simplified,
        attachments=attach or (),
        damage=dict(_pairs(damage, "--damage 新橋=新橋町（左岸）の堤防の損傷", _damage)),
    )
    office = open_office(site, river)
    office.require_sound_river_file()
    if zone and len(request.flooding) > 1:
        refusal = _("--zone goes with one --flooding. Add the others to the draft file, as [[flooding]].")
        raise InputError(office.river.name, refusal)
    clock = office.settings.clock(now)
    if levels:
        read = parse_levels(read_bytes(levels, str(levels), LEVELS_LIMIT), str(levels), office.river, clock, sheet)
        print(*what_was_read(read, office.river), "", sep="\n", flush=True)
        _confirm([question.text for question in questions(office, read, request, clock)], levels, accept_levels)
        values = read.values
    elif correct and not corrects_report_alone(office, drill):
        values = levels_of_current(office, drill)
    else:
        request = replace(request, simplified=True)
        values = no_levels(office, request, clock)
    path, proposal = make_draft(office, values, request, clock)
    print(explain(proposal, office.river, clock), "", path, sep="\n")


def issue(
    draft: Annotated[Path, typer.Argument(metavar="DRAFT", help="A file that `draft` wrote.")],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Show a draft, ask, and store it as a telegram. Prints the telegram's path last."""
    from site_builder.drafting.draft_file import status_word
    from site_builder.drafting.explanation import explain
    from site_builder.drafting.issuing import prepare, store

    prepared = prepare(site, _found(draft, site), now)
    print(explain(prepared.proposal, prepared.office.river, prepared.bulletin.sent_at), end="\n\n")
    if not yes and not _agrees(f"【{status_word(prepared.bulletin.status)}】として発表しますか"):
        sys.exit("発表を取りやめました。")
    print("発表しました。", store(prepared), sep="\n")


def pdf(
    river: River,
    output: Annotated[Path, typer.Option("--output", metavar="FILE", help="The PDF to write.")],
    number: Annotated[
        int | None, typer.Option("--number", metavar="N", help="The latest bulletin of this number.")
    ] = None,
    telegram: Annotated[Path | None, typer.Option("--telegram", metavar="FILE", help="This telegram.")] = None,
    check_sheet: Annotated[bool, typer.Option("--check-sheet", help="Add the relay boxes and the 伝達先.")] = False,
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="Print an exception zone's notice.")] = "",
    place: Annotated[str, typer.Option("--place", metavar="TEXT", help="The flooded district, with --zone.")] = "",
    drill: Drill = False,
    site: Site = HERE,
    now: Now = None,
    draft: Annotated[Path | None, typer.Option("--draft", metavar="FILE", help="This draft, marked 案.")] = None,
    worksheet: Annotated[bool, typer.Option("--worksheet", help="Print the blank emergency worksheet.")] = False,
    exchange: Annotated[bool, typer.Option("--exchange", help="Print the data to exchange in a failure.")] = False,
) -> None:
    """Print the latest bulletin as the official A4 form."""
    from site_builder.drafting import pdf as forms
    from site_builder.drafting.issuing import prepare
    from site_builder.drafting.river_office import open_office

    if sum(map(bool, (draft, worksheet, exchange, zone or telegram or number is not None))) > 1:
        cause = _("--draft, --worksheet and --exchange each print a form of their own. Give one.")
        raise typer.BadParameter(shown(cause))
    office = open_office(site, river)
    if worksheet:
        html = forms.worksheet_html(office, drill)
    elif exchange:
        html = forms.exchange_html(office, drill)
    elif zone:
        html = forms.zone_notice_html(office, zone, place, office.settings.clock(now), drill)
    elif draft:
        prepared = prepare(site, _found(draft, site), now)
        forms.require_same_river(office, prepared.bulletin, draft)
        print(f"【案】{_named(prepared.bulletin)}")
        html = forms.draft_html(prepared, check_sheet, drill)
    else:
        bulletin = forms.choose(office, number, telegram, drill)
        print(_named(bulletin))
        html = forms.form_html(office, bulletin, check_sheet, drill)
    forms.print_pdf(html, output, office.settings.chromium)
    print(output)
