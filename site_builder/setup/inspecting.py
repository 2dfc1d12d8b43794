"""`inspect`: how a file is read."""

import csv
import dataclasses
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from site_builder.drafting.draft_file import read_draft
from site_builder.families.registry import recognise
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import JST, iso
from site_builder.flood.places import Gazetteer
from site_builder.flood.quick_table import quick_table
from site_builder.flood.readings import Series
from site_builder.flood.river import River
from site_builder.flood.shelters import ShelterList
from site_builder.messages import _, joined
from site_builder.pages.exports.excel_csv import inert
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.notice_dates import NoticeDates
from site_builder.sources.config.gazetteer import PLACES_FILE, PlacesFile, read_places
from site_builder.sources.config.settings import SETTINGS_FILE, Settings, load_settings, read_settings
from site_builder.sources.config.toml import TOML_LIMIT, Model, load
from site_builder.sources.documents.front_matter import Surroundings
from site_builder.sources.documents.reading import read_document
from site_builder.sources.gauges.matching import Catalogue, fault_of
from site_builder.sources.gauges.terms import QUANTITY_NAMES
from site_builder.sources.orders import ORDER_LIMIT, order_of, parse_order, read_order_file
from site_builder.sources.rivers.reading import read_river, read_rivers
from site_builder.sources.shelters import SHELTERS_FOLDER, town_of_file
from site_builder.sources.shelters.reading import LIST_LIMIT, is_of_shelters, read_shelter_lists, with_ids
from site_builder.sources.shelters.states import StatesFile
from site_builder.sources.shelters.stored import parse_lists, place_fields
from site_builder.sources.telegram import read_telegram
from site_builder.sources.telegram.warnings import HEAD_SIZE
from site_builder.sources.text import read_bytes, read_text


def inspect_file(site: Path, path: Path, out: TextIO) -> list[Finding]:
    """A gauge file as CSV, anything else as JSON. `site` need not be a site."""
    name, suffix = str(path), path.suffix.lower()
    places = read_places(site)[0]
    value: object
    findings: list[Finding] = []
    is_xml = suffix == ".xml" or b"<?xml" in head_of(path, 40).replace(b"\0", b"")
    if is_xml and (recognised := recognise(head_of(path, HEAD_SIZE), path.name)):
        family, head = recognised
        telegram = family.parse(read_bytes(path, name, head.limit), name)
        value = {**family.summary_of(telegram), **_plain(telegram)}
        findings = [Finding(name, damage) for damage in telegram.damaged]
    elif is_xml:
        bulletin = read_telegram(path, name, places)
        table = quick_table(bulletin, River(bulletin.area, bulletin.area_name), {})
        value = {
            "level": bulletin.level,
            "station_levels": {column.report.name: column.level for column in table.columns},
            "municipality_levels": {row.town.name: row.level for row in table.rows},
            **_plain(bulletin),
        }
        findings = [Finding(name, each) for each in bulletin.damaged]
    elif suffix == ".toml":
        keys = parse_order(read_text(path, name, TOML_LIMIT), name).keys()
        if path.parent.name == "orders" or (keys & {"hazard", "issued_at"} and "river" not in keys):
            value, findings = _order(site, path, places)
        elif path.name.endswith(".states.toml"):
            value, findings = load(StatesFile, path, name)
        elif "river" in keys:
            value = read_draft(path, name)
        elif path.name in (SETTINGS_FILE, PLACES_FILE) or not keys & {"code", "stations"}:
            value, findings = (
                load(PlacesFile, path, name) if path.name == PLACES_FILE else load_settings(path, name, site)
            )
        else:
            value, findings = read_river(path, name, places)
    elif suffix in (".md", ".markdown"):
        value, findings = read_document(path, name, site, _surroundings(site, path, places))
    elif shelters := _shelters(site, path, places):
        value, findings = shelters
    else:
        return _gauge_file(site, path, out)
    print(json.dumps(_plain(value), ensure_ascii=False, indent=2), file=out)
    return findings


def _order(site: Path, path: Path, places: Gazetteer) -> tuple[object, list[Finding]]:
    """The order as it is read, and on a site whether that site would publish it."""
    name, is_site = str(path), (site / SETTINGS_FILE).exists()
    settings = read_settings(site)[0] if is_site else Settings()
    text = read_text(path, name, ORDER_LIMIT)
    order, findings = order_of(parse_order(text, name), text, name, settings, places)
    if is_site:
        findings = list(read_order_file(path, name, settings, places).findings)
    fields = {key: value for key, value in _plain(order).items() if key not in ("id", "town", "is_old")}
    about = {"municipality": order.town, "municipality_name": places.town(order.town).name, "name": order.name}
    return {**about, **fields, "in_force": order.in_force_at(settings.clock())}, findings


def _shelters(site: Path, path: Path, places: Gazetteer) -> tuple[object, list[Finding]] | None:
    """Each list that `import` would make of the file. None for a file of another kind."""
    name = str(path)
    if not path.is_file() or path.stat().st_size > LIST_LIMIT:
        return None
    if town_of_file(f"{SHELTERS_FOLDER}/{path.name}") and path.parent.name == "shelters":
        lists = [(path.stem, each) for each in parse_lists(read_text(path, name, LIST_LIMIT), name)]
        findings = []
    else:
        home_town = read_settings(site)[0].home_town if (site / SETTINGS_FILE).exists() else None
        data = read_bytes(path, name, LIST_LIMIT)
        read = read_shelter_lists(data, name, places, home_town) if is_of_shelters(data, name) else None
        if read is None:
            return None
        lists = [
            (town, ShelterList(kind=kind, publisher=publisher, places=with_ids(town, rows)))
            for (town, kind, publisher), rows in read.places.items()
        ]
        findings = read.findings
    shown = [
        {"municipality": town, "municipality_name": places.town(town).name, "kind": each.kind}
        | {"publisher": each.publisher, "places": [place_fields(place) for place in each.places]}
        for town, each in lists
    ]
    return {"lists": shown}, findings


def _surroundings(site: Path, path: Path, places: Gazetteer) -> Surroundings:
    """What a build knows of the site, so that a notice is dated as a build would date it."""
    now = datetime.now(JST)
    with suppress(InputError):
        now = read_settings(site)[0].clock()
    name = Path(os.path.relpath(path, site)).as_posix()

    def river_names() -> dict[str, str]:
        return {code: river.name for code, (_path, river) in read_rivers(site, places)[0].items()}

    return Surroundings(partial(NoticeDates(site).written_at, name, now), lambda: places, river_names)


def _plain(value: Any) -> Any:
    if isinstance(value, Model):
        return value.model_dump(mode="json")
    if dataclasses.is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return {key: _plain(each) for key, each in value._asdict().items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, datetime):
        return iso(value)
    return str(value) if isinstance(value, timedelta) else value


def _gauge_file(site: Path, path: Path, out: TextIO) -> list[Finding]:
    from site_builder.sources.gauges.files import GAUGE_LIMIT, read_gauge_data

    name, is_site = str(path), (site / SETTINGS_FILE).exists()
    read = read_gauge_data(read_bytes(path, name, GAUGE_LIMIT), name, path)
    rivers = read_rivers(site, read_places(site)[0])[0].values() if is_site else ()
    catalogue = Catalogue(river for _, river in rivers)
    findings = [*read.columns, *read.findings]
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(("station", "time", "quantity", "value", "flag"))
    for series in read.series:
        matches = catalogue.find(series)
        fault = fault_of(series, matches)
        if is_site:
            goes_to = joined((f"{match.river} {match.name}" for match in matches), _(" and "))
            matched = _(
                "station {station} ({quantity}) is {stations}.",
                station=series.station,
                quantity=QUANTITY_NAMES[series.quantity],
                stations=goes_to,
            )
            findings.append(Finding(name, fault or matched, note=True))
        try:
            writer.writerows(_rows(catalogue.converted(series, None if fault else matches[0])))
        except ValueError as error:
            findings.append(Finding(name, str(error)))
    return findings


def _rows(series: Series) -> Iterator[tuple[object, ...]]:
    station = inert(series.station)
    for time, value, flag in map(series.at, range(len(series.times))):
        yield station, iso(time), series.quantity, "" if value is None else f"{value:.10g}", flag.word
