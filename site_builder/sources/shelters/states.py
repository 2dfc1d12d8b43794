"""content/shelters/<code>.states.toml: which places a municipality has opened. `import` never touches it."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import iso
from site_builder.flood.river import Position
from site_builder.flood.shelters import HAZARDS, Fitness, Opening, Shelter, ShelterKind, StateReport
from site_builder.messages import _
from site_builder.sources.config.toml import Model, Number, Text, Time, load
from site_builder.sources.shelters import states_file

_RECORD = re.compile(rf"{addresses.STATE_RECORDS}/([0-9]{{7}})-([0-9]+)-[0-9a-f]{{8}}\.toml")


class _Entry(Model):
    id: Text = ""
    name: Annotated[Text, Field(min_length=1)]
    address: Text = ""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    kind: ShelterKind = ShelterKind.SHELTER
    hazards: dict[Literal["flood", "rain", "landslide", "surge"], Fitness] = Field(default_factory=dict)
    remarks: Text = ""
    restricted: bool = False
    added: bool = False
    state: Literal["open", "crowded", "full", "closed"]
    confirmed_at: Time


class StatesFile(Model):
    format: Literal[1]
    drill: bool = False
    saved_at: Time | None = None  # By the desk. Clearing a state leaves no other trace of when it was done.
    places: tuple[_Entry, ...] = ()


def read_states(site: Path, town: str, drill: bool) -> tuple[list[StateReport], list[Finding]]:
    """One fault refuses the whole file: the entry that cannot be read may be the one that closes a place."""
    name = states_file(town)
    if not (site / name).exists():
        return [], []
    states, findings = load(StatesFile, site / name, name)
    if states.drill and not drill:
        return [], [Finding(name, _("is an exercise's (drill = true), so a real site does not show it."))]
    return [_report(entry) for entry in states.places], findings


@dataclass(frozen=True, kw_only=True)
class StatesVersion:
    """What the name of a published copy of the states tells a standby."""

    town: str
    changed: int  # In seconds since 1970.

    @classmethod
    def of(cls, path: str) -> "StatesVersion | None":
        match = _RECORD.fullmatch(path)
        return cls(town=match[1], changed=int(match[2])) if match else None


def states_record(site: Path, town: str, drill: bool) -> dict[str, bytes]:
    """The copy to publish, by its path. Empty unless the site has states that it can show."""
    try:
        states = load(StatesFile, site / states_file(town), states_file(town))[0]
    except InputError:
        return {}
    times = [time for time in (states.saved_at, *(entry.confirmed_at for entry in states.places)) if time]
    if not times or (states.drill and not drill):
        return {}
    data = states_text(map(_report, states.places), states.drill, max(times)).encode()
    changed = max(int(max(times).timestamp()), 0)
    return {f"{addresses.STATE_RECORDS}/{town}-{changed}-{sha256(data).hexdigest()[:8]}.toml": data}


def _report(entry: _Entry) -> StateReport:
    position = None if entry.latitude is None or entry.longitude is None else Position(entry.latitude, entry.longitude)
    marks: dict[str, Fitness] = {str(hazard): mark for hazard, mark in entry.hazards.items()}
    place = Shelter(
        id=entry.id or f"{entry.name}@{entry.address}",
        name=entry.name,
        address=entry.address,
        position=position,
        kind=entry.kind,
        fitness=tuple(marks.get(hazard, Fitness.UNKNOWN) for hazard in HAZARDS),
        remarks=entry.remarks,
        restricted=entry.restricted,
    )
    return StateReport(place=place, state=Opening(entry.state), confirmed_at=entry.confirmed_at, added=entry.added)


def states_text(reports: Iterable[StateReport], drill: bool, saved_at: datetime | None = None) -> str:
    lines = ["format = 1", *["drill = true"] * drill]
    if saved_at:
        lines.append(f"saved_at = {iso(saved_at)}")
    for report in reports:
        place = report.place
        lines += ["", "[[places]]", f"name = {_quoted(place.name)}", f'state = "{report.state}"']
        lines += [f"confirmed_at = {iso(report.confirmed_at)}", f"id = {_quoted(place.id)}"]
        lines += [f"address = {_quoted(place.address)}", f'kind = "{place.kind}"']
        if place.position:
            lines += [f"latitude = {place.position[0]}", f"longitude = {place.position[1]}"]
        marks = [f'{hazard} = "{mark}"' for hazard, mark in zip(HAZARDS, place.fitness, strict=True)]
        lines.append(f"hazards = {{ {', '.join(marks)} }}")
        if place.remarks:
            lines.append(f"remarks = {_quoted(place.remarks)}")
        lines += ["restricted = true"] * place.restricted + ["added = true"] * report.added
    return "\n".join(lines) + "\n"


def _quoted(text: str) -> str:
    """A JSON string is also a TOML string, and tomlkit takes a second to lay out a large city's."""
    return json.dumps(text, ensure_ascii=False)
