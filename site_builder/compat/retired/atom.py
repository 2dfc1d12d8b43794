"""Atom feeds in the bundled theme, where a build now renders them in the site's."""

from functools import cache

from site_builder.flood.municipality import Municipality
from site_builder.flood.summary import RiverSummary
from site_builder.pages.engine.renderer import Renderer, Site
from site_builder.pages.engine.theme import Theme
from site_builder.pages.exports.atom import feed_of_river, feed_of_town
from site_builder.pages.views.documents import Library
from site_builder.sources.config.gazetteer import built_in


def river_feed(river: RiverSummary, site: Site) -> bytes:
    """A river's feed in the bundled theme."""
    return _bundled(site).feed(feed_of_river(river))


def municipality_feed(town: Municipality, site: Site) -> bytes:
    """A municipality's feed in the bundled theme."""
    return _bundled(site).feed(feed_of_town(town))


@cache
def _bundled(site: Site) -> Renderer:
    return Renderer(site, Theme(None, ()), built_in(), Library())
