"""What a browser sent, and why it can be refused."""

import math
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from starlette.datastructures import UploadFile
from starlette.requests import Request

from site_builder.sources.config.toml import narrow
from site_builder.sources.file_names import composed
from site_builder.sources.text import printable
from site_builder.sources.typed_times import read_typed

_MOST_FIELDS = 3000
MOST_FILES = 12
_HELD_BYTES = 100_000_000
_HELD = "_held"  # `photo_held` names the upload that an earlier sending of the form had as `photo`.


class Problem(NamedTuple):
    text: str
    field: str = ""


class Refused(Exception):
    """Nothing was changed, and the form is shown again as it was typed."""

    def __init__(self, text: str, field: str = "", status: int = 422) -> None:
        super().__init__(text)
        self.problem, self.status = Problem(text, field), status


class NotFound(Exception):
    pass


class Upload(NamedTuple):
    key: str
    name: str  # As the sender called it, so never a path.
    data: bytes


class Uploads:
    """A browser cannot put a file back into a form, so the latest are held here for the next sending."""

    def __init__(self) -> None:
        self._held: dict[str, Upload] = {}

    def hold(self, name: str, data: bytes) -> Upload:
        name = composed(printable(name)).replace("\\", "/").rpartition("/")[2]
        upload = Upload(secrets.token_hex(12), name, data)
        self._held[upload.key] = upload
        while sum(len(held.data) for held in self._held.values()) > _HELD_BYTES:
            del self._held[next(iter(self._held))]
        return upload

    def get(self, key: str) -> Upload | None:
        return self._held.get(key)


@dataclass
class Form:
    values: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, list[Upload]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    lost_a_file: bool = False

    @classmethod
    def of(cls, values: Mapping[str, str | Iterable[str]]) -> "Form":
        return cls({name: [value] if isinstance(value, str) else list(value) for name, value in values.items()})

    def text(self, name: str) -> str:
        """A field as typed, with its line breaks."""
        return self.values[name][-1] if self.values.get(name) else ""

    def line(self, name: str) -> str:
        return " ".join(self.text(name).splitlines()).strip()

    def all(self, name: str) -> list[str]:
        return self.values.get(name, [])

    def set(self, name: str, *values: str) -> None:
        self.values[name] = list(values)

    def uploads(self, name: str) -> list[Upload]:
        return self.files.get(name, [])

    def upload(self, name: str) -> Upload | None:
        """A file that is newly chosen takes the place of one that was held."""
        return self.files[name][-1] if self.files.get(name) else None

    def count(self, name: str, least: int, most: int) -> int:
        """How many rows a part of the form has."""
        text = self.line(name)
        given = int(text) if text.isascii() and text.isdecimal() and len(text) < 6 else least
        return min(max(given, least), most)

    def number(self, name: str, label: str) -> float | None:
        """A field's number, or None if it is blank. A unit after the number is passed over."""
        text = str(narrow(self.line(name))).rstrip("hm時間ミリ ")
        if not self.line(name):
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e7:
            raise Refused(f"{label}の「{self.line(name)[:20]}」は数値として読めません。例：3.45", name)
        return value

    def time(self, name: str, label: str, near: datetime) -> datetime | None:
        """A field's time, or None if it is blank. What is left out, such as the date, is taken from `near`."""
        if not self.line(name):
            return None
        try:
            typed = read_typed(self.line(name))
            if typed and typed.has_time:
                return typed.near(near)
        except ValueError:
            pass
        raise Refused(f"{label}の「{self.line(name)[:30]}」は時刻として読めません。例：15:20、7/8 0:10", name)

    def problem(self, name: str) -> str:
        return " ".join(problem.text for problem in self.problems if problem.field == name)

    @property
    def digest(self) -> str:
        """The same for both sendings of a double click."""
        digest = sha256(repr(sorted(self.values.items())).encode())
        for name in sorted(self.files):
            for upload in self.files[name]:
                digest.update(upload.data)
        return digest.hexdigest()


def time_text(time: datetime | None) -> str:
    """A time as text, for a field that `Form.time` will read back."""
    return f"{time.month}/{time.day} {time:%H:%M}" if time else ""


def query_of(request: Request) -> Form:
    return Form.of({name: request.query_params.getlist(name) for name in request.query_params})


async def sent_form(request: Request, uploads: Uploads) -> Form:
    """The guard has limited the body's size already."""
    form = query_of(request)
    async with request.form(max_files=MOST_FILES, max_fields=_MOST_FIELDS, max_part_size=4_000_000) as sent:
        for name, value in sent.multi_items():
            if isinstance(value, UploadFile):
                if value.filename:
                    form.files.setdefault(name, []).append(uploads.hold(value.filename, await value.read()))
            elif not name.endswith(_HELD):
                form.values.setdefault(name, []).append(printable(value.replace("\r\n", "\n").replace("\r", "\n")))
            elif held := uploads.get(value):
                form.files.setdefault(name.removesuffix(_HELD), []).insert(0, held)
            else:
                form.lost_a_file = True
    return form
