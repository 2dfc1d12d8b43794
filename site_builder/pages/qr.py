"""QR codes, as compact SVG."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qrcode import QRCode

_QUIET_ZONE = 4
_PITCH = 200  # Between the codes of a sheet. The largest QR code is 177 modules wide.
_AT_A_TIME = 10

# A code's size with its quiet zone, and the path of its dark modules. Plain values, since it outlasts upgrades.
Drawing = tuple[int, str]


def draw_code(url: str) -> Drawing:
    """Draws a QR code.

    That takes a millisecond or two, so a build keeps the result: see pipeline/stages/qr_codes.py.
    """
    code = _code_of(url, _version_for(len(url.encode())))
    code.make(fit=False)
    matrix = code.get_matrix()
    path = []
    for y, modules in enumerate(matrix):
        row = bytes(modules).rstrip(b"\0")
        path.append(f"M{_QUIET_ZONE} {y + _QUIET_ZONE}.5")
        path += [_strokes(row[x : x + _AT_A_TIME]) for x in range(0, len(row), _AT_A_TIME)]
    return len(matrix) + 2 * _QUIET_ZONE, "".join(path)


def _code_of(text: str, version: int | None) -> "QRCode[Any]":
    import qrcode

    # Choosing the best of the eight masks takes nine tenths of the time, and any of them scans.
    code = qrcode.QRCode(version, error_correction=qrcode.ERROR_CORRECT_L, border=0, mask_pattern=2)
    code.add_data(text, optimize=0)
    return code


@cache
def _version_for(size: int) -> int:
    """The smallest code that holds so many bytes. To find it for each URL would encode each twice."""
    return _code_of("a" * size, None).best_fit()


@cache
def _strokes(modules: bytes) -> str:
    """Cached, since a national site has ten million modules and these stretches of them are only two thousand."""
    steps = []
    for dark, run in groupby(modules):
        length = len(list(run))
        steps.append(f"h{length}" if dark else f"m{length} 0")
    return "".join(steps)


def _paths(size: int, strokes: str) -> str:
    return f'<path fill="#fff" d="M0 0h{size}v{size}H0z"/><path stroke="#000" d="{strokes}"/>'


def _svg(size: int, content: str) -> bytes:
    start = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size} {size}" shape-rendering="crispEdges">'
    return f"{start}{content}</svg>".encode()


def qr_svg(url: str, drawing_of: Callable[[str], Drawing] = draw_code) -> bytes:
    size, strokes = drawing_of(url)
    return _svg(size, _paths(size, strokes))


def qr_sheet(urls: Iterable[str], drawing_of: Callable[[str], Drawing] = draw_code) -> bytes:
    """Several codes in one file. Its address with `#q0` shows the first, and so on."""
    parts = []
    for index, url in enumerate(urls):
        size, strokes = drawing_of(url)
        top = index * _PITCH
        parts.append(f'<view id="q{index}" viewBox="0 {top} {size} {size}"/>')
        parts.append(f'<g transform="translate(0 {top})">{_paths(size, strokes)}</g>')
    return _svg(_PITCH, "".join(parts))
