"""Pictures as they are published: drawn anew from their pixels, so that no position, device or name goes with them."""

import io
import warnings
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.sources.text import read_bytes

if TYPE_CHECKING:
    from PIL.Image import Image

PICTURE_LIMIT = 2_000_000
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp")
PIXEL_LIMIT = 50_000_000  # Over all of an animation's frames.
FRAME_LIMIT = 300
_FORMATS = ("JPEG", "PNG", "GIF", "WEBP")
_PLACEHOLDER_LIMIT = 200
_QUALITY = 85


class Picture(NamedTuple):
    data: bytes
    findings: tuple[Finding, ...] = ()


class _TooLarge(Exception):
    pass


def read_picture(path: Path, name: str) -> Picture:
    data = read_bytes(path, name, PICTURE_LIMIT)
    if _is_placeholder(data):
        return Picture(
            data, (Finding(name, _("is a line of text and not a picture, so it will not show."), note=True),)
        )
    try:
        return Picture(_cleaned(data))
    except _TooLarge:
        cause = _(
            "is too large: the limit is {pixels:,} pixels in all, and {frames} frames.",
            pixels=PIXEL_LIMIT,
            frames=FRAME_LIMIT,
        )
        raise InputError(name, cause) from None
    except Exception as error:  # Each decoder fails in its own way, and no picture may hold back a bulletin.
        cause = _("is damaged, or is not a PNG, JPEG, GIF or WebP picture. Open it and save it again as one of those.")
        raise InputError(name, cause) from error


@lru_cache(maxsize=32)  # Once for its address and once for its bytes, and again whenever its text is saved.
def _cleaned(data: bytes) -> bytes:
    from PIL import Image

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of damaged metadata, which is dropped, and of size, which is checked.
        try:
            with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
                return _redrawn(image, data)
        except Image.DecompressionBombError:
            raise _TooLarge from None


def _is_placeholder(data: bytes) -> bool:
    """A word or two under a picture's name has no metadata to lose."""
    return 0 < len(data) <= _PLACEHOLDER_LIMIT and data.isascii() and data.decode().strip().isprintable()


def _redrawn(image: "Image", data: bytes) -> bytes:
    # A phone's JPEG can hold further pictures, such as a depth map, each with metadata of its own.
    kind = "JPEG" if image.format == "MPO" else str(image.format)
    count = 1 if kind == "JPEG" else getattr(image, "n_frames", 1)
    if count > FRAME_LIMIT:
        raise _TooLarge
    options = _encoding(kind, data)
    if "loop" in image.info:
        options["loop"] = image.info["loop"]
    frames, durations = [], []
    for index in range(count):
        image.seek(index)
        if image.width * image.height * count > PIXEL_LIMIT:
            raise _TooLarge
        frames.append(_pixels(image))
        durations.append(image.info.get("duration", 0))
    if count > 1:
        options |= {"save_all": True, "append_images": frames[1:], "duration": durations}
        if kind == "GIF" and frames[-1].has_transparency_data:
            options["disposal"] = 2  # The frames are whole, so the last must not show through the next.
    saved = io.BytesIO()
    frames[0].save(saved, kind, **options)
    return saved.getvalue()


def _encoding(kind: str, data: bytes) -> dict[str, Any]:
    if kind == "JPEG":
        return {"quality": _QUALITY, "optimize": True}
    if kind == "WEBP":
        return {"quality": _QUALITY, "lossless": b"VP8L" in data}
    return {}


def _pixels(image: "Image") -> "Image":
    """The present frame, the right way up, with nothing that an encoder would copy but its transparency."""
    from PIL import ImageOps

    frame = ImageOps.exif_transpose(image)
    assert frame is not None
    transparency = frame.info.get("transparency")
    if profile := image.info.get("icc_profile"):
        frame = _in_srgb(frame, profile)
    frame.info = {} if transparency is None else {"transparency": transparency}
    return frame


def _in_srgb(frame: "Image", profile: bytes) -> "Image":
    """A profile names the device, so it goes too, and a picture without one is taken for sRGB."""
    from PIL import ImageCms

    if frame.mode not in ("RGB", "RGBA", "CMYK"):
        return frame
    mode = "RGBA" if frame.mode == "RGBA" else "RGB"
    try:
        own = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        return ImageCms.profileToProfile(frame, own, ImageCms.createProfile("sRGB"), outputMode=mode) or frame
    except (OSError, ImageCms.PyCMSError):
        return frame
