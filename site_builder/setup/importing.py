"""`import`: creates or completes river files, and renews JMA's tables and lists of shelters.

A river file's values are never changed.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, MutableMapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT

from site_builder.families.registry import recognise
from site_builder.findings import Finding, InputError
from site_builder.flood.bulletin import Bulletin, StationReport
from site_builder.flood.levels import Mark, Unit
from site_builder.flood.places import PREFECTURE_CODE, TOWN_CODE, Gazetteer
from site_builder.flood.river import River
from site_builder.flood.timeline import timeline_of
from site_builder.messages import _
from site_builder.pipeline.engine.inventory import Inventory, head_of
from site_builder.publish.atomic import write_atomically
from site_builder.setup.river_tables import Tables
from site_builder.setup.shelter_lists import ShelterImport
from site_builder.sources.config.gazetteer import PLACES_FILE, built_in, read_places
from site_builder.sources.config.settings import read_settings
from site_builder.sources.config.toml import TOML_LIMIT, as_typed, narrow, parse_toml
from site_builder.sources.rivers.code_tables import TABLE_LIMIT, CodeRow, TableKind, read_code_table
from site_builder.sources.rivers.reading import RIVERS_FOLDER
from site_builder.sources.shelters.reading import LIST_LIMIT
from site_builder.sources.shelters.tables import is_old_national_xml
from site_builder.sources.telegram import parse_telegram
from site_builder.sources.telegram.warnings import HEAD_SIZE
from site_builder.sources.text import read_bytes, read_text

Facts = dict[str, Any]
_CONFIRM = "Taken as 氾濫発生水位 for drafting. Confirm it against the river's procedure. 実施要領で確認してください。"
_TABLE_LISTS = ("stations", "contacts")


@dataclass
class Imported:
    created: list[str] = field(default_factory=list)
    completed: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    renewed: list[str] = field(default_factory=list)
    shelter_news: list[str] = field(default_factory=list)  # What each list holds, and what has changed in it.


def import_files(site: Path, paths: Iterable[Path]) -> Imported:
    read_settings(site)
    result = Imported()
    import_data(site, _contents(paths, result.findings), result)
    return result


def import_data(site: Path, files: Iterable[tuple[str, bytes]], result: Imported) -> None:
    """`files` are names for messages, each with its bytes."""
    tables = Tables(read_places(site)[0], result.findings)
    shelters = ShelterImport(read_settings(site)[0], tables.places, result.findings, news=result.shelter_news)
    rows, telegrams = _read(files, tables, shelters)
    for name, data in tables.files(site).items():
        _renew_file(site, name, data, result)
    for name, data in shelters.files(site):
        # Waiting for the disk 1,700 times would take minutes on some, and a list can be imported again.
        _renew_file(site, name, data, result, durable=False)
    if rows or telegrams:
        _complete_rivers(site, rows, telegrams, result)


def _renew_file(site: Path, name: str, data: bytes, result: Imported, durable: bool = True) -> None:
    path = site / name
    existed = path.exists()
    if not existed or path.read_bytes() != data:
        write_atomically(path, data, durable=durable)
        (result.renewed if existed else result.created).append(name)


def _complete_rivers(site: Path, rows: list[CodeRow], telegrams: list[tuple[str, bytes]], result: Imported) -> None:
    by_kind = {kind: [row for row in rows if row.kind is kind] for kind in TableKind}
    if towns := _municipalities(by_kind[TableKind.MUNICIPALITIES], read_places(site)[0]):
        _complete_file(site, PLACES_FILE, [{"municipalities": towns}], result)
    places = read_places(site)[0]

    facts: defaultdict[str, list[Facts]] = defaultdict(list)
    bulletins: defaultdict[str, list[Bulletin]] = defaultdict(list)
    for name, data in telegrams:
        try:
            bulletin = parse_telegram(data, name, places)
            bulletins[bulletin.area].append(bulletin)
        except InputError as error:
            result.findings.append(error.finding)
    for _kind, code, words in by_kind[TableKind.AREAS]:
        facts[code].append({"name": words[0], "kana": "".join(words[1:2])})
    for code, told in bulletins.items():
        facts[code] += _from_telegrams(code, told, places)
    for _kind, code, words in by_kind[TableKind.STATIONS]:
        known = places.areas.get(code[:12])
        name = "".join(words[1:2]) or (known.names.name if known else code[:12])
        facts[code[:12]].append({"name": name, "stations": [{"code": code, "name": words[0]}]})

    inventory = Inventory()
    inventory.scan(site)
    inventory.sort(site, lambda: places)
    files = {
        code: min(names)
        for code, stamps in inventory.by_area.items()
        if (names := [name for name in stamps if name.startswith(RIVERS_FOLDER + "/")])
    }
    watercourses = {row.code: row.words[0] for row in by_kind[TableKind.RIVERS]}
    for code in sorted({*facts, *(code for code in files if code[:10] in watercourses)}):
        rivers = [{"code": code[:10], "name": watercourses[code[:10]]}] if code[:10] in watercourses else []
        name = files.get(code, f"{RIVERS_FOLDER}/{code}.toml")
        _complete_file(site, name, [{"code": code}, *facts[code], {"rivers": rivers}], result)


def _contents(paths: Iterable[Path], findings: list[Finding]) -> Iterator[tuple[str, bytes]]:
    for given in paths:
        found = sorted(given.rglob("*.*")) if given.is_dir() else [given]
        if not found:
            findings.append(Finding(str(given), _("has no files to import.")))
        for path in found:
            try:
                yield str(path), read_bytes(path, str(path), _limit_for(path))
            except InputError as error:
                findings.append(error.finding)


def _limit_for(path: Path) -> int:
    """The size limit for a file. Only the nation's list of shelters is larger than JMA's tables."""
    start = head_of(path, 2000)
    is_gsis = any("共通ID".encode(encoding) in start for encoding in ("utf-8", "cp932", "utf-16-le"))
    return LIST_LIMIT if is_gsis else TABLE_LIMIT


def _read(
    files: Iterable[tuple[str, bytes]], tables: Tables, shelters: ShelterImport
) -> tuple[list[CodeRow], list[tuple[str, bytes]]]:
    """The rows of code tables, and the telegrams. `tables` and `shelters` take the rest, and the findings."""
    rows, telegrams = [], []
    of_offices, others = [], 0
    for name, data in files:
        try:
            if _is_xml(name, data) and (recognised := recognise(data[:HEAD_SIZE], name)):
                tables.findings.append(Finding(name, recognised[0].import_note, note=True))
            elif _is_xml(name, data) and not is_old_national_xml(data):
                telegrams.append((name, data))
            elif not (shelters.take(data, name) or tables.take(data, name)):
                found = _code_rows(data, name, tables.findings)
                if all(row.kind is TableKind.OFFICES for row in found):
                    of_offices.append(name)
                    continue
                rows += found
            others += 1
        except InputError as error:
            tables.findings.append(error.finding)
    # JMA's tables come as a set, which includes that of the offices. It is a refusal only where nothing else was read.
    cause = _("lists offices but not their rivers, so it adds nothing.")
    tables.findings += [Finding(name, cause, note=bool(others)) for name in of_offices]
    return rows, telegrams


def _is_xml(name: str, data: bytes) -> bool:
    start = data[:80].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    return name.lower().endswith(".xml") or start.startswith(b"<")


def _code_rows(data: bytes, name: str, findings: list[Finding]) -> list[CodeRow]:
    rows, faults = read_code_table(data, name)
    findings += faults
    if rows and all(row.kind is TableKind.MUNICIPALITIES for row in rows) and not _municipalities(rows, built_in()):
        raise InputError(name, _("has codes of seven digits, but none is a municipality's, so it adds nothing."))
    return rows


def _municipalities(rows: Sequence[CodeRow], places: Gazetteer) -> Facts:
    towns = {}
    for _kind, code, words in rows:
        prefecture = places.prefectures.get(code[:2])
        # The table also lists wards and parts of cities, as 横浜市のうち….
        if prefecture and TOWN_CODE.fullmatch(code) and code.endswith("00") and "のうち" not in words[0]:
            name = words[0].removeprefix(prefecture.name)
            readings = [word for word in words if re.fullmatch("[ぁ-ゖー]+", word)]
            towns[code] = {"name": name, "kana": readings[0] if readings and name in words[1:2] else ""}
    return towns


def _from_telegrams(code: str, bulletins: list[Bulletin], places: Gazetteer) -> list[Facts]:
    """Newest first, since the first to give a value wins."""
    timeline = timeline_of(River(code, ""), bulletins)
    known = places.areas.get(code)
    found: list[Facts] = [
        {
            "name": each.area_name,
            "prefectures": sorted(
                {area.code[:2] for area in each.prefectures if PREFECTURE_CODE.fullmatch(area.code[:2])}
            ),
            "rivers": [
                {"code": river.code * river.code.isdigit(), "name": river.name} for river in each.rivers if river.name
            ],
            "issuers": list(each.issuers),
            "basins": [basin.basin for basin in each.rain],
            "contacts": [
                office._asdict() | {"code": office.code * office.code.isdigit()}
                for office in each.offices
                if office.name
            ],
        }
        for each in (entry.bulletin for entry in reversed(timeline.entries))
    ]
    stations = [_station(report, places) for report in timeline.stations]
    return [*found, {"name": known.names.name if known else code, "stations": stations}]


def _station(report: StationReport, places: Gazetteer) -> Facts:
    thresholds: Facts = {}
    for each in sorted(report.thresholds, key=lambda each: list(Mark).index(each.mark)):
        if each.value is not None and each.mark is Mark.DESIGN_OR_OTHER:
            thresholds |= {"flooding": each.value, "flooding_label": each.label}
        elif each.value is not None and each.mark is not Mark.OTHER:
            thresholds[each.mark.value] = each.value
    towns = {
        places.prefectures[town.prefecture].name + town.name if town.code in places.towns else town.code: list(names)
        for town, names in report.towns
        if town.code
    }
    return {
        "code": report.code * report.code.isdigit(),
        "name": report.name,
        "river": report.river,
        "location": report.location,
        "unit": "" if report.unit is Unit.METRES else report.unit.value,
        "stretches": list(report.stretches),
        "municipalities": list(towns),
        "thresholds": thresholds,
        "districts": {town: names for town, names in towns.items() if names},
    }


def _complete_file(site: Path, name: str, facts: list[Facts], result: Imported) -> None:
    path = site / name
    try:
        before = read_text(path, name, TOML_LIMIT) if path.exists() else ""
        parse_toml(before, name)
        try:
            document = tomlkit.parse(before)
        except tomlkit.exceptions.TOMLKitError:
            document = tomlkit.parse(as_typed(before))
        original = document.unwrap()
        for each in facts:
            _complete(document, each)
    except InputError as error:
        result.findings.append(
            error.finding._replace(message=_("{message} It is left as it is.", message=error.finding.message))
        )
        return
    if document.unwrap() != original:
        write_atomically(path, tomlkit.dumps(document).encode(), durable=True)
        (result.completed if before else result.created).append(name)


def _complete(table: MutableMapping[str, Any], facts: Facts) -> None:
    if {"possible_flooding", "flooding"} & table.keys() or "design" in table:
        # The file says what its top threshold is, which the telegram's 計画高水位等 does not.
        facts = {key: value for key, value in facts.items() if not key.startswith("flooding")}
    for key, value in facts.items():
        if value in ("", [], {}):
            continue
        if key in _TABLE_LISTS:
            _complete_list(table, key, value)
        elif isinstance(value, dict):
            if key not in table:
                table[key] = tomlkit.inline_table() if key.isdigit() else tomlkit.table()
            if isinstance(table[key], MutableMapping):
                _complete(table[key], value)
        elif key not in table:
            table[key] = _item(value)
            if key == "flooding" and "flooding_label" in facts and not isinstance(table, tomlkit.items.InlineTable):
                table[key].comment(_CONFIRM)


def _item(value: Any) -> Any:
    if not isinstance(value, list):
        return tomlkit.item(value)
    array = tomlkit.array()
    array.extend(value)
    return array.multiline(len(str(value)) > 80 and len(value) < 12)


def _complete_list(table: MutableMapping[str, Any], key: str, entries: list[Facts]) -> None:
    if key == "contacts" and table.get(key):
        return
    if key not in table:
        table[key] = tomlkit.aot()
    listed = table[key]
    for entry in entries if isinstance(listed, list) else ():
        tables = [each for each in listed if isinstance(each, MutableMapping)]
        coded = [each for each in tables if entry["code"] and narrow(str(each.get("code"))) == entry["code"]]
        named = [each for each in tables if each.get("name") == entry["name"]]
        # The old samples give every station the same code.
        shared = sum(each["code"] == entry["code"] for each in entries) > 1
        twin = next(
            iter(named if shared else coded or [each for each in named if not each.get("code") or not entry["code"]]),
            None,
        )
        if twin is not None and key == "stations":
            _complete(twin, entry)
            continue
        new = tomlkit.table() if isinstance(listed, AoT) else tomlkit.inline_table()
        _complete(new, entry)
        listed.append(new)
