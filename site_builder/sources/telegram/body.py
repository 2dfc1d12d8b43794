"""The parts of a telegram's Body that concern no station: rainfall, the floodwater forecast and offices."""

from collections.abc import Iterator

from site_builder.flood.bulletin import Arrival, BasinRain, Floodwater, FloodwaterForecast, Named, Office, RainPeriod
from site_builder.messages import _
from site_builder.sources.telegram.elements import Damage, Element, child, children, fields, own_text, text, to_duration
from site_builder.sources.text import web_url


def parts(body: Element | None, kind: str, *path: str) -> Iterator[Element]:
    for infos in children(body, "MeteorologicalInfos"):
        if infos.get("type") == kind:
            yield from children(infos, *path)


def rainfall(body: Element | None, damage: Damage) -> tuple[str, tuple[BasinRain, ...]]:
    texts = parts(body, "雨量情報", "MeteorologicalInfo", "Item", "Kind", "Property", "Text")
    basins = []
    for series in parts(body, "雨量情報", "TimeSeriesInfo"):
        defines = {each.get("timeId"): each for each in series.iter("{*}TimeDefine")}
        for item in children(series, "Item"):
            periods = []
            for amount in item.iter("{*}Precipitation"):
                define = defines.get(amount.get("refID"))
                if define is None:
                    damage.add(amount, _("a rainfall amount refers to no period"))
                    continue
                period = fields(define)
                start, duration = damage.time(child(define, "DateTime")), to_duration(period.get("Duration", ""))
                periods.append(RainPeriod(start, duration, period.get("Name", ""), damage.number(amount)))
            basins.append(BasinRain(text(item, "Area", "Name"), tuple(periods)))
    return "\n".join(map(own_text, texts)).strip(), tuple(basins)


def floodwater(body: Element | None, damage: Damage) -> tuple[FloodwaterForecast, ...]:
    def arrival(element: Element | None) -> Arrival:
        return Arrival(damage.time(element), "" if element is None else element.get("description", ""))

    forecasts = []
    for content in parts(body, "氾濫水の予報", "MeteorologicalInfo", "Item", "Kind", "Property"):
        places = []
        for part in content.iter("{*}FloodAssumptionPart"):
            depths = {each.get("bound", "以上"): damage.number(each) for each in children(part, "FloodDepth")}
            places.append(
                Floodwater(
                    text(part, "FloodAssumptionArea"),
                    arrival(child(part, "AttainmentTime")),
                    depths.get("以上"),
                    depths.get("未満"),
                    arrival(child(part, "AttainmentDeepestTime")),
                )
            )
        river = fields(child(content, "FloodAssumptionTable", "Area"))
        named = Named(river.get("Code", ""), river.get("Name", ""))
        forecasts.append(FloodwaterForecast(text(content, "Text"), named, tuple(places)))
    return tuple(forecasts)


def offices(body: Element | None, damage: Damage) -> tuple[Office, ...]:
    found = []
    for element in children(body, "OfficeInfo", "Office"):
        office = fields(element)
        url = office.get("URI", "")
        if url and not web_url(url):
            damage.add(element, _("an office's link is not http(s) and is left out"))
            url = ""
        name, code, contact = (office.get(key, "") for key in ("Name", "Code", "ContactInfo"))
        found.append(Office(element.get("type", ""), name, code, contact, url))
    return tuple(found)
