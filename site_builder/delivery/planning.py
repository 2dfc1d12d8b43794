"""Turns a build into messages in the outbox."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from site_builder import addresses
from site_builder.delivery.changed_routes import rerouting
from site_builder.delivery.outbox import Addressee, Outbox, addressee
from site_builder.delivery.rules.changes import changes
from site_builder.delivery.rules.news import Circumstances, News, NewsKind
from site_builder.delivery.rules.places import FollowedPlace, absent_place, river_place, town_place
from site_builder.delivery.rules.told import decoded
from site_builder.delivery.wording.body import letter_of
from site_builder.delivery.wording.letters import Letter
from site_builder.flood.dangers import DangerKind
from site_builder.flood.places import Gazetteer
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pages.exports.municipality_json import municipality_json
from site_builder.pipeline.report import Report
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.sources.config.recipients import Recipient
from site_builder.sources.config.settings import Settings


class Look(NamedTuple):
    """One build, as its watcher saw it."""

    report: Report
    settings: Settings
    feed: FeedStatus
    now: datetime

    @property
    def informed_at(self) -> datetime | None:
        """When it last had everything that there was to have."""
        return self.feed.checked_at if self.feed.following else self.now


class _Message(NamedTuple):
    event: str
    letter: Letter
    digest: str
    told: str


def addressee_of(recipient: Recipient, settings: Settings) -> Addressee:
    return addressee(recipient.name, recipient.route.value, settings.drill)


def audience(recipients: Collection[Recipient], settings: Settings) -> list[Recipient]:
    return [recipient for recipient in recipients if recipient.drill or not settings.drill]


def moment_of(outbox: Outbox, look: Look, machine: str, interval: float, restarted: bool) -> Circumstances:
    """An outage is a restart, or a gap long enough for the site to have gone stale."""
    last = outbox.fact("informed_at")
    if look.informed_at:
        outbox.note("informed_at", look.informed_at.timestamp())
    longest = max(timedelta(minutes=look.settings.stale_after_minutes).total_seconds(), interval * 2)
    after_outage = restarted or last is None or look.now.timestamp() - last > longest
    return Circumstances(look.now, machine, after_outage, settling=last is None)


def _event(place: FollowedPlace, news: News) -> str:
    """Names the news by what the telegrams say, so that any machine gives it the same id."""
    if news.kind is NewsKind.BULLETIN:
        return news.events[0].token
    if news.kind is NewsKind.ALERT:
        return " ".join(dict.fromkeys(alert.stamp for alert in news.alerts))
    latest = place.events[-1].token if place.events else ""
    confirmed = "confirmed" if news.kind is NewsKind.CONFIRMED else ""
    # An order has no telegram to be named by.
    orders = [
        (each.key, each.step.value, each.state.level, each.state.detail, each.state.districts)
        for each in news.changes
        if each.state.kind == DangerKind.ORDER
    ]
    ordered = sha256(repr(orders).encode()).hexdigest()[:8] if orders else ""
    return " ".join(filter(None, (latest, news.after.said, *news.after.doubts, confirmed, ordered)))


class Planner:
    """Works out the messages for one build.

    Recipients who know the same are owed the same, which is worked out once.
    """

    def __init__(self, site: Path, outbox: Outbox, look: Look, moment: Circumstances, gazetteer: Gazetteer) -> None:
        self._site, self._outbox, self._look, self._moment, self._gazetteer = site, outbox, look, moment, gazetteer
        self._rivers = {river.code: river for river in look.report.rivers}
        self._towns = {town.code: town for town in look.report.towns}
        self._owed: dict[tuple[str, str | None, int, bool], tuple[list[_Message], str]] = {}

    def plan(self, recipients: Collection[Recipient]) -> list[str]:
        """Returns the places whose messages could not be made. They cost the other places nothing."""
        outbox, failed = self._outbox, set()
        known, rerouted = outbox.told(), rerouting(outbox, recipients)
        for recipient in audience(recipients, self._look.settings):
            to = addressee_of(recipient, self._look.settings)
            former_key = to.key
            if former_name := rerouted.former_names.get(recipient.name):
                former_key = addressee_of(replace(recipient, name=former_name), self._look.settings).key
            for code in recipient.places:
                stored = known.get((to.key, code))
                told = known.get((former_key, code), stored)
                question = code, told, recipient.from_level, (recipient.name, code) in rerouted.retold
                try:
                    if question not in self._owed:
                        self._owed[question] = self._messages(*question)
                except (ValueError, LookupError, TypeError, AttributeError):
                    failed.add(code)
                    continue
                messages, after = self._owed[question]
                if after != stored:
                    outbox.remember(to.key, code, after)
                for message in messages:
                    outbox.add(to, code, *message)
        self._forget_the_departed(recipients, known)
        return sorted(failed)

    def _forget_the_departed(self, recipients: Collection[Recipient], known: Collection[tuple[str, str]]) -> None:
        """Forgets recipients who have left the file, but only after a day: a file is empty for a moment as it is
        saved. Later, a return is a first start.
        """
        now, settings = self._look.now.timestamp(), self._look.settings
        departed = {*known}
        for recipient in audience(recipients, settings):
            key = addressee_of(recipient, settings).key
            departed -= {(key, code) for code in recipient.places}
        earlier, since = self._outbox.fact("departed", {}), {}
        for key, code in departed:
            left_at = earlier.get(key + code, now)
            if now - left_at > timedelta(days=1).total_seconds():
                self._outbox.forget(key, code)
            else:
                since[key + code] = left_at
        self._outbox.note("departed", since)

    def _place(self, code: str) -> FollowedPlace:
        if code in self._rivers:
            return river_place(self._rivers[code])
        if code in self._towns:
            return town_place(self._towns[code])
        area = self._gazetteer.areas.get(code)
        names = area.names if area else self._gazetteer.towns.get(code)
        return absent_place(code, names.name if names else code)

    def _data(self, place: FollowedPlace) -> str:
        if place.town:
            return municipality_json(place.town, self._look.settings.drill).decode()
        with suppress(OSError):
            if place.river:
                return (self._site / OUTPUT_FOLDER / addresses.river_json(place.code)).read_text("utf-8")
        return "null"

    def _messages(self, code: str, told: str | None, from_level: int, retell: bool) -> tuple[list[_Message], str]:
        place, look = self._place(code), self._look
        owed, after = changes(place, decoded(told) if told else None, from_level, self._moment, retell)
        messages = []
        for news in owed:
            letter = letter_of(place, news, look.settings, look.now).model_copy(update={"data": self._data(place)})
            messages.append(_Message(_event(place, news), letter, self._outbox.file(letter), news.after.encoded()))
        return messages, after.encoded()
