"""The tables of a bulletin's body: stations, flooded places, floodwater and rain."""

from datetime import datetime, timedelta

from site_builder.drafting.draft_file import Draft, DraftFault, ReportedFlooding
from site_builder.drafting.phrases import Case
from site_builder.drafting.river_office import RiverOffice
from site_builder.drafting.telegram_writer import wide_digits
from site_builder.flood.bulletin import (
    Arrival,
    BasinRain,
    Bulletin,
    Districts,
    FloodedPlace,
    Floodwater,
    FloodwaterForecast,
    RainPeriod,
    StationReport,
)
from site_builder.flood.levels import BANDS, Threshold
from site_builder.flood.places import Town
from site_builder.flood.river import River
from site_builder.messages import _


def station_report(case: Case) -> StationReport:
    station = case.facts.station
    stretches = station.stretches
    if stretches and "\n" not in stretches[0]:
        stretches = ("\n".join((case.river, *stretches)),)
    return StationReport(
        key=station.key,
        code=station.code,
        name=station.name,
        location=station.location,
        river=case.river,
        unit=station.unit,
        series=(case.facts.observed, *case.facts.forecast),
        observed_at=case.facts.observed.time,
        thresholds=tuple(map(_labelled, station.thresholds)),
        stretches=stretches,
        towns=tuple(
            Districts(town, tuple("".join(each.split(" ")) for each in names)) for town, names in station.towns
        ),
        listed=bool(station.towns),
    )


def _labelled(threshold: Threshold) -> Threshold:
    numbered = threshold.mark in BANDS and not threshold.label.startswith("レベル")
    return (
        threshold._replace(label=wide_digits(f"レベル{BANDS[threshold.mark]}") + threshold.label)
        if numbered
        else threshold
    )


def flooded_place(office: RiverOffice, report: ReportedFlooding) -> FloodedPlace:
    towns: dict[Town, list[str]] = {}
    for address in report.districts:
        found = office.places.resolve("".join(address.split(" ")), office.river.prefectures)
        if found is None:
            cause = _(
                "flooding at {place}: {address} does not start with a municipality's name.",
                place=report.place,
                address=address,
            )
            raise DraftFault(cause)
        towns.setdefault(found[0], []).extend(filter(None, [found[1].strip()]))
    station = office.river.station("", report.station)
    # With no districts named, the flood may reach whatever its station covers.
    districts = [Districts(town, tuple(names)) for town, names in towns.items()]
    districts = districts or [Districts(each.town) for each in (station.towns if station else ())]
    # The forms end this sentence with ※, for a footnote that says that the districts were computed. These were not.
    return FloodedPlace(f"{report.place}からの氾濫による浸水が想定される地区は以下のとおりです。", tuple(districts))


def floodwater_forecast(draft: Draft, origin: str, head: Bulletin) -> FloodwaterForecast:
    def arrival(time: datetime | None) -> Arrival:
        hours = round((time - head.issued_at) / timedelta(hours=1)) if time else 0
        return Arrival(time, wide_digits(f"{hours}時間後") if hours > 0 else "")

    places = tuple(
        Floodwater(each.place, arrival(each.arrives), each.depth_from, each.depth_below, arrival(each.deepest))
        for each in draft.floodwater
    )
    text = f"{origin}からの氾濫により想定される浸水区域、浸水深、氾濫水の到達時刻は以下のとおりです。"
    return FloodwaterForecast(text, head.rivers[0], places)


def basin_rain(draft: Draft, river: River) -> tuple[BasinRain, ...]:
    basins: dict[str, list[RainPeriod]] = {}
    for each in draft.rain:
        start, end = (f"{time.day}日{time.hour}時{time.minute:02}分" for time in (each.start, each.end))
        label = wide_digits(f"{start}から{end}までの流域平均雨量") + ("の見込み" if each.forecast else "")
        basin = each.basin or (river.basins[0] if river.basins else f"{river.name}流域")
        basins.setdefault(basin, []).append(RainPeriod(each.start, each.end - each.start, label, each.millimetres))
    return tuple(BasinRain(basin, tuple(periods)) for basin, periods in basins.items())
