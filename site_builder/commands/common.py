"""The options and the output that the verbs share."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from site_builder.commands.language import spoken
from site_builder.findings import Finding
from site_builder.messages import foreign, joined, recognised, translate


def shown(said: object) -> str:
    """A message, a finding, an exception or a log record, in the language of this run. Anything else as it is.

    All that a command prints, asks or fails with goes through this: `print(shown(_("Done.")))`, `sys.exit(shown(...))`.
    """
    if not isinstance(said, logging.LogRecord):
        return translate(str(said), spoken())
    if not said.args or not isinstance(said.args, tuple):
        return said.getMessage() if said.args else shown(said.msg)
    values = [shown(each) if isinstance(each, str | Finding | Exception) else each for each in said.args]
    return shown(said.msg) % tuple(values)


def say(*lines: object) -> None:
    """Print each on a line of its own, at once."""
    print(*map(shown, lines), sep="\n", flush=True)


def _time(text: str) -> datetime:
    from site_builder.sources.config.toml import parse_time

    try:
        return parse_time(text)
    except ValueError as error:
        raise typer.BadParameter(shown(joined([text, error], ": "))) from None


def _with_its_proxy(site: Path) -> Path:
    """Here, so that no verb that works on a site can connect without it."""
    from site_builder.sources.config.stored_proxy import use_stored_proxy

    use_stored_proxy(site)
    return site


Site = Annotated[Path, typer.Option("--site", metavar="DIR", callback=_with_its_proxy, help="The site's folder.")]
Now = Annotated[
    datetime | None,
    typer.Option("--now", parser=_time, metavar="ISO8601", help="Take this as the time. With no offset, Japan's."),
]
HERE = Path()
_STAGES = (
    foreign("survey"),
    foreign("rivers"),
    foreign("municipalities"),
    foreign("dashboards"),
    foreign("documents"),
    foreign("pages"),
    foreign("gauge files"),
    foreign("warnings"),
    foreign("warning records"),
    foreign("warning snapshots"),
    foreign("warning telegrams"),
    foreign("objects"),
)


def report(findings: Iterable[Finding]) -> int:
    """Print findings on standard error. Returns how many are faults."""
    findings = list(findings)
    for finding in findings:
        print(shown(finding), file=sys.stderr)
    return sum(not each.note for each in findings)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """On a terminal, for work of some size; nothing when piped."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # No refreshing thread: a build forks only while it has none.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", visible=False)

        def advance(name: str, done: int, total: int) -> None:
            if total >= 20 and (done % max(total // 50, 1) == 0 or done == total):
                bar.update(
                    task,
                    description=shown(recognised(name, _STAGES)),
                    completed=done,
                    total=total,
                    visible=True,
                    refresh=True,
                )

        yield advance
