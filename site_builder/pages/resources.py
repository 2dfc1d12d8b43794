"""The official sites that a bulletin points to, and their QR codes."""

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.river import River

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


def form_resources(river: River) -> tuple[Resource, ...]:
    """The form's four."""
    place = river.position
    kawabou = f"kawabou/pc/rw?rwtype=10&rwcd={river.rwcd}" if river.rwcd else ""
    risk_line = f"TopViewMain?header&areacd={river.areacd}" if river.areacd else ""
    inundation = f"ShinsuiMap/Map/?x={place.longitude}&y={place.latitude}&z=13" if place else ""
    return (
        Resource("rain", _jma_map(river, "kaikotan", 8, "slmcs&slmcs_fcst&rasrf")),
        Resource("kawabou", f"https://www.river.go.jp/{kawabou}"),
        Resource("risk_line", f"https://frl.river.go.jp/{risk_line}"),
        Resource("inundation", f"https://suiboumap.gsi.go.jp/{inundation}"),
    )


def other_resources(river: River) -> tuple[Resource, ...]:
    return (
        Resource("nowcast", _jma_map(river, "nowc", 10, "hrpns")),
        Resource("kikikuru", _jma_map(river, "risk", 10, "flood", "#elements:flood")),
    )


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
