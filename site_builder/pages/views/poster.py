"""The QR codes of a municipality's page and of its poster."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas import names
from site_builder.flood.places import Names
from site_builder.pages.views.resources import Resource, poster_resources

# Hosts cap a site's files, so the municipalities whose codes share this many digits, ten at most, share one sheet.
_SHARED_DIGITS = 4


class CodeSheet(NamedTuple):
    """Several codes in one file."""

    path: str
    urls: tuple[str, ...]

    @classmethod
    def of(cls, urls: list[str]) -> "CodeSheet":
        return cls(addresses.qr_code("#" + " ".join(urls)), tuple(dict.fromkeys(urls)))

    def image(self, url: str) -> str:
        return f"{self.path}#q{self.urls.index(url)}"


class Code(NamedTuple):
    resource: Resource
    image: str  # From the top of the site.


class Poster(NamedTuple):
    """Each of the `posters` of poster.html."""

    town: str
    names: Names
    codes: list[Code]
    own: Code | None  # Of the municipality's page. None if the site has no `url`.


def resource_codes(town: str) -> list[Code]:
    sheet = resource_sheet(town)
    return [Code(resource, sheet.image(resource.url)) for resource in poster_resources(town)]


def resource_sheet(town: str) -> CodeSheet:
    """The QR codes of the resources.

    The sheet does not depend on which municipalities a site has, so adding one rewrites no other's page.
    """
    neighbours = _by_prefix().get(town[:_SHARED_DIGITS], ())
    return _resource_sheet(neighbours if town in neighbours else (town,))


def posters_of(towns: Mapping[str, Names], home: str) -> tuple[list[Poster], set[CodeSheet]]:
    """`home` is the URL of the top of one language, or empty."""
    urls = {town: home + addresses.town(town) for town in towns}
    own_sheet = CodeSheet.of(list(urls.values()))
    posters = []
    sheets = {own_sheet} if home else set()
    for town, url in urls.items():
        own = Code(Resource("town", url), own_sheet.image(url)) if home else None
        posters.append(Poster(town, towns[town], resource_codes(town), own))
        sheets.add(resource_sheet(town))
    return posters, sheets


@cache
def _by_prefix() -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {}
    for town in names.towns():
        prefix = town[:_SHARED_DIGITS]
        groups[prefix] = (*groups.get(prefix, ()), town)
    return groups


@lru_cache(maxsize=1024)
def _resource_sheet(towns: tuple[str, ...]) -> CodeSheet:
    urls: list[str] = []
    for town in towns:
        urls += [resource.url for resource in poster_resources(town)]
    return CodeSheet.of(urls)
