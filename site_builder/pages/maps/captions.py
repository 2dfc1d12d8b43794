"""The names and numbers on a river's map."""

from typing import NamedTuple

from site_builder.flood.places import Names
from site_builder.pages.maps.labels import Label, LabelSpace, short_name, text_width
from site_builder.pages.maps.plane import WIDTH, Box, Spot

_SIZE, _CROWDED_SIZE, _ROW = 34, 26, 58  # The first is 14 px on a phone.
_MOST_NAMED = 18  # The names of more municipalities than this would bury the map.
_NAMED_WHEN_CROWDED = 6


class MapMark(NamedTuple):
    """A municipality or a station."""

    names: Names
    tone: str
    sign: str
    spot: Spot | None  # None where it cannot be placed. It is then named under the map.
    is_station: bool = False
    path: str = ""


class Caption(NamedTuple):
    mark: MapMark
    sign: Label | None
    name: Label | None
    whole: Label  # Of the two together.
    point: tuple[int, int] | None  # Of a station's triangle.


def captions_of(stations: list[MapMark], towns: list[MapMark], frame: Box, japanese: bool) -> list[Caption]:
    """`towns` are largest first. Where they are many, the smaller have only their numbers."""
    sheet = LabelSpace()
    for station in stations:
        if station.spot:
            sheet.take(Box.around([station.spot]).grown(14))
    named = len(stations) + (len(towns) if len(towns) <= _MOST_NAMED else _NAMED_WHEN_CROWDED)
    size = _SIZE if len(towns) <= _MOST_NAMED // 2 else _CROWDED_SIZE
    captions, unplaced = [], []
    for index, mark in enumerate([*stations, *towns]):
        name = short_name(mark.names, japanese) if index < named else ""
        if mark.spot and not (name or mark.sign):
            continue
        # The number and the name are placed as one, so that neither can be taken for another place's.
        whole = sheet.put_near(_stand_in(mark, name), size, mark.spot, frame) if mark.spot else None
        if whole and mark.spot:
            captions.append(_caption(mark, name, whole, (round(mark.spot[0]), round(mark.spot[1]))))
        else:
            unplaced.append(mark._replace(spot=None))
    return captions + _under_the_map(unplaced, frame.max_y, japanese)


def _stand_in(mark: MapMark, name: str) -> str:
    """Text as wide as the number, a gap and the name."""
    return f"{mark.sign}0{name}" if mark.sign and name else mark.sign + name


def _under_the_map(marks: list[MapMark], top: float, japanese: bool) -> list[Caption]:
    captions = []
    left, y = 12, round(top + _ROW * 0.6)
    for mark in marks:
        name = short_name(mark.names, japanese)
        width = text_width(_stand_in(mark, name), _SIZE)
        if left > 12 and left + width + 40 > WIDTH:
            left, y = 12, y + _ROW
        whole = Label(name, left + 34 + width // 2, y, _SIZE, width)
        captions.append(_caption(mark, name, whole, (left + 13, y)))
        left += width + 64
    return captions


def _caption(mark: MapMark, name: str, whole: Label, point: tuple[int, int]) -> Caption:
    left, right = whole.x - whole.width // 2, whole.x + whole.width // 2
    sign_width, name_width = text_width(mark.sign, whole.size), text_width(name, whole.size)
    return Caption(
        mark=mark,
        sign=Label(mark.sign, left + sign_width // 2, whole.y, whole.size, sign_width) if mark.sign else None,
        name=Label(name, right - 2 - name_width // 2, whole.y, whole.size, name_width) if name else None,
        whole=whole,
        point=point if mark.is_station else None,
    )
