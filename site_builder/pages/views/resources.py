"""The official sites that a bulletin points to."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas import names
from site_builder.flood.river import Position, River
from site_builder.flood.river_table import is_national

_JMA = "https://www.jma.go.jp/bosai"


class Resource(NamedTuple):
    key: str
    url: str

    @property
    def qr_path(self) -> str:
        return addresses.qr_code(self.url)


def _jma_map(place: Position | None, page: str, zoom: int, elements: str, fallback: str = "") -> str:
    if place is None:
        return f"{_JMA}/{page}/{fallback}"
    return (
        f"{_JMA}/{page}/#zoom:{zoom}/lat:{place.latitude}/lon:{place.longitude}/colordepth:normal/elements:{elements}"
    )


def _kawabou(place: Position | None, rwcd: str) -> str:
    if rwcd:
        return f"kawabou/pc/rw?rwtype=10&rwcd={rwcd}"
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
    bureau = river.areacd or (_bureau(river) if river.centre else "")
    return _four(river.position, bureau, river.rwcd)


@lru_cache(maxsize=2048)
def poster_resources(town: str) -> tuple[Resource, ...]:
    """The form's four, centred on a municipality."""
    return _four(names.point_in(town), _bureaus().get(town[:2], ""))


def _four(place: Position | None, bureau: str, rwcd: str = "") -> tuple[Resource, ...]:
    risk_line = f"TopViewMain?header&areacd={bureau}" if bureau else ""
    inundation = f"ShinsuiMap/Map/?x={place.longitude}&y={place.latitude}&z=13" if place else ""
    return (
        Resource("rain", _jma_map(place, "kaikotan", 8, "slmcs&slmcs_fcst&rasrf")),
        Resource("kawabou", f"https://www.river.go.jp/{_kawabou(place, rwcd)}"),
        Resource("risk_line", f"https://frl.river.go.jp/{risk_line}"),
        Resource("inundation", f"https://suiboumap.gsi.go.jp/{inundation}"),
    )


def other_resources(river: River) -> tuple[Resource, ...]:
    return (
        Resource("nowcast", _jma_map(river.position, "nowc", 10, "hrpns")),
        Resource("kikikuru", _jma_map(river.position, "risk", 10, "flood", "#elements:flood")),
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
