"""`${NAME}` in a setting, which keeps a secret out of the file."""

import os
import re
from typing import Any
from urllib.parse import quote

from site_builder.messages import _

VARIABLE = re.compile(r"\$\{(\w+)\}")


def expanded(key: str, value: Any, quoted: bool = False) -> Any:
    """The value with its variables read from the environment. Raises ValueError, whose text starts with the key."""

    def lookup(match: re.Match[str]) -> str:
        found = os.environ.get(match[1], "").strip()
        if not found:
            unset = _("{key} needs the environment variable {variable}, which is not set.", key=key, variable=match[1])
            raise ValueError(unset)
        return quote(found, safe=":") if quoted else found

    if isinstance(value, list):
        return [expanded(key, part) for part in value]
    return VARIABLE.sub(lookup, value) if isinstance(value, str) else value
