"""Heights from another datum as levels from the gauge's zero, where the river file says how far apart they are."""

from array import array
from dataclasses import replace

from site_builder.flood.readings import Datum, Series
from site_builder.flood.river import Gauge, Station
from site_builder.messages import _, joined
from site_builder.sources.gauges.terms import DATUM_NAMES


def offset_of(datum: Datum, instrument: Station | Gauge | None, name: str) -> float:
    """What to add to such a height. ValueError says what the river file lacks."""
    if datum is Datum.GAUGE:
        return 0.0
    if instrument and datum is Datum.SEA and instrument.zero is not None:
        return -instrument.zero
    if instrument and datum is Datum.LEVEE and instrument.levee is not None:
        return instrument.levee
    remedies = {
        Datum.SEA: _("Give its ゼロ点高 as `zero` in the river file, or give levels from the gauge's zero."),
        Datum.LEVEE: _(
            "Give the level of the crest as `levee` in the river file, or give levels from the gauge's zero."
        ),
    }
    remedy = remedies.get(datum, _("Give levels from the gauge's zero."))
    cause = _("{name} is measured from {datum}, and is not read.", name=name, datum=DATUM_NAMES[datum])
    raise ValueError(joined([cause, remedy]))


def from_gauge_zero(series: Series, instrument: Station | Gauge | None) -> Series:
    if series.datum is Datum.GAUGE:
        return series
    offset = offset_of(series.datum, instrument, _("station {station}", station=series.station))
    values = array("d", (round(value + offset, 4) for value in series.values))
    return replace(series, values=values, datum=Datum.GAUGE)
