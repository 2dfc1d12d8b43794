"""The recipients as they can be used: checked against the site, and made up from the last good file."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from site_builder.delivery.outbox import DELIVERIES_FOLDER, private_folder
from site_builder.flood.places import Gazetteer
from site_builder.messages import _, joined
from site_builder.pipeline.report import Report
from site_builder.publish.atomic import write_atomically
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.places import read_places
from site_builder.sources.recipients import RECIPIENTS_FILE, Recipient, Roster, Route, parse_recipients
from site_builder.sources.settings import SETTINGS_FILE, Settings, read_settings
from site_builder.sources.text import read_text
from site_builder.sources.toml import TOML_LIMIT

_LAST_GOOD = "last-good-recipients.toml"


def has_recipients(site: Path) -> bool:
    path = site / RECIPIENTS_FILE
    return path.exists() or path.is_symlink()


def _parsed(text: str) -> Roster:
    roster = parse_recipients(text)
    for name, recipient in roster.recipients.items():
        if recipient.route is Route.APPRISE and not recipient.fault:
            from site_builder.delivery.chat import chat_fault

            if fault := chat_fault(recipient.address):
                roster.recipients[name] = replace(recipient, fault=fault)
                roster.findings.append(Finding(RECIPIENTS_FILE, joined([name, fault], ": "), recipient.line))
    return roster


def read_roster(site: Path) -> Roster:
    """Raises if the file is missing, or unusable as a whole."""
    return _parsed(read_text(site / RECIPIENTS_FILE, RECIPIENTS_FILE, TOML_LIMIT))


def working_roster(site: Path) -> Roster:
    """A slip in the file during a flood must not stop the warnings, even over a restart."""
    if not has_recipients(site):
        return Roster({}, [])
    try:
        text = read_text(site / RECIPIENTS_FILE, RECIPIENTS_FILE, TOML_LIMIT)
        roster = _parsed(text)
    except InputError as error:
        text, roster = "", Roster({}, [error.finding], frozenset({""}))
    if all(finding.note for finding in roster.findings):
        write_atomically(private_folder(site) / _LAST_GOOD, text.encode(), durable=True)
        return roster
    last_good = {}
    with suppress(InputError):
        last_good = _parsed(read_text(site / DELIVERIES_FOLDER / _LAST_GOOD, _LAST_GOOD, TOML_LIMIT)).recipients
    # A misspelt heading or name hides whose entry it was.
    anyone_may_be_unread = "" in roster.unread or not roster.recipients
    for name, earlier in last_good.items():
        present = roster.recipients.get(name)
        if present is None:
            is_broken = anyone_may_be_unread or name in roster.unread
        else:
            is_broken = bool(present.fault or not (present.places or present.operator)) and not earlier.fault
        if is_broken:
            roster.recipients[name] = earlier
    return roster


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


def recipient_findings(site: Path, report: Report) -> list[Finding]:
    """For `check`."""
    if not has_recipients(site):
        return []
    try:
        roster = read_roster(site)
    except InputError as error:
        return [error.finding]
    settings = read_settings(site)[0]
    findings = [*roster.findings, *unserved(roster.recipients.values(), report, settings, read_places(site)[0])]
    if roster.recipients and not settings.url:
        advice = _("set url, or messages will link to JMA's site and not to this one.")
        findings.append(Finding(SETTINGS_FILE, advice, note=True))
    return sorted(findings, key=lambda finding: (finding.path, finding.line))
