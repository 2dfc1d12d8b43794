"""Made-up telegrams, written as text so that they owe nothing to the product's own writer."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from site_builder.flood.clock import JST

START = datetime(2026, 9, 1, 9, tzinfo=JST)
AREA, OTHER_AREA = "990001000100", "990002000100"
HOFU, YAMAGUCHI, HIKARI = ("3520600", "防府市"), ("3520300", "山口市"), ("3521000", "光市")
LABELS = (
    "レベル１水防団待機水位",
    "レベル２氾濫注意水位",
    "レベル３避難判断水位",
    "レベル４氾濫危険水位",
    "レベル４計画高水位等",
)


def at(hours):
    return START + timedelta(hours=hours)


@dataclass
class Station:
    name: str = "上橋"
    level: int | None = None
    towns: tuple = (HOFU,)
    values: tuple = (3.1, 3.4, 3.8, 3.6)
    thresholds: tuple = (2.0, 3.0, 4.0, 5.0, 6.0)
    text: str | None = None
    code: str = ""

    def __post_init__(self):
        self.code = self.code or f"99000100010{sum(map(ord, self.name)):06}"

    @property
    def element(self):
        return f'<Station><Name>{self.name}</Name><Code type="水位観測所">{self.code}</Code></Station>'


def _town(town):
    return f"<Prefecture>山口県</Prefecture><City>{town[1]}</City><CityCode>{town[0]}</CityCode><SubCityList>本町 新町</SubCityList>"


def _main_text(station):
    text = (
        station.text if station.text is not None else station.level and f"【警戒レベル{station.level}相当】主文です。"
    )
    if text is None:
        return ""
    kind = f"<Kind><Property><Type>主文</Type><Text>{text}</Text></Property></Kind>"
    return f"<Item>{kind}<Stations>{station.element}</Stations></Item>\n"


def _series(station):
    values = "".join(
        f'<eb:WaterLevel type="水位" refID="{n}" condition="{"欠測" if v is None else "正常"}">{"" if v is None else v}</eb:WaterLevel>\n'
        for n, v in enumerate(station.values, 1)
    )
    return f"<Item><Kind><Property><WaterLevelPart>{values}</WaterLevelPart></Property></Kind>{station.element}</Item>"


def _addition(station, addresses):
    criteria = "".join(
        f'<eb:WaterLevel type="{label}" condition="有効">{value}</eb:WaterLevel>'
        for label, value in zip(LABELS, station.thresholds, strict=False)
    )
    listing = " ".join(f"山口県{name}本町" for _, name in station.towns) if addresses else ""
    area = f"<Area><Name>{station.name}</Name><Code>{station.code}</Code><SubCityList>{listing}</SubCityList></Area>"
    return f"<HydrometricStationPart>{area}<Criteria>{criteria}</Criteria></HydrometricStationPart>\n"


def _body(stations, time, flooded, addresses):
    if flooded:
        areas = "".join(f"<Area><Name>山口県{town[1]}</Name>{_town(town)}</Area>" for town in flooded)
    else:
        areas = "".join(
            f"<Area><Name>{each.name}</Name><Code>{each.code}</Code>{_town(town)}</Area>"
            for each in stations
            for town in each.towns
        )
    districts = f"<Item><Kind><Code>{2 if flooded else 1}</Code></Kind><Areas>{areas}</Areas></Item>"
    times = "".join(
        f'<TimeDefine timeId="{n + 1}"><DateTime>{(time + timedelta(hours=n)).isoformat()}</DateTime>'
        f"<Name>{f'{n}時間後' if n else '現況'}</Name></TimeDefine>\n"
        for n in range(len(stations[0].values))
    )
    return f"""<Warning>{"".join(map(_main_text, stations))}{districts}</Warning>
<MeteorologicalInfos type="水位・流量情報"><TimeSeriesInfo><TimeDefines>{times}</TimeDefines>
{"".join(map(_series, reversed(stations)))}</TimeSeriesInfo></MeteorologicalInfos>
<OfficeInfo><Office type="水位関係"><Name>架空河川事務所</Name><URI>https://river.example/</URI></Office></OfficeInfo>
<AdditionalInfo><FloodForecastAddition>{"".join(_addition(each, addresses) for each in stations)}
</FloodForecastAddition></AdditionalInfo>"""


def telegram(
    code="30",
    serial=1,
    hour=0,
    *,
    area=AREA,
    name="架空川",
    stations=None,
    info="発表",
    issued=None,
    status="通常",
    flooded=(),
    addresses=True,
    headline="架空川では、水位が上昇",
    title="指定河川洪水予報",
):
    """Sent at `hour`. With no `stations` it has one at the bulletin's level; with an empty list it has no body."""
    time = at(hour if issued is None else issued)
    stations = [Station(level=int(code[0]) if code[0] > "1" else None)] if stations is None else stations
    kind = f"<Kind><Name>種類{code}</Name><Code>{code}</Code></Kind>"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>{title}</Title><DateTime>{at(hour).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime>
<Status>{status}</Status><PublishingOffice>架空河川事務所 架空気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
<Title>{name}種類{code}</Title><ReportDateTime>{time.isoformat()}</ReportDateTime>
<EventID>{area}</EventID><InfoType>{info}</InfoType><Serial>{serial}</Serial><InfoKind>{title}</InfoKind>
<Headline><Text>{headline}</Text>
<Information type="指定河川洪水予報（予報区域）"><Item>{kind}
<Areas><Area><Name>{name}</Name><Code>{area}</Code></Area></Areas></Item></Information>
<Information type="指定河川洪水予報（府県予報区等）"><Item>{kind}
<Areas><Area><Name>山口県</Name><Code>350000</Code></Area></Areas></Item></Information>
</Headline></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
{_body(stations, time, flooded, addresses) if stations else ""}</Body></Report>
""".encode()
