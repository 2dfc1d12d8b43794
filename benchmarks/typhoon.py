"""A made-up national typhoon: all 338 areas, 150 of them in flood, and 450 municipalities."""

import math
import random
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import tomlkit

from site_builder.desk import phrases
from site_builder.desk.telegram_writer import write_telegram
from site_builder.flood.bulletin import (
    BasinRain,
    Bulletin,
    Districts,
    MainText,
    Named,
    Office,
    Point,
    RainPeriod,
    StationReport,
)
from site_builder.flood.clock import JST
from site_builder.flood.criteria import Facts, judge, kind_code
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import Level, Threshold
from site_builder.flood.river import Criteria, Station
from site_builder.sources.places import built_in

NOW = datetime(2026, 10, 12, 21, tzinfo=JST)
FLOODED, TOWNS, FLOOD_LENGTH = 150, 450, 7
_LABELS = (
    "レベル１水防団待機水位",
    "レベル２氾濫注意水位",
    "レベル３避難判断水位",
    "レベル４氾濫危険水位",
    "レベル４計画高水位等",
)
_KEYS = ("standby", "advisory", "evacuation", "danger", "flooding")
_KANJI = "山川田中上下大小高新本東西南北原野沢島崎橋井石岡松宮谷平"


@dataclass(frozen=True)
class Area:
    code: str
    name: str
    prefecture: str
    stations: tuple[Station, ...]


def areas() -> list[Area]:
    """The same every time. The first 150 are the ones that flood."""
    chance, places = random.Random(1), built_in()
    codes = sorted(places.areas)
    chance.shuffle(codes)
    unused = {
        prefecture: [code for code in places.towns if code[:2] == prefecture] for prefecture in places.prefectures
    }
    used: dict[str, list[str]] = {prefecture: [] for prefecture in places.prefectures}

    def name(length: int) -> str:
        return "".join(chance.choices(_KANJI, k=length))

    def town(prefecture: str) -> str:
        fresh = unused[prefecture] and sum(map(len, used.values())) < TOWNS
        if fresh:
            used[prefecture].append(unused[prefecture].pop())
        return used[prefecture][-1] if fresh else chance.choice(used[prefecture] or max(used.values(), key=len))

    found = []
    for code in codes:
        prefecture = places.areas[code].prefectures[0]
        towns = [places.town(each) for each in dict.fromkeys(town(prefecture) for _ in range(chance.randint(2, 4)))]
        stations = []
        for number in range(chance.randint(2, 5)):
            base = chance.uniform(1, 4)
            limits = tuple(Threshold(label, round(base + step * 0.9, 2)) for step, label in enumerate(_LABELS))
            covered = (towns[(number + step) % len(towns)] for step in range(min(len(towns), 2)))
            station = Station(
                f"{name(2)}{'一二三四五'[number]}橋",
                f"{code}{number:05}",
                location=towns[0].name,
                thresholds=limits,
                flooding_at=limits[-1].value,
                stretches=(f"{name(2)}川\n左岸：{name(4)}地先から{name(4)}まで\n右岸：{name(4)}地先から{name(4)}まで",),
                towns=tuple(Districts(each, tuple(f"{name(3)}地区" for _ in range(6))) for each in covered),
            )
            stations.append(station)
        found.append(Area(code, places.areas[code].names.name, prefecture, tuple(stations)))
    return found


def bulletin(area: Area, serial: int, time: datetime) -> Bulletin:
    """The river rises through its flood, to a height of its own."""
    crest = 1.2 + int(area.code) // 100 % 11 / 3
    cases, reports = [], []
    for number, station in enumerate(area.stations):
        base, scale = station.thresholds[1].value or 0, Scale(station.thresholds)
        wave = (math.sin(((serial - 1) % FLOOD_LENGTH + 1 + hour / 2) / 3.6) for hour in range(7))
        values = [round(base + 0.05 + max(crest * each, 0) - number * 0.35, 2) for each in wave]
        series = [
            Point(time + timedelta(hours=hour), each, scale.band(each), "正常") for hour, each in enumerate(values)
        ]
        facts = Facts(station, series[0], tuple(series[1:]))
        cases.append(phrases.Case(facts, judge(facts, Criteria()), area.name, ()))
        reports.append(
            StationReport(
                *(station.code, station.code, station.name, station.location, area.name, station.unit, tuple(series)),
                *(time, station.thresholds, station.stretches, station.towns, True),
            )
        )
    code = kind_code(max(case.verdict.level for case in cases), Level.BELOW) or "20"
    texts = [(phrases.main_text(case, area.name), case.facts.station.code) for case in cases]
    rain = (
        RainPeriod(time - timedelta(hours=12), timedelta(hours=12), "これまでの流域平均雨量", 80 + serial),
        RainPeriod(time, timedelta(hours=3), "これからの流域平均雨量の見込み", 30),
    )
    return Bulletin(
        *(
            area.code,
            area.name,
            time,
            time,
            area.name + phrases.KIND_NAMES[code],
            code,
            phrases.KIND_NAMES[code],
            serial,
        ),
        headline=phrases.headline(area.name, cases, Level.BELOW),
        editorial_office="架空地方気象台",
        issuers=("架空河川事務所", "架空地方気象台"),
        rivers=(Named(area.code[:10], area.name),),
        prefectures=(Named(f"{area.prefecture}0000", built_in().prefectures[area.prefecture].name),),
        main_texts=tuple(MainText(text, (key,), (Named(area.code[:10], area.name),)) for text, key in texts if text),
        stations=tuple(reports),
        rain_text="多いところで1時間に40ミリの雨が降っています。",
        rain=(BasinRain(f"{area.name}流域", rain),),
        offices=(
            Office("水位関係", "架空河川事務所", "", "架空河川事務所 000-000-0000"),
            Office("気象関係", "架空地方気象台"),
        ),
    )


def bulletins(count: int) -> list[Bulletin]:
    """Beyond the first thousand, each river's further telegrams are earlier floods."""
    flooded, found = areas()[:FLOODED], []
    for index, area in enumerate(flooded):
        total = count // FLOODED + (index < count % FLOODED)
        for back in range(total):
            flood, step = divmod(back, FLOOD_LENGTH)
            length = min(FLOOD_LENGTH, total - flood * FLOOD_LENGTH)
            time = NOW - timedelta(days=20 * flood, hours=step + 1, minutes=index % 6 * 10)
            found.append(bulletin(area, length - step, time))
    return found


def telegram(each: Bulletin) -> tuple[str, bytes]:
    return f"{each.area}-{each.sent_at:%Y%m%d%H%M%S}.xml", write_telegram(each, built_in())


def write_site(site: Path, told: list[Bulletin]) -> None:
    for folder in ("rivers", "content/bulletins"):
        (site / folder).mkdir(parents=True)
    (site / "site.toml").write_text('operator = "架空市"\nfile_limit = 0\n', "utf-8")
    for area in areas():
        stations = [
            {
                "code": each.code,
                "name": each.name,
                "location": each.location,
                "stretches": list(each.stretches),
                "municipalities": [covered.town.code for covered in each.towns],
                "thresholds": {key: limit.value for key, limit in zip(_KEYS, each.thresholds, strict=True)},
            }
            for each in area.stations
        ]
        text = tomlkit.dumps({"code": area.code, "name": area.name, "stations": stations})
        (site / "rivers" / f"{area.code}.toml").write_text(text, "utf-8")
    for name, data in map(telegram, told):
        (site / "content" / "bulletins" / name).write_bytes(data)
