"""What a site's home page is: its dashboard or, on a site for one municipality, that municipality's page."""

import re

from site_builder import addresses
from site_builder.sources.config.settings import Settings

Pages = list[tuple[str, str]]  # Each as its kind and its path.
_LINK_UP_TO_A_PLACE = re.compile(rb'(href=")\.\./(?=[a-z]+/[0-9]+\.html)')


def town_pages(town: str, settings: Settings) -> Pages:
    pages = [("municipality", addresses.town(town)), ("embed", addresses.card(town))]
    if town == settings.home_town:
        pages.append(("municipality", addresses.HOME))
    return pages


def dashboard_pages(prefecture: str, home_is_taken: bool, has_table: bool = False) -> Pages:
    if prefecture:
        return [("prefecture", addresses.prefecture(prefecture))]
    wall = ("wall", addresses.WALL)
    home = ("prefecture" if has_table else "dashboard", addresses.HOME)
    return [wall] if home_is_taken else [home, wall]


def with_home_links(files: dict[str, bytes]) -> dict[str, bytes]:
    """A municipality's template, a site's own included, links to other places as from one folder down."""
    homes = [path for path in files if path.rpartition("/")[2] == addresses.HOME]
    return files | {path: _LINK_UP_TO_A_PLACE.sub(rb"\1", files[path]) for path in homes}
