"""`${NAME}` in a setting, which keeps a secret out of the file."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.config.secrets_store import read_secrets

VARIABLE = re.compile(r"\$\{(\w+)\}")


def expanded(key: str, value: Any, quoted: bool = False, site: Path | None = None) -> Any:
    """The value with its variables read from the environment, or else from what was typed at the desk of `site`.

    Raises ValueError, whose text starts with the key.
    """

    def lookup(match: re.Match[str]) -> str:
        found = os.environ.get(match[1], "").strip() or _stored(key, match[1], site)
        if not found:
            unset = _("{key} needs the environment variable {variable}, which is not set.", key=key, variable=match[1])
            raise ValueError(unset)
        return quote(found, safe=":") if quoted else found

    if isinstance(value, list):
        return [expanded(key, part, site=site) for part in value]
    return VARIABLE.sub(lookup, value) if isinstance(value, str) else value


def _stored(key: str, variable: str, site: Path | None) -> str:
    try:
        return read_secrets(site).variables.get(variable, "") if site else ""
    except InputError as error:
        raise ValueError(_("{key} needs a stored secret: {error}", key=key, error=error)) from None
