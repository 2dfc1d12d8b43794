"""The atlas as it is shipped."""

import csv
import re
import subprocess
import sys
from collections import Counter
from itertools import pairwise

import pytest

from site_builder.atlas import files, names
from site_builder.atlas.outlines import Layer, outline, topology_of
from site_builder.atlas.postal import postal_ranges
from site_builder.flood.places import Names
from site_builder.sources.config.gazetteer import read_places
from tests.support.sites import ROOT, SHARED, needs_shared


def contains(rings, point):
    crossings = 0
    for ring in rings:
        for (y0, x0), (y1, x1) in pairwise(ring):
            if (y0 > point[0]) != (y1 > point[0]) and point[1] < x0 + (point[0] - y0) * (x1 - x0) / (y1 - y0):
                crossings += 1
    return crossings % 2 == 1


def test_it_is_whole_and_small():
    assert (len(names.prefectures()), len(names.towns()), len(names.areas())) == (47, 1741, 338)
    everywhere = (*names.prefectures().values(), *names.towns().values())
    assert [place for place in everywhere if not (re.fullmatch("[ぁ-ゖー]+", place.kana) and place.english)] == []
    assert sum(path.stat().st_size for path in files.DATA.iterdir()) <= 700_000


@pytest.mark.parametrize(
    ("code", "kana"),
    [
        ("1311200", "せたがやく"),
        ("3410000", "ひろしまし"),
        ("2210000", "しずおかし"),
        ("1034400", "しんとうむら"),
        ("2121900", "ぐじょうし"),
        ("1338100", "みやけむら"),
    ],
)
def test_a_reading_has_no_county_or_ward(code, kana):
    assert names.towns()[code].kana == kana


@pytest.mark.parametrize("layer", [Layer.TOWNS, Layer.TOWNS_IN_DETAIL])
def test_every_municipality_has_an_outline_around_its_point(layer):
    assert [code for code in names.towns() if not contains(outline(layer, code), names.point_in(code))] == []


def test_island_municipalities_are_on_the_map_of_japan():
    rings = {code: outline(Layer.PREFECTURES, code) for code in names.prefectures()}
    assert all(ring[0] == ring[-1] and len(set(ring)) >= 3 for place in rings.values() for ring in place)
    for code in ("1336200", "1340200", "1342100", "4735600", "4735800", "4738200", "4630300"):
        latitude, longitude = names.point_in(code)
        points = [point for ring in rings[code[:2]] for point in ring]
        assert min(abs(north - latitude) + abs(east - longitude) for north, east in points) < 0.1, code


@pytest.mark.parametrize("layer", [Layer.TOWNS, Layer.TOWNS_IN_DETAIL])
def test_an_inland_municipality_shares_all_of_its_border(layer):
    rings = topology_of(layer, names.towns()).rings
    uses = Counter(max(arc, ~arc) for place in rings.values() for ring in place for arc in ring)
    assert {uses[max(arc, ~arc)] for ring in rings["1311200"] for arc in ring} == {2}


def test_postal_codes():
    def towns(code):
        return next((found.towns for found in postal_ranges() if found.first <= code <= found.last), ())

    assert towns(1540017) == towns(1548504) == ("1311200",)  # The second is the ward office's own.
    assert towns(600000) == ("0110000",)
    assert towns(4980000) == ("2323500", "2430300")
    assert towns(0) == ()
    assert {town for found in postal_ranges() for town in found.towns} == set(names.towns())


def test_a_build_reads_names_alone():
    script = "import sys, site_builder.sources.places as p; p.built_in(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, encoding="utf-8"
    ).stdout.split()
    assert "site_builder.atlas.names" in loaded
    assert not {"azarashi", "shapely", "site_builder.atlas.outlines"} & set(loaded)


def test_places_toml_keeps_the_atlas_reading_unless_it_renames(tmp_path):
    (tmp_path / "places.toml").write_text(
        '[municipalities]\n3520600 = { name = "防府市" }\n3520300 = { name = "新市" }', encoding="utf-8"
    )
    towns = read_places(tmp_path)[0].towns
    assert (towns["3520600"], towns["3520300"]) == (Names("防府市", "ほうふし", "Hofu City"), Names("新市"))


@needs_shared
def test_it_agrees_with_jma():
    with (SHARED / "warnings/warning_areas.csv").open(encoding="utf-8-sig") as file:
        areas = {row["area"]: row["municipality"] for row in csv.DictReader(file)}
    assert [town for town in names.towns() if names.parts_of(town) == () and town not in areas] == []
    assert set(areas.values()) == set(names.towns())
    assert [part for town in names.towns() for part in names.parts_of(town) or () if areas.get(part.code) != town] == []
