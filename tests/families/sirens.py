"""A made-up family, which shows that its own file and one registration are enough. A siren is shown for six hours."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import NamedTuple

from site_builder.families.family import TownFamily, TownOutcome
from site_builder.flood.alerts import Alert, AlertReport, AlertState
from site_builder.flood.dating import DatingRule
from site_builder.flood.places import Names
from site_builder.flood.verdict import Caveat
from site_builder.flood.weather import wrong_dates_in
from site_builder.sources.telegram.elements import text
from site_builder.sources.telegram.envelope import parse_xml
from tests.support.telegrams import HOFU, at


def siren(word, hour):
    """`word` is 吹鳴, 停止 or 取消."""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report><Control><Title>架空サイレン</Title><DateTime>{at(hour).isoformat()}</DateTime><Status>通常</Status></Control>
<Body><Town>{HOFU[0]}</Town><Word>{word}</Word><Text>架空の電文です。実際のサイレンではありません。</Text></Body></Report>
""".encode()


class Sounding(NamedTuple):
    area: str
    word: str


@dataclass(frozen=True, kw_only=True)
class Siren:
    sent_at: datetime
    stamp: str
    statements: tuple
    cancelled: bool
    damaged: tuple = ()


DATING = DatingRule(
    sent_at=lambda word: word[1].sent_at,
    weight=lambda word: int(word[0].word != "停止"),
    current=lambda words: max(words, key=lambda word: word[1].sent_at),
)


class SirenFamily(TownFamily):
    name, title, code = "sirens", "架空サイレン", "VPZZ50"
    matters_for, kept_for = timedelta(hours=6), timedelta(days=1)

    def parse(self, data, name):
        root = parse_xml(data, name)
        sent_at = datetime.fromisoformat(text(root, "Control", "DateTime"))
        said = Sounding(text(root, "Body", "Town"), text(root, "Body", "Word"))
        stamp = f"{sent_at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{sha256(data).hexdigest()[:6]}"
        return Siren(sent_at=sent_at, stamp=stamp, statements=(said,), cancelled=said.word == "取消")

    def work_out(self, town, heard, blind_spots, now):
        believed = DATING.believe(heard, now, wrong_dates_in(blind_spots))
        caveats = [spot.caveat for spot in blind_spots if spot.caveat is not Caveat.MISDATED]
        caveats += [Caveat.MISDATED] if believed.misdated else []
        alerts = []
        if believed.words:
            said, last = DATING.current(believed.words)
            until = last.sent_at + self.matters_for
            if said.word != "停止" and now < until:
                alert = Alert(
                    key="siren",
                    name="架空サイレン",
                    where=Names(HOFU[1]),
                    state=AlertState.WITHDRAWN if last.cancelled else AlertState.ISSUED,
                    issued_at=last.sent_at,
                    shown_until=until,
                    sent_at=last.sent_at,
                    stamp=last.stamp,
                )
                alerts.append(alert)
        return TownOutcome(
            report=AlertReport(alerts=tuple(alerts), caveats=tuple(caveats)),
            moments=[*believed.moments, *(telegram.sent_at + self.matters_for for _, telegram in heard)],
            misdated=[telegram.stamp for _, telegram in believed.misdated],
        )


SIRENS = SirenFamily()
