"""`health`: judges a published site by its heartbeat, as a reader's browser does."""

import json
from contextlib import closing
from datetime import datetime
from pathlib import Path

from site_builder import addresses
from site_builder.live.http import Fetcher, FetchError
from site_builder.pages.heartbeat import STATUS_PATH
from site_builder.publish.target import DeployError, open_target

_LIMIT = 1_000_000
_CLOCKS_MAY_DIFFER = 60  # Seconds, between the publisher and this machine.


def _heartbeat(address: str) -> bytes:
    base = address.removesuffix(STATUS_PATH).removesuffix(addresses.HOME).rstrip("/")
    if base.startswith(("http://", "https://")):
        with closing(Fetcher()) as fetcher:
            return fetcher.get(f"{base}/{STATUS_PATH}", _LIMIT).body or b""
    stored = open_target(base if "://" in base else str(Path(base))).get(STATUS_PATH)
    if stored is None:
        raise DeployError(f"there is no {STATUS_PATH}")
    return stored.data


def health(address: str, now: datetime, minutes: float | None = None) -> tuple[bool, str]:
    """Whether the site is well, and one line that says why."""
    try:
        status = json.loads(_heartbeat(address))
        following = status.get("following") or status["checked_at"]
        stamp = status["checked_at"] if following else status["built_at"]
        age = (now - datetime.fromisoformat(stamp)).total_seconds() if stamp else None
        limit = minutes * 60 if minutes else float(status["stale_after_seconds"])
        problems = [str(problem) for problem in status["problems"]]
    except (FetchError, DeployError, OSError) as error:
        return False, f"the heartbeat cannot be had: {error}"
    except (ValueError, KeyError, TypeError, AttributeError):
        return False, f"{STATUS_PATH} is not a heartbeat"
    if status.get("incomplete"):
        problems.insert(0, "something is known to be missing")
    if age is None:
        return False, "; ".join(["the source has never been checked", *problems])
    event = "the source was checked" if following else "built"
    ages = not status.get("pinned")
    if ages and age < -_CLOCKS_MAY_DIFFER:
        return False, "; ".join([f"{event} {-age / 60:.0f} minutes in the future, so a clock is wrong", *problems])
    line = f"{event} {max(age, 0) / 60:.0f} minutes ago" if ages else "its clock is pinned, so it never ages"
    if ages and age > limit:
        return False, "; ".join([f"{line}, and the limit is {limit / 60:g}", *problems])
    return not problems, "; ".join([line, *problems])
