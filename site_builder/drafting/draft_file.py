"""A draft: the facts that an editor supplies and the wording proposed for them, as a TOML file to edit."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from site_builder.findings import FindingKind, InputError
from site_builder.flood.bulletin import Status
from site_builder.flood.clock import iso
from site_builder.messages import _, joined
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.config.toml import (
    TOML_LIMIT,
    AreaCode,
    Count,
    Model,
    Number,
    Text,
    Time,
    narrow,
    parse_toml,
    validate,
)
from site_builder.sources.gauges.cells import to_value
from site_builder.sources.place_names import river_code
from site_builder.sources.text import read_text

MOST_POINTS = 73
_REAL = "正規"  # A telegram calls it 通常.
_ROW = re.compile(r'\["?\d')
_ROW_EXAMPLES = {"value": '["2026-07-07 15:00", 3.45]', "gap": '["2026-07-07 15:00", "欠測"]'}
_EXAMPLES = {
    **dict.fromkeys(("start", "end", "arrives", "deepest", "distant_since"), '"2026-07-07 15:00"'),
    **dict.fromkeys(("extraordinary", "simplified", "confirmed", "forecast"), "true"),
    **dict.fromkeys(("override", "minimum"), "4"),
    **dict.fromkeys(("depth_from", "depth_below"), "0.5"),
    "millimetres": "30",
    "status": '"訓練"',
    "rain_text": '"現在、雨はやんでいます。"',
    "attachments": '["資料/浸水想定図.pdf"]',
    "districts": '["防府市新橋町"]',
}


class DraftFault(ValueError):
    """What keeps a draft from becoming a bulletin. The caller knows which file it is in."""


def _gap_as_none(value: object) -> object:
    number = to_value(value)[0] if isinstance(value, str) else value
    return None if number != number else number


def status_word(status: str) -> str:
    """Editors read one word for a real bulletin, the one that the official form is stamped with."""
    return _REAL if status == Status.REAL else str(status)


def _as_in_telegrams(status: object) -> object:
    return Status.REAL.value if status == _REAL else status


Value = Annotated[Number | None, BeforeValidator(_gap_as_none)]
Wording = Annotated[Text, Field(max_length=2000)]


class StationDraft(Model):
    name: Text
    values: Annotated[tuple[tuple[Time, Value], ...], Field(min_length=1, max_length=MOST_POINTS)]
    override: Annotated[Count, Field(le=5)] = 0
    minimum: Annotated[Count, Field(le=5)] = 0  # An earlier override that raised the level, until it is ended.
    reason: Wording = ""
    damage: Wording = ""  # To a levee or a facility on its stretch. It makes the bulletin 臨時.
    confirmed: bool = False
    distant_since: Time | None = None
    text: Wording = ""


class ReportedFlooding(Model):
    station: Text
    place: Annotated[Wording, Field(min_length=1)]
    cause: Wording = ""
    districts: tuple[Text, ...] = ()
    zone: Text = ""


class FloodwaterDraft(Model):
    place: Wording
    arrives: Time
    depth_from: Number | None = None
    depth_below: Number | None = None
    deepest: Time | None = None


class RainDraft(Model):
    basin: Wording = ""
    start: Time
    end: Time
    millimetres: Annotated[Number, Field(ge=0)]
    forecast: bool = False


def _coded_river(typed: object) -> object:
    is_name = isinstance(typed, str) and not typed.strip().isdecimal()
    return river_code(str(typed), built_in(), {}) if is_name else typed


class Draft(Model):
    format: Literal[1] = 1
    river: Annotated[AreaCode, BeforeValidator(_coded_river)]
    status: Annotated[Literal["訓練", "通常"], BeforeValidator(_as_in_telegrams)] = "訓練"
    follows: Text = ""  # The bulletin that was current when this was drafted.
    headline: Wording = ""
    notice: Wording = ""
    correction: Wording = ""
    rain_text: Wording = ""
    extraordinary: bool = False
    simplified: bool = False
    attachments: tuple[Text, ...] = ()
    # Digests of the wording as proposed. Wording that still matches follows the facts; other wording is the editor's.
    proposed: tuple[Text, ...] = ()
    stations: Annotated[tuple[StationDraft, ...], Field(min_length=1)]
    flooding: tuple[ReportedFlooding, ...] = ()
    floodwater: tuple[FloodwaterDraft, ...] = ()
    rain: tuple[RainDraft, ...] = ()

    @property
    def kind(self) -> Status:
        return Status(self.status)

    @property
    def is_extraordinary(self) -> bool:
        """Whether the bulletin is 臨時, for either reason: `extraordinary` alone means that a 大雨特別警報 is being
        lowered.
        """
        return self.extraordinary or any(station.damage for station in self.stations)

    @property
    def has_values(self) -> bool:
        return any(value is not None for station in self.stations for _, value in station.values)

    @property
    def is_report_alone(self) -> bool:
        """Whether it tells of flooding before any level is at hand."""
        return self.simplified and bool(self.flooding) and not self.has_values

    @property
    def observed_at(self) -> datetime:
        return max(station.values[0][0] for station in self.stations)


def read_draft(path: Path, name: str) -> Draft:
    text = read_text(path, name, TOML_LIMIT)
    try:
        draft, unknown = validate(Draft, parse_toml(text, name), name, text)
    except InputError as error:
        raise _with_example(error, text) from None
    if unknown:  # A misspelt key must not quietly drop a report of flooding.
        raise InputError(name, _unknown_key(draft), unknown[0].line)
    return draft


def _with_example(error: InputError, text: str) -> InputError:
    finding = error.finding
    line = str(narrow("".join(text.split("\n")[finding.line - 1 : finding.line])))
    key = line.partition("=")[0].strip()
    is_syntax = finding.kind is FindingKind.SYNTAX
    if _ROW.match(line) or key == "values":
        cause = _("cannot read the row `{row}`.", row=line[:80]) if is_syntax else finding.message
        advice = _("Write a row as {value}, or a gap as {gap}, each with a comma after it.", **_ROW_EXAMPLES)
    elif key in _EXAMPLES and not is_syntax:
        cause, advice = finding.message, _("For example: {key} = {value}", key=key, value=_EXAMPLES[key])
    else:
        return error
    return InputError(finding.path, joined([cause, advice]), finding.line, finding.kind)


def _unknown_key(draft: Draft) -> str:
    tables: dict[str, Model] = {"": draft}
    for kind in ("stations", "flooding", "floodwater", "rain"):
        tables |= {f"{kind}[{number}].": table for number, table in enumerate(getattr(draft, kind), 1)}
    place, table, key = next((place, table, key) for place, table in tables.items() for key in table.model_extra or ())
    for guess in difflib.get_close_matches(key, type(table).model_fields, 1):
        return _("{key} is not a known key. Did you mean {guess}?", key=place + key, guess=guess)
    return _("{key} is not a known key.", key=place + key)


def _value(value: object) -> str:
    if isinstance(value, datetime):
        return f'"{iso(value)[:19].replace("T", " ").removesuffix(":00" if value.second == 0 else "")}"'
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps("欠測" if value is None else value, ensure_ascii=False)


def toml_lines(values: Mapping[str, object]) -> list[str]:
    return [f"{key} = {_value(value)}" for key, value in values.items() if value is not None]


def toml_tables(name: str, tables: Iterable[Model]) -> list[str]:
    return [line for table in tables for line in ("", f"[[{name}]]", *toml_lines(table.model_dump()))]


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in text.splitlines()]


def draft_text(draft: Draft, heading: str, reasons: Mapping[str, str]) -> str:
    """The file, with notes for the editor in Japanese. `reasons` has each station's rule."""

    def setting(key: str, note: str) -> list[str]:
        return [*_comment(note), *toml_lines({key: getattr(draft, key)})]

    lines = [
        *_comment(heading),
        "# 数値を直すと、レベルと文は発表のときに計算し直されます。自分で書き換えた文は、そのまま使われます。",
        "",
        *setting("status", f"訓練 または {_REAL}（電文と同じく {Status.REAL} と書いても、{_REAL}の発表です）"),
        *setting("headline", "見出し"),
        *setting("notice", "注意事項"),
        *setting("correction", "前の号の誤りを訂正するときは、訂正した箇所"),
        *setting("rain_text", "雨量の文"),
        *setting(
            "extraordinary",
            "大雨特別警報の切替時の臨時の洪水予報なら true（堤防の損傷等は damage に）",
        ),
        *setting("simplified", "見出しだけの簡略版なら true"),
        *setting("attachments", "参考資料（PDF・画像）の場所。この下書きのフォルダから見た場所を書きます"),
        "",
        "# 次の4行は変えないでください。",
        *toml_lines({key: getattr(draft, key) for key in ("format", "river", "follows", "proposed")}),
    ]
    for station in draft.stations:
        lines += ["", *_comment(reasons[station.name]), "[[stations]]", *toml_lines({"name": station.name})]
        lines += [
            "# 1行目が観測値、2行目からが予測値",
            "values = [",
            *(f"    {_value(each)}," for each in station.values),
            "]",
        ]
        lines += [
            "# 基準によらないレベルにするときは、2～5（レベル2未満は 1）と、その理由。",
            "# minimum は前の号から引き継いだ判断で、0 にするまで続きます",
            "# 堤防の損傷・施設の機能支障等による臨時の洪水予報は、damage に場所と状況を、minimum にレベルを書きます",
        ]
        lines += toml_lines(station.model_dump(exclude={"name", "values", "text"}))
        lines += ["# 主文", *toml_lines({"text": station.text})]
    lines += [
        "",
        "# 氾濫の通報。氾濫が終わったら、その [[flooding]] を消します。",
        *toml_tables("flooding", draft.flooding),
    ]
    time = _value(draft.observed_at)
    lines += _comment(f'[[flooding]]\nstation = "{draft.stations[0].name}"\nplace = "○○地区（左岸）"\ncause = "越水"')
    lines += _comment('districts = ["○○市○○地区"]')
    lines += ["", "# 氾濫水の予報", *toml_tables("floodwater", draft.floodwater)]
    lines += _comment(f'[[floodwater]]\nplace = "○○"\narrives = {time}\ndepth_from = 0.5\ndepth_below = 1.0')
    lines += ["", "# 流域平均雨量。見込みは forecast = true", *toml_tables("rain", draft.rain)]
    later = _value(draft.observed_at + timedelta(hours=3))
    lines += _comment(f"[[rain]]\nstart = {time}\nend = {later}\nmillimetres = 30\nforecast = true")
    return "\n".join(lines) + "\n"
