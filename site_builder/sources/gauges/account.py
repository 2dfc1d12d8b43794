"""How each column of a table was taken, in words."""

from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _, joined
from site_builder.sources.gauges.columns import Measure
from site_builder.sources.gauges.labels import UNITS
from site_builder.sources.gauges.meaning import Meaning, Phase
from site_builder.sources.gauges.roles import Role
from site_builder.sources.gauges.table import Table
from site_builder.sources.gauges.terms import DATUM_NAMES, QUANTITY_NAMES

_ROLES: dict[str, str] = {
    Role.CODE: _("station id"),
    Role.QUANTITY: _("says what each row is"),
    Role.IS_FORECAST: _("marks the forecasts"),
    Role.REMARK: _("remarks"),
    Role.TIME: _("time"),
    Role.YEAR: _("year"),
    Role.MONTH: _("month"),
    Role.DAY: _("day"),
    Role.HOUR: _("hour"),
    Role.MINUTE: _("minute"),
    Role.STATION: _("station"),
    Role.FLAG: _("flag"),
    Role.RIVER: _("river"),
    Role.SOURCE: _("source"),
    Role.UNIT: _("unit"),
    Role.DATUM: _("datum"),
    Role.UNKNOWN: _("unknown, and not read"),
}


def account_of(table: Table) -> list[str]:
    """A line for each column, once the table has been read."""
    layout = table.layout
    taken: dict[int, str] = {}
    for role, columns in layout.roles.items():
        taken |= dict.fromkeys(columns, _ROLES.get(role, str(role)))
    for column, aside in layout.asides.items():
        taken[column] = _("passed over: {aside}", aside=aside)
    for measure in layout.measures:
        meanings = table.meanings.get(measure.column, ())
        readings = dict.fromkeys(_values(measure, meaning) for meaning in meanings)
        taken[measure.column] = joined(readings, _("; ")) or _("not read")
        if measure.flag_column is not None and measure.symbols:
            taken[measure.flag_column] = _ROLES[Role.FLAG]
    return [
        _("{column}: {taken}.", column=layout.named(column), taken=words) for column, words in sorted(taken.items())
    ]


def _values(measure: Measure, meaning: Meaning) -> str:
    if meaning.aside:
        return _("passed over where it is {aside}", aside=meaning.aside)
    if meaning.phase >= Phase.MIXED:
        return _("a forecast, which is no reading")
    quantity = meaning.quantity or Quantity.LEVEL
    words = _("{quantity} in {unit}", quantity=QUANTITY_NAMES[quantity], unit=meaning.unit or UNITS[quantity][0])
    if quantity is Quantity.RAIN and meaning.minutes:
        words = _("{rain} over {minutes} minutes", rain=words, minutes=meaning.minutes)
    elif quantity is Quantity.RAIN:
        words = _("{rain} since the row before", rain=words)
    elif quantity is Quantity.LEVEL and meaning.datum and meaning.datum is not Datum.GAUGE:
        words = _("{level} from {datum}", level=words, datum=DATUM_NAMES[meaning.datum])
    if not meaning.quantities and not meaning.unit and not measure.station:
        words = _("{level}, since nothing names another quantity", level=words)
    return _("{values} at {station}", values=words, station=measure.station) if measure.station else words
