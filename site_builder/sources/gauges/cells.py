"""One cell's text as a value, a flag or a unit."""

import math
import re
import unicodedata

from site_builder.flood.readings import Flag, Quantity
from site_builder.messages import _

_DASHES = str.maketrans("−‐‑–—―ー△▲", "---------")
_NUMBER = re.compile(r"([+-]?\s*[\d.,]+(?:e[+-]?\d{1,2})?)\s*(?:m3/s|mm|m)?\s*([*$#])?")
# A trend beside a value, as river systems show it.
_TREND = re.compile(r"[(\[]?(?:[←-⇿➔-➾⬅-⬍⤴⤵]\ufe0f?|上昇中?|下降中?|低下|横ばい|変化なし)[)\]]?|[▼▽]$|(?<=\d)\s*[▲△]$")
_FLAGS = {
    **dict.fromkeys(("*", "暫定", "暫定値", "provisional"), Flag.PROVISIONAL),
    **dict.fromkeys(("$", "欠測", "欠", "missing"), Flag.MISSING),
    **dict.fromkeys(("#", "閉局", "closed", "cc"), Flag.CLOSED),
    **dict.fromkeys(("-", "未登録", "unregistered"), Flag.UNREGISTERED),
    **dict.fromkeys(("未受信", "未収集", "無効", "故障", "点検中", "invalid", "error"), Flag.MISSING),
    **dict.fromkeys(("欠測値", "未観測", "点検", "保守", "保守中", "調整中", "休止", "maintenance"), Flag.MISSING),
    **dict.fromkeys(("範囲異常", "suspect", "bad", "ng"), Flag.DOUBTFUL),
    **dict.fromkeys(("異常", "異常値", "疑問値", "doubtful"), Flag.DOUBTFUL),
}
_FAULT = re.compile("欠測|故障|不良|異常値|(?:通信|回線|機器|センサー?)(?:異常|障害|エラー)|誤[作動測]")
_MENDED = re.compile("復旧|復帰|なし|無し|補[間完正]")
_GAP = re.compile(r"[-*/×…・.\s]*|nan|n/?a|#n/a|null|none|未計算")
GAP_FLAGS = (Flag.MISSING, Flag.CLOSED, Flag.UNREGISTERED)
# A second's discharge, which dam offices also give in tonnes.
CUBIC_METRES = re.compile(
    r"(?i)(?<![a-z])(?:(?:m\^? ?3|立方メートル)\s*/?|(?:t|トン)\s*/)\s*(?:sec|s|毎?秒)(?![a-z])"
    r"|(?<![a-z])(?:cms|cumecs?)\b|(?<=流量\()m3(?=\))"
)
_QUANTITIES = (
    (Quantity.RAIN, re.compile(r"雨量|降水量|降雨|rain(fall)?|precip(itation)?")),
    (Quantity.DISCHARGE, re.compile(r"流量|discharge|flow")),
    (Quantity.LEVEL, re.compile(r"水位|level|stage|height")),
)


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().lstrip("'")


def is_value(cell: str) -> bool:
    """A number or a gap."""
    try:
        to_value(cell)
    except ValueError:
        return False
    return True


def is_number(cell: str) -> bool:
    return is_value(cell) and any(map(str.isdigit, cell))


def is_no(cell: str) -> bool:
    return plain(cell).lower() in ("", "0", "false", "no", "n", "-", "×", "無", "なし")


def is_yes_or_no(cell: str) -> bool:
    return is_no(cell) or plain(cell).lower() in ("1", "true", "yes", "y", "○", "〇", "●", "*", "有", "あり")


def to_value(cell: str, decimal_comma: bool = False) -> tuple[float, Flag]:
    """NaN for a gap. `decimal_comma` says that the file's separator leaves the comma free to be a decimal point."""
    text = _TREND.sub("", plain(cell)).strip().translate(_DASHES).lower()
    if _GAP.fullmatch(text):
        return math.nan, Flag.MISSING
    if _FLAGS.get(text) in GAP_FLAGS:
        return math.nan, _FLAGS[text]
    match = _NUMBER.fullmatch(text)
    digits = match[1].replace(" ", "") if match else ""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        if decimal_comma and "." not in digits:
            raise ValueError(_("could be a decimal or thousands: write it with a decimal point and no comma"))
        digits = digits.replace(",", "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(_("is not a number, nor a gap such as 欠測, - or a blank")) from None
    flag = _FLAGS.get((match and match[2]) or "", Flag.NONE)
    if flag in GAP_FLAGS or value <= -99:  # Telemeters write -99.99 or -9999 for no value.
        return math.nan, flag or Flag.MISSING
    if not value < 1e7:
        raise ValueError(_("is too large to be a reading"))
    return value, flag


def to_flag(cell: str, symbols: bool = True) -> Flag:
    """The flag that a cell gives. Without `symbols` only words count: in a column of remarks, a dash says nothing."""
    text = plain(cell).translate(_DASHES).lower()
    if text in _FLAGS and (symbols or text.isalpha()):
        return _FLAGS[text]
    return Flag.DOUBTFUL if _FAULT.search(text) and not _MENDED.search(text) else Flag.NONE


def quantities_in(text: str) -> list[Quantity]:
    text = plain(text).lower().replace("_", " ")
    # Whole words in English, so that a station such as Flower Bridge stays a station.
    return [
        quantity
        for quantity, pattern in _QUANTITIES
        if any(not re.match("[a-z]", text[found.end() :]) for found in pattern.finditer(text))
    ]


def quantity_in(text: str) -> Quantity | None:
    """The quantity that a heading means, by its name, else by its unit."""
    by_unit = {"mm": Quantity.RAIN, "m3/s": Quantity.DISCHARGE}.get(unit_in(text))
    return next(iter(quantities_in(text)), by_unit)


def unit_in(text: str) -> str:
    text = CUBIC_METRES.sub("m3/s", plain(text).lower().replace("センチ", "cm").replace("ミリ", "mm"))
    match = re.search(r"(?<![a-z])(m3/s|[cm]?m)(?![a-z])", text)
    return match[1] if match else ""


def minutes_in(text: str) -> int:
    """The period that rain under this heading covers; 0 if it names none."""
    text = plain(text).lower()
    if period := re.search(r"(\d{1,4})[\s_-]*(分|min|時間|h)", text):
        return int(period[1]) * (60 if period[2] in ("時間", "h") else 1)
    return 60 if re.search(r"時間?(雨量|降水量)|hourly|mm/h", text) else 0


def scale_to_metres(unit: str) -> float:
    return {"cm": 0.01, "mm": 0.001, "ft": 0.3048}.get(unit, 1)
