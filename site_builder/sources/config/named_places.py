"""Towns and rivers in a site's own files, as people know them: by name, or by any of a town's three codes."""

from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from site_builder.findings import InputError
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.sources.config.toml import line_of, narrow

_TOWN_KEYS = ("municipalities", "without_rivers", "speaks_for")
_RIVER_KEYS = ("areas", "rivers")
_LIST_KEYS = (*_TOWN_KEYS, *_RIVER_KEYS, "prefectures")
_BY_TOWN = "contacts"  # A table whose keys are towns.


class PlaceNames:
    """Turns names into codes. The tables are read only if some value is not already a full code."""

    def __init__(self, site: Path | None, known_keys: Collection[str]) -> None:
        """Any other key is left as it is, to be reported as unknown."""
        self._site, self._known_keys = site, known_keys

    def with_codes(self, table: Mapping[str, Any], file: str, text: str, first_line: int = 1) -> dict[str, Any]:
        """The table with a list of codes under each key that names places. `text` gives an error its line."""
        coded = dict(table)

        def code(key: str, typed: object) -> object:
            try:
                return self._code(key, typed)
            except ValueError as error:
                line = first_line + max(line_of(text, [key]) - 1, 0)
                raise InputError(file, _refusal(key, typed, error), line) from None

        for key, value in table.items():
            if key not in self._known_keys:
                continue
            if key == _BY_TOWN and isinstance(value, dict):
                coded[key] = {code(key, town): entry for town, entry in value.items()}
            elif key in _LIST_KEYS:
                coded[key] = [code(key, typed) for typed in (value if isinstance(value, list) else [value])]
        return coded

    def _code(self, key: str, typed: object) -> object:
        """What is no name or short code is left for the file's model to judge."""
        if isinstance(typed, bool) or not isinstance(typed, str | int):
            return typed
        text = str(narrow(typed))
        is_full_code = text.isdecimal() and (key not in (*_TOWN_KEYS, _BY_TOWN) or len(text) >= 7)
        # Without quotes, 0521000 is written 521000. The town may be newer than the tables.
        has_lost_its_zero = isinstance(typed, int) and len(text) == 6 and text.endswith("00")
        if is_full_code:
            return typed
        from site_builder.sources.place_names import river_code, town_code

        if key in _RIVER_KEYS:
            return river_code(text, self._places, self._own_rivers)
        if key == "prefectures":
            return self._prefecture_code(text)
        try:
            return town_code(typed, self._places)
        except ValueError:
            if has_lost_its_zero:
                return typed
            raise

    def _prefecture_code(self, name: str) -> str:
        for code, names in self._places.prefectures.items():
            if name in (names.name, names.name[:-1]):
                return code
        raise ValueError(_("no prefecture has this name. Write its name, or its code from 01 to 47"))

    @cached_property
    def _places(self) -> Gazetteer:
        from site_builder.sources.config.gazetteer import built_in, read_places

        return read_places(self._site)[0] if self._site else built_in()

    @cached_property
    def _own_rivers(self) -> dict[str, str]:
        from site_builder.sources.rivers.reading import read_rivers

        rivers = read_rivers(self._site, self._places)[0] if self._site else {}
        return {code: river.name for code, (_path, river) in rivers.items()}


def _refusal(key: str, typed: object, cause: ValueError) -> str:
    may_be_private = "@" in str(typed) or "/" in str(typed)  # An address on the wrong line.
    if may_be_private:
        return _("{key} is wrong: {cause}.", key=key, cause=cause)
    return _("{key} cannot be {value!r:.60}: {cause}.", key=key, value=typed, cause=cause)
