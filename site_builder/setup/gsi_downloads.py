"""`import --shelters`: downloads GSI's lists of evacuation sites and shelters for a site's municipalities."""

from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.network.http import Fetcher, FetchError
from site_builder.setup.importing import Imported, import_data
from site_builder.setup.shelter_lists import wanted_prefectures
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.shelters.reading import LIST_LIMIT
from site_builder.sources.text import web_url

GSI = "https://hinanmap.gsi.go.jp"
_FOLDER = "/hinanjocp/defaultFtpData/csv"
_NATION = "mergeFromCity"
_TIMEOUT = 120.0  # A whole download may take three times this, which lets the nation's 17 MB through at 400 kbit/s.
_LISTS = (("2", _("evacuation sites")), ("1", _("shelters")))
_BY_HAND = _(
    "GSI may have no list for it. If the address has moved, look for 指定緊急避難場所データ at {url}, download the CSV "
    "by hand, and run: kawaraban import FILE.csv",
    url="https://www.gsi.go.jp/bousaichiri/hinanbasho.html",
)


def import_from_gsi(site: Path, origin: str = GSI, tell: Callable[[str], None] = lambda _line: None) -> Imported:
    """`origin` is GSI's or a mirror's, and `tell` gets a line at each step. A list that fails leaves the old one."""
    settings = read_settings(site)[0]
    if not web_url(origin):
        cause = _("{origin} is not an address that starts with http:// or https://.", origin=origin)
        raise InputError("--mirror", cause)
    result = Imported()
    areas = _areas(settings, read_places(site)[0])
    with closing(Fetcher(_TIMEOUT)) as fetcher:
        import_data(site, _downloads(fetcher, origin.rstrip("/"), areas, tell, result.findings), result)
    return result


def _areas(settings: Settings, places: Gazetteer) -> dict[str, str]:
    """The fewest of GSI's files that cover the site: each one's code, with the name of what it covers."""
    prefectures = wanted_prefectures(settings, places)
    if prefectures >= places.prefectures.keys():
        return {_NATION: _("all Japan")}
    areas = {f"{code}000": places.prefectures[code].name for code in sorted(prefectures)}
    towns = sorted({*settings.municipalities, *settings.speaks_for})
    return areas | {code[:5]: places.town(code).name for code in towns if code[:2] not in prefectures}


def _downloads(
    fetcher: Fetcher, origin: str, areas: dict[str, str], tell: Callable[[str], None], findings: list[Finding]
) -> Iterator[tuple[str, bytes]]:
    wanted = [
        (f"{origin}{_FOLDER}/{code}_{number}.csv", _("the {kind} of {area}", kind=kind, area=area))
        for code, area in areas.items()
        for number, kind in _LISTS
    ]
    for number, (url, what) in enumerate(wanted, 1):
        tell(
            _("[{number}/{total}] Downloading {what} from {url}", number=number, total=len(wanted), what=what, url=url)
        )
        try:
            data = fetcher.get(url, LIST_LIMIT).body or b""
            if not data.strip() or data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"{")):
                raise FetchError(_("answered with something else, perhaps a notice or a proxy's page"))
        except FetchError as error:
            cause = _("{what} could not be downloaded: {error}. {advice}", what=what, error=error, advice=_BY_HAND)
            findings.append(Finding(url, cause))
            continue
        tell(_("      {size:,} bytes", size=len(data)))
        yield url, data
