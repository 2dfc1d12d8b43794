"""Which places a build writes first. Only the order rests on this, so a rough answer will do."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from site_builder.flood.levels import KIND_LEVELS, LIFTED_CODE
from site_builder.flood.orders import TownOrders
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import State, Verdict, level_rank
from site_builder.flood.weather import Weather

_SENT = re.compile(rb"<DateTime>([^<]*)<")
_KIND_CODE = re.compile(rb"<Code>([0-9]{2})<")


class Glance(NamedTuple):
    """What the head of a flood telegram shows, before it is parsed. The latest sorts last."""

    sent: bytes
    rank: int


def glance_at(head: bytes) -> Glance:
    sent, kind = _SENT.search(head), _KIND_CODE.search(head)
    code = kind[1].decode() if kind else ""
    rank = 0 if code == LIFTED_CODE else level_rank(KIND_LEVELS.get(code))
    return Glance(sent[1] if sent else b"", rank)


def of_river(glances: Iterable[Glance]) -> int:
    return max(glances, default=Glance(b"", 0)).rank


def of_town(
    code: str, rivers: Iterable[RiverSummary], weather: Weather | None, orders: TownOrders | None = None
) -> int:
    ranks = [river.exposures[code].standing.verdict.rank for river in rivers]
    if weather:
        ranks.append(weather.verdict.rank)
    if orders and orders.level:
        ranks.append(Verdict(State.NONE, None, (), order=orders.level).rank)
    return max(ranks, default=0)
