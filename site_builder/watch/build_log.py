"""What `watch` logs of each build: only what has changed since the one before."""

import logging

from site_builder.findings import Finding
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import State
from site_builder.messages import _
from site_builder.pipeline.records import unconfirmed_problem
from site_builder.pipeline.report import Report

log = logging.getLogger("site_builder.live.watcher")  # Programs that filter the log know its lines by this name.
_STATES = {
    State.NONE: _("is none"),
    State.IN_FORCE: _("is in_force"),
    State.UNCONFIRMED: _("is unconfirmed"),
    State.LIFTED: _("is lifted"),
    State.CANCELLED: _("is cancelled"),
}


def _standing_of(river: RiverSummary) -> str:
    state = _STATES[river.standing.state]
    if river.standing.level:
        state = _("{state}, level {level}", state=state, level=river.standing.level)
    return _("{name} ({code}) {state}", name=river.names.name, code=river.code, state=state)


class BuildLog:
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
                log.info(_standing_of(river))
                if river.standing.state is State.UNCONFIRMED:
                    log.warning("%s", unconfirmed_problem(river))
                self._states[river.code] = state
        if report.warned_towns is not None and report.warned_towns != self._warned_towns:
            log.info(_("municipalities under a weather warning: {count}", count=report.warned_towns))
        self._warned_towns = report.warned_towns
        if report.written > 2 or report.removed:
            log.info(
                _("built: {written} files written, {removed} removed", written=report.written, removed=report.removed)
            )
