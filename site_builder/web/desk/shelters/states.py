"""The screen that marks places open, crowded, full or closed, and confirms them again."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass

from starlette.responses import Response

from site_builder.flood.shelters import HAZARDS, Destination, Opening, StateReport, plain_name
from site_builder.pipeline.stages.shelters import TownShelters, load_shelters
from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.shelters import states_file
from site_builder.sources.shelters.states import states_text
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, NotFound, Refused

STATE_WORDS = {"open": "開設中", "crowded": "混雑", "full": "満員", "closed": "閉鎖"}
HAZARD_WORDS = {"flood": "洪水", "rain": "内水", "landslide": "土砂災害", "surge": "高潮"}
_ACTS = {state: f"避難所を「{words}」にしました" for state, words in STATE_WORDS.items()}
_ACTS |= {"confirm": "避難所の状況を確認済みにしました", "clear": "避難所の状況を消しました"}
_MOST_SHOWN = 400
_MOST_NAMED = 3


@dataclass(frozen=True, kw_only=True)
class SpokenTown:
    """A municipality that the site speaks for, with its places as they now are on the disk."""

    code: str
    name: str
    settings: Settings
    shelters: TownShelters

    @property
    def reported(self) -> list[Destination]:
        return [each for each in self.shelters.destinations if each.report]


def spoken_town(desk: Desk, code: str) -> SpokenTown:
    settings = read_settings(desk.site)[0]
    if code not in settings.speaks_for:
        raise NotFound
    name = read_places(desk.site)[0].town(code).name
    shelters = load_shelters(desk.site, settings, code, desk.now())
    return SpokenTown(code=code, name=name, settings=settings, shelters=shelters)


def towns_to_confirm(desk: Desk) -> list[SpokenTown]:
    """The municipalities with a place that is said to be open or full and has not been confirmed lately."""
    codes = [code for code in (desk.settings or Settings()).speaks_for if (desk.site / states_file(code)).exists()]
    towns = [spoken_town(desk, code) for code in dict.fromkeys(codes)]
    return [town for town in towns if any(each.overdue and each.state is not Opening.CLOSED for each in town.reported)]


def show(desk: Desk, form: Form) -> Response:
    codes = list(dict.fromkeys(read_settings(desk.site)[0].speaks_for))
    if not form.line("town") and len(codes) != 1:
        places = read_places(desk.site)[0]
        return desk.page("shelters/towns", form, towns=[places.town(code) for code in codes])
    town = spoken_town(desk, form.line("town") or codes[0])
    form.set("town", town.code)
    found = [each for each in town.shelters.destinations if not each.report and _is_sought(each, form)]
    return desk.page(
        "shelters/states",
        form,
        town=town,
        found=found[:_MOST_SHOWN],
        not_shown=len(found[_MOST_SHOWN:]),
        state_words=STATE_WORDS,
        hazard_words=HAZARD_WORDS,
    )


def _is_sought(destination: Destination, form: Form) -> bool:
    hazard = form.line("hazard")
    if hazard in HAZARDS and not destination.is_for([hazard]):
        return False
    text = plain_name(destination.place.name + destination.place.address)
    return all(plain_name(word) in text for word in form.line("words").split())


def save(desk: Desk, form: Form) -> Response:
    """Saves the states.

    Only the ticked places change, so two editors at work on different places do not undo each other.
    """
    town, act = spoken_town(desk, form.line("town")), form.line("act")
    if act not in _ACTS:
        raise Refused("どうするかをボタンで選んでください。")
    by_id = {row.id: each for each in town.shelters.destinations for row in each.rows}
    ids = dict.fromkeys(form.all("place"))
    if not ids:
        raise Refused("場所に印を付けてから、ボタンを押してください。")
    if not ids.keys() <= by_id.keys():
        raise Refused(
            "この画面を開いた後に一覧が変わりました。保存していません。印を確かめて、もう一度押してください。",
            status=409,
        )
    chosen = [by_id[each] for each in ids]
    if act == "confirm" and not all(each.report for each in chosen):
        raise Refused("状況が未入力の場所は、確認済みにできません。「開設中」などを選んでください。")
    changed = []
    if act != "clear":
        for each in chosen:
            state = each.state if act == "confirm" else Opening(act)
            added = bool(each.report and each.report.added)
            changed.append(StateReport(place=each.place, state=state, confirmed_at=desk.now(), added=added))
    kept = [each.report for each in town.reported if each.report and each not in chosen]
    write_states(desk, town, [*kept, *changed])
    names = [each.place.name for each in chosen]
    subject = f"{town.name} {'、'.join(names[:_MOST_NAMED])}" + (
        f" など{len(names)}か所" if names[_MOST_NAMED:] else ""
    )
    then = address("shelters", town=town.code, hazard=form.line("hazard"), words=form.line("words"))
    return desk.done(_ACTS[act], subject, states_file(town.code), then, public=True)


def write_states(desk: Desk, town: SpokenTown, reports: Iterable[StateReport]) -> None:
    """A file that cannot be read is kept beside the new one, under an ending that a build passes over."""
    path = desk.site / states_file(town.code)
    if town.shelters.states_unreadable:
        write_atomically(path.with_name(f"{path.name}.{secrets.token_hex(3)}.bak"), path.read_bytes(), durable=True)
    write_atomically(path, states_text(reports, town.settings.drill, desk.now()).encode(), durable=True)
