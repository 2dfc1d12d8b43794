"""The screen for a river's thresholds."""

from collections.abc import Sequence
from hashlib import sha256
from itertools import pairwise
from typing import Any, NamedTuple

import tomlkit
from starlette.responses import RedirectResponse, Response

from site_builder.drafting.river_office import open_office
from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.disagreements import ROUNDING
from site_builder.flood.levels import Mark, Unit, label_of, rising
from site_builder.pipeline.river_files import latest_relayed
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.toml import TOML_LIMIT, load, parse_toml, validate
from site_builder.sources.rivers.file_schema import RiverFile, StationTable, Thresholds
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_rivers
from site_builder.sources.text import read_text
from site_builder.web.desk.safe_saving import names_in, one_of, require_unchanged, save_text, toml_document, version_of
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, Refused

_MARKS = [mark for mark in Mark if mark.value in Thresholds.model_fields]
_DECIDE_NO_LEVEL = (Mark.STANDBY, Mark.DESIGN)
_LARGE_CHANGE = 0.5  # Metres.
_FAR_APART = 4.0  # Metres, between a threshold that was blank and every other.
_SHARE_OF_DISCHARGE = 0.3  # For a discharge, this share of it counts as a metre.


class ThresholdField(NamedTuple):
    field: str
    key: str
    label: str
    value: float | None


def river_files(desk: Desk) -> dict[str, str]:
    """The name of each river that has stations, by its file."""
    rivers = read_rivers(desk.site, read_places(desk.site)[0])[0].values()
    return {path.relative_to(desk.site).as_posix(): river.name for path, river in rivers if river.stations}


def _file(desk: Desk, form: Form) -> str:
    return one_of(form.text("file"), names_in(desk.site, RIVERS_FOLDER, (".toml",)))


def _limits(number: int, station: StationTable) -> list[ThresholdField]:
    given = station.thresholds or Thresholds()
    limits = []
    for mark in _MARKS:
        own_label = given.flooding_label if mark is Mark.FLOODING else ""
        label = own_label or label_of(mark, station.unit)
        limits.append(ThresholdField(f"{mark.value}_{number}", mark.value, label, getattr(given, mark.value)))
    return limits


def _shown(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.2f}" if round(value, 2) == value else f"{value:.8f}".rstrip("0")


def show(desk: Desk, form: Form) -> Response:
    name = _file(desk, form)
    form.set("version", version_of(desk.site, name))
    try:
        river = load(RiverFile, desk.site / name, name)[0]
    except InputError:
        return RedirectResponse(address("mend", file=name), 303)
    for number, station in enumerate(river.stations):
        form.set(f"station_{number}", station.name)
        for limit in _limits(number, station):
            form.set(limit.field, _shown(limit.value))
    return again(desk, form)


def again(desk: Desk, form: Form, doubts: Sequence[str] = (), answer: str = "") -> Response:
    name = _file(desk, form)
    river = load(RiverFile, desk.site / name, name)[0]
    stations = [(station, _limits(number, station)) for number, station in enumerate(river.stations)]
    theirs = []
    for station, limits in stations:
        theirs += [f"{station.name} {limit.label} {_shown(limit.value)}" for limit in limits if limit.value is not None]
    version = version_of(desk.site, name)
    return desk.page(
        "thresholds",
        form,
        river=river,
        stations=stations,
        theirs="\n".join(theirs),
        version=version,
        doubts=doubts,
        answer=answer,
    )


def _typed(form: Form, number: int, station: StationTable) -> list[ThresholdField]:
    if form.line(f"station_{number}") != station.name:
        raise Refused("観測所の並びが変わっています。この画面を開き直してください。", status=409)
    limits = []
    for limit in _limits(number, station):
        limits.append(limit._replace(value=form.number(limit.field, f"{station.name}の{limit.label}")))
    # The design level is an engineering figure, which a river can flood above or below.
    ordered = [limit for limit in limits if limit.value is not None and limit.key != Mark.DESIGN]
    for lower, upper in pairwise(ordered):
        if (lower.value or 0) > (upper.value or 0):
            first, second = (f"{limit.label}（{_shown(limit.value)}）" for limit in (lower, upper))
            raise Refused(f"{station.name}の{first}が、{second}より高くなっています。", lower.field)
    return limits


def _latest_from_jma(desk: Desk, river: RiverFile) -> Bulletin | None:
    try:
        return latest_relayed(open_office(desk.site, river.code).loaded)
    except InputError:
        return None


def _told(bulletin: Bulletin | None, station: StationTable) -> dict[str, float]:
    """JMA's values for the station, by the keys of the river file."""
    told: dict[str, float] = {}
    for report in bulletin.stations if bulletin else ():
        if report.name == station.name and report.unit == station.unit:
            for value, threshold in rising(report.thresholds):
                told.setdefault(Mark.FLOODING if threshold.mark is Mark.DESIGN_OR_OTHER else threshold.mark, value)
    return told


def _is_far(station: StationTable, one: float, other: float, metres: float) -> bool:
    allowed = metres if station.unit is Unit.METRES else metres * _SHARE_OF_DISCHARGE * abs(other)
    return round(abs(one - other), 6) >= allowed


def _doubts(
    station: StationTable, before: ThresholdField, typed: list[ThresholdField], told: float | None
) -> list[str]:
    """Why the change of one threshold may be a slip. A threshold that is too high, or blank, lowers a bulletin."""
    value = next(limit.value for limit in typed if limit.key == before.key)
    subject = f"{station.name}の{before.label}"
    if value == before.value or (value is not None and told is not None and abs(value - told) <= ROUNDING):
        return []
    others = [limit.value for limit in typed if limit.key != before.key and limit.value is not None]
    usual_change = _FAR_APART if before.key in _DECIDE_NO_LEVEL else _LARGE_CHANGE
    doubts = []
    if value is None:
        doubts.append(f"{subject}（{_shown(before.value)}）を空欄にします。この基準は、判定に使われなくなります。")
    elif before.value is not None and _is_far(station, value, before.value, usual_change):
        doubts.append(f"{subject}が、{_shown(before.value)} から {_shown(value)} へ大きく変わります。")
    elif before.value is None and others and all(_is_far(station, value, other, _FAR_APART) for other in others):
        doubts.append(f"{subject}（{_shown(value)}）は、ほかの基準からかけ離れています。")
    if told is not None:
        doubts.append(f"{subject}は、気象庁の最新の電文では {_shown(told)} です。")
    return doubts


def save(desk: Desk, form: Form) -> Response:
    name = _file(desk, form)
    require_unchanged(form, version_of(desk.site, name))
    river = load(RiverFile, desk.site / name, name)[0]
    document = toml_document(read_text(desk.site / name, name, TOML_LIMIT))
    unusual = Refused(f"{name} の書き方が特殊なため、この画面では変更できません。")
    if document is None:
        raise unusual
    typed = [_typed(form, number, station) for number, station in enumerate(river.stations)]
    from_jma = _latest_from_jma(desk, river)
    changes, doubts = [], []
    for number, station in enumerate(river.stations):
        told = _told(from_jma, station)
        for before, after in zip(_limits(number, station), typed[number], strict=True):
            doubts += _doubts(station, before, typed[number], told.get(before.key))
            if before != after:
                _set(document, number, after)
                values = f"{_shown(before.value) or 'なし'}→{_shown(after.value) or 'なし'}"
                changes.append(f"{station.name} {after.label} {values}")
    if not changes:
        raise Refused("変更がありません。")
    answer = sha256(repr(typed).encode()).hexdigest()[:16]  # A tick answers for these values, and for no others.
    if doubts and form.line("accepted") != answer:
        return again(desk, form, doubts, answer)
    text = tomlkit.dumps(document)
    read_back = validate(RiverFile, parse_toml(text, name), name)[0]
    if [_limits(number, station) for number, station in enumerate(read_back.stations)] != typed:
        raise unusual
    save_text(desk.site / name, text)
    act = "要確認の値を認めて、基準水位を保存しました" if doubts else "基準水位を保存しました"
    return desk.done(act, "、".join(changes), name, address("thresholds", file=name), public=True)


def _set(document: tomlkit.TOMLDocument, number: int, limit: ThresholdField) -> None:
    stations: Any = document["stations"]
    if "thresholds" not in stations[number]:
        stations[number]["thresholds"] = tomlkit.inline_table()
    if limit.value is None:
        del stations[number]["thresholds"][limit.key]
    else:
        stations[number]["thresholds"][limit.key] = tomlkit.value(_shown(limit.value))
