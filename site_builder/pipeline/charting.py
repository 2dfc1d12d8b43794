"""Adds what JMA's table and the atlas know of a river to what its file says."""

from dataclasses import replace

from site_builder.atlas import names
from site_builder.flood.places import Gazetteer
from site_builder.flood.river import River
from site_builder.flood.river_table import RiverTable, middle_of


def charted(river: River, table: RiverTable, places: Gazetteer) -> River:
    listing = table.listings.get(river.code)
    towns = tuple(places.town(*town) for town in listing.towns) if listing else ()
    centre = table.centres.get(river.code)
    points = list(filter(None, (names.point_in(town.code) for town in towns)))
    if centre is None and points:
        centre = middle_of(points)
    return replace(river, listed_towns=towns, centre=centre)
