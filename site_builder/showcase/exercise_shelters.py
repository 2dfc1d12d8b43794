"""The exercise's shelters. Every place is made up, and its name says so."""

from datetime import datetime
from pathlib import Path

from site_builder.atlas.names import point_in
from site_builder.flood.clock import JST
from site_builder.flood.river import Position
from site_builder.flood.shelters import (
    MADE_UP_ID,
    Fitness,
    ListPublisher,
    Opening,
    Shelter,
    ShelterKind,
    ShelterList,
    StateReport,
)
from site_builder.publish.atomic import write_atomically
from site_builder.sources.shelters import list_file, states_file
from site_builder.sources.shelters.states import states_text
from site_builder.sources.shelters.stored import stored_lists

_TOWN = "3520600"  # 防府市
_MARKS = {"○": Fitness.YES, "△": Fitness.LIMITED, "?": Fitness.UNKNOWN, "×": Fitness.NO}
# Name, kilometres north and east of the town's middle, marks for flood, rain, landslide and surge, and remarks.
_SITES = (
    ("みはらし小学校", 1.0, 0.5, "○○○○", "体育館。ペットは昇降口まで"),
    ("あおぞら中学校", -2.0, 2.0, "△○○×", "洪水のときは校舎の3階以上"),
    ("ひだまり公民館", -3.0, -1.0, "○○○×", ""),
    ("やまぎわ集会所", 3.5, 1.5, "○○×○", ""),
    ("かわべ運動公園", 0.0, -2.0, "××○○", "屋外"),
    ("みなと交流館", -4.5, 0.5, "○×○△", "高潮のときは2階以上"),
    ("こもれび高校", -1.0, 4.0, "○○○○", ""),
)
_SHELTERS = (
    ("みはらし小学校", 1.0, 0.5, "????", ""),
    ("なごみ福祉センター", -1.5, 0.0, "????", "受入対象者：要配慮者とその家族"),
)
_STATES = {0: Opening.OPEN, 1: Opening.CROWDED, 2: Opening.FULL}  # By the site's place in the list.


def _list(kind: ShelterKind, rows: tuple[tuple[str, float, float, str, str], ...]) -> ShelterList:
    middle = point_in(_TOWN)
    assert middle is not None
    places = [
        Shelter(
            id=f"{MADE_UP_ID}{kind}-{number}",
            name=f"{name}（架空）",
            address=f"防府市訓練町{number}丁目",
            position=Position(round(middle.latitude + north / 111, 4), round(middle.longitude + east / 92, 4)),
            kind=kind,
            fitness=tuple(_MARKS[mark] for mark in marks),
            remarks=remarks,
            restricted=remarks.startswith("受入対象者"),
        )
        for number, (name, north, east, marks, remarks) in enumerate(rows, 1)
    ]
    return ShelterList(kind=kind, publisher=ListPublisher.EXERCISE, places=tuple(places))


def write_shelters(site: Path) -> None:
    sites = _list(ShelterKind.SITE, _SITES)
    write_atomically(site / list_file(_TOWN), stored_lists([sites, _list(ShelterKind.SHELTER, _SHELTERS)]))
    confirmed_at = datetime(2026, 7, 7, 15, 5, tzinfo=JST)
    reports = [
        StateReport(place=sites.places[index], state=state, confirmed_at=confirmed_at)
        for index, state in _STATES.items()
    ]
    write_atomically(site / states_file(_TOWN), states_text(reports, drill=True).encode())
