"""Each prefecture's dashboard with its details for the wall, and then the site's dashboard and the wall."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from site_builder.flood.municipality import Municipality
from site_builder.flood.summary import RiverSummary
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.stages.home import dashboard_pages
from site_builder.pipeline.stages.river_pages import Published
from site_builder.pipeline.stages.towns import PublishedTown

if TYPE_CHECKING:
    from site_builder.pages.views.dashboard_layout import Overview

_ELSEWHERE = "00"  # Holds the details of rivers that lie in no prefecture with a dashboard.


class Board(NamedTuple):
    revision: str
    details: dict[str, str]  # By language, the address of the file that the wall loads for this prefecture.


@dataclass
class _Members:
    rivers: list[RiverSummary] = field(default_factory=list)
    towns: list[Municipality] = field(default_factory=list)
    tokens: list[bytes] = field(default_factory=list)


def publish(
    run: Run,
    context: Context,
    rivers: Mapping[str, BuildUnit[Published]],
    towns: Mapping[str, BuildUnit[PublishedTown]],
    codes: list[str],
) -> dict[str, str]:
    members: defaultdict[str, _Members] = defaultdict(_Members)
    for river in rivers.values():
        homes = [code for code in river.value.summary.prefectures if code in codes]
        for code in ("", *(homes or [_ELSEWHERE])):
            members[code].rivers.append(river.value.summary)
            members[code].tokens.append(river.token)
    for town_code, town in towns.items():
        for code in ("", town_code[:2]):
            members[code].towns.append(town.value.town)
            members[code].tokens.append(town.token)
    inputs = context.inputs, context.library.notices()
    jobs = {}
    for code in [*codes, _ELSEWHERE] if _ELSEWHERE in members else codes:
        jobs[code] = Job((inputs, members[code].tokens), partial(_prefecture, context, members[code], codes, code))
    boards = {code: unit.value for code, unit in run.stage("dashboards", jobs, context.prepare).items()}
    home = run.one("home", (inputs, members[""].tokens, boards), partial(_home, context, members[""], codes, boards))
    return {"d": home.value} | {f"d{code}": boards[code].revision for code in codes}


def _overview(context: Context, members: _Members, codes: list[str], prefecture: str) -> "Overview":
    from site_builder.pages.views.coverage import coverage_of
    from site_builder.pages.views.dashboard import dashboard_of
    from site_builder.pages.views.dashboard_layout import Overview

    board = dashboard_of(members.rivers, members.towns, context.places, codes, prefecture)
    if not context.settings.narrowed:
        return Overview(board, members.towns, prefecture)
    towns = [(town.code, town.names) for town in members.towns]
    coverage = coverage_of([prefecture] if prefecture else codes, towns, context.places)
    is_of_a_whole_prefecture = bool(prefecture) and not coverage.partial
    region = codes[0] if len(codes) == 1 else prefecture
    return Overview(board, members.towns, region, None if is_of_a_whole_prefecture else coverage)


def _prefecture(context: Context, members: _Members, codes: list[str], code: str, _: object) -> Made[Board]:
    from site_builder.pages.views.wall import details_file, offices_of

    renderer, revision = context.renderer, ""
    files: dict[str, bytes] = {}
    overview = None if code == _ELSEWHERE else _overview(context, members, codes, code)
    if overview:
        board, notices = overview.board, context.library.notices()
        pages = dashboard_pages(code, home_is_taken=False)
        files, revision = renderer.current(
            pages, f"d{code}", board.as_of, False, board=board, notices=notices, overview=overview
        )
    offices, details = offices_of(members.rivers, members.towns), {}
    for language in renderer.languages:
        path, content = details_file(renderer.text("wall-details.html", language, offices=offices, overview=overview))
        files[path], details[language.code] = content, path
    return Made(Board(revision, details), files, context.template_findings())


def _home(context: Context, members: _Members, codes: list[str], boards: dict[str, Board]) -> Made[str]:
    from site_builder.pages.views.wall import wall_of

    overview = _overview(context, members, codes, "")
    details = {code: board.details for code, board in boards.items()}
    wall = wall_of(members.rivers, members.towns, details, _ELSEWHERE, context.settings.home_town)
    current = context.renderer.current(
        dashboard_pages("", home_is_taken=wall.own is not None, has_table=bool(overview.region)),
        key="d",
        as_of=overview.board.as_of,
        quiet=False,
        board=overview.board,
        overview=overview,
        wall=wall,
        notices=context.library.notices(),
    )
    return Made(current.revision, current.files, context.template_findings())
