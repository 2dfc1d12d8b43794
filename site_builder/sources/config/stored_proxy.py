"""The proxy that was typed at the desk. Every library that we connect with reads its proxy from the environment."""

import os
from contextlib import suppress
from pathlib import Path

from site_builder.findings import InputError
from site_builder.sources.config.secrets_store import read_secrets

_PROXY_VARIABLES = ("https_proxy", "http_proxy", "all_proxy")
_THIS_MACHINE = "localhost,127.0.0.1"
_replaced: dict[str, str | None] = {}  # What each variable that was set here held before.


def has_proxy_in_environment() -> bool:
    """Whether this process was started with a proxy of its own."""
    return not _replaced and any(value for name, value in os.environ.items() if name.lower() in _PROXY_VARIABLES)


def use_stored_proxy(site: Path) -> None:
    """Sets the stored proxy for this process and those that it starts, in place of any that an earlier call set.

    The environment wins.
    """
    _restore_environment()
    if has_proxy_in_environment():
        return
    with suppress(InputError):  # Whatever needs a key or a password reports a store that cannot be read.
        stored = read_secrets(site)
        if stored.proxy:
            direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or _THIS_MACHINE
            direct = ",".join(filter(None, (direct, stored.no_proxy)))
            # In lower case, which the libraries prefer where both are set.
            for name, value in {"https_proxy": stored.proxy, "http_proxy": stored.proxy, "no_proxy": direct}.items():
                _replaced[name] = os.environ.get(name)
                os.environ[name] = value


def _restore_environment() -> None:
    while _replaced:
        name, value = _replaced.popitem()
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
