"""`health`: judges a published site by its heartbeat, as a reader's browser does."""

import json
from contextlib import closing
from datetime import datetime
from pathlib import Path

from site_builder import addresses
from site_builder.messages import _, joined
from site_builder.network.http import Fetcher, FetchError
from site_builder.publish.storage import DeployError
from site_builder.publish.target import open_target
from site_builder.sources.config.secrets_store import bucket_access

_LIMIT = 1_000_000
_CLOCKS_MAY_DIFFER = 60  # Seconds, between the publisher and this machine.


def _heartbeat(address: str, site: Path | None) -> bytes:
    base = address.removesuffix(addresses.STATUS).removesuffix(addresses.HOME).rstrip("/")
    if base.startswith(("http://", "https://")):
        with closing(Fetcher()) as fetcher:
            return fetcher.get(f"{base}/{addresses.STATUS}", _LIMIT).body or b""
    stored = open_target(base if "://" in base else str(Path(base)), bucket_access(site, base)).get(addresses.STATUS)
    if stored is None:
        raise DeployError(_("there is no {file}", file=addresses.STATUS))
    return stored.data


def health(address: str, now: datetime, minutes: float | None = None, site: Path | None = None) -> tuple[bool, str]:
    """Whether the site is well, and one line that says why. `site` may hold the keys of a bucket."""
    try:
        status = json.loads(_heartbeat(address, site))
        following = status.get("following") or status["checked_at"]
        stamp = status["checked_at"] if following else status["built_at"]
        age = (now - datetime.fromisoformat(stamp)).total_seconds() if stamp else None
        limit = minutes * 60 if minutes else float(status["stale_after_seconds"])
        problems = [str(problem) for problem in status["problems"]]
    except (FetchError, DeployError, OSError) as error:
        return False, _("the heartbeat cannot be had: {error}", error=error)
    except (ValueError, KeyError, TypeError, AttributeError):
        return False, _("{file} is not a heartbeat", file=addresses.STATUS)
    if status.get("incomplete"):
        problems.insert(0, _("something is known to be missing"))
    if age is None:
        return False, _with(_("the source has never been checked"), problems)
    event = _("the source was checked") if following else _("built")
    ages = not status.get("pinned")
    if ages and age < -_CLOCKS_MAY_DIFFER:
        ahead = _("{event} {minutes:.0f} minutes in the future, so a clock is wrong", event=event, minutes=-age / 60)
        return False, _with(ahead, problems)
    if ages:
        line = _("{event} {minutes:.0f} minutes ago", event=event, minutes=max(age, 0) / 60)
    else:
        line = _("its clock is pinned, so it never ages")
    if ages and age > limit:
        overdue = _("{age}, and the limit is {minutes:g}", age=line, minutes=limit / 60)
        return False, _with(overdue, problems)
    return not problems, _with(line, problems)


def _with(line: str, problems: list[str]) -> str:
    return joined([line, *problems], _("; "))
