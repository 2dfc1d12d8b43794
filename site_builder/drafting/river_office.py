"""A site as the desk sees it: one river, with its file and the bulletins issued so far."""

import difflib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.flood.places import AREA_CODE, Gazetteer
from site_builder.flood.river import ExceptionZone, River
from site_builder.flood.timeline import Timeline, timeline_of
from site_builder.messages import _, joined
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.river_files import Loaded, load_river
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.config.toml import narrow
from site_builder.sources.place_names import river_code
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_rivers

DRAFTS_FOLDER = "content/drafts"


@dataclass(frozen=True)
class RiverOffice:
    site: Path
    settings: Settings
    places: Gazetteer
    loaded: Loaded  # With its 訓練 telegrams, published or not.

    @property
    def river(self) -> River:
        return self.loaded.river

    @property
    def may_issue(self) -> bool:
        """Whether this site may issue real bulletins for this river. 気象業務法 reserves them to its offices."""
        office = self.settings.issuing_office
        named = bool(office) and office == self.settings.operator and office in self.river.issuers
        return named and not self.settings.drill

    def timeline(self, status: Status) -> Timeline:
        """What a bulletin of this status follows. An exercise never counts in a real flood's numbering."""
        bulletins = [each for each in self.loaded.bulletins if status is Status.DRILL or each.status is Status.REAL]
        return timeline_of(self.river, bulletins)

    def require_sound_river_file(self) -> None:
        broken = [each for each in self.loaded.findings if each.path.startswith(RIVERS_FOLDER + "/") and not each.note]
        if broken:  # A threshold left out would lower a level.
            cause = _("{fault} Mend this before drafting.", fault=broken[0].message)
            raise InputError(broken[0].path, cause, broken[0].line)
        if not self.river.stations:
            cause = _("has no river file with stations. Make one from any of its telegrams: kawaraban import FILE.")
            raise InputError(self.river.name, cause)

    def zone(self, name: str) -> ExceptionZone:
        """Finds an exception zone by its name, or by its number alone: 区域① is hard to type."""
        for zone in self.river.exception_zones:
            if narrow(name) in (plain := str(narrow(zone.name)), plain.removeprefix("区域")):
                return zone
        known = "、".join(each.name for each in self.river.exception_zones) or _("none")
        cause = _("has no exception zone {name}. Its zones: {known}.", name=name, known=known)
        raise InputError(self.river.name, cause)

    def unread_since(self, time: datetime | None) -> bool:
        return any(time is None or each is None or each > time for each in self.loaded.unreadable)


def open_office(site: Path, river: str) -> RiverOffice:
    """`river` is an area code, a name, a reading, or a river file's name."""
    settings = read_settings(site)[0]
    places = read_places(site)[0]
    inventory = Inventory()
    inventory.scan(site)
    inventory.take_stock(site, lambda: places)
    code = str(narrow(river))
    if not AREA_CODE.fullmatch(code):
        code = _code_of(site, river.strip(), places, set(inventory.by_area))
    if inventory.loss.touches(code):  # Its latest bulletin cannot be told, so a number could be issued twice.
        folder, cause = min(inventory.loss.causes.items())
        refusal = _(
            "{cause}, so this river's latest bulletin cannot be told. Bring it back, or, if it is "
            "gone on purpose, run `kawaraban forget-lost`.",
            cause=cause,
        )
        raise InputError(folder, refusal)
    if code not in inventory.by_area:
        cause = _("this site has no file in {folder}/ and no telegram for this area.", folder=RIVERS_FOLDER)
        raise InputError(river, cause)
    return RiverOffice(site, settings, places, load_river(site, code, inventory.by_area[code], places, drill=True))


def _code_of(site: Path, wanted: str, places: Gazetteer, areas: set[str]) -> str:
    names = {code: {area.names.name} for code, area in places.areas.items() if code in areas}
    for code, (path, river) in read_rivers(site, places)[0].items():
        names.setdefault(code, set()).update((river.name, river.kana, path.stem, path.name))
    found = sorted(code for code, known in names.items() if wanted and wanted in known)
    if not found:
        with suppress(ValueError):  # With its prefecture, or without its river system.
            found = sorted({river_code(wanted, places, {})} & areas)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(wanted, _("several areas have this name. Give the code: {codes}.", codes=", ".join(found)))
    close = difflib.get_close_matches(wanted, [name for known in names.values() for name in known], 3)
    if not close:
        raise InputError(wanted, _("is not a river of this site."))
    raise InputError(wanted, _("is not a river of this site. Did you mean {names}?", names=joined(close, _(" or "))))
