"""What an editor adds to the levels: between the form's fields and a `Request`."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path

from pydantic import ValidationError

from site_builder.drafting.draft_file import Draft, FloodwaterDraft, ReportedFlooding
from site_builder.drafting.flood_so_far import FloodSoFar
from site_builder.drafting.issuing import DEFAULT_ATTACHMENT_BYTES
from site_builder.drafting.new_draft import Request
from site_builder.drafting.river_office import DRAFTS_FOLDER, RiverOffice
from site_builder.flood.river import River
from site_builder.web.desk.notices.photos import fitted_photo
from site_builder.web.desk.submission import Form, Refused, time_text

_HOUR = timedelta(hours=1)
_MOST_ROWS = 20
_LEVELS = {str(level): level for level in range(6)}  # 1 is below level 2, and 0 ends an earlier override.
_MOST_HOURS, _MOST_RAIN = 240, 5000
_CLAUSE_ENDS = ("た", "だ", "る", "す", "ない", "ません", "あり", "ため", "により", "によって")
# The parts of the form that repeat, each with the fields of which one is typed in a row that is used.
_ROWS = {"rain": ("mm",), "ahead": ("mm",), "flooding": ("place", "cause", "districts"), "water": ("place", "arrives")}


def used_rows(form: Form, part: str) -> list[int]:
    return [row for row in range(_MOST_ROWS) if any(form.line(f"{part}_{key}_{row}") for key in _ROWS[part])]


def shown_rows(form: Form) -> dict[str, range]:
    """The rows that are used, and one more."""
    return {part: range(min(max(used_rows(form, part), default=-1) + 2, _MOST_ROWS)) for part in _ROWS}


def attachment_limit(river: River) -> int:
    return river.criteria.attachment_bytes or DEFAULT_ATTACHMENT_BYTES


def blank_fields(river: River) -> dict[str, str]:
    hours = river.criteria.start_rain[0].hours if river.criteria.start_rain else 3
    return {"rain_hours_0": f"{hours:g}", "ahead_hours_0": "3"}


def request_of(form: Form, office: RiverOffice, observed_at: datetime, attachments: Mapping[Path, bytes]) -> Request:
    river = office.river
    overrides, damage = _decisions(form, river)
    if form.line("correct") and not form.line("correction"):
        raise Refused("訂正する箇所を入力してください。", "correction")
    try:
        flooding = [_flooding(form, row) for row in used_rows(form, "flooding")]
        floodwater = [_floodwater(form, row, observed_at) for row in used_rows(form, "water")]
    except ValidationError:
        raise Refused("氾濫の欄の入力が長すぎます。") from None
    return Request(
        drill=not form.line("real"),
        rain=_rain(form, "rain", "これまでの雨量"),
        rain_ahead=_rain(form, "ahead", "見込みの雨量"),
        rain_text=form.line("rain_text"),
        flooding=flooding,
        flooding_ended=bool(form.line("flooding_ended")),
        ended_places=form.all("ended_places"),
        floodwater=floodwater,
        overrides=overrides,
        damage=damage,
        reason=form.line("reason"),
        confirmed=form.all("confirmed"),
        correction=form.line("correction"),
        extraordinary=bool(form.line("extraordinary")),
        simplified=bool(form.line("simplified")),
        attachments=list(attachments),
    )


def _decisions(form: Form, river: River) -> tuple[dict[str, int], dict[str, str]]:
    """The levels that the editor sets, and the damage that some of them are for, both by station."""
    levels, damage = {}, {}
    for column, station in enumerate(river.stations):
        override = _LEVELS.get(form.line(f"override_{column}"))
        agreed = _LEVELS.get(form.line(f"damage_level_{column}"))
        if form.line(f"damage_{column}") or agreed:
            _required(form, f"damage_{column}", f"{station.name}の損傷の場所と状況")
            damage[station.name] = _noun(form, f"damage_{column}", "により", "新橋町（左岸）の堤防の損傷")
            if not agreed:
                raise Refused(f"{station.name}の、協議して決めたレベルを選んでください。", f"damage_level_{column}")
            if override not in (None, agreed):
                raise Refused(f"{station.name}に、2つの違うレベルが選ばれています。", f"override_{column}")
            levels[station.name] = agreed
        elif override is not None:
            if override and not form.line("reason"):
                raise Refused("基準によらないレベルにする理由を入力してください。", "reason")
            levels[station.name] = override
    return levels, damage


def _rain(form: Form, part: str, label: str) -> dict[float, float]:
    rain: dict[float, float] = {}
    for row in used_rows(form, part):
        hours_field, amount_field = f"{part}_hours_{row}", f"{part}_mm_{row}"
        hours, millimetres = form.number(hours_field, f"{label}の時間"), form.number(amount_field, label)
        if hours is None or not 0 < hours <= _MOST_HOURS:
            raise Refused(f"{label}が何時間のものかを、{_MOST_HOURS}時間までで入力してください。", hours_field)
        if hours in rain:
            raise Refused(f"{label}に、{hours:g}時間の行が2つあります。", hours_field)
        if millimetres is None or not 0 <= millimetres < _MOST_RAIN:
            raise Refused(f"{label}は、0以上{_MOST_RAIN}ミリ未満で入力してください。", amount_field)
        rain[hours] = millimetres
    return rain


def _required(form: Form, field: str, label: str) -> str:
    if not form.line(field):
        raise Refused(f"{label}を指定してください。", field)
    return form.line(field)


def _noun(form: Form, field: str, following: str, example: str) -> str:
    """Words that go into the middle of a sentence, before `following`."""
    text = form.line(field).rstrip("。．.、 　")
    if text.endswith(_CLAUSE_ENDS):
        cause = f"発表の文が「{text[-20:]}{following}」となってしまいます。"
        raise Refused(f"{cause}名詞で終わるように書いてください。例：{example}", field)
    return text


def _flooding(form: Form, row: int) -> ReportedFlooding:
    districts = form.line(f"flooding_districts_{row}").replace("，", "、").replace(",", "、").split("、")
    return ReportedFlooding(
        station=_required(form, f"flooding_station_{row}", "氾濫した場所を受け持つ観測所"),
        place=_required(form, f"flooding_place_{row}", "氾濫した場所"),
        cause=_noun(form, f"flooding_cause_{row}", "による", "越水、堤防決壊"),
        districts=tuple(filter(None, map(str.strip, districts))),
        zone=form.line(f"flooding_zone_{row}"),
    )


def _floodwater(form: Form, row: int, observed_at: datetime) -> FloodwaterDraft:
    # Floodwater can take many hours to arrive, and has seldom arrived long before.
    near = observed_at + 9 * _HOUR
    arrives = form.time(f"water_arrives_{row}", "到達時刻", near)
    if arrives is None:
        raise Refused("氾濫水の到達時刻を入力してください。", f"water_arrives_{row}")
    return FloodwaterDraft(
        place=_required(form, f"water_place_{row}", "氾濫水が到達する地区"),
        arrives=arrives,
        depth_from=form.number(f"water_from_{row}", "浸水深"),
        depth_below=form.number(f"water_below_{row}", "浸水深"),
        deepest=form.time(f"water_deepest_{row}", "最も深くなる時刻", arrives + 11 * _HOUR),
    )


def attachments_in(form: Form, office: RiverOffice) -> dict[Path, bytes]:
    """Where each would be kept. It is named by its place in the list, and never by its sender."""
    files = {}
    for number, upload in enumerate(form.uploads("attachments"), 1):
        fitted = (upload.data, ".pdf") if upload.data.startswith(b"%PDF-") else fitted_photo(upload.data)
        if fitted is None or fitted[1] == ".webp":
            raise Refused(f"「{upload.name}」は、PDF、PNG、JPEG、GIFのどれとしても読めません。", "attachments")
        data, suffix = fitted
        folder = office.site / DRAFTS_FOLDER / "attachments" / sha256(data).hexdigest()[:12]
        files[folder / f"参考資料{number}{suffix}"] = data
    size, limit = sum(map(len, files.values())), attachment_limit(office.river)
    if size > limit:
        raise Refused(f"参考資料が合わせて{size / 1000:,.0f}KBあります。上限は{limit // 1000:,}KBです。", "attachments")
    return files


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def rain_fits(draft: Draft) -> bool:
    """The form has one basin, and periods that end or start at the observation."""
    at_the_observation = all((rain.start if rain.forecast else rain.end) == draft.observed_at for rain in draft.rain)
    return at_the_observation and len({rain.basin for rain in draft.rain}) <= 1


def _decision_fields(draft: Draft, river: River, memory: FloodSoFar) -> dict[str, str]:
    fields: dict[str, str] = {}
    given = {station.name: station for station in draft.stations}
    for column, station in enumerate(river.stations):
        chosen, held = given.get(station.name), memory.held.get(station.name)
        if chosen is None:
            continue
        is_carried = held and (chosen.minimum, chosen.damage) == (held.minimum, held.damage or "")
        if is_carried and not chosen.override:
            continue
        level = chosen.override or chosen.minimum
        if chosen.damage:
            fields |= {f"damage_{column}": chosen.damage, f"damage_level_{column}": str(level)}
        elif level or (held and draft.follows == memory.follows):
            fields[f"override_{column}"] = str(level)
    return fields


def fields_of(draft: Draft, river: River, memory: FloodSoFar) -> dict[str, str | list[str]]:
    """The form that would make this draft again. An overtaken one ends nothing: it could not know of it."""
    standing = {report.place for report in draft.flooding}
    is_current = draft.follows == memory.follows
    ended = [report.place for report in memory.flooding if is_current and report.place not in standing]
    all_ended = bool(ended) and len(ended) == len(memory.flooding)
    rows: dict[str, list[dict[str, str]]] = {part: [] for part in _ROWS}
    for rain in draft.rain if rain_fits(draft) else ():
        period = {"hours": _number((rain.end - rain.start) / _HOUR), "mm": _number(rain.millimetres)}
        rows["ahead" if rain.forecast else "rain"].append(period)
    for report in draft.flooding:
        if report not in memory.flooding:
            rows["flooding"].append(report.model_dump() | {"districts": "、".join(report.districts)})
    for water in draft.floodwater:
        depths = {"from": _number(water.depth_from), "below": _number(water.depth_below)}
        times = {"arrives": time_text(water.arrives), "deepest": time_text(water.deepest)}
        rows["water"].append({"place": water.place, **depths, **times})
    fields: dict[str, str | list[str]] = {}
    for part, found in rows.items():
        for row, values in enumerate(found):
            fields |= {f"{part}_{key}_{row}": value for key, value in values.items()}
    fields |= _decision_fields(draft, river, memory)
    ticks = {
        "real": draft.status == "通常",
        "correct": bool(draft.correction),
        "extraordinary": draft.extraordinary,
        "simplified": draft.simplified,
        "flooding_ended": all_ended,
        "report": draft.is_report_alone,
    }
    fields |= {name: "yes" for name, is_ticked in ticks.items() if is_ticked}
    reasons = dict.fromkeys(station.reason for station in draft.stations if station.reason)
    confirmed = [station.name for station in draft.stations if station.confirmed]
    texts = {"reason": "、".join(reasons), "correction": draft.correction, "rain_text": draft.rain_text}
    return fields | texts | {"confirmed": confirmed, "ended_places": [] if all_ended else ended}
