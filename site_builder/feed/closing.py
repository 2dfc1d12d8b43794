"""`close`: the operator's recorded word that a flood is over, or that a missing telegram is given up."""

from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from site_builder.findings import InputError
from site_builder.flood.clock import iso
from site_builder.flood.records import Closure
from site_builder.flood.situation import Situation
from site_builder.flood.state import UNCONFIRMED_AFTER, turns_at
from site_builder.flood.verdict import State
from site_builder.messages import _, listed
from site_builder.pipeline.lookup import Lookup
from site_builder.pipeline.records import unplaced_missing
from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.settings import SETTINGS_FILE, read_settings
from site_builder.sources.config.toml import narrow
from site_builder.sources.rivers.feed_names import areas_called
from site_builder.sources.telegram.records import NO_RIVER, REASON_LIMIT, closure_name, closure_subject, closure_toml
from site_builder.sources.text import printable


class Closed(NamedTuple):
    subject: str  # In words.
    path: Path


def close(site: Path, wanted: str, reason: str, operator: str = "", now: datetime | None = None) -> Closed:
    """`wanted` is a river, or a missing telegram whose river cannot be told."""
    settings = read_settings(site)[0]
    now = settings.clock(now)
    reason, operator = _one_line(reason), _one_line(operator or settings.operator)
    if not 0 < len(reason) <= REASON_LIMIT:
        advice = _("say how you know, in 1 to {limit} characters. The public reads it.", limit=REASON_LIMIT)
        raise InputError("--reason", advice)
    if not operator:
        raise InputError(SETTINGS_FILE, _("the page must say who closed it. Set `operator`, or give --operator."))
    closure = Closure("", now, operator, reason)
    lookup = Lookup(site)
    lookup.look()
    telegram = wanted.removesuffix(".xml")
    subject: str
    if telegram in unplaced_missing(site, lookup.inventory):
        subject, name = _("telegram {name}", name=telegram), closure_name(NO_RIVER, telegram)
    else:
        situation = lookup.situation(_area_of(lookup, wanted), now)
        subject = f"{situation.names.name} ({situation.river.code})"
        if refusal := _refusal(situation):
            raise InputError(subject, _("cannot be closed: {refusal}.", refusal=refusal))
        if current := situation.timeline.current:
            closure = closure._replace(stamp=current.bulletin.stamp)
        name = closure_name(situation.river.code, closure_subject(closure))
    write_atomically(site / name, closure_toml(closure), durable=True)
    return Closed(subject, site / name)


def _one_line(text: str) -> str:
    return printable(" ".join(text.splitlines())).strip()


def _area_of(lookup: Lookup, wanted: str) -> str:
    code = str(narrow(wanted))
    if code in lookup.areas:
        return code
    known = lookup.known_areas()
    areas = areas_called(wanted, {area: known[area] for area in lookup.areas}) or lookup.areas_filed_as(code)
    if len(areas) > 1:
        raise InputError(wanted, _("several rivers have this name. Give one's code: {codes}.", codes=listed(areas)))
    if not areas:
        raise InputError(
            wanted, _("this site has no such river. Give its name or its 12-digit code, as `health` does.")
        )
    return areas[0]


def _refusal(situation: Situation) -> str:
    """Why the river cannot be closed.

    Only silence can be closed: what the issuers have said lately is theirs to end.
    """
    current, state = situation.timeline.current, situation.standing.state
    if situation.lost:
        return _("its stored telegrams cannot be reached. Restore content/bulletins first")
    if current and state is State.IN_FORCE:
        return _(
            "its bulletin of {issued} is in force. If no other follows, it becomes unconfirmed at {turns}",
            issued=iso(current.bulletin.issued_at),
            turns=iso(turns_at(current.bulletin)),
        )
    unseen = [*situation.unread, *(telegram.sent_at for telegram in situation.awaited)]
    for sent_at in unseen:
        if sent_at is None:
            return _("one of its files cannot be read and shows no time. `kawaraban check` names it: mend or remove it")
        if situation.now < sent_at + UNCONFIRMED_AFTER:
            return _(
                "a telegram sent at {sent} is missing or unreadable, and may be a warning. Save a copy under "
                "content/bulletins, or wait until {until}",
                sent=iso(sent_at),
                until=iso(sent_at + UNCONFIRMED_AFTER),
            )
    if unseen or state in (State.UNCONFIRMED, State.CANCELLED):
        return ""
    if situation.closure:
        return _("it was already closed at {time}", time=iso(situation.closure.at))
    return _("nothing is in force there, and no telegram is missing")
