"""The view model of a dashboard's map: each area with its verdict, its number and, where there is room, its name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.verdict import Verdict
from site_builder.pages.maps.ground import Ground, Shape, ground_around, ground_of
from site_builder.pages.maps.insets import JAPAN
from site_builder.pages.maps.labels import Label, LabelSpace, leaders_of, short_name, text_width
from site_builder.pages.maps.plane import Box

_SIGN_SIZE, _CROWDED_SIGN_SIZE, _CROWDED_FROM = 28, 22, 100
_CLOSE_UP_SIGN_SIZE, _CLOSE_UP_NAME_SIZE = 44, 30
_NAME_SIZE, _ISLAND_NAME_SIZE = 16, 22
_SPECK = 250  # An area smaller than this is marked, since its outline alone could be missed.


class MapArea(NamedTuple):
    shape: Shape
    verdict: Verdict | None  # None where the site does not cover it.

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
    islands: tuple[Label, ...]  # Their names, and the insets'.
    leaders: str  # The path of the lines from labels that had to move.


@dataclass(frozen=True, slots=True)
class RegionMap:
    region: str
    ground: Ground
    areas: tuple[MapArea, ...]
    covered: tuple[str, ...] = ()  # On a map by prefecture, those of the site.

    @property
    def sign_size(self) -> int:
        return _sign_size(self.ground)

    @property
    def name_size(self) -> int:
        return _name_size(self.ground)

    @property
    def partial(self) -> bool:
        return any(area.verdict is None for area in self.areas)

    def lettering(self, japanese: bool) -> Lettering:
        # Only a sign's length matters to where things go, so most changes of level find this done.
        lengths = tuple(len(area.verdict.sign) if area.verdict else None for area in self.areas)
        return _lettering(self.region, self.covered, lengths, japanese)

    def signs(self, japanese: bool) -> list[Sign]:
        labels = self.lettering(japanese).signs
        signs = []
        for area in self.areas:
            label = labels.get(area.shape.code)
            if label and area.verdict:
                is_off_centre = not label.box.grown(-label.size / 3).holds(area.shape.anchor)
                is_cramped = area.shape.area < 2 * label.box.width * label.box.height
                chipped = is_off_centre or is_cramped or not area.verdict.level
                signs.append(Sign(label._replace(text=area.verdict.sign), area.verdict.tone, chipped))
        return signs


def region_map(region: str, verdicts: Mapping[str, Verdict]) -> RegionMap:
    covered = tuple(sorted(verdicts)) if region == JAPAN else ()
    ground = _ground(region, covered)
    return RegionMap(
        region, ground, tuple(MapArea(shape, verdicts.get(shape.code)) for shape in ground.shapes), covered
    )


def _ground(region: str, covered: tuple[str, ...]) -> Ground:
    return ground_around(covered) if region == JAPAN else ground_of(region)


def _sign_size(ground: Ground) -> int:
    if ground.is_cut:
        return _CLOSE_UP_SIGN_SIZE
    return _CROWDED_SIGN_SIZE if len(ground.shapes) >= _CROWDED_FROM else _SIGN_SIZE


def _name_size(ground: Ground) -> int:
    return _CLOSE_UP_NAME_SIZE if ground.is_cut else _ISLAND_NAME_SIZE


@lru_cache(maxsize=256)
def _lettering(region: str, covered: tuple[str, ...], lengths: tuple[int | None, ...], japanese: bool) -> Lettering:
    ground, sheet = _ground(region, covered), LabelSpace()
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
    # A part of Japan is not known by its shape, so there the site's prefectures are named as islands are.
    named = [shape for shape, _ in shapes if shape.code in covered] if ground.is_cut else islands
    island_names = [_island_name(sheet, shape, signs.get(shape.code), japanese, _name_size(ground)) for shape in named]
    names = []
    for shape, _ in reversed(shapes):
        if region != JAPAN and not shape.island:
            names.append(_name(sheet, shape, signs.get(shape.code), japanese))
    large = tuple(filter(None, headings + island_names))
    return Lettering(signs, tuple(filter(None, names)), large, leaders_of([*signs.values(), *large]))


def _signs(sheet: LabelSpace, wanted: list[tuple[Shape, str]], size: int) -> dict[str, Label]:
    """Those that fit at their own points go first, so that one that must move displaces no other."""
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


def _name(sheet: LabelSpace, shape: Shape, sign: Label | None, japanese: bool) -> Label | None:
    """Only where it cannot be taken for a neighbour's."""
    name = short_name(shape.names, japanese)
    room = text_width(name, _NAME_SIZE) * _NAME_SIZE
    if sign is None:
        return sheet.put(name, _NAME_SIZE, [shape.anchor], shape.frame) if shape.area > room else None
    if sign.leader or shape.area < room * 3.5:
        return None
    return sheet.put(name, _NAME_SIZE, [(sign.x, sign.box.max_y + _NAME_SIZE * 0.75 + 1)], shape.frame)
