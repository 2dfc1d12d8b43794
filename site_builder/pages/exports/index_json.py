"""api/v1/index.json. json_types/ describes it."""

from collections.abc import Iterable

from site_builder import addresses
from site_builder.flood.municipality import Municipality
from site_builder.flood.summary import RiverSummary
from site_builder.pages.exports.api import encode, standing_json, time_json, verdict_json
from site_builder.pages.exports.json_types import site_types


def _indexed_river(river: RiverSummary) -> site_types.IndexedRiver:
    return {
        "code": river.code,
        "name": river.names.name,
        **standing_json(river.standing),
        "verdict": verdict_json(river.verdict),
        "prefectures": river.prefectures,
        "issued_at": time_json(river.shown.issued_at if river.shown else None),
        "rests_on": time_json(river.rests_on),
        "path": addresses.river_json(river.code),
    }


def _indexed_town(town: Municipality) -> site_types.IndexedTown:
    return {
        "code": town.code,
        "name": town.names.name,
        **standing_json(town.standing),
        "verdict": verdict_json(town.verdict),
        "unsure": town.unsure,
        "path": addresses.town_json(town.code),
    }


def index_json(rivers: Iterable[RiverSummary], towns: Iterable[Municipality], drill: bool) -> bytes:
    document: site_types.Index = {
        "drill": drill,
        "schema": addresses.SCHEMA,
        "rivers": [_indexed_river(river) for river in rivers],
        "municipalities": [_indexed_town(town) for town in towns],
    }
    return encode(document)
