"""A made-up national typhoon: all 338 areas, 150 of them in flood, and 450 municipalities.

`write_national_site` adds every other municipality, and weather warnings for 600.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import tomlkit

from site_builder.atlas import names
from site_builder.drafting import phrases
from site_builder.drafting.telegram_writer import write_telegram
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
from site_builder.flood.river_table import ListedRiver
from site_builder.flood.warnings import Hazard
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.rivers.stored_table import TOWNS_FILE, towns_file

NOW = datetime(2026, 10, 12, 21, tzinfo=JST)
FLOODED, TOWNS, FLOOD_LENGTH = 150, 450, 7
WARNED_TOWNS = 600
LARGE_REGION = "12"  # 千葉県, which has 54 municipalities.
_LABELS = (
    "レベル１水防団待機水位",
    "レベル２氾濫注意水位",
    "レベル３避難判断水位",
    "レベル４氾濫危険水位",
    "レベル４計画高水位等",
)
_KEYS = ("standby", "advisory", "evacuation", "danger", "flooding")
# Each hazard's type, its word in a title and in a name, and its codes for levels 2 to 5.
_HAZARDS = {
    Hazard.RAIN: ("VPWW55", "大雨", "大雨", ("10", "03", "43", "33")),
    Hazard.LANDSLIDE: ("VPWW56", "土砂", "土砂災害", ("29", "09", "49", "39")),
    Hazard.SURGE: ("VPWW57", "高潮", "高潮", ("19", "08", "48", "38")),
}
_GRADES = {2: "２{}注意報", 3: "３{}警報", 4: "４{}危険警報", 5: "５{}特別警報"}
_KANJI = "山川田中上下大小高新本東西南北原野沢島崎橋井石岡松宮谷平"


@dataclass(frozen=True)
class Area:
    code: str
    name: str
    prefecture: str
    stations: tuple[Station, ...]


@dataclass(frozen=True, kw_only=True)
class Storm:
    """Where a typhoon's rivers and telegrams come from."""

    description: str
    areas: list[Area]  # The first 150 are the ones that flood.
    telegram: Callable[[Area, int, datetime], bytes]  # Of an area, with its number and its time.

    def file(self, area: Area, serial: int, time: datetime) -> tuple[str, bytes]:
        return _file_name(area.code, time), self.telegram(area, serial, time)

    def files(self, count: int, now: datetime = NOW) -> list[tuple[str, bytes]]:
        return [self.file(*each) for each in _schedule(self.areas, count, now)]


def made_up() -> Storm:
    return Storm(description="made-up telegrams", areas=areas(), telegram=lambda *each: telegram(bulletin(*each))[1])


@cache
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


def _schedule(all_areas: list[Area], count: int, now: datetime) -> Iterator[tuple[Area, int, datetime]]:
    """Each telegram's area, number and time. Beyond the first thousand, a river's further ones are earlier floods."""
    for index, area in enumerate(all_areas[:FLOODED]):
        total = count // FLOODED + (index < count % FLOODED)
        for back in range(total):
            flood, step = divmod(back, FLOOD_LENGTH)
            length = min(FLOOD_LENGTH, total - flood * FLOOD_LENGTH)
            yield area, length - step, now - timedelta(days=20 * flood, hours=step + 1, minutes=index % 6 * 10)


def bulletins(count: int) -> list[Bulletin]:
    return [bulletin(*each) for each in _schedule(areas(), count, NOW)]


def _file_name(area: str, sent: datetime) -> str:
    return f"{area}-{sent:%Y%m%d%H%M%S}.xml"


def telegram(each: Bulletin) -> tuple[str, bytes]:
    return _file_name(each.area, each.sent_at), write_telegram(each, built_in())


def write_site(site: Path, told: list[Bulletin]) -> None:
    write_files(site, areas(), map(telegram, told))


def write_files(site: Path, rivers: list[Area], telegrams: Iterable[tuple[str, bytes]]) -> None:
    for folder in ("rivers", "content/bulletins"):
        (site / folder).mkdir(parents=True)
    (site / "site.toml").write_text('operator = "架空市"\nfile_limit = 0\n', "utf-8")
    for area in rivers:
        stations = [
            {
                "code": each.code,
                "name": each.name,
                "location": each.location,
                "stretches": list(each.stretches),
                "municipalities": [covered.town.code for covered in each.towns],
                "thresholds": {
                    key: limit.value for key, limit in zip(_KEYS, each.thresholds, strict=True) if limit.value
                },
            }
            for each in area.stations
        ]
        text = tomlkit.dumps({"code": area.code, "name": area.name, "stations": stations})
        (site / "rivers" / f"{area.code}.toml").write_text(text, "utf-8")
    for name, data in telegrams:
        (site / "content" / "bulletins" / name).write_bytes(data)


def warned_towns() -> dict[str, dict[Hazard, int]]:
    """The levels of the 600 municipalities under weather warnings, which lie together from 千葉県 westward."""
    chance = random.Random(2)
    under_the_storm = [code for code in sorted(names.towns()) if code[:2] >= LARGE_REGION][:WARNED_TOWNS]
    found = {}
    for code in under_the_storm:
        rain = chance.choices((2, 3, 4, 5), weights=(40, 35, 21, 4))[0]
        found[code] = {Hazard.RAIN: rain}
        if chance.random() < 0.5:
            found[code][Hazard.LANDSLIDE] = chance.randint(2, min(rain + 1, 4))
        if chance.random() < 0.1:
            found[code][Hazard.SURGE] = chance.randint(2, 4)
    return found


def _kind(hazard: Hazard, level: int, status: str, time: datetime | None = None) -> str:
    _, _, word, codes = _HAZARDS[hazard]
    dated = f'<DateTime type="発表時刻">{time.isoformat()}</DateTime>' if time else ""
    name = f"レベル{_GRADES[level].format(word)}"
    return f"<Kind><Name>{name}</Name><Code>{codes[level - 2]}</Code><Status>{status}</Status>{dated}</Kind>"


def _warning_report(word: str, region: str, time: datetime, kinds_by_town: dict[str, str]) -> bytes:
    items = []
    for town, kinds in kinds_by_town.items():
        said = kinds or "<Kind><Status>発表警報・注意報はなし</Status></Kind>"
        for code, area in names.parts_of(town) or [(town, names.towns()[town])]:
            items.append(f"<Item>{said}<Area><Name>{area.name}</Name><Code>{code}</Code></Area></Item>\n")
    sent = f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>気象警報・注意報（Ｒ０６）（{word}）</Title><DateTime>{sent}</DateTime>
<Status>通常</Status><PublishingOffice>架空地方気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/"><Title>{word}警報・注意報</Title>
<ReportDateTime>{time.isoformat()}</ReportDateTime><EventID/><InfoType>発表</InfoType><Serial/>
<Headline><Text>低い土地の浸水や河川の増水に警戒してください。</Text></Headline></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/">
<Warning type="気象警報・注意報（府県予報区等）">
<Item><Area><Name>架空</Name><Code>{region}</Code></Area></Item></Warning>
<Warning type="気象警報・注意報（市町村等）">{"".join(items)}</Warning></Body></Report>
""".encode()


def snapshot(time: datetime = NOW - timedelta(minutes=10)) -> tuple[str, bytes]:
    """The name and content of the nation's snapshot, which speaks of every municipality."""
    kinds = dict.fromkeys(sorted(names.towns()), "")
    for town, levels in warned_towns().items():
        issued = time - timedelta(minutes=10 + int(town[:2]) * 7 % 180)
        kinds[town] = "".join(_kind(hazard, level, "発表", issued) for hazard, level in levels.items())
    return f"{time.astimezone(UTC):%Y%m%d%H%M%S}_0_VPWS50_010000.xml", _warning_report(
        "集約通報", "010000", time, kinds
    )


def warning_telegram(level: int, time: datetime, prefecture: str = LARGE_REGION) -> tuple[str, bytes]:
    """The name and content of a rain warning that puts every municipality of a prefecture at one level."""
    kind, word, _, _ = _HAZARDS[Hazard.RAIN]
    towns = [code for code in sorted(names.towns()) if code.startswith(prefecture)]
    report = _warning_report(word, f"{prefecture}0000", time, dict.fromkeys(towns, _kind(Hazard.RAIN, level, "発表")))
    return f"{time.astimezone(UTC):%Y%m%d%H%M%S}_0_{kind}_{prefecture}0000.xml", report


def write_national_site(site: Path, told: list[Bulletin]) -> None:
    write_site(site, told)
    make_national(site, areas())


def make_national(site: Path, rivers: list[Area], now: datetime = NOW) -> None:
    """Adds all 1,741 municipalities, with JMA's river table and a snapshot of the weather warnings."""
    with (site / "site.toml").open("a", encoding="utf-8") as settings:
        settings.write("nationwide = true\nwarnings = true\n")
    listings = {}
    for area in rivers:
        towns = [covered.town for station in area.stations for covered in station.towns]
        listings[area.code] = ListedRiver(area.name, tuple(dict.fromkeys(towns)))
    (site / TOWNS_FILE).parent.mkdir()
    (site / TOWNS_FILE).write_bytes(towns_file(listings))
    name, data = snapshot(now - timedelta(minutes=10))
    (site / "content" / "bulletins" / name).write_bytes(data)
