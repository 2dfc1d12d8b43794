"""An uploaded picture, made fit to publish: a phone's photo is far heavier than a reader's failing network allows."""

import base64
import io
import warnings
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from site_builder.findings import InputError
from site_builder.publish.headers import headers_of
from site_builder.sources.documents.pictures import PICTURE_LIMIT, PIXEL_LIMIT, read_picture
from site_builder.web.desk.screen import on_trial
from site_builder.web.desk.submission import Form, Refused

_SUFFIXES = {"JPEG": ".jpg", "MPO": ".jpg", "PNG": ".png", "GIF": ".gif", "WEBP": ".webp"}
_LONGEST_SIDE = 1600


class Photo(NamedTuple):
    name: str  # Made from its content, and never from what the sender called it.
    data: bytes

    @property
    def url(self) -> str:
        return data_url(self.name, self.data)


def data_url(name: str, data: bytes) -> str:
    return f"data:{headers_of(name).content_type};base64,{base64.b64encode(data).decode()}"


def photo_in(form: Form, field: str) -> Photo | None:
    upload = form.upload(field)
    if upload is None:
        return None
    fitted = fitted_photo(upload.data)
    if fitted is None:
        cause = f"JPEG、PNG、GIF、WebPのどれかで、{PIXEL_LIMIT // 10_000:,}万画素までのものを選んでください。"
        raise Refused(f"「{upload.name}」は画像として読めません。{cause}", field)
    data, suffix = fitted
    return Photo(f"{field}-{sha256(data).hexdigest()[:12]}{suffix}", data)


@lru_cache(maxsize=2)  # Once for the preview and once for saving.
def fitted_photo(data: bytes) -> tuple[bytes, str] | None:
    """The photo, made to fit, with its suffix. None if it is no picture."""
    try:
        with warnings.catch_warnings(action="ignore"):
            data, suffix = _shrunk(data)
    except Exception:  # Each decoder fails in its own way.
        return None
    with on_trial(data) as path:
        try:
            return read_picture(path, "").data, suffix
        except InputError:
            return None


def _shrunk(data: bytes) -> tuple[bytes, str]:
    from PIL import Image, ImageOps

    with Image.open(io.BytesIO(data), formats=("JPEG", "PNG", "GIF", "WEBP")) as image:
        suffix = _SUFFIXES[str(image.format)]
        if image.width * image.height > PIXEL_LIMIT:
            raise ValueError("too many pixels")
        if max(image.size) <= _LONGEST_SIDE and len(data) <= PICTURE_LIMIT:
            return data, suffix
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
        profile = image.info.get("icc_profile") if image.mode in ("RGB", "RGBA") else None
    saved = io.BytesIO()
    if suffix != ".jpg":  # A map or a logo keeps its sharp edges if it can.
        upright.save(saved, "PNG", icc_profile=profile)
        if saved.tell() <= PICTURE_LIMIT // 2:
            return saved.getvalue(), ".png"
        saved = io.BytesIO()
    on_white = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)
    on_white.convert("RGB").save(saved, "JPEG", quality=85, icc_profile=profile)
    return saved.getvalue(), ".jpg"
