"""Offers the warned rivers' files for deploying while the rest of a long build is still to be made."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime

from site_builder import addresses
from site_builder.flood.summary import RiverSummary
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Run
from site_builder.pipeline.stages.river_pages import Published
from site_builder.sources.config.settings import Settings

_LONG_BUILD_FROM = 24  # Rivers made anew. With fewer, the whole site follows within a second or two.


@dataclass(frozen=True, kw_only=True)
class WarnedRiver:
    summary: RiverSummary
    revision: str
    paths: Collection[str]  # Its own files, with its map and its QR codes.


@dataclass(frozen=True, kw_only=True)
class WarnedRivers:
    """The warned rivers that a build has finished.

    Their files are in output/, and this build will not change them again.
    """

    rivers: list[WarnedRiver]
    shared_paths: Collection[str]  # The scripts and pictures that any page may load.
    settings: Settings
    now: datetime


OnWarnedRivers = Callable[[WarnedRivers], None]


def offer(
    run: Run,
    context: Context,
    rivers: Mapping[str, BuildUnit[Published]],
    shared_paths: Collection[str],
    taker: OnWarnedRivers,
) -> None:
    remade = [unit for unit in rivers.values() if unit.token in run.new_tokens]
    warned = [_warned(unit) for unit in remade if unit.value.summary.verdict.needs_attention]
    if warned and len(remade) >= _LONG_BUILD_FROM:
        with_logo = {*shared_paths, context.logo} if context.logo else shared_paths
        taker(WarnedRivers(rivers=warned, shared_paths=with_logo, settings=context.settings, now=run.now))


def _warned(unit: BuildUnit[Published]) -> WarnedRiver:
    paths = {*unit.files, *map(addresses.qr_code, unit.value.qr_urls)}
    return WarnedRiver(summary=unit.value.summary, revision=unit.value.revision, paths=paths)
