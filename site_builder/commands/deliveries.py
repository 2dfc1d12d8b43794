"""The verb that shows who was told."""

import json
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from site_builder.commands.common import HERE, Now, Site, shown
from site_builder.messages import _

if TYPE_CHECKING:
    from site_builder.delivery.receipts import Receipt

_HEADINGS = (_("Time (JST)"), _("Recipient"), _("Outcome"), _("Subject"), _("Tries"), _("Answer"))


def deliveries(
    as_json: Annotated[bool, typer.Option("--json", help=_("Print a list of objects."))] = False,
    test: Annotated[
        str | None, typer.Option("--test", metavar="NAME", help=_("Send this recipient a marked test message."))
    ] = None,
    last: Annotated[int | None, typer.Option("--last", metavar="N", min=1, help=_("Only the latest N."))] = None,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Show who was sent what, when, and the server's answer."""
    from site_builder.delivery.outbox import DeliveryOutcome
    from site_builder.delivery.receipts import receipts
    from site_builder.delivery.trial_message import send_test
    from site_builder.sources.config.settings import read_settings

    read_settings(site)
    found = receipts(site, limit=last, now=now) if test is None else [send_test(site, test, now)]
    if as_json:
        print(json.dumps([receipt.as_json() for receipt in found], ensure_ascii=False, indent=2))
    elif found:
        _print_table([_row(receipt) for receipt in found])
        print(shown(_("Accepted means that the next server took the message, not that anyone has read it.")))
    else:
        print(shown(_("Nothing has been sent. `watch` sends to those in recipients.toml.")))
    raise typer.Exit(int(test is not None and found[0].outcome is not DeliveryOutcome.ACCEPTED))


def _row(receipt: "Receipt") -> tuple[str, ...]:
    time = f"{receipt.time:%Y-%m-%d %H:%M:%S}"
    return (
        time,
        receipt.recipient,
        shown(receipt.standing),
        receipt.subject,
        str(receipt.attempts),
        shown(receipt.answer),
    )


def _print_table(rows: list[tuple[str, ...]]) -> None:
    headings = [shown(heading) for heading in _HEADINGS]
    if not sys.stdout.isatty():
        print(*("\t".join(row) for row in (headings, *rows)), sep="\n")
        return
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(*(Column(heading, overflow="fold") for heading in headings), box=None)
    for row in rows:
        table.add_row(*map(Text, row))
    Console().print(table)
