"""Adds what JMA's table and the atlas know of a river to what its own files say."""

from dataclasses import replace

from site_builder.atlas import names
from site_builder.flood.places import Gazetteer
from site_builder.flood.river import River
from site_builder.flood.river_table import RiverTable, middle_of
from site_builder.pipeline.river_files import Loaded


def charted(loaded: Loaded, table: RiverTable, places: Gazetteer) -> River:
    river = replace(loaded.river, centre=table.centres.get(loaded.river.code))
    listing = table.listings.get(river.code)
    if listing is None:
        return river
    towns = tuple(places.town(*town) for town in listing.towns)
    points = list(filter(None, (names.point_in(town.code) for town in towns)))
    if river.centre is None and points:
        river = replace(river, centre=middle_of(points))
    if not loaded.file and not loaded.bulletins:
        river = replace(river, name=listing.name)
    return replace(river, listed_towns=towns)
