"""The view model of a dashboard's map: each area with its verdict, its number and, where there is room, its name."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from math import dist
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas import names as atlas
from site_builder.flood.levels import Level
from site_builder.flood.verdict import Verdict
from site_builder.pages.maps.ground import Ground, Shape, ground_around, ground_of
from site_builder.pages.maps.insets import JAPAN
from site_builder.pages.maps.labels import Label, LabelSpace, leaders_of, short_name, text_width
from site_builder.pages.maps.plane import Box, Spot

_SIGN_SIZE, _CROWDED_SIGN_SIZE, _CROWDED_FROM = 28, 22, 100
_CLOSE_UP_SIGN_SIZE, _CLOSE_UP_NAME_SIZE = 44, 30
_NAME_SIZE, _ISLAND_NAME_SIZE = 16, 22
_SPECK = 250  # An area smaller than this is marked, since its outline alone could be missed.
_GRAVE_NAME_SIZE = 28  # Large enough for a phone.
_FEW_GRAVE = 8  # Level 4's municipalities are named as level 5's are, while together they are no more than this.
_MOST_MOVED = 16  # With more at level 5, a name that has no room beside its number is left out.
_DOT_SIZE, _CLOSE_UP_DOT_SIZE = 9, 18


@dataclass(frozen=True, slots=True, kw_only=True)
class Share:
    """How much of a prefecture is warned, in municipalities."""

    warned: int
    at_the_top: int  # Those at the prefecture's highest level.
    total: int
    covered_in_part: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Dots:
    """The municipalities of one tone, on a map by prefecture."""

    tone: str
    path: str


class MapArea(NamedTuple):
    shape: Shape
    verdict: Verdict | None  # None where the site does not cover it.
    share: Share | None = None  # Of a prefecture.

    @property
    def shading(self) -> str:
        """How it is filled where its tone's full colour would claim too much. Its dots then say where."""
        if self.share is None or self.verdict is None:
            return ""
        if self.share.covered_in_part:
            return "absent"
        most_are_at_the_top = self.share.at_the_top * 2 > self.share.total
        return "pale" if self.verdict.top_level and not most_are_at_the_top else ""

    @property
    def page(self) -> str:
        code = self.shape.code
        return addresses.prefecture(code) if len(code) == 2 else addresses.town(code)

    @property
    def speck(self) -> tuple[int, int] | None:
        x, y = self.shape.anchor
        return (round(x), round(y)) if self.shape.island and self.shape.area < _SPECK else None


class Sign(NamedTuple):
    label: Label
    tone: str
    chipped: bool  # It needs a ground of its own, since it does not lie within its area's colour.


class Lettering(NamedTuple):
    signs: dict[str, Label]
    names: tuple[Label, ...]  # Too small to read on a phone.
    islands: tuple[Label, ...]  # The names that a phone shows: of islands, insets and the gravest municipalities.
    leaders: str  # The path of the lines from labels that had to move.


@dataclass(frozen=True, slots=True)
class RegionMap:
    region: str
    ground: Ground
    areas: tuple[MapArea, ...]
    covered: tuple[str, ...] = ()  # On a map by prefecture, those of the site.
    dots: tuple[Dots, ...] = ()  # The gravest last, so that they lie on top.

    @property
    def dot_size(self) -> int:
        return _dot_size(self.ground)

    @property
    def has_orders(self) -> bool:
        return any(area.verdict and area.verdict.order for area in self.areas)

    @property
    def sign_size(self) -> int:
        return _sign_size(self.ground)

    @property
    def name_size(self) -> int:
        return _name_size(self.ground)

    @property
    def partial(self) -> bool:
        return any(area.verdict is None or area.shading == "absent" for area in self.areas)

    def lettering(self, japanese: bool) -> Lettering:
        # Only a sign's length matters to where things go, so most changes of level find this done.
        lengths = tuple(len(area.verdict.sign) if area.verdict else None for area in self.areas)
        return _lettering(self.ground, self.region, self.covered, lengths, self._gravest_towns(), japanese)

    def level_5_names(self, japanese: bool) -> frozenset[str]:
        """The names at level 5.

        They are lettered in level 5's colours, since one may have to stand beside a neighbour's lower number.
        """
        if self.region == JAPAN:
            return frozenset()
        gravest = [area for area in self.areas if area.verdict and area.verdict.top_level == Level.EMERGENCY]
        return frozenset(short_name(area.shape.names, japanese) for area in gravest)

    def _gravest_towns(self) -> frozenset[str]:
        if self.region == JAPAN:
            return frozenset()
        levels = {area.shape.code: area.verdict.top_level or 0 for area in self.areas if area.verdict}
        urgent = frozenset(code for code, level in levels.items() if level >= Level.URGENT)
        if len(urgent) <= _FEW_GRAVE:
            return urgent
        return frozenset(code for code in urgent if levels[code] == Level.EMERGENCY)

    def signs(self, japanese: bool) -> list[Sign]:
        labels = self.lettering(japanese).signs
        signs = []
        for area in self.areas:
            label = labels.get(area.shape.code)
            if label and area.verdict:
                is_off_centre = not label.box.grown(-label.size / 3).holds(area.shape.anchor)
                is_cramped = area.shape.area < 2 * label.box.width * label.box.height
                lies_on_its_colour = area.verdict.level and not (area.shading or is_off_centre or is_cramped)
                tone = f"{area.verdict.tone} ordered" if area.verdict.order else area.verdict.tone
                chipped = bool(area.verdict.order) or not lies_on_its_colour
                signs.append(Sign(label._replace(text=area.verdict.sign), tone, chipped))
        return signs


def region_map(region: str, verdicts: Mapping[str, Verdict]) -> RegionMap:
    covered = tuple(sorted(verdicts)) if region == JAPAN else ()
    ground = ground_around(covered) if region == JAPAN else ground_of(region)
    return RegionMap(
        region, ground, tuple(MapArea(shape, verdicts.get(shape.code)) for shape in ground.shapes), covered
    )


def japan_map(prefectures: Mapping[str, Verdict], towns: Mapping[str, Verdict], partial: Collection[str]) -> RegionMap:
    """The map of Japan by prefecture, with a dot for each municipality that its prefecture's colour does not speak for.

    The site covers only some of the municipalities of the `partial` prefectures.
    """
    drawn = region_map(JAPAN, prefectures)
    within: defaultdict[str, dict[str, Verdict]] = defaultdict(dict)
    for code, verdict in towns.items():
        within[code[:2]][code] = verdict
    areas, dotted = [], {}
    for area in drawn.areas:
        code = area.shape.code
        if area.verdict is None:
            areas.append(area)
            continue
        levels = [verdict.top_level for verdict in within[code].values() if verdict.top_level]
        share = Share(
            warned=len(levels),
            at_the_top=sum(1 for level in levels if level == area.verdict.top_level),
            total=_town_counts()[code],
            covered_in_part=code in partial,
        )
        shape = _anchored_among(area.shape, within[code], drawn.ground) if share.covered_in_part else area.shape
        areas.append(MapArea(shape, area.verdict, share))
        filled_with = None if areas[-1].shading else area.verdict.top_level
        for town, verdict in within[code].items():
            if share.covered_in_part or verdict.top_level not in (None, filled_with):
                dotted[town] = verdict
    ground = drawn.ground._replace(shapes=tuple(area.shape for area in areas))
    return replace(drawn, ground=ground, areas=tuple(areas), dots=_dots(ground, dotted))


@cache
def _town_counts() -> Counter[str]:
    return Counter(code[:2] for code in atlas.towns())


def _dots(ground: Ground, towns: Mapping[str, Verdict]) -> tuple[Dots, ...]:
    spots: defaultdict[str, list[Spot]] = defaultdict(list)
    for code in sorted(towns, key=lambda code: towns[code].top_level or 0):
        if spot := ground.spot_of(code):
            spots[towns[code].tone].append(spot)
    grid = _dot_size(ground) - 1
    return tuple(Dots(tone=tone, path=_dot_path(own, grid)) for tone, own in spots.items())


def _dot_path(spots: Iterable[Spot], grid: int) -> str:
    """Lines of no length, whose round ends are the dots. On a grid and row by row, they compress to little."""
    moves, last_x, last_y = [], 0, 0
    for y, x in sorted({(round(y / grid) * grid, round(x / grid) * grid) for x, y in spots}):
        moves.append(f"m{x - last_x} {y - last_y}h0")
        last_x, last_y = x, y
    return "".join(moves)


def _dot_size(ground: Ground) -> int:
    return _CLOSE_UP_DOT_SIZE if ground.is_cut else _DOT_SIZE


def _anchored_among(shape: Shape, towns: Iterable[str], ground: Ground) -> Shape:
    """The number of a prefecture that is covered in part stands on one of the municipalities that it speaks for."""
    spots = [spot for spot in map(ground.spot_of, towns) if spot and shape.frame.holds(spot)]
    if not spots:
        return shape
    middle = Box.around(spots).centre
    return shape._replace(anchor=min(spots, key=lambda spot: dist(spot, middle)))


def _sign_size(ground: Ground) -> int:
    if ground.is_cut:
        return _CLOSE_UP_SIGN_SIZE
    return _CROWDED_SIGN_SIZE if len(ground.shapes) >= _CROWDED_FROM else _SIGN_SIZE


def _name_size(ground: Ground) -> int:
    return _CLOSE_UP_NAME_SIZE if ground.is_cut else _ISLAND_NAME_SIZE


@lru_cache(maxsize=256)
def _lettering(
    ground: Ground,
    region: str,
    covered: tuple[str, ...],
    lengths: tuple[int | None, ...],
    gravest: frozenset[str],
    japanese: bool,
) -> Lettering:
    sheet = LabelSpace()
    headings = []
    for inset in ground.insets:
        name = short_name(inset.names, japanese)
        corner = inset.frame.min_x + text_width(name, _ISLAND_NAME_SIZE) / 2 + 8, inset.frame.min_y + 20
        headings.append(sheet.put(name, _ISLAND_NAME_SIZE, [corner], inset.frame))
    # A small area has no room to give way, so it goes first.
    shapes = sorted(zip(ground.shapes, lengths, strict=True), key=lambda pair: pair[0].area)
    signs = _signs(sheet, [(shape, "0" * length) for shape, length in shapes if length], _sign_size(ground))
    islands = [shape for shape, _ in shapes if shape.island]
    for shape in islands:
        sheet.take(_mark_of(shape))
    may_move = len(gravest) <= _MOST_MOVED
    grave_names = {
        shape.code: _grave_name(sheet, shape, signs[shape.code], japanese, may_move)
        for shape, _ in reversed(shapes)
        if shape.code in gravest and shape.code in signs
    }
    shapes = [(shape, length) for shape, length in shapes if not grave_names.get(shape.code)]
    islands = [shape for shape in islands if not grave_names.get(shape.code)]
    # A part of Japan is not known by its shape, so there the site's prefectures are named as islands are.
    named = [shape for shape, _ in shapes if shape.code in covered] if ground.is_cut else islands
    island_names = [_island_name(sheet, shape, signs.get(shape.code), japanese, _name_size(ground)) for shape in named]
    names = []
    for shape, _ in reversed(shapes):
        if region != JAPAN and not shape.island:
            names.append(_name(sheet, shape, signs.get(shape.code), japanese))
    large = tuple(filter(None, [*headings, *island_names, *grave_names.values()]))
    return Lettering(signs, tuple(filter(None, names)), large, leaders_of([*signs.values(), *large]))


def _signs(sheet: LabelSpace, wanted: list[tuple[Shape, str]], size: int) -> dict[str, Label]:
    """Places the numbers.

    Those that fit at their own points go first, so that one that must move displaces no other.
    """
    placed = {shape.code: sheet.put(text, size, [shape.anchor], shape.frame) for shape, text in wanted}
    signs = {}
    for shape, text in wanted:
        label = placed[shape.code] or sheet.put_near(text, size, shape.anchor, shape.frame)
        if label:
            signs[shape.code] = label
    return signs


def _mark_of(shape: Shape) -> Box:
    return Box(*shape.anchor, *shape.anchor).grown(8)


def _island_name(sheet: LabelSpace, shape: Shape, sign: Label | None, japanese: bool, size: int) -> Label | None:
    name = short_name(shape.names, japanese)
    beside = sheet.put_beside(name, size, sign.box if sign else _mark_of(shape), shape.frame)
    return beside or sheet.put_near(name, size, shape.anchor, shape.frame)


def _grave_name(sheet: LabelSpace, shape: Shape, sign: Label, japanese: bool, may_move: bool) -> Label | None:
    name = short_name(shape.names, japanese)
    beside = sheet.put_beside(name, _GRAVE_NAME_SIZE, sign.box, shape.frame)
    if beside or not may_move:
        return beside
    return sheet.put_near(name, _GRAVE_NAME_SIZE, (sign.x, sign.y), shape.frame)


def _name(sheet: LabelSpace, shape: Shape, sign: Label | None, japanese: bool) -> Label | None:
    """Places a name, but only where it cannot be taken for a neighbour's."""
    name = short_name(shape.names, japanese)
    room = text_width(name, _NAME_SIZE) * _NAME_SIZE
    if sign is None:
        return sheet.put(name, _NAME_SIZE, [shape.anchor], shape.frame) if shape.area > room else None
    if sign.leader or shape.area < room * 3.5:
        return None
    return sheet.put(name, _NAME_SIZE, [(sign.x, sign.box.max_y + _NAME_SIZE * 0.75 + 1)], shape.frame)
