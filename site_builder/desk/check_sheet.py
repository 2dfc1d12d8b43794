"""Who must be told of a bulletin, by the conditions in the river's 付表2."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from site_builder.flood.bulletin import Bulletin
from site_builder.flood.levels import Level
from site_builder.flood.river import RelayRule, River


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
    """For the last bulletin of `flood`."""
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


def _for_warnings_only(flood: Sequence[Bulletin]) -> tuple[bool, str]:
    if _may_be_warning(flood[-1]):
        return True, "警報のみ伝達"
    # Whoever was told of a warning would otherwise hold it for ever.
    if len(flood) > 1 and _may_be_warning(flood[-2]):
        return True, "警報のみ伝達。この号は警報の解除"
    return False, "警報のみ伝達。この号は対象外"


def _may_be_warning(bulletin: Bulletin) -> bool:
    return not bulletin.lifts and (bulletin.level is None or bulletin.level >= Level.WARNING)
