"""QR codes, as compact SVG."""

from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import groupby

_QUIET_ZONE = 4
_PITCH = 200  # Between the codes of a sheet. The largest QR code is 177 modules wide.
_AT_A_TIME = 10


@cache
def _strokes(modules: bytes) -> str:
    """Cached, since a national site has ten million modules and these stretches of them are only two thousand."""
    steps = []
    for light, run in groupby(modules):
        length = len(list(run))
        steps.append(f"m{length} 0" if light else f"h{length}")
    return "".join(steps)


def _drawn(url: str, top: int) -> tuple[int, str]:
    """Its size with the quiet zone, and its paths."""
    import zxingcpp

    # Choosing the best of the eight masks takes five sixths of the time, and any of them scans.
    code = zxingcpp.create_barcode(url, zxingcpp.BarcodeFormat.QRCode, ec_level="L", data_mask=2)
    image = code.to_image(add_quiet_zones=False)
    width = image.shape[0]
    modules = bytes(image)  # type: ignore[call-overload]  # Its stubs omit the buffer protocol.
    path = []
    for y in range(width):
        row = modules[y * width : (y + 1) * width].rstrip(b"\xff")
        path.append(f"M{_QUIET_ZONE} {top + y + _QUIET_ZONE}.5")
        path += [_strokes(row[x : x + _AT_A_TIME]) for x in range(0, len(row), _AT_A_TIME)]
    size = width + 2 * _QUIET_ZONE
    return size, f'<path fill="#fff" d="M0 {top}h{size}v{size}H0z"/><path stroke="#000" d="{"".join(path)}"/>'


def _svg(size: int, content: str) -> bytes:
    start = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}" shape-rendering="crispEdges">'
    return f"{start}{content}</svg>".encode()


@lru_cache(maxsize=2048)
def qr_svg(url: str) -> bytes:
    return _svg(*_drawn(url, 0))


def qr_sheet(urls: Iterable[str]) -> bytes:
    """Several codes in one file. Its address with `#q0` shows the first, and so on."""
    parts = []
    for index, url in enumerate(urls):
        size, paths = _drawn(url, index * _PITCH)
        parts.append(f'<view id="q{index}" viewBox="0 {index * _PITCH} {size} {size}"/>{paths}')
    return _svg(_PITCH, "".join(parts))
