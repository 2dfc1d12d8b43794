"""View models of the Atom feeds, and the sitemap."""

from collections.abc import Collection, Iterable
from datetime import UTC, datetime
from hashlib import sha256
from html import escape
from typing import NamedTuple
from urllib.parse import quote

from site_builder import addresses
from site_builder.flood.alerts import Alert, AlertState
from site_builder.flood.bulletin import InfoType
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import Order, TownOrders
from site_builder.flood.summary import RECENT, Brief, RiverSummary, Step
from site_builder.flood.town_river import TownRiver
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import Hazard, WarningKind
from site_builder.flood.weather import Turn, Weather
from site_builder.pages.engine.language import fill
from site_builder.pages.engine.renderer import Site
from site_builder.pages.wording import alert_advice, bundled_japanese, caveat_sentence

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_NEVER = datetime.fromtimestamp(0, UTC)
_NOTICE_IN_TITLE = 40
_SEE_THE_PAGE = "ほかの警報や洪水予報は、ページで確認してください。"
_LEVEL_WORDS = {None: "不明", Level.BELOW: "2未満", Level.ADVISORY: "2"}
# A bulletin's own entry says these, so they get none of their own.
_SAID_BY_A_BULLETIN = (Caveat.UNKNOWN, Caveat.CANCELLED, Caveat.LONG_CANCELLED, Caveat.OTHER_STRETCH)


class AtomEntry(NamedTuple):
    key: str  # Ends its id, and never changes.
    title: str
    summary: str
    page: str
    published: datetime
    updated: datetime
    authors: tuple[str, ...] = ()


class AtomFeed(NamedTuple):
    """The `feed` of feed.atom."""

    key: str
    name: str
    path: str
    page: str
    verdict: Verdict
    entries: list[AtomEntry]  # Newest first, after the orders in force and any entries that cast doubt on them.
    subject: str = "forecast_for"  # Which string is its title.

    @property
    def updated(self) -> datetime:
        return max((entry.updated for entry in self.entries), default=_NEVER)


def feed_of_river(river: RiverSummary) -> AtomFeed:
    entries = [_bulletin_entry(brief, _title(brief)) for brief in river.recent]
    entries = _doubt_entries(river, river.latest) + _newest_first([*entries, *_closure_entries(river)])
    paths = addresses.river_feed(river.code), addresses.river(river.code)
    return AtomFeed(f"rivers:{river.code}", river.names.name, *paths, river.verdict, entries)


def feed_of_town(town: Municipality) -> AtomFeed:
    doubts, entries = [], []
    for source in town.sources:
        steps = source.exposure.steps
        doubts += _doubt_entries(source, steps[-1].brief if steps else None)
        entries += [_bulletin_entry(step.brief, _town_title(town, step)) for step in steps]
        entries += _closure_entries(source)
    for river in town.doubts:
        doubts.append(_doubt_entry(river.code, river.names.name, Caveat.UNPLACED, river.since or _NEVER))
    if town.weather:
        doubts += _weather_doubts(town.code, town.names.name, town.weather)
        entries += [_turn_entry(town.code, turn) for turn in town.weather.turns]
    entries += [_alert_entry(town, alert) for alert in town.alerts]
    paths = addresses.town_feed(town.code), addresses.town(town.code)
    subject = "hazards_for" if town.weather else "forecast_for"
    orders = town.orders or TownOrders()
    entries += [_order_entry(town.names.name, order) for order in orders.lifted]
    if orders.unreadable:
        doubts.insert(0, _unreadable_orders_entry(town, orders))
    in_force = [_order_entry(town.names.name, order) for order in orders.in_force]
    entries = in_force + doubts + _newest_first(entries, _keys_of_what_stands(town))
    return AtomFeed(f"municipalities:{town.code}", town.names.name, *paths, town.verdict, entries, subject)


def _newest_first(entries: Iterable[AtomEntry], kept: Collection[str] = ()) -> list[AtomEntry]:
    """The latest, and those whose keys are `kept` however old they are."""
    ordered = sorted(entries, key=lambda entry: (entry.updated, entry.key), reverse=True)
    return ordered[:RECENT] + [entry for entry in ordered[RECENT:] if entry.key in kept]


def _keys_of_what_stands(town: Municipality) -> set[str]:
    keys = set()
    for danger in town.dangers:
        if danger.river and danger.river.brief:
            keys.add(_bulletin_key(danger.river.brief))
        elif warning := danger.warning:
            keys.add(_turn_key(warning.hazard, warning.area, warning.since, warning.kind))
        elif danger.alert:
            keys.add(_alert_key(danger.alert))
    return keys


def _bulletin_key(brief: Brief) -> str:
    return f"{brief.area}:{brief.stamp}"


def _turn_key(hazard: Hazard, area: str, time: datetime, kind: WarningKind | None) -> str:
    return f"{hazard}:{area}:{_stamp(time)}:{kind.code if kind else 'lifted'}"


def _alert_key(alert: Alert) -> str:
    return f"{quote(alert.key, safe=':')}:{alert.stamp}"


def _alert_entry(town: Municipality, alert: Alert) -> AtomEntry:
    """An alert's entry. It leaves the feed when its time is over. No entry says so, since that is no all-clear."""
    mark = "【訂正】" if alert.state in (AlertState.CORRECTED, AlertState.REMOVED) else ""
    title = f"{mark}【速報】{town.names.name}　{alert.title}"
    title, summary = _with_notice(title, f"{alert.headline}\n{alert_advice(alert)}".strip(), alert.notice)
    authors = (alert.issuer,) if alert.issuer else ()
    page = addresses.town(town.code)
    return AtomEntry(_alert_key(alert), title, summary, page, alert.issued_at, alert.sent_at, authors)


def _order_entry(town: str, order: Order) -> AtomEntry:
    """An order's entry.

    Its key follows what the order says, so that a reader shows each change as new. A confirmation is no change.
    """
    language = bundled_japanese()
    words, areas = language.plain, "、".join(order.areas)
    hazard, time = words.order[order.hazard], order.lifted_at or order.last_confirmed
    said = order.id, int(order.level), order.hazard.value, order.areas, _stamp(order.issued_at), order.reason
    key = f"order:{sha256(repr(said).encode()).hexdigest()[:16]}"
    if order.lifted_at:
        key, title = f"{key}:lifted", f"{town}　{order.name}（{hazard}）は解除：{areas}"
        summary = fill(words.order["lifted"], name=order.name, hazard=hazard, time=language.plain_time(time))
        summary += _SEE_THE_PAGE
    else:
        title = f"【警戒レベル{order.level}】{town}　{order.name}（{hazard}）：{areas}"
        issued = fill(words.order["issued"], time=language.plain_time(order.issued_at))
        summary = "\n".join(filter(None, (words.meaning[order.key], issued, order.reason)))
    return AtomEntry(key, title, summary, addresses.town(order.town), order.lifted_at or order.issued_at, time, (town,))


def _unreadable_orders_entry(town: Municipality, orders: TownOrders) -> AtomEntry:
    words, caveat, time = bundled_japanese().plain, Caveat.ORDERS_UNREADABLE, orders.as_of or _NEVER
    title, summary = f"【{words.badge[caveat]}】{town.names.name}", caveat_sentence(words, caveat)
    return AtomEntry(f"orders:unreadable:{_stamp(time)}", title, summary, addresses.town(town.code), time, time)


def _title(brief: Brief, town: str = "") -> str:
    """A bulletin's title, with the floodings that concern the municipality of that code, or with all of them."""
    title = brief.title if brief.serial is None else f"{brief.title}（第{brief.serial}号）"
    for flooding in brief.floodings:
        if not town or flooding.concerns(town):
            title += f"　{flooding.summary}"
    if brief.extraordinary:
        title = f"【臨時】{title}"
    if brief.shown_type is InfoType.ISSUE:
        return title
    return f"【{brief.shown_type}】{'【過去の発表】' if brief.belated else ''}{title}"


def _town_title(town: Municipality, step: Step) -> str:
    """The level is this river's alone, and says so: another river may be higher."""
    if not step.brief.standing.in_force:
        return _title(step.brief)
    level = _LEVEL_WORDS.get(step.level, f"{step.level}相当")
    return f"{_title(step.brief, town.code)}　この川による{town.names.name}の警戒レベル：{level}"


def _bulletin_entry(brief: Brief, title: str) -> AtomEntry:
    title, summary = _with_notice(title, brief.headline or title, brief.notice)
    page = addresses.bulletin(brief.area, brief.stamp) if brief.archived else addresses.river(brief.area)
    return AtomEntry(_bulletin_key(brief), title, summary, page, brief.issued_at, brief.sent_at, brief.issuers)


def _with_notice(title: str, summary: str, notice: str) -> tuple[str, str]:
    """A notice may say that its telegram is a test, and many readers show titles alone."""
    if not notice:
        return title, summary
    opening = notice.partition("\n")[0][:_NOTICE_IN_TITLE]
    return f"{title}　※{opening}{'' if opening == notice else '…'}", f"注意事項：{notice}\n{summary}"


def _turn_entry(town: str, turn: Turn) -> AtomEntry:
    """The level is this hazard's alone, and says so: another may be higher."""
    language = bundled_japanese()
    words, time = language.plain, language.plain_time(turn.at)
    if turn.kind:
        title = f"{turn.area_name}　{turn.kind.name}"
        verdict = Verdict(State.IN_FORCE, turn.kind.level, (), hazard=turn.hazard)
        summary = (
            f"{fill(words.since if turn.dated else words.since_or_earlier, time=time)}。{words.meaning[verdict.key]}"
        )
    else:
        title = f"{turn.area_name}　{words.hazard[turn.hazard]}の警報・注意報は解除"
        lifted = words.warning_lifted if turn.dated else words.warning_lifted_by
        summary = fill(lifted, hazard=words.hazard[turn.hazard], time=time) + _SEE_THE_PAGE
    key = _turn_key(turn.hazard, turn.area, turn.at, turn.kind)
    title, summary = _with_notice(title, summary, turn.notice)
    return AtomEntry(key, title, summary, addresses.town(town), turn.at, turn.at, (turn.issuer,))


def _weather_doubts(town: str, name: str, weather: Weather) -> list[AtomEntry]:
    if not weather.unknown:
        return []
    language = bundled_japanese()
    time = weather.doubted_at or weather.as_of or _NEVER
    title = f"【{language.plain.badge[Caveat.WARNINGS_UNKNOWN]}】{name}"
    summary = caveat_sentence(language.plain, Caveat.WARNINGS_UNKNOWN, hazards=weather.unknown)
    return [AtomEntry(f"warnings:unknown:{_stamp(time)}", title, summary, addresses.town(town), time, time)]


def _stamp(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _doubt_entries(river: RiverSummary | TownRiver, latest: Brief | None) -> list[AtomEntry]:
    entries = []
    for caveat in river.verdict.caveats:
        if caveat in _SAID_BY_A_BULLETIN:
            continue
        own_time = river.doubted_at if caveat in (Caveat.UNREADABLE, Caveat.MISSING) else None
        time = own_time or (latest and latest.sent_at) or _NEVER
        entry = _doubt_entry(river.code, river.names.name, caveat, time)
        if caveat is Caveat.MISSING:
            entry = entry._replace(summary="\n".join([entry.summary, *river.missing]))
        entries.append(entry)
    return entries


def _doubt_entry(area: str, name: str, caveat: Caveat, time: datetime) -> AtomEntry:
    words = bundled_japanese().plain
    summary = caveat_sentence(words, caveat, river=name)
    key = f"{area}:{caveat}:{_stamp(time)}"
    return AtomEntry(key, f"【{words.badge[caveat]}】{name}", summary, addresses.river(area), time, time)


def _closure_entries(river: RiverSummary | TownRiver) -> list[AtomEntry]:
    closure = river.closure
    if closure is None:
        return []
    language = bundled_japanese()
    words = language.plain
    told = fill(words.closed_by, time=language.plain_time(closure.at), operator=closure.operator or words.operator)
    title = f"【{words.badge['closed']}】{river.names.name}"
    key = f"{river.code}:closed:{closure.stamp}"
    return [AtomEntry(key, title, told + closure.reason, addresses.river(river.code), closure.at, closure.at)]


def sitemap(paths: Iterable[str], site: Site) -> bytes:
    urls = "".join(f"<url><loc>{escape(site.url + quote(path))}</loc></url>\n" for path in paths)
    return f'{_XML}<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{urls}</urlset>\n'.encode()
