"""The family of weather warnings: which feed entries and files belong to it, and how its telegrams are read."""

import re
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from site_builder.atlas.names import prefectures
from site_builder.findings import InputError
from site_builder.flood.bulletin import InfoType, Status
from site_builder.flood.places import PREFECTURE_CODE, TOWN_CODE
from site_builder.flood.regions import NATIONWIDE, region_around
from site_builder.flood.verdict import level_rank
from site_builder.flood.warnings import (
    OTHER_HAZARDS,
    CriteriaPeriod,
    Hazard,
    Statement,
    WarningKind,
    WarningTelegram,
    meaning_of,
)
from site_builder.flood.weather import SNAPSHOT_PERIOD
from site_builder.messages import _
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.criteria_periods import criteria_periods
from site_builder.sources.telegram.elements import (
    Damage,
    Element,
    ascii_digits,
    child,
    children,
    fields,
    own_text,
    text,
)
from site_builder.sources.telegram.envelope import TELEGRAM_LIMIT, clue_from, parse_xml
from site_builder.sources.text import read_bytes


class WarningType(NamedTuple):
    code: str  # As in the names of JMA's files.
    word: str  # Its title ends with this, in brackets.
    hazard: Hazard | None  # None for the snapshot.
    limit: int = TELEGRAM_LIMIT


SNAPSHOT = WarningType("VPWS50", "集約通報", None, limit=20_000_000)  # About 1 MB on a quiet day.
TYPES = (
    WarningType("VPWW55", "大雨", Hazard.RAIN),
    WarningType("VPWW56", "土砂", Hazard.LANDSLIDE),
    WarningType("VPWW57", "高潮", Hazard.SURGE),
    SNAPSHOT,
)
HEAD_SIZE = 16_384  # Enough of a file to hold its title, its time and its region.

_TITLE = re.compile(r"気象警報・注意報[（(][^）)<]{1,6}[）)][（(]([^）)<]+)[）)]")
_REGION_IN_NAME = re.compile(r"_VP[A-Z]{2}\d\d_(\d{6})")
_REGION_IN_TEXT = re.compile(r"Code>\s*(\d{6})\s*<")
_BY_MUNICIPALITY = "気象警報・注意報（市町村等）"
_LIFTED, _NOTHING, _CONTINUED = "解除", "発表警報・注意報はなし", "継続"
# A snapshot's silence on a hazard has no time of its own, and a telegram sent just before it may be absent from it.
SURELY_ABSORBED = timedelta(minutes=30)
_ISSUE_TIME_STEP = timedelta(minutes=1)  # A telegram can be sent this long before the issue time that it carries.


class WarningHead(NamedTuple):
    """What the start of a file shows, even where the rest cannot be read."""

    type: WarningType
    sent_at: datetime | None
    status: Status
    region: str  # JMA's six-digit forecast region, or a prefecture's two digits, or empty.

    @property
    def prefecture(self) -> str:
        return self.region[:2] if PREFECTURE_CODE.fullmatch(self.region[:2]) and self.type.hazard else ""

    @property
    def scope(self) -> str:
        """Where it applies, as `region_around` gives it."""
        return region_around(self.region) if self.prefecture else ""

    @property
    def series(self) -> tuple[str, str, Status]:
        """Each of a series restates the one before."""
        return self.type.code, self.region if self.prefecture else "", self.status


def type_of(title: str, address: str = "") -> WarningType | None:
    """A telegram's type, told by a telegram's or a feed entry's title; or else by the file's name or the entry's
    link.
    """
    titled = _TITLE.search(title)
    by_title = [known for known in TYPES if titled and titled[1] == known.word]
    by_address = [known for known in TYPES if f"_{known.code}" in address]
    return next(iter(by_title or by_address), None)


def region_in(address: str) -> str:
    match = _REGION_IN_NAME.search(address)
    return match[1] if match else ""


def hazard_of(entry: Entry) -> Hazard | None:
    """A feed entry's hazard, or None if it lists no warning telegram."""
    found = type_of(entry.title, entry.url)
    return found.hazard if found else None


def scope_of_link(address: str) -> str:
    """Where a listed telegram applies, as `region_around` gives it."""
    region = region_in(address)
    return region_around(region) if region != NATIONWIDE and PREFECTURE_CODE.fullmatch(region[:2]) else ""


def head_of_warning(head: bytes, name: str) -> WarningHead | None:
    """What the start of a warning's file says of it, or None if the file is of another family."""
    readings = [head.decode(encoding, "ignore") for encoding in ("utf-8", "cp932", "euc_jp", "utf-16-le", "utf-16-be")]
    start = next((reading for reading in readings if _TITLE.search(reading[:2000])), "")
    found = type_of(start[:2000], name)
    if found is None:
        return None
    clue = clue_from(head, name)
    return WarningHead(found, clue.sent_at, clue.status, _region(start, name))


def _region(start: str, name: str) -> str:
    coded = _REGION_IN_TEXT.search(start)
    if coded or region_in(name):
        return coded[1] if coded else region_in(name)
    return next((code for code, names in prefectures().items() if f"Title>{names.name}" in start), "")


def read_warnings(path: Path, name: str, limit: int = SNAPSHOT.limit) -> WarningTelegram:
    return parse_warnings(read_bytes(path, name, limit), name)


def parse_warnings(data: bytes, name: str) -> WarningTelegram:
    root = parse_xml(data, name, SNAPSHOT.limit)
    control, head, body = child(root, "Control"), child(root, "Head"), child(root, "Body")
    sender, heading = fields(control), fields(head)
    found = type_of(sender.get("Title", ""))
    if found is None or head is None:
        raise InputError(name, _("is not a telegram of heavy-rain, landslide or storm-surge warnings."))
    damage = Damage()
    sent_at = damage.time(child(control, "DateTime"), UTC)
    issued_at = damage.time(child(head, "ReportDateTime")) or sent_at
    if issued_at is None:
        raise InputError(name, _("has no readable time in Control/DateTime or ReportDateTime."), head.sourceline or 0)
    cancelled = heading.get("InfoType") == InfoType.CANCELLATION
    items = [] if cancelled else _items(body, name)
    reader = _ItemReader(found.hazard, sent_at or issued_at, issued_at, damage)
    statements = [statement for item in items for statement in reader.statements(item)]
    return WarningTelegram(
        hazard=found.hazard,
        sent_at=sent_at or issued_at,
        issued_at=issued_at,
        # A warning with a damaged status is shown rather than hidden.
        status=next((status for status in Status if status == sender.get("Status")), Status.REAL),
        cancelled=cancelled,
        corrected=heading.get("InfoType") == InfoType.CORRECTION,
        title=heading.get("Title", ""),
        headline=text(head, "Headline", "Text"),
        notice="\n".join(map(own_text, children(body, "Notice"))).strip(),
        issuer=sender.get("PublishingOffice", ""),
        statements=tuple(statements),
        damaged=tuple(damage.notes),
        digest=sha256(etree.tostring(root, encoding="utf-8")).hexdigest()[:24],
    )


def _items(body: Element | None, name: str) -> list[Element]:
    items: list[Element] = []
    for warning in children(body, "Warning"):
        if warning.get("type") == _BY_MUNICIPALITY:  # Whole: 市町村等をまとめた地域等 starts with the same words.
            items += children(warning, "Item")
    if not items:
        raise InputError(name, _("lists no area under 「{heading}」.", heading=_BY_MUNICIPALITY))
    return items


class _Listed(NamedTuple):
    """One Kind of an Item."""

    hazard: Hazard | None  # None for another hazard, and for "nothing".
    kind: WarningKind
    status: str
    issued_at: datetime | None  # Only a snapshot gives this.
    periods: tuple[CriteriaPeriod, ...]

    @property
    def in_force(self) -> bool:
        """A lifted warning keeps its code, so only the status tells."""
        return self.status not in (_LIFTED, _NOTHING)

    @property
    def is_of_any_hazard(self) -> bool:
        return self.in_force and self.hazard is None and self.kind.code not in OTHER_HAZARDS


class _ItemReader:
    def __init__(self, hazard: Hazard | None, sent_at: datetime, issued_at: datetime, damage: Damage) -> None:
        self._hazard, self._sent_at, self._issued_at, self._damage = hazard, sent_at, issued_at, damage

    def statements(self, item: Element) -> list[Statement]:
        area = fields(child(item, "Area"))
        code, name = ascii_digits(area.get("Code", "")), area.get("Name", "")
        listed = [self._listed(kind) for kind in children(item, "Kind")]
        if not TOWN_CODE.fullmatch(code) or not listed:
            self._damage.add(item, _("{area} has no seven-digit code, or no kind", area=name or _("an area")))
            return []
        hazards = [self._hazard] if self._hazard else list(Hazard)
        statements = [self._statement(code, name, hazard, listed) for hazard in hazards]
        if any(entry.is_of_any_hazard for entry in listed):
            cause = _("{area} has a kind of no known hazard, so nothing there is taken to be lifted", area=name)
            self._damage.add(item, cause)
            return [statement for statement in statements if statement.kind]
        return statements

    def _listed(self, element: Element) -> _Listed:
        found = fields(element)
        code, name, status = ascii_digits(found.get("Code", "")), found.get("Name", ""), found.get("Status", "")
        code = code.zfill(2) if code else ""
        hazard, level = meaning_of(code) or (None, None)
        if self._hazard and hazard is not self._hazard and status != _NOTHING:
            hazard, level = self._hazard, None
        elif hazard is None:
            hazard = next((known.hazard for known in TYPES if known.word in name), None)
        if hazard and level is None and status not in (_LIFTED, _NOTHING):
            self._damage.add(
                element, _("kind code {code!r} is unknown, so it is shown as in force with no level", code=code)
            )
        time = self._damage.time(child(element, "DateTime")) if "DateTime" in found else None
        periods = criteria_periods(element) if hazard else ()
        return _Listed(hazard, WarningKind(code, name, level), status, time, periods)

    def _statement(self, area: str, name: str, hazard: Hazard, listed: list[_Listed]) -> Statement:
        own = [entry for entry in listed if entry.hazard is hazard]
        in_force = [entry for entry in own if entry.in_force]
        highest = max(in_force, key=lambda entry: level_rank(entry.kind.level), default=None)
        if self._hazard is None:
            return self._from_snapshot(area, name, hazard, highest, listed)
        if highest:
            new = highest.status != _CONTINUED
            times = self._issued_at, self._sent_at
            return Statement(area, name, hazard, highest.kind, *times, new, periods=highest.periods)
        lifted = next((entry.kind for entry in own if entry.status == _LIFTED and entry.kind.level), None)
        return Statement(area, name, hazard, None, self._issued_at, self._sent_at, lifted is not None, lifted)

    def _from_snapshot(
        self, area: str, name: str, hazard: Hazard, highest: _Listed | None, listed: list[_Listed]
    ) -> Statement:
        if highest:
            time = min(highest.issued_at or self._issued_at, self._sent_at)
            new = highest.status != _CONTINUED
            return Statement(area, name, hazard, highest.kind, time, time, new, periods=highest.periods)
        times = [entry.issued_at for entry in listed if entry.issued_at] or [self._issued_at]
        vouched = [self._vouches_until(entry, hazard) for entry in listed]
        as_of = min(max(*vouched, self._issued_at - SURELY_ABSORBED), self._sent_at)
        # Dated by the area's own last issue, so that the next snapshot does not date a lifting anew.
        return Statement(area, name, hazard, None, min(max(times), self._sent_at), as_of)

    def _vouches_until(self, entry: _Listed, hazard: Hazard) -> datetime:
        """How late a snapshot's kind shows `hazard` to have been absorbed. Each hazard has telegrams of its own."""
        time = entry.issued_at or self._issued_at
        if entry.issued_at and entry.hazard is hazard:
            return time
        if entry.issued_at and entry.status == _NOTHING:
            return time - _ISSUE_TIME_STEP
        return min(time, self._issued_at - SNAPSHOT_PERIOD)
