"""The towns and rivers that a notice can be aimed at, by name."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from site_builder.flood.places import Gazetteer
from site_builder.messages import JAPANESE, translate
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.place_names import river_code, town_code
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form, Refused

_MOST_BOXES = 40  # Past this many, names are typed or picked from a list.


class Picker(NamedTuple):
    field: str
    label: str
    names: dict[str, str]  # Of the places that have a page, by code.
    code_of: Callable[[str], str]
    elsewhere: Callable[[str], str]  # The name of any other.

    @property
    def is_long(self) -> bool:
        return len(self.names) > _MOST_BOXES

    @property
    def typed_field(self) -> str:
        return f"{self.field}_named"

    def boxes(self, form: Form) -> dict[str, str]:
        chosen = {code: self.names.get(code) or self.elsewhere(code) for code in form.all(self.field)}
        return chosen if self.is_long else self.names | chosen

    def chosen(self, form: Form, before: Sequence[str]) -> tuple[str, ...]:
        """A place that the file had already may stay, though the site has no page for it."""
        codes = list(form.all(self.field))
        by_name = {name: code for code, name in self.names.items()}
        for name in filter(None, map(str.strip, re.split("[、,，]", form.line(self.typed_field)))):
            try:
                codes.append(by_name.get(name) or self.code_of(name))
            except ValueError as error:
                cause = translate(error.args[0], JAPANESE)
                raise Refused(f"{self.label}「{name}」を1つに決められません：{cause}", self.typed_field) from None
        for code in codes:
            if code not in self.names and code not in before:
                raise Refused(f"{self.elsewhere(code)}のページは、このサイトにありません。", self.field)
        return tuple(before) if set(codes) == set(before) else tuple(dict.fromkeys(codes))


def _town_name(places: Gazetteer, code: str) -> str:
    prefecture = places.prefectures.get(code[:2])
    return (prefecture.name if prefecture else "") + places.town(code).name


def river_labels(desk: Desk) -> dict[str, str]:
    """Five areas are named 荒川, so a name that is shared has its prefectures."""
    places = read_places(desk.site)[0]
    rivers = desk.previews.report.rivers if desk.previews.report else []
    names = [river.names.name for river in rivers]
    labels = {}
    for river in rivers:
        prefectures = "・".join(places.prefectures[code].name for code in river.prefectures)
        is_shared = names.count(river.names.name) > 1
        labels[river.code] = f"{river.names.name}（{prefectures or river.code}）" if is_shared else river.names.name
    return labels


def pickers(desk: Desk) -> tuple[Picker, Picker]:
    places = read_places(desk.site)[0]
    report = desk.previews.report
    towns = {town.code: _town_name(places, town.code) for town in report.towns} if report else {}
    rivers = river_labels(desk)

    def area_name(code: str) -> str:
        return places.areas[code].names.name if code in places.areas else code

    return (
        Picker("municipalities", "市区町村", towns, lambda name: town_code(name, places), partial(_town_name, places)),
        Picker("rivers", "河川", rivers, lambda name: river_code(name, places, rivers), area_name),
    )
