"""Every river's and municipality's verdict as one CSV file."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from site_builder.flood.levels import alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Gazetteer
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import Weather
from site_builder.pages.exports.excel_csv import csv_file, inert, time_cell
from site_builder.pages.wording import bundled_japanese, verdict_words

_STATES = {"none": "発表なし", "in_force": "発表中", "unconfirmed": "続報未確認", "lifted": "解除", "cancelled": "取消"}
_HEADINGS = (
    "運用,種別,ID,名称,都道府県,状態,警戒レベル相当,新着・更新,発表日時,標題,注意,コード,表示,calm,caveats,注意事項"
)
_CHANGES = {"new": "新着", "updated": "更新"}


class _Cause(NamedTuple):
    """The bulletin or warning that gives a verdict."""

    issued_at: datetime | None = None
    title: str = ""
    notice: str = ""


def levels_csv(rivers: Iterable[RiverSummary], towns: Iterable[Municipality], places: Gazetteer, drill: bool) -> bytes:
    def row(area: RiverSummary | Municipality, within: Iterable[str], cause: _Cause) -> list[object]:
        verdict, is_river = area.verdict, isinstance(area, RiverSummary)
        return [
            "訓練" if drill else "通常",
            "河川" if is_river else "市区町村",
            # Excel drops a number's leading zero and rounds twelve digits, so the code also comes behind a letter.
            ("R" if is_river else "M") + area.code,
            inert(area.names.name),
            "・".join(places.prefectures[code].name for code in within),
            _state_cell(verdict),
            alert_number(verdict.level) or ("不明" if verdict.agencies.needs_attention else ""),
            _CHANGES.get(area.change or "", ""),
            time_cell(cause.issued_at),
            inert(cause.title),
            _caution_cell(verdict),
            area.code,
            verdict_words(bundled_japanese(), verdict),
            "true" if verdict.calm else "false",
            " ".join(verdict.caveats),
            inert(cause.notice),
        ]

    # Only a site that speaks for a municipality has the last column.
    towns = list(towns)
    order_heading = ["避難情報"] if any(town.orders for town in towns) else []
    blanks = len(Hazard) + len(order_heading)
    rows = [row(river, river.prefectures, _of_bulletin(river.shown)) + [""] * blanks for river in rivers]
    for town in towns:
        hazards = [_hazard_cell(town.weather, hazard) for hazard in Hazard]
        rows.append(row(town, [town.code[:2]], _of_town(town)) + hazards + [_order_cell(town)] * len(order_heading))
    hazard_names = [bundled_japanese().plain.hazard[hazard] for hazard in Hazard]
    return csv_file([_HEADINGS.split(",") + hazard_names + order_heading, *rows])


def _of_bulletin(brief: Brief | None) -> _Cause:
    return _Cause(brief.issued_at, brief.title, brief.notice) if brief else _Cause()


def _of_town(town: Municipality) -> _Cause:
    if town.orders and town.verdict.order_leads:
        return _Cause(town.orders.in_force[0].issued_at, town.orders.in_force[0].name)
    warning = town.leading_warning
    if warning:
        return _Cause(warning.issued_at, warning.kind.name, warning.notice)
    return _of_bulletin(town.cause.brief if town.cause else None)


def _hazard_cell(weather: Weather | None, hazard: Hazard) -> object:
    if weather is None:
        return "対象外"
    highest = weather.highest(hazard)
    if highest:
        return alert_number(highest.level) or "不明"
    return "不明" if hazard in weather.unknown else ""


def _order_cell(town: Municipality) -> object:
    if town.orders is None:
        return "対象外"
    return alert_number(town.orders.level) or ("不明" if town.orders.unreadable else "")


def _state_cell(verdict: Verdict) -> str:
    if verdict.order_leads:
        return _STATES[State.IN_FORCE]
    looks_calm = verdict.state in (State.NONE, State.LIFTED)
    return "要確認" if looks_calm and not verdict.calm else _STATES[verdict.state]


def _caution_cell(verdict: Verdict) -> str:
    if Caveat.UNREADABLE in verdict.caveats:
        return "読み取れない新しい電文があります"
    return "ページで要確認" if verdict.caveats else ""
