"""What a heading, a title or a row's label says of the values that it stands over."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import CUBIC_METRES, minutes_in, plain, quantities_in, unit_in


class Phase(IntEnum):
    """Observed or forecast. Where two labels differ the higher holds, so a forecast never passes as observed."""

    UNSAID = 0
    OBSERVED = 1
    MIXED = 2  # Such as 実況・予測水位.
    FORECAST = 3


@dataclass(frozen=True)
class Meaning:
    quantities: tuple[Quantity, ...] = ()  # More than one settles nothing.
    unit: str = ""
    minutes: int = 0
    datum: Datum | None = None
    phase: Phase = Phase.UNSAID
    ahead: int = 0  # Minutes after the row's time, under a heading such as 1時間後.
    aside: str = ""  # What it is, if it is known and is no reading.
    rest: str = ""  # The words left over: a station's name, or something unknown.

    @property
    def quantity(self) -> Quantity | None:
        return self.quantities[0] if len(self.quantities) == 1 else None

    @property
    def is_label(self) -> bool:
        """Whether it says something of values, and all of it is understood."""
        return not self.rest and self != Meaning()

    def over(self, outer: "Meaning") -> "Meaning":
        """This, completed by a label that stands further from the value."""
        agrees = not self.quantity or self.quantity in outer.quantities or not outer.quantities
        if not agrees:
            outer = Meaning(phase=outer.phase)
        phases = {self.phase, outer.phase}
        return Meaning(
            self.quantities if self.quantity else outer.quantities or self.quantities,
            self.unit or outer.unit,
            self.minutes or outer.minutes,
            self.datum or outer.datum,
            max(phases - {Phase.MIXED, Phase.UNSAID} or phases),
            self.ahead or outer.ahead,
            self.aside or outer.aside,
            self.rest,
        )


def _words(japanese: str, english: str) -> re.Pattern[str]:
    """English counts in whole words only, so that Flower Bridge is no flow."""
    return re.compile(f"{japanese}|(?<![a-z])(?:{english})(?![a-z])", re.IGNORECASE)


RUNNING_TOTAL = _("a running total")
RADAR = _("a radar or basin estimate")
DAM = _("a dam's own figure")
OTHER_MEASUREMENT = _("another kind of measurement")
LONG_RAIN = _("rain over more than an hour")
THRESHOLD = _("a threshold")
CHANGE = _("a change or a statistic")
OTHER_UNIT = _("in a unit that is not read")
_ASIDES = {
    RUNNING_TOTAL: _words(
        "累加|累計|累積|積算|連続雨量|総雨量|総降水|降り?始め|合計",
        r"cumulative|accumulated|accum|cum|total|sum|since",
    ),
    LONG_RAIN: _words(
        r"(?<!\d)[日月年]間?(?:雨量|降水量)|(?:雨量|降水量)\s*\(1?[日月]間?\)|mm/(?:日|day)",
        "(?:daily|monthly) (?:rain|precip)[a-z]*",
    ),
    RADAR: _words("レーダ|解析雨量|流域平均|メッシュ|実効雨量|指数|推定|推計", "radar|xrain|estimated?|basin"),
    DAM: _words("貯水|流入量|放流|調整流量|空容量|ダム水位|開度", "storage|inflow|outflow|reservoir"),
    THRESHOLD: _words(
        "氾濫|はん濫|判断|待機|警戒|危険|注意|(?:通報|指定|設定|制限|開始|平常|満)水位|計画|基準(?:水位|値|雨量)"
        "|洪水量|レベル|超過|まで|しきい|閾値|(?:堤防|天端)高?(?:から|より)?下(?!流)",
        "thresholds?|limit|(?:danger|warning|alert|alarm|flood|advisory|caution|action|evacuation|design|standby|risk)"
        "(?: water)? ?(?:level|stage)|danger|warning|alert|alarm|advisory|freeboard"
        "|below (?:the )?(?:levee|bank|crest)",
    ),
    CHANGE: _words(
        "差分|変化|増減|変動|傾向|(?:水位|時間?|回|日)差|前[時回日年]比|前[回日年]|上昇|最[高低大小]|平均|平年|ピーク"
        r"|(?<!\d)日(?:水位|流量)",
        "diff|difference|delta|change|trend|rate|max|maximum|minimum|mean|average|avg|peak|previous",
    ),
    OTHER_MEASUREMENT: _words(
        "気温|水温|温度|湿度|気圧|風[速向]|日照|日射|積雪|降雪|天気|天候|潮位|地下水|流速|濁度|水質|水深",
        "temp|temperature|humidity|pressure|wind|snow|weather|tide|groundwater|velocity|turbidity|ph",
    ),
    _("the instrument's state"): _words(
        "電圧|電池|電源|バッテリ|電波|均質番号|現象なし", "battery|batt?|voltage|volts?|rssi|signal"
    ),
    _("a fact about the station or the file"): _words(
        "ゼロ点|零点|0点|緯度|経度|^標高|堤防高|天端高|住所|所在|都道府県|市区?町村|管理者|所管|事務所名|(?<!川)水系名?$|距離"
        "|曜日|担当|記入者|観測者|確認者",
        "lat|latitude|lon|lng|longitude|^elevation$|altitude|address|prefecture|operator|observer|weekday",
    ),
    OTHER_UNIT: re.compile(r"(?:^|[\s(\[])(?:°C|%|hPa|c?m/[sh]|[千万]m3)(?:$|[)\]])|\(V\)"),
}
_DATUMS = {
    Datum.LEVEE: _words(
        "(?:堤防|天端|護岸)[天端高]*(?:から|より|基準|比)(?!下)の?(?:高さ)?",
        "(?:from|above|relative to) (?:the )?(?:levee|bank|crest)(?: crest| top)?",
    ),
    Datum.SEA: _words(
        "(?<=水位)標高|標高(?=水位|換算|表示)(?:換算|表示)?|(?<=[(:\\s])標高|海抜|東京湾(?:平均海面|中等潮位)(?:基準)?",
        r"(?:t\.?p|e\.?l)\.?\s?\+?m?|a?msl|m?asl|(?<=[a-z] )elevation|above sea level",
    ),
    Datum.LOCAL: _words("荒川工事基準面", r"[aoyksn]\.p\.?\s?m?|[aoy]p\s?m?"),
    Datum.GAUGE: _words("量水標(?:読み?値?)?|(?:ゼロ|零)点高?(?:から|基準)の?(?:高さ)?", "gauge zero"),
}
_AHEAD = re.compile(r"(\d{1,3})\s*(時間|分)[後先]の?|\+\s*(\d{1,3})\s*(h|min)(?![a-z])", re.IGNORECASE)
_FORECAST = _words(
    "予測|(?<!洪水)予報|予想|見込み?|計算|想定|シミュレーション|^予$",
    "forecasts?|forecasted|fcst|predicted|prediction|pred|simulat(?:ed|ion)|modell?ed",
)
_OBSERVED = _words(
    "^実$|実況|実測|実績|現況|現在|今回|最新|速報|確定|暫定|観測(?![所局点地])",
    "observed|observation|obs|actual|measured|current",
)
# What a heading says besides its station's name.
_NOT_NAME = _words(
    r"(?:基準)?(?:水位|雨量|流量)?観測[所局]|前?\d+\s*(?:分間?|時間)(?=\W*(?:雨量|降水量|降雨|水位|\)|$))|危機管理型|テレメータ"
    r"|(?:時間|時|毎正時|正時|時刻|河川)?(?:水位|流量|雨量|降水量|降雨量?)[計局]?|(?:測定|計測|数)?値|データ|(?<=\s)時間$"
    r"|センチ(?:メートル)?|ミリ(?:メートル)?|メートル",
    r"(?:water|river|ga?uge|gage|stream)? ?(?:level|stage|height|flow)|water|hourly|rainfall|rain|precipitation|precip"
    r"|discharge|value|val|reading|data|\d+[\s-]*(?:min|minutes?|h|hr|hours?)|mm(?:/(?:hr?|10 ?min))?|c?m"
    r"|met(?:er|re)s?|ft|feet",
)
# Whatever else is in it, as in 計画橋.
_PLACE_NAME = re.compile(r"(橋|堰|[樋水]門|bridge)\s*$", re.IGNORECASE)
_FEET = _words("フィート", "ft|feet")
_EMPTY_BRACKETS = re.compile(r"[(（\[【][\s_,:/・]*[)）\]】]")


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning:
    label = label.removeprefix("'")  # It keeps a spreadsheet from taking the name for a formula.
    text, origins = _folded(label[:200])
    if _PLACE_NAME.search(text) and not quantities_in(text) and not _phase(text):
        return Meaning(rest=_rest(label[:200], text, origins, []))
    datum = next((datum for datum, pattern in _DATUMS.items() if pattern.search(text)), None)
    bare = _DATUMS[datum].sub(" ", text) if datum else text
    ahead = _AHEAD.search(bare)
    bare = _AHEAD.sub(" ", bare)
    quantities = tuple(quantities_in(bare)) or ((Quantity.LEVEL,) if datum else ())
    aside = next((aside for aside, pattern in _ASIDES.items() if pattern.search(bare)), "")
    known = [*_DATUMS.values(), CUBIC_METRES, _AHEAD, _NOT_NAME, _FORECAST, _OBSERVED]
    return Meaning(
        quantities,
        "ft" if _FEET.search(bare) else unit_in(bare),
        minutes_in(bare) or (60 if re.search(r"雨量.*\s時間$", bare) else 0),
        datum,
        Phase.FORECAST if ahead else _phase(bare),
        _minutes_ahead(ahead) if ahead else 0,
        aside,
        rest="" if aside else _rest(label[:200], text, origins, known),
    )


def _folded(label: str) -> tuple[str, list[int]]:
    """The label in plain characters and separate words, with the place in it that each character came from."""
    text, origins = "", []
    for index, character in enumerate(label):
        folded = unicodedata.normalize("NFKC", character).replace("_", " ").replace("∕", "/")
        if re.fullmatch(r"[A-Za-z][a-z][A-Z\d]", text[-2:] + folded):  # waterLevel, rain1h
            text += " "
            origins.append(-1)
        text += folded
        origins += [index] * len(folded)
    return text, origins


def _rest(label: str, text: str, origins: list[int], known: list[re.Pattern[str]]) -> str:
    taken = set()
    for pattern in known:
        for found in pattern.finditer(text):
            taken.update(origins[found.start() : found.end()])
    rest = "".join(character for index, character in enumerate(label) if index not in taken)
    rest = _EMPTY_BRACKETS.sub("", rest).strip(" \t\n\u3000_-:：・/／,、")
    if taken:
        rest = rest.removesuffix("の").strip()
    return plain(rest) if plain(rest).isascii() else rest


def _phase(text: str) -> Phase:
    if _FORECAST.search(text):
        return Phase.MIXED if _OBSERVED.search(text) else Phase.FORECAST
    return Phase.OBSERVED if _OBSERVED.search(text) else Phase.UNSAID


def _minutes_ahead(found: re.Match[str]) -> int:
    in_hours = (found[2] or found[4]).lower() in ("時間", "h")
    return int(found[1] or found[3]) * (60 if in_hours else 1)
