"""What `watch` logs of each build: only what has changed since the one before."""

import logging

from site_builder.build import Report
from site_builder.flood.state import State
from site_builder.pipeline.records import unconfirmed_problem
from site_builder.sources.findings import Finding

log = logging.getLogger("site_builder.live.watcher")


class Logbook:
    def __init__(self) -> None:
        self._reported: set[Finding] = set()
        self._states: dict[str, object] = {}
        self._warned_towns: int | None = None

    def enter(self, report: Report) -> None:
        for finding in report.findings:
            if finding not in self._reported:
                log.log(logging.INFO if finding.note else logging.WARNING, "%s", finding)
        self._reported = set(report.findings)
        for river in report.rivers:
            state = (river.standing, river.latest) if river.shown or river.code in self._states else None
            if state and self._states.get(river.code) != state:
                level = f", level {river.standing.level}" if river.standing.level else ""
                log.info("%s (%s) is %s%s", river.names.name, river.code, river.standing.state, level)
                if river.standing.state is State.UNCONFIRMED:
                    log.warning("%s", unconfirmed_problem(river))
                self._states[river.code] = state
        if report.warned_towns is not None and report.warned_towns != self._warned_towns:
            log.info("municipalities under a weather warning: %d", report.warned_towns)
        self._warned_towns = report.warned_towns
        if report.written > 2 or report.removed:
            log.info("built: %d files written, %d removed", report.written, report.removed)
