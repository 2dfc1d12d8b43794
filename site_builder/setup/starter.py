"""`init`: a new site."""

import sys
from pathlib import Path

from site_builder.bundled import BUNDLED
from site_builder.findings import InputError
from site_builder.messages import ENGLISH, _
from site_builder.setup.choosing import ChosenArea
from site_builder.setup.launcher import STEM, launchers
from site_builder.setup.starter_texts import recipients_text, settings_text
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.config.recipients import RECIPIENTS_FILE
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_rivers

_FOLDERS = ("bulletins", "readings", "drafts", "notices", "pages")
_STARTER = ("rivers/*.toml", "content/pages/*.md")
_PAGES_OF_ANY_SITE = ("content/pages/about*.md", "content/pages/levels*.md", "content/pages/accessibility.md")
_EXERCISE = (
    SETTINGS_FILE,
    "content/bulletins/exercise/*",
    "content/readings/exercise.csv",
    "content/notices/exercise*",
    "content/orders/exercise*",
    "content/shelters/*",
)


def _river_files_reaching(place: ChosenArea) -> dict[str, bytes]:
    """The bundled river files whose rivers can flood the place, or some municipality of it."""
    files = {}
    for path, river in read_rivers(BUNDLED, built_in())[0].values():
        towns = [districts.town.code for station in river.stations for districts in station.towns]
        if any(town.startswith(place.code) for town in towns):
            files[path.relative_to(BUNDLED).as_posix()] = path.read_bytes()
    return files


def init_site(site: Path, demo: bool, place: ChosenArea | None = None, language: str = ENGLISH) -> None:
    """`language` is that of the comments in the files."""
    rivers = _river_files_reaching(place) if place else {}
    patterns = list(_PAGES_OF_ANY_SITE if place else _STARTER)
    if demo:
        patterns += _EXERCISE
    files = {SETTINGS_FILE: settings_text(place, language, bool(rivers)).encode()}
    for pattern in patterns:
        files |= {path.relative_to(BUNDLED).as_posix(): path.read_bytes() for path in BUNDLED.glob(pattern)}
    if site.exists() and not site.is_dir():
        raise InputError(site, _("is a file. Name a folder for the site."))
    if taken := [name for name in files if (site / name).exists()]:
        raise InputError(site / taken[0], _("exists already, and init overwrites nothing. Name a new folder."))
    extras = {
        ".gitignore": f"/output/\n/.kawaraban/\n/deliveries/\n/recipients.toml\n/{STEM}.*\n".encode(),
        RECIPIENTS_FILE: recipients_text(place, language).encode(),
    }
    has_own_rivers = any((site / RIVERS_FOLDER).glob("*.toml"))  # One of them may be the same river.
    if not has_own_rivers:
        extras |= rivers
    files |= {name: data for name, data in extras.items() if not (site / name).exists()}
    for folder in _FOLDERS:
        (site / "content" / folder).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_bytes(data)
    for name, data in launchers(sys.platform, sys.executable).items():
        if not (site / name).exists():
            (site / name).write_bytes(data)
            (site / name).chmod(0o755)
