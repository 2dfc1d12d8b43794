"""What a site publishes."""

from typing import NamedTuple

from site_builder.sources.findings import Finding


class Scope(NamedTuple):
    areas: set[str]
    towns: set[str] | None  # None for all.
    prefectures: set[str] | None
    findings: tuple[Finding, ...] = ()
