"""A telegram on disk, with what is stored beside it because the XML cannot carry it."""

from dataclasses import replace
from pathlib import Path

from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.sources.config.toml import TOML_LIMIT, parse_toml
from site_builder.sources.telegram.envelope import TELEGRAM_LIMIT
from site_builder.sources.telegram.head import parse_telegram
from site_builder.sources.text import read_bytes, read_text

BULLETINS_FOLDER = "content/bulletins"
# Kinds that a browser shows and never runs.
ATTACHMENT_SUFFIXES = (".pdf", ".png", ".jpg", ".jpeg", ".gif")


def sidecar_path(telegram: Path) -> Path:
    return telegram.with_suffix(".toml")


def attachments_folder(telegram: Path) -> Path:
    return telegram.with_suffix(".files")


def read_telegram(path: Path, name: str, places: Gazetteer) -> Bulletin:
    bulletin = parse_telegram(read_bytes(path, name, TELEGRAM_LIMIT), name, places)
    sidecar = sidecar_path(path)
    if not sidecar.exists():
        return bulletin
    try:
        extras = parse_toml(read_text(sidecar, sidecar.name, TOML_LIMIT), sidecar.name)
    except InputError as error:
        return replace(bulletin, damaged=(*bulletin.damaged, str(error)))
    listed = extras.get("attachments")
    attachments, damaged = [], list(bulletin.damaged)
    for file in map(str, listed) if isinstance(listed, list) else ():
        plain = file == Path(file).name and "\\" not in file and file.isprintable() and not file.startswith(".")
        if plain and file.lower().endswith(ATTACHMENT_SUFFIXES) and (attachments_folder(path) / file).is_file():
            attachments.append(file)
        else:
            damaged.append(
                _(
                    "{name}: attachment {file!r} is not a PDF or picture in {stem}.files",
                    name=sidecar.name,
                    file=file,
                    stem=path.stem,
                )
            )
    extraordinary = extras.get("extraordinary") is True
    return replace(bulletin, extraordinary=extraordinary, attachments=tuple(attachments), damaged=tuple(damaged))
