"""`import --from-jma`: downloads JMA's river table and river lines."""

from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.network.http import Fetcher, FetchError
from site_builder.setup.importing import Imported, import_data
from site_builder.sources.config.settings import read_settings
from site_builder.sources.rivers.code_tables import TABLE_LIMIT
from site_builder.sources.rivers.jma_table import is_archive
from site_builder.sources.rivers.lines import is_json
from site_builder.sources.text import web_url

JMA = "https://www.jma.go.jp"
_TECHNICAL_PAGES = f"{JMA}/jma/kishou/know/bosai/keiho-update2026/"


class TableDownload(NamedTuple):
    what: str
    path: str
    looks_right: Callable[[bytes], bool]
    advice: str
    needed: bool


TABLE = TableDownload(
    _("the table of rivers and municipalities"),
    "/jma/kishou/know/bosai/keiho-update2026/tech-info/zip/20260527_river-areainfo.zip",
    is_archive,
    _(
        "If the address has moved, look for river-areainfo.zip among JMA's technical pages on the "
        "warnings of 2026 ({url}), download it by hand, and run: kawaraban import FILE.zip",
        url=_TECHNICAL_PAGES,
    ),
    needed=True,
)
LINES = TableDownload(
    _("the river lines"),
    "/bosai/jmatile/data/map/none/none/none/surf/designated_river/data.geojson",
    is_json,
    _(
        "They only centre the linked maps, which otherwise go by each river's municipalities. If the "
        "address has moved, download the designated rivers' GeoJSON by hand, and run: kawaraban "
        "import FILE.geojson"
    ),
    needed=False,
)


def import_from_jma(site: Path, origin: str, tell: Callable[[str], None]) -> Imported:
    """`origin` is JMA's or a mirror's. Each file is imported whatever becomes of the other."""
    read_settings(site)
    if not web_url(origin):
        cause = _("{origin} is not an address that starts with http:// or https://.", origin=origin)
        raise InputError("--mirror", cause)
    result = Imported()
    with closing(Fetcher()) as fetcher:
        import_data(site, _downloads(fetcher, origin.rstrip("/"), tell, result.findings), result)
    return result


def _downloads(
    fetcher: Fetcher, origin: str, tell: Callable[[str], None], findings: list[Finding]
) -> Iterator[tuple[str, bytes]]:
    for number, download in enumerate((TABLE, LINES), 1):
        url = origin + download.path
        tell(_("[{number}/2] Downloading {what} from {url}", number=number, what=download.what, url=url))
        try:
            data = fetcher.get(url, TABLE_LIMIT).body or b""
            if not download.looks_right(data):
                raise FetchError(_("answered with something else, perhaps a notice or a proxy's page"))
        except FetchError as error:
            cause = _(
                "{what} could not be downloaded: {error}. {advice}",
                what=download.what,
                error=error,
                advice=download.advice,
            )
            findings.append(Finding(url, cause, note=not download.needed))
            continue
        tell(_("      {size:,} bytes", size=len(data)))
        yield url, data
