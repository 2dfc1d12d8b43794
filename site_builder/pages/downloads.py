"""CSV files that open properly in Japanese Excel: each station's readings, and every area's level."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from hashlib import sha256
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.clock import JST
from site_builder.flood.gauging import QUANTITIES, GaugeState, state_of_station
from site_builder.flood.levels import alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Gazetteer
from site_builder.flood.readings import Quantity, Reading
from site_builder.flood.situation import Situation
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.flood.verdict import State, Verdict
from site_builder.pages.station import observations
from site_builder.pages.wording import bundled_japanese, verdict_words

LEVELS_CSV = addresses.LEVELS
DOWNLOAD_SPAN = timedelta(days=31)
_STATES = {"none": "発表なし", "in_force": "発表中", "unconfirmed": "続報未確認", "lifted": "解除", "cancelled": "取消"}
_HEADINGS = (
    "運用,種別,ID,名称,都道府県,状態,警戒レベル相当,新着・更新,発表日時,標題,注意,コード,表示,calm,caveats,注意事項"
)
_CHANGES = {"new": "新着", "updated": "更新"}


class Download(NamedTuple):
    path: str
    data: bytes
    station_key: str
    gauge: GaugeState | None


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel reads Shift_JIS.


def inert(value: str) -> str:
    """Never a formula."""
    return "'" + value if value.lstrip().startswith(tuple("=+-@＝＋－＠")) else value


def _time(time: datetime | None) -> str:
    return time.astimezone(JST).isoformat(" ", "minutes")[:16] if time else ""


def station_downloads(situation: Situation, drill: bool) -> list[Download]:
    """A file for each station and gauge: its last month of readings, and what the latest flood's bulletins observed."""
    flood = situation.timeline.floods[-1] if situation.timeline.floods else ()
    area = situation.river.code
    downloads = []
    for column in situation.columns:
        report, gauge = column.report, state_of_station(situation.gauges, column)
        told = observations(flood, report.key)
        if gauge or told:
            rows = _reading_rows(report.name, QUANTITIES[report.unit], gauge, told, drill)
            plain = report.key.isascii() and report.key.isdigit() and len(report.key) <= 20
            stem = report.key if plain else _stem(report.key)
            downloads.append(Download(addresses.river_file(area, f"{stem}.csv"), _csv(rows), report.key, gauge))
    for gauge in situation.gauges:
        if not any(each.gauge is gauge for each in downloads):
            series = gauge.series
            rows = _reading_rows(series.station, series.quantity, gauge, [], drill)
            path = addresses.river_file(area, f"{series.quantity}-{_stem(series.station)}.csv")
            downloads.append(Download(path, _csv(rows), "", gauge))
    return downloads


def _stem(name: str) -> str:
    return sha256(name.encode()).hexdigest()[:8]


def _reading_rows(
    name: str, quantity: Quantity, gauge: GaugeState | None, told: list[Reading], drill: bool
) -> Iterator[Sequence[object]]:
    mark, name = "【訓練】" if drill else "", inert(name)
    readings = {each.time: (each, mark + "洪水予報") for each in told}
    if gauge and gauge.latest:
        source = inert(mark + gauge.series.source)
        for each in gauge.series.between(gauge.latest.time - DOWNLOAD_SPAN, gauge.until):
            if each.value is not None or each.time not in readings:
                readings[each.time] = each, source
    yield "station", "time", "quantity", "value", "flag", "source"
    for time in sorted(readings):
        reading, source = readings[time]
        yield name, _time(time), quantity, "" if reading.value is None else reading.value, reading.flag.word, source


def levels_csv(rivers: Iterable[RiverSummary], towns: Iterable[Municipality], places: Gazetteer, drill: bool) -> bytes:
    def row(area: RiverSummary | Municipality, within: Iterable[str], brief: Brief | None) -> list[object]:
        verdict, is_river = area.verdict, isinstance(area, RiverSummary)
        return [
            "訓練" if drill else "通常",
            "河川" if is_river else "市区町村",
            # Excel drops a number's leading zero and rounds twelve digits, so the code also comes behind a letter.
            ("R" if is_river else "M") + area.code,
            inert(area.names.name),
            "・".join(places.prefectures[code].name for code in within),
            _state_cell(verdict),
            alert_number(verdict.level) or ("不明" if verdict.needs_attention else ""),
            _CHANGES.get(area.change or "", ""),
            _time(brief.issued_at if brief else None),
            inert(brief.title if brief else ""),
            _caution_cell(verdict),
            area.code,
            verdict_words(bundled_japanese(), verdict),
            "true" if verdict.calm else "false",
            " ".join(verdict.caveats),
            inert(brief.notice if brief else ""),
        ]

    rows = [row(river, river.prefectures, river.shown) for river in rivers]
    rows += [row(town, [town.code[:2]], town.cause.brief if town.cause else None) for town in towns]
    return _csv([_HEADINGS.split(","), *rows])


def _state_cell(verdict: Verdict) -> str:
    looks_calm = verdict.state in (State.NONE, State.LIFTED)
    return "要確認" if looks_calm and verdict.needs_attention else _STATES[verdict.state]


def _caution_cell(verdict: Verdict) -> str:
    if verdict.newer_unreadable:
        return "読み取れない新しい電文があります"
    return "ページで要確認" if verdict.caveats else ""
