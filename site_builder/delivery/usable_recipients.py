"""The recipients as they can be used: checked against the site, and made up from the last good file."""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from site_builder.delivery.outbox import DELIVERIES_FOLDER, private_folder
from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.messages import _, joined, listed
from site_builder.pipeline.report import Report
from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.recipients import (
    RECIPIENTS_FILE,
    Recipient,
    Roster,
    Route,
    parse_recipients,
    roster_of,
)
from site_builder.sources.config.settings import SETTINGS_FILE, Settings, read_settings
from site_builder.sources.config.toml import TOML_LIMIT
from site_builder.sources.text import read_text

_LAST_GOOD = "last-good-recipients.json"


def has_recipients(site: Path) -> bool:
    """A file of comments alone, as `init` writes it, counts as none. One that is empty or unreadable is a fault."""
    path = site / RECIPIENTS_FILE
    if not (path.exists() or path.is_symlink()):
        return False
    with suppress(InputError):
        lines = read_text(path, RECIPIENTS_FILE, TOML_LIMIT).splitlines()
        is_comment = [line.lstrip().startswith("#") for line in lines if line.strip()]
        # Where someone has been sent to before, comments may be all that a failed save has left.
        if is_comment and all(is_comment) and not (site / DELIVERIES_FOLDER).exists():
            return False
    return True


def _with_chat_checked(roster: Roster) -> Roster:
    for name, recipient in roster.recipients.items():
        if recipient.route is Route.APPRISE and not recipient.fault:
            from site_builder.delivery.channels.chat import chat_fault

            if fault := chat_fault(recipient.address):
                roster.recipients[name] = replace(recipient, fault=fault)
                roster.findings.append(Finding(RECIPIENTS_FILE, joined([name, fault], ": "), recipient.line))
    return roster


def read_roster(site: Path) -> Roster:
    """Raises if the file is missing, or unusable as a whole."""
    return _with_chat_checked(parse_recipients(read_text(site / RECIPIENTS_FILE, RECIPIENTS_FILE, TOML_LIMIT), site))


def working_roster(site: Path) -> Roster:
    """A slip in the file during a flood must not stop the warnings, even over a restart.

    Each entry's last good version is kept by itself, so that one standing fault does not leave the rest with none.
    """
    if not has_recipients(site):
        return Roster({}, [])
    try:
        roster = read_roster(site)
    except InputError as error:
        roster = Roster({}, [error.finding], frozenset({""}))
    if not all(finding.note for finding in roster.findings):
        for earlier in _last_good(site):
            if _is_broken(earlier, roster):
                roster.recipients[earlier.name] = earlier
    written = json.dumps([recipient.written for recipient in roster.recipients.values()], default=str)
    with suppress(OSError):  # Today's messages matter more than the copy.
        write_atomically(private_folder(site) / _LAST_GOOD, written.encode(), durable=True)
    return roster


def _last_good(site: Path) -> list[Recipient]:
    recipients: list[Recipient] = []
    with suppress(OSError, ValueError, TypeError, InputError):
        for written in json.loads((site / DELIVERIES_FOLDER / _LAST_GOOD).read_bytes()):
            recipients += _with_chat_checked(roster_of(written, site=site)).recipients.values()
    return recipients


def _is_broken(earlier: Recipient, roster: Roster) -> bool:
    """Whether a slip, and not the operator's wish, has changed this entry."""
    present = roster.recipients.get(earlier.name)
    if present is None:  # A misspelt heading or name hides whose entry it was.
        return earlier.name in roster.unread or "" in roster.unread
    if earlier.fault:
        return False
    has_lost_something = not set(earlier.places).issubset(present.places) or earlier.operator > present.operator
    has_nothing = not (present.places or present.operator)
    return bool(present.fault) or has_nothing or (has_lost_something and earlier.name in roster.unread)


def unserved(recipients: Collection[Recipient], report: Report, settings: Settings, places: Gazetteer) -> list[Finding]:
    """Each place that someone is waiting to hear of, and never would."""
    published = {*(river.code for river in report.rivers), *(town.code for town in report.towns)}
    findings = []
    for recipient in recipients:
        for code in sorted({*recipient.places} - published):
            if code not in places.towns and code not in places.areas:
                cause = _("{code} is in no table, river file or telegram. Is it mistyped?", code=code)
            elif settings.narrowed:
                key = "municipalities" if code in recipient.towns else "areas"
                cause = _(
                    "{code} is not on this site, so nothing would be sent. Add it to {key} in site.toml.",
                    code=code,
                    key=key,
                )
            else:
                continue  # It gets a page with its first telegram.
            findings.append(Finding(RECIPIENTS_FILE, joined([recipient.name, cause], ": "), recipient.line))
    return findings


def _beside_no_river(recipients: Collection[Recipient], report: Report) -> list[Finding]:
    """Half of Japan's municipalities have no designated river, and only weather warnings speak of them."""
    beside_a_river = {town.code for town in report.towns if town.sources}
    findings = []
    for recipient in recipients:
        if codes := sorted({*recipient.towns} - beside_a_river):
            advice = _(
                "no river of this site is known to reach {codes}, so nothing may ever be sent. Set warnings = true in"
                " site.toml for rain, landslides and storm surges.",
                codes=listed(codes),
            )
            findings.append(Finding(RECIPIENTS_FILE, joined([recipient.name, advice], ": "), recipient.line, note=True))
    return findings


def recipient_findings(site: Path, report: Report) -> list[Finding]:
    """The faults in recipients.toml, for `check`."""
    if not has_recipients(site):
        return []
    try:
        roster = read_roster(site)
    except InputError as error:
        return [error.finding]
    settings = read_settings(site)[0]
    findings = [*roster.findings, *unserved(roster.recipients.values(), report, settings, read_places(site)[0])]
    if not settings.warnings:
        findings += _beside_no_river(roster.recipients.values(), report)
    if roster.recipients and not settings.url:
        advice = _("set url, or messages will link to JMA's site and not to this one.")
        findings.append(Finding(SETTINGS_FILE, advice, note=True))
    return sorted(findings, key=lambda finding: (finding.path, finding.line))
