"""How each column of a table was taken, in words."""

from site_builder.flood.readings import Datum, Quantity
from site_builder.sources.gauges.columns import Measure
from site_builder.sources.gauges.labels import UNITS
from site_builder.sources.gauges.meaning import Meaning, Phase
from site_builder.sources.gauges.roles import Role
from site_builder.sources.gauges.table import Table

_ROLES: dict[str, str] = {
    Role.CODE: "station id",
    Role.QUANTITY: "says what each row is",
    Role.IS_FORECAST: "marks the forecasts",
    Role.REMARK: "remarks",
    Role.UNKNOWN: "unknown, and not read",
}


def account_of(table: Table) -> list[str]:
    """A line for each column, once the table has been read."""
    layout = table.layout
    taken: dict[int, str] = {}
    for role, columns in layout.roles.items():
        taken |= dict.fromkeys(columns, _ROLES.get(role, str(role)))
    for column, aside in layout.asides.items():
        taken[column] = f"passed over: {aside}"
    for measure in layout.measures:
        meanings = table.meanings.get(measure.column, ())
        taken[measure.column] = (
            "; ".join(dict.fromkeys(_values(measure, meaning) for meaning in meanings)) or "not read"
        )
        if measure.flag_column is not None and measure.symbols:
            taken[measure.flag_column] = "flag"
    return [f"{layout.named(column)}: {words}." for column, words in sorted(taken.items())]


def _values(measure: Measure, meaning: Meaning) -> str:
    if meaning.aside:
        return f"passed over where it is {meaning.aside}"
    if meaning.phase >= Phase.MIXED:
        return "a forecast, which is no reading"
    quantity = meaning.quantity or Quantity.LEVEL
    words = f"{quantity} in {meaning.unit or UNITS[quantity][0]}"
    if quantity is Quantity.RAIN:
        words += f" over {meaning.minutes} minutes" if meaning.minutes else " since the row before"
    if quantity is Quantity.LEVEL and meaning.datum not in (None, Datum.GAUGE):
        words += f" from {meaning.datum}"
    return f"{words} at {measure.station}" if measure.station else words
