"""`init`: a new site."""

import sys
from pathlib import Path
from uuid import uuid4

from site_builder.bundled import BUNDLED
from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.setup.choosing import ChosenArea
from site_builder.setup.launcher import STEM, launchers
from site_builder.sources.config.settings import SETTINGS_FILE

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
_SETTINGS = """\
# Every setting is optional. Kawaraban's docs/settings.md lists them all.

# Tells this site's Atom feeds from every other site's. Keep it, and give a standby the same one.
id = "{id}"

"""
_FOR_A_PLACE = """\
name = "{name}の洪水・大雨情報"
# operator = "○○市 危機管理課"
# telephone = "0835-00-0000"
# website = "https://www.city.example.jp/"
# url = "https://flood.example.jp/"

# Heavy-rain, landslide and storm-surge warnings, as well as the designated rivers.
warnings = true

{scope}  # {full_name}

# Only a municipality itself, or someone whom it has asked, may publish its evacuation orders. See docs/orders.md.
# speaks_for = ["3520600"]
"""
_FOR_ANYWHERE = """\
# name = "○○市 洪水予報"
# operator = "○○市 危機管理課"
# telephone = "0835-00-0000"
# website = "https://www.city.example.jp/"
# url = "https://flood.example.jp/"

# With none of these, the site publishes every area that it gets a telegram for.
# municipalities = ["3520600"]
# prefectures = ["35"]
# areas = ["870707000100"]
"""


def _settings(place: ChosenArea | None) -> str:
    top = _SETTINGS.format(id=uuid4())
    if place is None:
        return top + _FOR_ANYWHERE
    scopes = {0: "nationwide = true", 2: f'prefectures = ["{place.code}"]', 7: f'municipalities = ["{place.code}"]'}
    return top + _FOR_A_PLACE.format(name=place.name, scope=scopes[len(place.code)], full_name=place.full_name)


def init_site(site: Path, demo: bool, place: ChosenArea | None = None) -> None:
    patterns = list(_PAGES_OF_ANY_SITE if place else _STARTER)
    if demo:
        patterns += _EXERCISE
    files = {SETTINGS_FILE: _settings(place).encode()}
    for pattern in patterns:
        files |= {path.relative_to(BUNDLED).as_posix(): path.read_bytes() for path in BUNDLED.glob(pattern)}
    if site.exists() and not site.is_dir():
        raise InputError(site, _("is a file. Name a folder for the site."))
    if taken := [name for name in files if (site / name).exists()]:
        raise InputError(site / taken[0], _("exists already, and init overwrites nothing. Name a new folder."))
    if not (site / ".gitignore").exists():
        files[".gitignore"] = f"/output/\n/.kawaraban/\n/deliveries/\n/recipients.toml\n/{STEM}.*\n".encode()
    for folder in _FOLDERS:
        (site / "content" / folder).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_bytes(data)
    for name, data in launchers(sys.platform, sys.executable).items():
        if not (site / name).exists():
            (site / name).write_bytes(data)
            (site / name).chmod(0o755)
