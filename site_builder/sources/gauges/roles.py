"""The part that a column plays, by its heading."""

import re
from enum import StrEnum

from site_builder.sources.gauges.cells import plain
from site_builder.sources.gauges.meaning import meaning_of


class Role(StrEnum):
    TIME = "time"
    YEAR = "year"
    MONTH = "month"
    DAY = "day"
    HOUR = "hour"
    MINUTE = "minute"
    CODE = "code"
    STATION = "station"
    QUANTITY = "quantity"  # Says what each row is: its quantity, or whether it is observed or forecast.
    IS_FORECAST = "is_forecast"  # Yes or no.
    FLAG = "flag"
    REMARK = "remark"
    RIVER = "river"
    SOURCE = "source"
    UNIT = "unit"
    DATUM = "datum"
    NUMBER = "number"  # A station's id or a row's number: only the cells can tell.
    OTHER = "other"  # Known, and no reading.
    UNKNOWN = "unknown"


TIME_ROLES = (Role.TIME, Role.YEAR, Role.MONTH, Role.DAY, Role.HOUR, Role.MINUTE)
_WHEN = "(日時|時刻|時間|日付|年?月日|時分|年?月日時分?|日時分|(日付|年?月日)(時刻|時間))"
_PLACE = "(観測所|観測局|観測地点|観測点|測定局|測定地点|局|地点|水位計)"
_HEADINGS = {
    Role.TIME: rf"(最新|現在)?(観測|測定|予測|予想|計測|対象|データ)?{_WHEN}|観測日|測定日|(observed|measured)(at|on)"
    r"|(observ\w+|obs|measure\w+|forecast|valid|local)?(date|time|date(and)?time|timestamp)",
    Role.YEAR: r"(観測)?年|西暦|year",
    Role.MONTH: r"(観測)?月|month",
    Role.DAY: r"日|day",
    Role.HOUR: r"(観測)?時|hour",
    Role.MINUTE: r"分|minute|min",
    Role.CODE: rf"{_PLACE}?(コード|記号)|({_PLACE}|センサー?|機器|端末|デバイス)(番号|id|no\.?|cd)|局番"
    r"|(station|site|gauge)?code|(station|stn|site|gauge|gage|sensor|device|location)(id|no\.?|number|cd)",
    Role.STATION: rf"(水位|雨量|流量|基準)*({_PLACE}|ダム|場所|箇所|拠点|(観測|設置|測定)(場所|箇所))"
    r"(名|名称)?(?<!^水位計)|名称|名前|(station|stn|site|gauge|gage|location|place)(name)?|name",
    Role.QUANTITY: r"quantity|parameter|variable|element|item|metric|kind|category|(data|record|value|obs)?type"
    r"|(データ|観測|測定|項目|値の?|予測|実況予測)?(種別|種類|項目|要素|区分)(名|コード)?|取出情報"
    r"|(実況|実測|観測|実績)予測(の?別)?|予実|observed(or)?forecast",
    Role.IS_FORECAST: r"is(forecast|predicted)|(forecast|予測値?)(flag|フラグ|有無)"
    r"|lead(time|hours?)|(forecast)?horizon|リードタイム|先行時間",
    Role.FLAG: r".*(flag|フラグ|属性|品質(情報|コード)?|quality(code)?)|qc|欠測(有無)?|(is)?missing",
    Role.REMARK: r"(観測|データ|水位)?(状態|状況|判定)|ステータス|status|備考|摘要|記事|メモ|notes?|remarks?|comments?",
    Role.RIVER: r"河川名?|river(name)?",
    Role.SOURCE: r"source|出典|提供元?",
    Role.UNIT: r"units?|単位",
    Role.DATUM: r"datum|基準面|(高さ|水位)の?基準",
    Role.NUMBER: r"番号|no\.?|id",
    Role.OTHER: rf"#|index|unnamed:\d+|連番|通番|項番|(河川|水系)(コード|番号)"
    r"|(created|updated|received|issued?)(at|time)?"
    rf"|(取得|受信|更新|登録|作成|配信|発表|初期|出力|入力){_WHEN}",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADINGS.items()}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")


def part_in_brackets(heading: str) -> Role | None:
    """The part of the time that a heading such as 現在時刻(年) names."""
    found = re.search(r"\((.{1,6})\)$", plain(heading))
    role = role_of(found[1]) if found else None
    return role if role in TIME_ROLES and role is not Role.TIME else None


def role_of(heading: str) -> Role | None:
    """A column's role, or None for a heading that may stand over values."""
    text = _BRACKETS.sub("", plain(heading[:200]).lower()).removeprefix("# ")
    text = re.sub(r"[\s_/・:-]+|(jst|utc|gmt)$", "", text)
    if len(text) > 1:
        text = text.removeprefix("#")
    for role, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            return role
    return Role.OTHER if meaning_of(heading).aside else None
