"""The screen that opens a place that is on no list, such as a 自主避難所."""

import re
import secrets

from starlette.responses import Response

from site_builder.atlas.territory import Territory
from site_builder.flood.river import Position
from site_builder.flood.shelters import HAZARDS, Fitness, Opening, Shelter, ShelterKind, StateReport, is_same_place
from site_builder.sources.shelters import states_file
from site_builder.sources.shelters.positions import position_of
from site_builder.sources.text import printable
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.shelters.states import HAZARD_WORDS, spoken_town, write_states
from site_builder.web.desk.submission import Form, Refused

_LONGEST = 200
_FURTHEST_METRES = 30_000  # A town may open a place in its neighbour.


def show(desk: Desk, form: Form) -> Response:
    return desk.page("shelters/add", form, town=spoken_town(desk, form.line("town")), hazard_words=HAZARD_WORDS)


def save(desk: Desk, form: Form) -> Response:
    town = spoken_town(desk, form.line("town"))
    fitness = tuple(Fitness.YES if hazard in form.all("hazards") else Fitness.UNKNOWN for hazard in HAZARDS)
    place = Shelter(
        id=f"A{town.code[:5]}-{secrets.token_hex(4)}",
        name=_words(form, "name", "名前"),
        address=_words(form, "address", "住所"),
        position=_position(form, town.code),
        kind=ShelterKind.SITE if Fitness.YES in fitness else ShelterKind.SHELTER,
        fitness=fitness,
        remarks=_words(form, "remarks", "備考", required=False),
    )
    if any(is_same_place(place, each.place) for each in town.shelters.destinations):
        raise Refused(f"「{place.name}」は、もう一覧にあります。一覧で印を付けて、開設中にしてください。", "name")
    report = StateReport(place=place, state=Opening.OPEN, confirmed_at=desk.now(), added=True)
    write_states(desk, town, [*(each.report for each in town.reported if each.report), report])
    then = address("shelters", town=town.code)
    return desk.done(
        "避難所を追加し、開設中にしました", f"{town.name} {place.name}", states_file(town.code), then, public=True
    )


def _words(form: Form, field: str, label: str, required: bool = True) -> str:
    text = printable(form.line(field))
    if required and not text:
        raise Refused(f"{label}を入力してください。", field)
    if len(text) > _LONGEST:
        raise Refused(f"{label}は{_LONGEST}字までにしてください。", field)
    return text


def _position(form: Form, town: str) -> Position | None:
    if not form.line("position"):
        return None
    parts = re.split(r"[,、，/\s]+", form.line("position"))
    position = position_of(*parts) if len(parts) == 2 else None
    if position is None:
        raise Refused("緯度と経度は「34.0459, 131.5735」のように入力してください。", "position")
    if not Territory(town).is_near(position, _FURTHEST_METRES):
        raise Refused("その位置は、市区町村から30km以上離れています。数字を確かめてください。", "position")
    return position
