"""A made-up site with a river and a municipality in every state, for theme authors."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from site_builder.bundled import BUNDLED
from site_builder.drafting import phrases
from site_builder.drafting.telegram_writer import write_telegram
from site_builder.flood.bulletin import Bulletin, Districts, InfoType, MainText, Point
from site_builder.flood.clock import JST
from site_builder.flood.levels import Level, Threshold, Unit
from site_builder.flood.orders import Order, OrderHazard
from site_builder.flood.places import Town
from site_builder.flood.records import Closure
from site_builder.showcase.rain_bulletins import rain_bulletin
from site_builder.showcase.warnings import NOTHING, Area, Heading, Said, areas_of, warning_telegram
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.orders import ORDERS_FOLDER, order_file, order_text
from site_builder.sources.telegram import BULLETINS_FOLDER, parse_telegram, read_telegram
from site_builder.sources.telegram.records import closure_name, closure_subject, closure_toml

NOW = datetime(2026, 7, 7, 15, 20, tzinfo=JST)
_SETTINGS = f'drill = true\nname = "見本"\nwarnings = true\nnow = {NOW.isoformat()}\n'
_SPLIT_CITY = "2810000"  # 神戸市
_NOTICE = "# お知らせの見本\n\n運営者が書く**お知らせ**は、このように表示されます。\n"
_PAGE = (
    "# 解説ページの見本\n\n## 見出し\n\n氾濫《はんらん》についての本文です。\n\n| 項目 | 値 |\n|---|---|\n| 例 | 1 |\n"
)


class Exhibit(NamedTuple):
    title: str
    area: str
    town: str


def _exercise() -> dict[str, list[Bulletin]]:
    by_river: dict[str, list[Bulletin]] = {}
    for path in sorted((BUNDLED / BULLETINS_FOLDER / "exercise").glob("*.xml")):
        if "_VPW" in path.name:  # A weather warning.
            continue
        bulletin = read_telegram(path, path.name, built_in())
        by_river.setdefault(bulletin.area_name[-3:], []).append(bulletin)
    return by_river


def _earlier(bulletin: Bulletin, by: timedelta) -> Bulletin:
    stations = tuple(
        replace(
            each,
            series=tuple(point._replace(time=point.time - by) for point in each.series),
            observed_at=each.observed_at and each.observed_at - by,
        )
        for each in bulletin.stations
    )
    return replace(
        bulletin, sent_at=bulletin.sent_at - by, issued_at=bulletin.issued_at - by, stations=stations, rain=()
    )


def _each_station(bulletin: Bulletin, change: Callable[[Point], Point]) -> Bulletin:
    return replace(bulletin, stations=tuple(replace(s, series=tuple(map(change, s.series))) for s in bulletin.stations))


def _crowded(bulletin: Bulletin) -> Bulletin:
    """Ten stations of 22 points."""
    model = bulletin.stations[0]
    start = model.series[0].time
    minutes = [*range(0, 180, 10), 180, 240, 300, 360]
    stations = tuple(
        replace(
            model,
            key=f"9{number:016}",
            code=f"9{number:016}",
            name=f"第{number}見本橋",
            series=tuple(
                Point(
                    start + timedelta(minutes=each), round(9.2 - number * 0.4 + math.sin(each / 110), 2), None, "正常"
                )
                for each in minutes
            ),
        )
        for number in range(1, 11)
    )
    texts = (
        f"【警戒レベル{level}】{stations[index].name}の主文の見本です。" for index, level in enumerate("４３３２２２")
    )
    return replace(
        bulletin,
        stations=stations,
        main_texts=tuple(MainText(t, (s.key,)) for t, s in zip(texts, stations, strict=False)),
    )


def _discharge(bulletin: Bulletin) -> Bulletin:
    bulletin = _each_station(bulletin, lambda point: point._replace(value=round((point.value or 0) * 450)))
    stations = tuple(
        replace(
            each,
            unit=Unit.DISCHARGE,
            series=each.series[:4],
            thresholds=tuple(
                Threshold(label.replace("水位", "流量"), round((value or 0) * 450))
                for label, value in each.thresholds[:4]
            ),
        )
        for each in bulletin.stations
    )
    return replace(bulletin, stations=stations)


def _states() -> Iterator[tuple[str, list[Bulletin]]]:
    rivers = _exercise()
    saba, niyodo, monobe, oze, past = (rivers[name] for name in ("佐波川", "仁淀川", "物部川", "小瀬川", "島田川"))
    last, minute = niyodo[-1], timedelta(minutes=1)
    bare = replace(last, stations=(), main_texts=(), rain=(), rain_text="", offices=())
    lifted = [_earlier(each, past[-1].sent_at - last.sent_at) for each in past]
    yield "level 2", oze
    yield "level 3", monobe
    yield "level 4", niyodo
    yield "level 5", saba
    yield "calm", past
    yield "lowered", lifted[:-1]
    yield "lifted", lifted
    yield (
        "cancelled",
        [*niyodo, replace(bare, info_type=InfoType.CANCELLATION, sent_at=last.sent_at + minute, headline="")],
    )
    yield (
        "corrected",
        [*niyodo, replace(last, info_type=InfoType.CORRECTION, sent_at=last.sent_at + minute, notice="訂正の見本")],
    )
    yield "unconfirmed", [_earlier(last, timedelta(days=2))]
    yield "unreadable", [*niyodo[:-1], replace(last, digest="cut")]
    yield "unknown code", [replace(last, kind_code="00", kind_name="新しい種類の洪水予報")]
    yield "simplified", [*niyodo[:-1], replace(bare, kind_code="40", kind_name=phrases.KIND_NAMES["40"])]
    yield "all values missing", [_each_station(last, lambda point: Point(point.time, None, None, "欠測"))]
    yield "ten stations", [_crowded(last)]
    yield "discharge", [_discharge(oze[-1])]
    yield "closed", [_earlier(last, timedelta(days=2))]
    yield "split city", past
    yield "landslide beside a river", monobe
    yield "warnings unknown", past
    yield "warning lifted", past
    yield "order at level 5", saba
    yield "order alone", past
    yield "orders, one old", niyodo
    yield "order lifted", past
    yield "order unreadable", past
    yield "rainband alone", past
    yield "rainband beside an advisory", oze


def _warning(word: str, time: datetime, codes: Mapping[Area, str], status: str = "発表", notice: str = "") -> bytes:
    heading = Heading(word, f"{word}の見本", "見本気象台", "見出しの見本です。", notice)
    areas = {area: Said(code, status) if code else NOTHING for area, code in codes.items()}
    return warning_telegram(heading, time, areas, region=f"{min(codes)[0][:2]}0000")


def _warnings(exhibits: Mapping[str, Exhibit]) -> list[bytes]:
    hour = timedelta(hours=1)
    heard = [exhibit.town for title, exhibit in exhibits.items() if title != "warnings unknown"]
    quiet = {area: "" for town in heard for area in areas_of(town)}
    first, second, *_ = areas_of(exhibits["split city"].town)
    beside = areas_of(exhibits["landslide beside a river"].town)
    lifted = dict.fromkeys(areas_of(exhibits["warning lifted"].town), "03")
    return [
        _warning("集約通報", NOW - 6 * hour, quiet),
        _warning("大雨", NOW - hour, {first: "33", second: "03"}, notice="注意事項の見本です。"),
        _warning("土砂", NOW - 2 * hour, {first: "49", second: "49"}),
        _warning("高潮", NOW - 3 * hour, {second: "19"}),
        _warning("土砂", NOW - hour, dict.fromkeys(beside, "49")),
        _warning("大雨", NOW - 4 * hour, lifted),
        _warning("大雨", NOW - hour, lifted, status="解除"),
    ]


def _order_files(towns: Mapping[str, str]) -> dict[str, bytes]:
    """`towns` are by their exhibit's title."""

    def order(title: str, level: int, hazard: OrderHazard, hours_ago: int) -> Order:
        return Order(
            id=f"{towns[title]}-{hazard}",
            town=towns[title],
            level=Level(level),
            hazard=hazard,
            areas=("見本地区一", "見本川沿いの低い土地"),
            issued_at=NOW - timedelta(hours=hours_ago),
            drill=True,
        )

    orders = (
        replace(order("order at level 5", 5, OrderHazard.FLOOD, 1), reason="理由の見本です。", people=2800),
        order("order alone", 3, OrderHazard.SURGE, 1),
        order("orders, one old", 4, OrderHazard.FLOOD, 1),
        order("orders, one old", 3, OrderHazard.LANDSLIDE, 30),
        replace(order("order lifted", 4, OrderHazard.RAIN, 9), lifted_at=NOW - timedelta(hours=1)),
    )
    files = {order_file(each): order_text(each).encode() for each in orders}
    return files | {f"{ORDERS_FOLDER}/cut.toml": f'municipality = "{towns["order unreadable"]}"\nlevel ='.encode()}


def _closing(area: str, latest: Bulletin) -> dict[str, bytes]:
    closure = Closure(latest.stamp, NOW - timedelta(hours=1), "見本の担当者", "理由の見本です。")
    return {closure_name(area, closure_subject(closure)): closure_toml(closure)}


def _moved(bulletin: Bulletin, area: str, name: str, town: Town) -> Bulletin:
    """To an area and a municipality of its own."""
    towns = (Districts(town, ("見本地区一", "見本地区二")),)
    return replace(
        bulletin,
        area=area,
        area_name=name,
        prefectures=(),
        stations=tuple(replace(each, towns=towns) for each in bulletin.stations),
        flooded=tuple(each._replace(towns=towns) for each in bulletin.flooded),
    )


def write_gallery(site: Path) -> list[Exhibit]:
    """Write the gallery's inputs into an empty site."""
    places = built_in()
    files = {"site.toml": _SETTINGS.encode(), "content/pages/sample.md": _PAGE.encode()}
    exhibits = []
    for number, (title, bulletins) in enumerate(_states(), 1):
        area = f"9900000000{number:02}"
        first_town = min(code for code in places.towns if code > f"{number + 1:02}")
        town = places.town(_SPLIT_CITY if title == "split city" else first_town)
        exhibits.append(Exhibit(title, area, town.code))
        for index, bulletin in enumerate(bulletins):
            data = write_telegram(_moved(bulletin, area, f"見本{number}号川", town), places)
            files[f"{BULLETINS_FOLDER}/{area}-{index}.xml"] = data[:1500] if bulletin.digest == "cut" else data
        if title == "closed":
            files |= _closing(area, parse_telegram(data, title, places))
    for index, data in enumerate(_warnings({exhibit.title: exhibit for exhibit in exhibits})):
        files[f"{BULLETINS_FOLDER}/warning-{index}.xml"] = data
    under_a_rainband = {each.town: "見本地方" for each in exhibits if each.title.startswith("rainband")}
    files[f"{BULLETINS_FOLDER}/rainband.xml"] = rain_bulletin(
        "線状降水帯発生", under_a_rainband, NOW - timedelta(hours=1)
    )
    towns = {exhibit.title: exhibit.town for exhibit in exhibits if exhibit.title.startswith("order")}
    files["site.toml"] += f"speaks_for = {list(towns.values())}\n".encode()
    files |= _order_files(towns)
    files["content/notices/sample.md"] = f'+++\nrivers = ["{exhibits[1].area}"]\n+++\n{_NOTICE}'.encode()
    for name, data in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_bytes(data)
    return exhibits
