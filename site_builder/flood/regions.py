"""JMA's forecast regions. A warning telegram speaks for one, which is a prefecture except in three of them."""

from bisect import bisect_right

NATIONWIDE = "010000"  # In a link it stands for JMA's head office, and not for Hokkaido.
_SOYA, _KAMIKAWA, _ABASHIRI, _TOKACHI = "011000", "012000", "013000", "014030"
_KUSHIRO, _IBURI, _ISHIKARI, _OSHIMA = "014100", "015000", "016000", "017000"
_AMAMI, _KAGOSHIMA = "460040", "460100"
_OKINAWA, _DAITO, _MIYAKO, _YAEYAMA = "471000", "472000", "473000", "474000"
# Municipalities are numbered district by district. Each region, with the numbers at which a run of its own starts.
_RUNS = {
    _SOYA: (214, 511),
    _KAMIKAWA: (204, 212, 220, 229, 452),
    _ABASHIRI: (208, 211, 219, 543),
    _TOKACHI: (207, 631),
    _KUSHIRO: (206, 223, 661),
    _IBURI: (205, 213, 230, 233, 571),
    _ISHIKARI: (0, 203, 209, 215, 222, 224, 231, 234, 303, 391),
    _OSHIMA: (202, 236, 331),
    _AMAMI: (222, 304, 523),
    _KAGOSHIMA: (0, 223, 392),
    _OKINAWA: (0, 208, 215, 359),
    _DAITO: (357,),
    _MIYAKO: (214, 375),
    _YAEYAMA: (207, 381),
}
_DIVIDED = {region[:2] for region in _RUNS}
# How the codes of a region and of its subdivisions start. The first match counts.
_PREFIXES = {
    _TOKACHI: ("01403",),
    _KUSHIRO: ("0141", "01401", "01402"),
    _AMAMI: ("46004",),
    _KAGOSHIMA: ("4601", "46001", "46002", "46003"),
}


def _starts() -> list[tuple[str, str]]:
    starts = []
    for region, numbers in _RUNS.items():
        starts += [(f"{region[:2]}{number:03}", region) for number in numbers]
    return sorted(starts)


_STARTS = _starts()


def region_of(area: str) -> str:
    """The region of a municipality or a part of one."""
    if area[:2] not in _DIVIDED:
        return f"{area[:2]}0000"
    return _STARTS[bisect_right(_STARTS, area[:5], key=lambda start: start[0]) - 1][1]


def region_around(code: str) -> str:
    """The region of a region's or a subdivision's code. Failing that, its prefecture's two digits, or nothing."""
    if len(code) == 6 and code[:2] not in _DIVIDED:
        return f"{code[:2]}0000"
    for region in _RUNS:
        if code.startswith(_PREFIXES.get(region, region[:3])):
            return region
    return code[:2]


def is_within(area: str, region: str) -> bool:
    """`region` is as `region_around` gives it."""
    return region_of(area).startswith(region)
