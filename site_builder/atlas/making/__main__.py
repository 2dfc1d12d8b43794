"""Writes the atlas's data files."""

import gzip
import json
from collections import defaultdict
from typing import Any

from site_builder.atlas import files
from site_builder.atlas.making import post, shapes, tables
from site_builder.atlas.making.subdivisions import subdivisions_of
from site_builder.atlas.outlines import Layer
from site_builder.flood.places import Gazetteer

_YOKOHAMA, _KOBE, _NARA = "1410000", "2810000", "2920100"


def main() -> None:
    prefectures = tables.read_prefectures()
    places = Gazetteer(prefectures, tables.read_towns(prefectures), tables.read_areas(prefectures))
    addresses = post.read_addresses()
    pieces = shapes.read_pieces(places)
    towns = shapes.merge_towns(pieces)

    names = _names(places, post.readings(addresses, places), towns)
    _write_names(names | {"parts": _parts(pieces, addresses, places), "subdivisions": subdivisions_of(pieces)})
    _write_packed(files.POSTAL, post.postal_rows(addresses, places))
    _write_packed(Layer.TOWNS_IN_DETAIL, shapes.topology(towns, 0.0005))
    _write_packed(Layer.TOWNS, shapes.topology(shapes.without_islets(towns, 0.0001, towns), 0.006))
    japan = shapes.without_islets(shapes.merge_prefectures(towns), 0.005, towns)
    _write_packed(Layer.PREFECTURES, shapes.topology(japan, 0.04))
    for path in sorted(files.DATA.iterdir()):
        print(f"{path.stat().st_size:9,} {path.name}")


def _names(places: Gazetteer, kana: dict[str, str], towns: shapes.Shapes) -> dict[str, dict[str, Any]]:
    return {
        "prefectures": {code: [names.name, kana[code], names.english] for code, names in places.prefectures.items()},
        "towns": {
            code: [names.name, kana[code], names.english, *shapes.inner_point(towns[code])]
            for code, names in places.towns.items()
        },
        "areas": {code: [area.names.name, area.names.english, area.prefectures] for code, area in places.areas.items()},
    }


def _parts(pieces: list[shapes.Piece], addresses: list[post.Address], places: Gazetteer) -> dict[str, Any]:
    """The parts of each split municipality, or None where they may be parts for landslide warnings alone.

    Only a part that JMA has given an English name of its own is sure to be an area of every warning, as
    Yokohama's two are known to be.
    """
    split = defaultdict(list)
    for piece in pieces:
        if piece.code != piece.town:
            split[piece.town].append([piece.code, piece.names.name, piece.names.english])
    parts: dict[str, Any] = {}
    for town, rows in split.items():
        named_apart = len({english for _, _, english in rows}) == len(rows)
        parts[town] = rows if named_apart else None
    halves = zip(sorted(split[_YOKOHAMA]), ("Northern", "Southern"), strict=True)
    parts[_YOKOHAMA] = [[code, name, f"{half} {english}"] for (code, name, english), half in halves]
    # Kobe is warned by ward, but drawn whole.
    wards = {address.code: address.city for address in addresses if post.town_of(address, places) == _KOBE}
    parts[_KOBE] = [[code, wards[code], ""] for code in sorted(wards)]
    parts[_NARA] = None  # Also split but drawn whole, into parts that no source here names.
    return parts


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _write_names(names: dict[str, dict[str, Any]]) -> None:
    """A line a place, so that a renewal can be reviewed."""
    sections = []
    for title, table in names.items():
        lines = ",\n".join(f'"{code}":{_compact(table[code])}' for code in sorted(table))
        sections.append(f'"{title}":{{\n{lines}\n}}')
    (files.DATA / files.NAMES).write_bytes(("{" + ",\n".join(sections) + "}\n").encode())


def _write_packed(name: str, value: object) -> None:
    (files.DATA / name).write_bytes(gzip.compress(_compact(value).encode(), mtime=0))


if __name__ == "__main__":
    main()
