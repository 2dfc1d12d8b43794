"""A draft as a file: finding it, rewording it, and putting it away."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import tomlkit

from site_builder.drafting.compose import propose
from site_builder.drafting.draft_file import Draft, DraftFault, read_draft
from site_builder.drafting.river_office import DRAFTS_FOLDER, RiverOffice, open_office
from site_builder.flood.places import AREA_CODE
from site_builder.messages import JAPANESE, translate
from site_builder.sources.config.toml import TOML_LIMIT
from site_builder.sources.text import read_text
from site_builder.web.desk.safe_saving import names_in, one_of, toml_document, version_of
from site_builder.web.desk.screen import Desk, on_trial
from site_builder.web.desk.submission import Form, NotFound, Refused

_DISCARDED = ".discarded"


class Opened(NamedTuple):
    file: str  # From the site's top.
    path: Path
    version: str
    draft: Draft
    office: RiverOffice


class Wording(NamedTuple):
    """What an editor may rewrite. None leaves it as it is, and an empty text gives it back to the proposal."""

    headline: str | None
    notice: str | None
    texts: Mapping[str, str]  # By station.


def office_of(desk: Desk, form: Form) -> RiverOffice:
    if not AREA_CODE.fullmatch(form.line("river")):
        raise NotFound
    return open_office(desk.site, form.line("river"))


def draft_names(desk: Desk) -> list[str]:
    files = map(PurePosixPath, names_in(desk.site, DRAFTS_FOLDER, (".toml",)))
    return [file.name for file in files if str(file.parent) == DRAFTS_FOLDER]


def open_draft(desk: Desk, name: str) -> Opened:
    file = f"{DRAFTS_FOLDER}/{one_of(name, draft_names(desk))}"
    version = version_of(desk.site, file)
    draft = read_draft(desk.site / file, file)
    return Opened(file, desk.site / file, version, draft, open_office(desk.site, draft.river))


def reworded(path: Path, wording: Wording) -> str:
    """The file's text with this wording, and with its comments."""
    document: Any = toml_document(read_text(path, path.name, TOML_LIMIT))
    if document is None:
        raise Refused(f"{path.name} の書き方が特殊なため、この画面では文を書き換えられません。")
    for key, text in (("headline", wording.headline), ("notice", wording.notice)):
        if text is not None:
            document[key] = text
    for station in document["stations"]:
        if station["name"] in wording.texts:
            station["text"] = wording.texts[station["name"]]
    return tomlkit.dumps(document)


def require_sound(text: str, office: RiverOffice, now: datetime) -> None:
    try:
        with on_trial(text.encode()) as path:
            propose(office, read_draft(path, "文案"), now)
    except DraftFault as fault:
        raise Refused(translate(fault.args[0], JAPANESE), "wording") from None


def put_away(path: Path) -> None:
    """Out of every list, and still on the disk."""
    folder = path.parent / _DISCARDED
    folder.mkdir(exist_ok=True)
    path.rename(folder / f"{path.stem}-{secrets.token_hex(3)}{path.suffix}")
