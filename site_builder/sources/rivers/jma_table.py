"""JMA's table of rivers and municipalities as JMA ships it: a zip of two CSV files, or either of them.

A row is an area's name and code, then each municipality's name and code. One row that cannot be read refuses the
table, because a municipality left out of it would be told that it has no river.
"""

import io
import re
import zipfile
import zlib
from itertools import zip_longest

from site_builder.findings import InputError
from site_builder.flood.places import TOWN_CODE, Gazetteer, Town
from site_builder.flood.river_table import ListedRiver
from site_builder.messages import _, recognised
from site_builder.sources.config.toml import narrow
from site_builder.sources.library_causes import ZIP_CAUSES
from site_builder.sources.sheets import Rows, is_workbook, text_rows, workbook_sheets
from site_builder.sources.text import decode, printable

_UNPACKED_LIMIT = 5_000_000
_NAMES_ARE_UTF8 = 0x800
_AREA = re.compile(r"[0-9]{11,12}")  # A spreadsheet drops a leading zero.
_ROUNDED = re.compile(r"\d(\.\d+)?[Ee]\+?\d+")
_NUMBER = re.compile(r"[0-9.,Ee+]+")
_HEADING = re.compile(r"#|.*予報区域(名|コード)")


def is_archive(data: bytes) -> bool:
    """A zip that is no Excel workbook."""
    return data.startswith(b"PK") and b"xl/workbook" not in data and b"opendocument" not in data[:200]


def read_river_towns(data: bytes, name: str, places: Gazetteer) -> dict[str, ListedRiver]:
    """Empty if the file is a table of some other kind."""
    listings: dict[str, ListedRiver] = {}
    for source, content in _members(data, name) if is_archive(data) else [(name, data)]:
        for rows in _sheets(content, source):
            if any(map(_lists_towns, rows)):
                _add_rows(listings, rows, source, places)
    if is_archive(data) and not listings:
        raise InputError(name, _("holds no CSV file of forecast areas and their municipalities."))
    return listings


def _members(data: bytes, name: str) -> list[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            tables = [member for member in archive.infolist() if _is_table(member.filename)]
            if sum(member.file_size for member in tables) > _UNPACKED_LIMIT:
                raise InputError(
                    name, _("unpacks to more than {limit:,} bytes, so it is not JMA's table.", limit=_UNPACKED_LIMIT)
                )
            return [(f"{name}/{_name_of(member)}", archive.read(member)) for member in tables]
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise InputError(
            name, _("is not a readable zip file: {error}. Download it again.", error=recognised(str(error), ZIP_CAUSES))
        ) from None


def _is_table(path: str) -> bool:
    # macOS adds a ._ twin of each file.
    return path.lower().endswith(".csv") and not path.rpartition("/")[2].startswith(".")


def _name_of(member: zipfile.ZipInfo) -> str:
    if member.flag_bits & _NAMES_ARE_UTF8:
        return printable(member.filename)
    return printable(member.filename.encode("cp437", "replace").decode("cp932", "replace"))


def _sheets(data: bytes, name: str) -> list[Rows]:
    if is_workbook(data):
        sheets = [rows for _, rows in workbook_sheets(data, name)]
    else:
        sheets = [text_rows(decode(data, name), name)]
    return [[_cells(row) for row in rows] for rows in sheets]


def _cells(row: list[str]) -> list[str]:
    """A row's cells from the area's name on: a table can be indented or have its rows numbered."""
    cells = [printable(cell).strip() for cell in row]
    for index in range(1, min(len(cells), 4)):
        if _AREA.fullmatch(_code(cells[index])):
            return cells[index - 1 :]
    return cells


def _code(cell: str) -> str:
    code = str(narrow(cell)).lstrip("'=").strip('"')
    return code.removesuffix(".0").replace(",", "")


def _lists_towns(cells: list[str]) -> bool:
    if len(cells) < 4 or _NUMBER.fullmatch(_code(cells[0])):
        return False
    is_area = _AREA.fullmatch(_code(cells[1])) or _ROUNDED.fullmatch(_code(cells[1]))
    return bool(is_area and _code(cells[3]).isdecimal())


def _add_rows(listings: dict[str, ListedRiver], rows: Rows, name: str, places: Gazetteer) -> None:
    for line, cells in enumerate(rows, 1):
        try:
            if _is_entry(cells):
                area, listing = _entry(cells, places)
                earlier = listings[area].towns if area in listings else ()
                listings[area] = listing._replace(towns=tuple(dict.fromkeys((*earlier, *listing.towns))))
        except ValueError as error:
            raise InputError(name, _("{cause}. The table is not imported.", cause=error), line) from None


def _is_entry(cells: list[str]) -> bool:
    """Whether a row is an entry, as against a title, a heading, a footnote or a blank row."""
    codes = [cell for cell in map(_code, cells[1:]) if len(cell) >= 5 and _NUMBER.fullmatch(cell)]
    return bool(codes) and not _HEADING.match(cells[0])


def _entry(cells: list[str], places: Gazetteer) -> tuple[str, ListedRiver]:
    river, code = cells[0], _code(cells[1])
    if _ROUNDED.fullmatch(code):
        raise ValueError(_("the code {code} was rounded by a spreadsheet. Use the file as JMA ships it", code=code))
    if not _AREA.fullmatch(code):
        raise ValueError(_("{river} needs a 12-digit area code, and has {code!r:.30}", river=river, code=code))
    area = code.zfill(12)
    known = places.areas.get(area)
    towns = []
    for town_name, town_code in zip_longest(cells[2::2], cells[3::2], fillvalue=""):
        if town_name or town_code:
            towns.append(_town(town_name, _code(town_code), known.prefectures if known else (), places))
    if not towns:
        raise ValueError(_("{river} has no municipality, so the file may be cut off", river=river))
    return area, ListedRiver(river or (known.names.name if known else area), tuple(towns))


def _town(name: str, code: str, prefectures: tuple[str, ...], places: Gazetteer) -> Town:
    """The name settles what a code of fewer than seven digits means, and which city a ward or a part is in."""
    if code in places.towns:
        return places.town(code)
    spellings = [code.zfill(7), f"{code[:5]}00", f"{code.zfill(5)}00"] if code else []
    found = places.resolve(name, [spelling[:2] for spelling in spellings] or prefectures)
    for spelling in spellings:
        named = places.resolve(name, [spelling[:2]])
        if named and named[0].code == spelling:
            return named[0]
    is_whole_code = bool(TOWN_CODE.fullmatch(code))
    if found and (is_whole_code or not code):
        return found[0]
    if is_whole_code and name:  # Newer than the atlas.
        return Town(code, name)
    raise ValueError(_("{name!r:.30} with the code {code!r:.30} is no municipality", name=name, code=code))
