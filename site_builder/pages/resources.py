"""The official sites that a bulletin points to, and their QR codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas import names
from site_builder.flood.river import River
from site_builder.flood.river_table import is_national

_JMA = "https://www.jma.go.jp/bosai"
_QUIET_ZONE = 4


class Resource(NamedTuple):
    key: str
    url: str

    @property
    def qr_path(self) -> str:
        return addresses.qr_code(self.url)


def _jma_map(river: River, page: str, zoom: int, elements: str, fallback: str = "") -> str:
    if river.position is None:
        return f"{_JMA}/{page}/{fallback}"
    latitude, longitude = river.position
    return f"{_JMA}/{page}/#zoom:{zoom}/lat:{latitude}/lon:{longitude}/colordepth:normal/elements:{elements}"


def _kawabou(river: River) -> str:
    if river.rwcd:
        return f"kawabou/pc/rw?rwtype=10&rwcd={river.rwcd}"
    place = river.position
    return f"kawabou/pc/tm?zm=14&clat={place.latitude}&clon={place.longitude}" if place else ""


def _bureau(river: River) -> str:
    """The regional bureau: a state river's code starts with its own, and others go by their prefecture's rivers."""
    if is_national(river.code):
        return river.code[:2]
    return _bureaus().get(river.code[:2], "")


@cache
def _bureaus() -> dict[str, str]:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for code, area in names.areas().items():
        for prefecture in area.prefectures if is_national(code) else ():
            counts[prefecture][code[:2]] += 1
    return {prefecture: count.most_common(1)[0][0] for prefecture, count in counts.items()}


def form_resources(river: River) -> tuple[Resource, ...]:
    """The form's four."""
    place = river.position
    bureau = river.areacd or (_bureau(river) if river.centre else "")
    risk_line = f"TopViewMain?header&areacd={bureau}" if bureau else ""
    inundation = f"ShinsuiMap/Map/?x={place.longitude}&y={place.latitude}&z=13" if place else ""
    return (
        Resource("rain", _jma_map(river, "kaikotan", 8, "slmcs&slmcs_fcst&rasrf")),
        Resource("kawabou", f"https://www.river.go.jp/{_kawabou(river)}"),
        Resource("risk_line", f"https://frl.river.go.jp/{risk_line}"),
        Resource("inundation", f"https://suiboumap.gsi.go.jp/{inundation}"),
    )


def other_resources(river: River) -> tuple[Resource, ...]:
    return (
        Resource("nowcast", _jma_map(river, "nowc", 10, "hrpns")),
        Resource("kikikuru", _jma_map(river, "risk", 10, "flood", "#elements:flood")),
    )


def town_resources(town: str, warned_areas: Sequence[str] = ()) -> tuple[Resource, ...]:
    """`warned_areas` are the codes that JMA's telegrams have used for it, the one that matters most first."""
    return (
        Resource("hazard_map", f"https://disaportal.gsi.go.jp/hazardmap/index.html?citycode={town[:5]}"),
        Resource("jma_town", jma_town_page(town, warned_areas)),
    )


def jma_town_page(town: str, warned_areas: Sequence[str] = ()) -> str:
    return f"{_JMA}/warning/#{_warning_area(town, warned_areas)}"


def _warning_area(town: str, warned_areas: Sequence[str]) -> str:
    """JMA has a page for each part of a split town, and none for the whole."""
    parts = names.parts_of(town)
    if warned_areas:
        return f"area_type=class20s&area_code={warned_areas[0]}"
    if parts is None:  # The prefecture's page lists the town however it is split.
        return f"area_type=offices&area_code={town[:2]}0000"
    return f"area_type=class20s&area_code={parts[0].code if parts else town}"


@lru_cache(maxsize=2048)
def qr_svg(url: str) -> bytes:
    import qrcode

    # Choosing the best of the eight masks takes nine tenths of the time, and any of them scans.
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_L, border=0, mask_pattern=2)
    code.add_data(url, optimize=0)
    matrix = code.get_matrix()
    strokes = []
    for y, row in enumerate(matrix):
        runs = (f"h{len(list(run))}" if dark else f"m{len(list(run))} 0" for dark, run in groupby(row))
        strokes.append(f"M{_QUIET_ZONE} {y + _QUIET_ZONE}.5" + re.sub(r"m\d+ 0$", "", "".join(runs)))
    size = len(matrix) + 2 * _QUIET_ZONE
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}" shape-rendering="crispEdges">'
        f'<path fill="#fff" d="M0 0h{size}v{size}H0z"/><path stroke="#000" d="{"".join(strokes)}"/></svg>'
    ).encode()
