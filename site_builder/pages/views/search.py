"""What the search box loads only when it is asked for a postal code, a position, or a town that the site lacks."""

from collections.abc import Collection
from functools import lru_cache

from site_builder import addresses
from site_builder.atlas import files
from site_builder.atlas.outlines import Layer, topology_of, with_neighbours
from site_builder.atlas.postal import postal_ranges
from site_builder.flood.places import Gazetteer
from site_builder.pages.exports.api import encode
from site_builder.pages.views.resources import jma_town_page


def finder_files(places: Gazetteer, prefectures: Collection[str] | None) -> tuple[dict[str, bytes], bytes]:
    """The files, and the line of the search index that says where they are.

    Each is one file for the whole site, so that asking for it tells the server nothing of where the reader is.
    """
    made, line = _finder_files(places, None if prefectures is None else frozenset(prefectures))
    return dict(made), line


@lru_cache(maxsize=4)  # They are the same after any change to a site's words or theme.
def _finder_files(places: Gazetteer, prefectures: frozenset[str] | None) -> tuple[dict[str, bytes], bytes]:
    contents = {"places": _places(places), "outlines": _outlines(places, prefectures)}
    made, paths = {}, {}
    for name, content in contents.items():
        script = b"kawarabanData.%s=%s;\n" % (name.encode(), encode(content))
        paths[name] = addresses.asset(name, script, "js")
        made[paths[name]] = script
    return made, b"window.kawarabanPaths=%s;\n" % encode(paths)


def _places(places: Gazetteer) -> dict[str, object]:
    """All of Japan, so that a town outside the site can be named as such."""
    numbers = {code: number for number, code in enumerate(places.towns)}
    postal, last = [], 0
    for run in postal_ranges():
        postal.append([run.first - last, run.last - run.first, *(numbers[town] for town in run.towns)])
        last = run.last
    return {
        "prefectures": {code: names.name for code, names in places.prefectures.items()},
        "towns": [[code, *names, jma_town_page(code)] for code, names in places.towns.items()],
        "postal": postal,
    }


def _outlines(places: Gazetteer, prefectures: Collection[str] | None) -> dict[str, object]:
    codes = [code for code in places.towns if prefectures is None or code[:2] in prefectures]
    if prefectures is not None:  # A reader just over the border must not be taken for one inside it.
        codes = with_neighbours(Layer.TOWNS_IN_DETAIL, codes)
    topology = topology_of(Layer.TOWNS_IN_DETAIL, codes)
    return {"steps": files.STEPS_A_DEGREE, "arcs": topology.arcs, "rings": topology.rings}
