"""The verb that ends what the feed never will."""

from typing import Annotated

import typer

from site_builder.commands.common import HERE, Now, Site, say
from site_builder.messages import _


def close(
    river: Annotated[
        str, typer.Argument(metavar="RIVER", help="A code, name or file name; or a missing telegram of no known river.")
    ],
    reason: Annotated[str, typer.Option("--reason", metavar="TEXT", help="How you know. The river's page shows it.")],
    operator: Annotated[
        str, typer.Option("--operator", metavar="NAME", help="Who closes it; by default the site's `operator`.")
    ] = "",
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Record that a flood whose last bulletin was missed is over."""
    from site_builder.feed.closing import close as record

    closed = record(site, river, reason, operator, now)
    done = _("Closed {subject}. A running `watch` publishes this; otherwise run `deploy`.", subject=closed.subject)
    say(done)
    say(_("To undo it, remove this file:"))
    print(closed.path)
