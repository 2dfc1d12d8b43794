"""The shape of the JSON that lists a municipality's shelters."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from site_builder.flood.shelters import Fitness, ListPublisher, Opening, ShelterKind
from site_builder.pages.exports.json_types.shared_types import Time, TownCode


class ShelterHazards(TypedDict):
    """Whether the place is designated for each. `limited` has conditions, and `unknown` never means yes."""

    flood: Fitness
    rain: Fitness
    landslide: Fitness
    surge: Fitness


class ShelterPlace(TypedDict):
    id: str
    name: str
    address: str
    latitude: float | None
    longitude: float | None
    kind: Annotated[ShelterKind, Field(description="A site is 指定緊急避難場所, and a shelter is 指定避難所.")]
    hazards: ShelterHazards
    remarks: Annotated[str, Field(description="Always show it: it may name a floor, or who is taken in.")]
    state: Annotated[Opening, Field(description="The municipality's word. Being listed never means open.")]
    confirmed_at: Annotated[Time | None, Field(description="When the state was last confirmed.")]
    restricted: Annotated[bool, Field(description="It takes only certain people, as a 福祉避難所 does.")]
    listed: Annotated[bool, Field(description="False for a place that has a state and is on no list.")]


class Publisher(StrEnum):
    GSI = ListPublisher.GSI
    TOWN = ListPublisher.TOWN
    EXERCISE = ListPublisher.EXERCISE


class ShelterSource(TypedDict):
    kind: ShelterKind
    publisher: Annotated[Publisher, Field(description="GSI's terms ask for its credit and its cautions.")]


class Shelters(TypedDict):
    """api/v1/shelters/<code>.json"""

    code: TownCode
    drill: bool
    lists: list[ShelterSource]
    list_unreadable: bool
    states_unreadable: bool
    places: list[ShelterPlace]
