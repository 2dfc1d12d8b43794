"""What each column of a list holds. A heading that is not plainly one of these is left unread."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from site_builder.flood.shelters import ShelterKind, plain_name
from site_builder.sources.shelters.legends import without_legend


class ShelterColumn(Enum):
    NAME = auto()
    ADDRESS = auto()
    ADDRESS_PART = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    POSITION = auto()  # Both in one cell.
    GSI_ID = auto()
    ID = auto()
    GSI_TOWN = auto()
    PREFECTURE = auto()
    TOWN_NAME = auto()
    TOWN_CODE = auto()
    PUBLISHER_CODE = auto()  # Usually the town's, but a prefecture's where it publishes for its towns.
    KIND = auto()
    HAZARD_LIST = auto()
    ONLY_FOR = auto()
    REMARKS = auto()
    WITHDRAWN = auto()


_REFUGE = r"(?:指定)?(?:緊急|一時|広域|福祉|自主)?避難(?:場所|所|施設|地|先)等?"
_PLACE = rf"(?:{_REFUGE}|施設|場所)"
# For each kind of column, its headings from the surest to the least sure, as `plain_heading` gives them.
_HEADINGS = {
    ShelterColumn.NAME: (
        rf"{_PLACE}(?:・?{_PLACE})?の?(?:名称?|名前)(?:等|日本語)?|名称(?:日本語)?|名称・?施設名|(?:facility|shelter)name",
        rf"name|名前|{_REFUGE}(?:・{_REFUGE})?|施設(?:・場所)?|title|タイトル",
    ),
    ShelterColumn.ADDRESS: (
        rf"所在地連結表記|{_PLACE}?の?(?:住所|所在地番?|所在地・?住所|住所・?所在地|所在)(?:表記|等|1)?|address",
        "所在場所|位置|場所",
    ),
    ShelterColumn.ADDRESS_PART: ("所在地町字|所在地番地以下|町字|番地以下",),
    ShelterColumn.LATITUDE: (rf"{_PLACE}?(?:緯度|北緯)(?:10進数?|世界測地系)?|lat|latitude", "y|y座標|座標y"),
    ShelterColumn.LONGITUDE: (
        rf"{_PLACE}?(?:経度|東経)(?:10進数?|世界測地系)?|lon|lng|long|longitude",
        "x|x座標|座標x",
    ),
    ShelterColumn.POSITION: ("緯度・?経度|経度・?緯度|座標|位置情報",),
    ShelterColumn.GSI_ID: ("共通id",),
    ShelterColumn.ID: ("id",),
    ShelterColumn.GSI_TOWN: ("都道府県名及び市町村名",),
    ShelterColumn.PREFECTURE: ("(?:所在地)?都道府県名?",),
    ShelterColumn.TOWN_NAME: (
        "所在地市区町村|(?:指定)?(?:市区町村|市町村|区市町村|市町)名?",
        "地方公共団体名|自治体名?",
    ),
    ShelterColumn.TOWN_CODE: ("所在地全国地方公共団体コード", "(?:市区町村|市町村|区市町村|行政区域)コード"),
    ShelterColumn.PUBLISHER_CODE: (
        "(?:全国)?(?:地方公共団体|地方自治体|自治体|団体)コード|都道府県コード又は市区町村コード",
    ),
    ShelterColumn.KIND: (rf"{_PLACE}?の?(?:種別|種類|区分|分類)|指定区分|指定種別|type|category|kind",),
    ShelterColumn.HAZARD_LIST: (
        "(?:対象|対応|適用|指定)?(?:とする|となる|する|可能な?)?(?:災害|異常な?現象)の?(?:種別|種類|区分)?|hazards",
    ),
    ShelterColumn.ONLY_FOR: ("受け?入れ?対象者?",),
    ShelterColumn.REMARKS: (
        "備考欄?[0-9]?|摘要|注記|注意事項|留意事項|特記事項|その他市町村長が必要と認める事項|説明|remarks?|notes?|description"
        "|(?:使用|利用|避難|開設)(?:可能な?)?(?:条件|階数?|場所|スペース|箇所)|開放区|コメント|その他|条件|補足",
    ),
    ShelterColumn.WITHDRAWN: ("廃止|休止|(?:指定)?(?:取消|取り消し|解除|廃止)(?:日|年月日)",),
}
_MANY_COLUMNS = (ShelterColumn.ADDRESS_PART, ShelterColumn.REMARKS, ShelterColumn.KIND, ShelterColumn.HAZARD_LIST)
_PATTERNS = {column: [re.compile(each) for each in patterns] for column, patterns in _HEADINGS.items()}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^]]*]|【[^】]*】|※.*|\*\d*$")
_NOT_THE_JAPANESE_NAME = re.compile("カナ|かな|ガナ|がな|読み|英|ローマ字|中国|韓|en")

# The longer words come first. Those with no hazard of ours are here so that a heading that has them is understood.
_HAZARD_WORDS = {
    "内水氾濫|内水はん濫|内水|浸水害|大雨|豪雨|inlandflood(?:ing)?|inundation|(?:heavy)?rain": "rain",
    "河川氾濫|外水氾濫|洪水|風水害|水害|(?:river)?flood(?:ing|s)?": "flood",
    "土砂災害|土砂崩れ|土砂|(?:崖|がけ|ガケ)(?:崩|くず)れ?|土石流|地(?:滑|すべ)り|急傾斜地の?崩壊|sediment(?:disaster)?"
    "|landslides?": "landslide",
    "高潮|stormsurge|hightide|surge": "surge",
    "地震|震災|津波|(?:大規模な?)?(?:火事|火災)|火山(?:現象|噴火)?|噴火|台風|暴風|earthquake|ts?unami|fire|volcano": "",
}
_HAZARD_WORD = re.compile("|".join(f"({words})" for words in _HAZARD_WORDS))
_BETWEEN_HAZARDS = re.compile(
    "災害種別|異常な?現象|災害|種別|種類|対象|対応|指定|適用|適否|可否|使用|利用|開設|可能?|場合|及び|および|又は|または|[の時用等や]"
    rf"|{_REFUGE}|想定最大(?:規模)?|最大規模|計画規模|l[12]|is|for|disaster|type|[・、,/;|&:]"
)
# What a hazard's column may be divided by: a river, or a part of the grounds.
_DIVISION = re.compile(
    "[一-龥ぁ-ヶ]{1,6}川(?:水系|流域)?(?:の?氾濫)?|校舎|体育館|建物|屋内|屋外|グラウンド|運動場|校庭"
)
SAYS_NO = re.compile("不可|不適|禁止|対象外|(?:でき|使え|し|適さ|され|られ)(?:ない|ません)")
# A ○ under such a heading says that the place is in danger, which is the opposite of a designation.
_OF_DANGER = re.compile(
    f"{SAYS_NO.pattern}|区域|浸水深|深さ|浸水想定|想定浸水|浸水の|浸水あり|危険|リスク|ハザード|被害|影響|立地|除|以外"
    "|おそれ|恐れ|階|人数|人員|面積|×"
)
_OF_CONDITIONS = re.compile("階|注意|留意|備考|条件|スペース")
_SEXAGESIMAL_PART = re.compile(r"(緯度|経度|北緯|東経)\(?([度分秒])\)?")


def plain_heading(text: str) -> str:
    """A heading without its running number, as in ①洪水, or a legend."""
    plain = without_legend(plain_name(text).lower())
    return re.sub(r"[_#\-]|\(\)|^\(?\d{1,2}[.)]?(?=[^\d階f次])", "", plain)


def hazards_in(text: str) -> set[str] | None:
    """The hazards that a heading or a cell names, with "" for any that is not ours. None if it says anything more."""
    if _OF_DANGER.search(text):
        return None
    bare = _BRACKETS.sub("", text)
    if not _HAZARD_WORD.search(bare):  # As in 災害種別(洪水).
        bare = re.sub(r"[()\[\]【】]", "", text)
    hazards = list(_HAZARD_WORDS.values())
    found = {hazards[(match.lastindex or 1) - 1] for match in _HAZARD_WORD.finditer(bare)}
    if found == {"flood"} and "内水" in text:  # As in 水害(内水).
        found = {"flood", "rain"} if re.search("洪水|外水", "".join(_BRACKETS.findall(text))) else {"rain"}
    return found if found and not _BETWEEN_HAZARDS.sub("", _HAZARD_WORD.sub("", bare)) else None


def kind_in(text: str) -> ShelterKind | None:
    """The kind that a heading, a title or a cell names. A place that is both is a site."""
    if re.search("避難(?:場所|地|ビル)|緊急避難|evacuation.?(?:site|space)", text):
        return ShelterKind.SITE
    return ShelterKind.SHELTER if re.search("避難所|避難施設|地域防災拠点|shelter|hinan[jz]y?o", text) else None


@dataclass(kw_only=True)
class ListColumns:
    headings: list[str]
    found: dict[ShelterColumn, list[int]] = field(default_factory=dict)
    hazards: dict[str, list[int]] = field(default_factory=dict)
    kind_marks: dict[int, str] = field(default_factory=dict)  # Columns such as 指定避難所, in which a row has a ○.
    of_designation: set[int] = field(default_factory=set)  # Hazards' columns headed 災害種別, 指定 or the like.
    has_flags: bool = False  # For any hazard, ours or not.
    unread: list[str] = field(default_factory=list)  # Headings that name one of our hazards and say more.

    def first(self, column: ShelterColumn) -> int | None:
        return self.found[column][0] if column in self.found else None

    @property
    def lists_places(self) -> bool:
        whereabouts = ShelterColumn.ADDRESS, ShelterColumn.ADDRESS_PART, ShelterColumn.LATITUDE, ShelterColumn.POSITION
        return ShelterColumn.NAME in self.found and any(each in self.found for each in whereabouts)


def columns_of(headings: Sequence[str], above: Sequence[Sequence[str]] = ()) -> ListColumns:
    """`above` has the headings that stand over each heading, from the top, where a list has several rows of them."""
    columns = ListColumns(headings=list(headings))
    ranked: defaultdict[ShelterColumn, list[tuple[int, int]]] = defaultdict(list)
    for index, heading in enumerate(headings):
        stack = [*(above[index] if index < len(above) else ()), heading]
        plain_stack = [plain_heading(each) for each in stack]
        plain, whole = plain_stack[-1], "".join(plain_stack)
        names_our_hazard = any(hazards_in(word[0]) != {""} for word in _HAZARD_WORD.finditer(whole))
        match = _column_of(plain)
        if hazards := _hazards_of_column(plain_stack):
            columns.has_flags = True
            for hazard in hazards - {""}:
                columns.hazards.setdefault(hazard, []).append(index)
            if not hazards_in(plain):
                columns.headings[index] = " ".join(stack[-2:])
            if re.search("種別|種類|現象|対象|対応|指定|適|避難|使用|利用|開設", whole):
                columns.of_designation.add(index)
        elif match and not (match[0] is ShelterColumn.HAZARD_LIST and _OF_DANGER.search(whole)):
            ranked[match[0]].append((match[1], index))
        elif names_our_hazard and _OF_CONDITIONS.search(plain):
            ranked[ShelterColumn.REMARKS].append((0, index))
        elif names_our_hazard or match:
            columns.unread.append(" ".join(stack))
        if re.fullmatch(_REFUGE, _BRACKETS.sub("", plain)):
            columns.kind_marks[index] = plain
    for column, matches in ranked.items():
        indexes = [index for _rank, index in sorted(matches)]
        columns.found[column] = indexes if column in _MANY_COLUMNS else indexes[:1]
    columns.found |= _sexagesimal_columns(headings, above)
    columns.kind_marks.pop(columns.found.get(ShelterColumn.NAME, [-1])[0], None)
    return columns


def _hazards_of_column(stack: list[str]) -> set[str] | None:
    """The lowest heading that names a hazard counts, if those under it only divide it and none speaks of danger."""
    if any(_OF_DANGER.search(heading) for heading in stack):
        return None
    for heading in reversed(stack):
        undivided = _DIVISION.sub("", re.sub(r"(洪水|水害)(?=.+川)", r"\1・", heading))
        if hazards := hazards_in(heading) or hazards_in(undivided):
            return hazards
        if not heading or _BETWEEN_HAZARDS.sub("", _BRACKETS.sub("", undivided)) or _column_of(heading):
            return None
    return None


def _sexagesimal_columns(headings: Sequence[str], above: Sequence[Sequence[str]]) -> dict[ShelterColumn, list[int]]:
    """Where degrees, minutes and seconds have a column each."""
    found: defaultdict[ShelterColumn, list[int]] = defaultdict(list)
    for index, heading in enumerate(headings):
        group = "".join(above[index][-1:]) if index < len(above) else ""
        if part := _SEXAGESIMAL_PART.search(plain_heading(group + heading)):
            found[ShelterColumn.LATITUDE if "緯" in part[1] else ShelterColumn.LONGITUDE].append(index)
    return {column: indexes for column, indexes in found.items() if len(indexes) == 3}


def _column_of(plain: str) -> tuple[ShelterColumn, int] | None:
    """The column that a heading names, with how sure that is: 0 is the surest."""
    bare = _BRACKETS.sub("", plain)
    aside = "".join(_BRACKETS.findall(plain))
    if aside in ("(緯度)", "(経度)"):  # As in 所在地(緯度).
        bare = aside[1:-1]
    for column, patterns in _PATTERNS.items():
        for rank, pattern in enumerate(patterns):
            if pattern.fullmatch(bare):
                is_a_translation = column in (ShelterColumn.NAME, ShelterColumn.ADDRESS)
                if (is_a_translation and _NOT_THE_JAPANESE_NAME.search(aside)) or "日本測地系" in aside:
                    return None
                return column, rank
    return None
