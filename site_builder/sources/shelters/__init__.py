"""Lists of places to evacuate to, and the files in which a site keeps them and their states."""

import re
from functools import lru_cache

SHELTERS_FOLDER = "content/shelters"
_KEPT_FILE = re.compile(rf"{SHELTERS_FOLDER}/([0-9]{{7}})\.(?:json|states\.toml)")


def list_file(town: str) -> str:
    return f"{SHELTERS_FOLDER}/{town}.json"


def states_file(town: str) -> str:
    return f"{SHELTERS_FOLDER}/{town}.states.toml"


@lru_cache(maxsize=4096)
def town_of_file(name: str) -> str | None:
    """The municipality whose list or states a site's file holds."""
    match = _KEPT_FILE.fullmatch(name)
    return match[1] if match else None
