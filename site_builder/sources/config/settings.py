"""site.toml. docs/settings.md describes each setting."""

import re
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from site_builder.findings import Finding, InputError
from site_builder.flood.clock import JST
from site_builder.messages import _
from site_builder.sources.config.named_places import PlaceNames
from site_builder.sources.config.toml import (
    TOML_LIMIT,
    AreaCode,
    Count,
    Model,
    PrefectureCode,
    Text,
    Time,
    TownCode,
    Url,
    narrow,
    parse_toml,
    validate,
)
from site_builder.sources.endings import advice_on_ending
from site_builder.sources.text import read_text

SETTINGS_FILE = "site.toml"
# The lock, the cache and the feed's bookmarks. All of it can be deleted with no loss.
WORK_FOLDER = ".kawaraban"
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―ー", "-"))


def _telephone(text: str) -> str:
    number = str(narrow(text)).translate(_DASHES)
    if number and not re.search(r"[0-9]{3}", number):
        raise ValueError(_("write a telephone number such as 0835-00-0000"))
    return number


Telephone = Annotated[Text, AfterValidator(_telephone)]


class PublicContact(Model):
    """Where the public can ask."""

    telephone: Telephone = ""
    website: Url = ""


class Settings(Model):
    format: Literal[1] = 1
    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9.-]{0,64}$")] = ""
    name: Text = ""
    operator: Text = ""
    telephone: Telephone = ""  # The operator's, as is the website.
    website: Url = ""
    logo: Text = ""
    url: Url = ""
    languages: tuple[Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9-]{1,11}$")], ...] | None = None
    drill: bool = False
    warnings: bool = False
    now: Time | None = None
    nationwide: bool = False
    areas: tuple[AreaCode, ...] = ()
    prefectures: tuple[PrefectureCode, ...] = ()
    municipalities: tuple[TownCode, ...] = ()
    without_rivers: tuple[TownCode, ...] = ()
    needs_river_table: bool = False  # The river files do not say which rivers a town has.
    speaks_for: tuple[TownCode, ...] = ()  # Those whose evacuation orders and shelters' states this site publishes.
    contacts: dict[TownCode, PublicContact] = Field(default_factory=dict)
    stale_after_minutes: Annotated[Count, Field(ge=1, le=1440)] = 10
    history_limit: Annotated[Count, Field(ge=1)] | None = None
    file_limit: Count = 20_000
    issuing_office: Text = ""
    chromium: Text = ""

    @property
    def narrowed(self) -> bool:
        return not self.nationwide and bool(self.areas or self.prefectures or self.municipalities)

    @property
    def home_town(self) -> str | None:
        """The municipality that the site is for, if it is for just one."""
        is_for_one = self.narrowed and len(set(self.municipalities)) == 1 and not (self.areas or self.prefectures)
        return self.municipalities[0] if is_for_one else None

    @property
    def operator_contact(self) -> PublicContact | None:
        return PublicContact(telephone=self.telephone, website=self.website) if self.telephone or self.website else None

    @property
    def town_contacts(self) -> dict[str, PublicContact]:
        """Where each municipality can be asked. An operator that speaks for just one answers for it."""
        contacts = {code: contact for code, contact in self.contacts.items() if contact.telephone or contact.website}
        if self.operator_contact and len(set(self.speaks_for)) == 1:
            contacts.setdefault(self.speaks_for[0], self.operator_contact)
        return contacts

    def clock(self, given: datetime | None = None) -> datetime:
        """`--now`, else the exercise's pinned time, else the machine's."""
        return given or self.now or datetime.now(JST).replace(microsecond=0)


def load_settings(path: Path, name: str, site: Path) -> tuple[Settings, list[Finding]]:
    """The file as it is written, with a code for each place that it names."""
    text = read_text(path, name, TOML_LIMIT)
    table = PlaceNames(site, Settings.model_fields).with_codes(parse_toml(text, name), name, text)
    return validate(Settings, table, name, text)


def read_settings(site: Path) -> tuple[Settings, list[Finding]]:
    path = site / SETTINGS_FILE
    if not path.exists():
        for misnamed in sorted(site.glob(f"{SETTINGS_FILE}.*")):
            if misnamed.suffix.lower() in (".txt", ".docx", ".doc", ".rtf"):
                advice = advice_on_ending(misnamed.name, [".toml"])
                raise InputError(misnamed, _("is not read as the site's settings. {advice}", advice=advice))
        raise InputError(path, _("not found. Name the site with --site, or start one with `kawaraban init DIR`."))
    settings, findings = load_settings(path, SETTINGS_FILE, site)
    if settings.now and not settings.drill:
        # A real site with a stopped clock would never go stale.
        findings.append(Finding(SETTINGS_FILE, _("now is ignored: only an exercise (drill = true) may pin its clock.")))
        settings = settings.model_copy(update={"now": None})
    return settings, findings
