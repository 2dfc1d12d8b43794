"""What messages call a quantity and a datum."""

from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _

QUANTITY_NAMES = {Quantity.LEVEL: _("level"), Quantity.DISCHARGE: _("discharge"), Quantity.RAIN: _("rain")}
DATUM_NAMES = {
    Datum.GAUGE: _("the gauge's zero"),
    Datum.SEA: _("sea level (T.P.)"),
    Datum.LEVEE: _("the levee's crest"),
    Datum.LOCAL: _("a local datum such as A.P."),
}
