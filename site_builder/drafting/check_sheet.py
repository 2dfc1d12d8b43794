"""Who must be told of a bulletin, by the conditions in the river's 付表2."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.receipts import Receipt
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.levels import Level
from site_builder.flood.river import RelayRule, River
from site_builder.sources.config.toml import narrow

_ROUTES = {"mail": "メール", "webhook": "Webhook", "apprise": "チャット"}
_OUTCOMES = {
    DeliveryOutcome.ACCEPTED: "送信済み",
    DeliveryOutcome.PENDING: "未送信",
    DeliveryOutcome.FAILED: "送信失敗",
}


@dataclass(frozen=True)
class SheetRow:
    """`time` and `outcome` are left blank for a pen, unless the caller knows them."""

    name: str
    method: str = ""
    office: str = ""
    due: bool = True
    note: str = ""
    time: datetime | None = None
    outcome: str = ""


def sheet_rows(river: River, flood: Sequence[Bulletin]) -> list[SheetRow]:
    """The check sheet's rows for the last bulletin of `flood`."""
    rules = {rule.recipient: rule for rule in river.relay_rules}
    rows = []
    for recipient in river.recipients:
        rule = rules.get(recipient, RelayRule(recipient))
        due, note = _for_warnings_only(flood) if rule.warnings_only else (True, "")
        notes = "。".join(filter(None, (note, rule.note if due else "")))
        rows.append(SheetRow(*recipient, due=due, note=notes))
        if rule.also:
            reason = f"{recipient.name}への伝達にあわせて伝達" + (f"（{rule.also_when}）" if rule.also_when else "")
            rows.append(SheetRow(rule.also, recipient.method, recipient.office, due, reason))
    return rows


def with_receipts(rows: Sequence[SheetRow], receipts: Sequence[Receipt]) -> list[SheetRow]:
    """Filled in by name from one bulletin's receipts, oldest first; then a row for anyone else who was sent it."""
    sent: dict[str, Receipt] = {}
    for receipt in receipts:
        earlier = sent.get(_plain(receipt.recipient))
        if earlier is None or earlier.outcome is not DeliveryOutcome.ACCEPTED:
            sent[_plain(receipt.recipient)] = receipt
    listed = {_plain(row.name) for row in rows}
    others = [SheetRow(each.recipient, _ROUTES[each.route]) for name, each in sent.items() if name not in listed]
    return [_filled(row, sent.get(_plain(row.name))) for row in (*rows, *others)]


def _plain(name: str) -> str:
    return "".join(str(narrow(name)).split())


def _filled(row: SheetRow, receipt: Receipt | None) -> SheetRow:
    """The box stays for a pen: a server's acceptance does not show that anyone knows."""
    if receipt is None:
        return row
    time = receipt.tried_at if receipt.outcome is DeliveryOutcome.ACCEPTED else None
    return replace(row, time=time, outcome=f"{_ROUTES[receipt.route]}{_OUTCOMES[receipt.outcome]}")


def _for_warnings_only(flood: Sequence[Bulletin]) -> tuple[bool, str]:
    if _may_be_warning(flood[-1]):
        return True, "警報のみ伝達"
    # Whoever was told of a warning would otherwise hold it for ever.
    if len(flood) > 1 and _may_be_warning(flood[-2]):
        return True, "警報のみ伝達。この号は警報の解除"
    return False, "警報のみ伝達。この号は対象外"


def _may_be_warning(bulletin: Bulletin) -> bool:
    return not bulletin.lifts and (bulletin.level is None or bulletin.level >= Level.WARNING)
