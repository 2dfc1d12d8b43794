"""The verb that tries each link from the feed to the public page."""

from typing import TYPE_CHECKING, Annotated

import typer

from site_builder.commands.common import HERE, Now, Site, say, shown
from site_builder.messages import _
from site_builder.network.origins import JMA_FEED

if TYPE_CHECKING:
    from site_builder.doctor.results import CheckResult

_MARKS = {"ok": _("[ OK ]"), "note": _("[note]"), "failed": _("[FAIL]")}


def doctor(
    feed: Annotated[
        str | None, typer.Option("--feed", metavar="URL", help="The feed to follow; by default JMA's.")
    ] = None,
    no_feed: Annotated[bool, typer.Option("--no-feed", help="Try no feed.")] = False,
    deploy: Annotated[
        str | None, typer.Option("--deploy", metavar="TARGET", help="A folder, or s3://bucket/prefix.")
    ] = None,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Try each link from the feed to the public page, and say how to mend any that fails."""
    from site_builder.doctor.diagnosis import diagnose
    from site_builder.doctor.results import CheckStatus

    if feed and no_feed:
        raise typer.BadParameter(shown(_("--feed and --no-feed cannot both be given.")))
    results = diagnose(site, feed=None if no_feed else feed or JMA_FEED, target=deploy, now=now, on_result=_print)
    failed = sum(result.status is CheckStatus.FAILED for result in results)
    say("", _("Checks that failed: {count}.", count=failed) if failed else _("Nothing that was tried has failed."))
    raise typer.Exit(int(failed > 0))


def _print(result: "CheckResult") -> None:
    say(_("{mark} {title}: {detail}", mark=_MARKS[result.status], title=result.title, detail=result.detail))
    if result.remedy:
        say(f"       → {shown(result.remedy)}")
