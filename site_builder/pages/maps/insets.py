"""Islands that lie too far out to share a frame with the rest."""

from typing import NamedTuple

from site_builder.flood.places import Names
from site_builder.pages.maps.plane import Box

JAPAN = ""  # In the place of a prefecture's code.


class Inset(NamedTuple):
    names: Names
    window: Box  # In degrees.
    frame: Box  # In the picture.


class InsetLayout(NamedTuple):
    height: int
    frame: Box  # Of all that is in no inset.
    insets: tuple[Inset, ...] = ()


def _inset(name: str, english: str, window: tuple[float, ...], frame: tuple[int, ...]) -> Inset:
    return Inset(Names(name, english=english), Box(*window), Box(*frame))


LAYOUTS = {
    JAPAN: InsetLayout(
        780,
        Box(0, 0, 800, 780),
        (
            _inset("北海道", "Hokkaido", (139, 41.3, 149, 46), (2, 2, 380, 310)),
            _inset("奄美・沖縄", "Amami, Okinawa", (122, 24, 132, 30.1), (330, 612, 650, 778)),
            _inset("小笠原", "Ogasawara", (141.5, 26, 143, 28), (662, 690, 798, 778)),
        ),
    ),
    "13": InsetLayout(
        780,
        Box(0, 0, 800, 420),
        (
            _inset("伊豆諸島北部", "Northern Izu Islands", (138.8, 33.7, 140, 34.9), (2, 430, 330, 778)),
            _inset("伊豆諸島南部", "Southern Izu", (139.5, 32.3, 140, 33.3), (342, 430, 564, 778)),
            _inset("小笠原諸島", "Ogasawara", (142, 26.4, 142.4, 27.3), (576, 430, 798, 778)),
        ),
    ),
    "42": InsetLayout(
        760, Box(0, 0, 800, 760), (_inset("対馬", "Tsushima", (129, 34, 129.7, 34.8), (2, 2, 210, 300)),)
    ),
    "46": InsetLayout(
        800,
        Box(384, 0, 800, 800),
        (
            _inset("トカラ列島", "Tokara Islands", (128.8, 29, 130.1, 30.1), (2, 2, 250, 280)),
            _inset("奄美群島", "Amami Islands", (128.2, 26.9, 130.2, 28.7), (2, 300, 380, 798)),
        ),
    ),
    "47": InsetLayout(
        800,
        Box(0, 0, 800, 560),
        (
            _inset("宮古・八重山", "Miyako, Yaeyama", (122.8, 24, 125.6, 25), (2, 570, 570, 798)),
            _inset("大東諸島", "Daito Islands", (131, 25.7, 131.5, 26.1), (582, 570, 798, 798)),
        ),
    ),
}
