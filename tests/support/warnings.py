"""Made-up weather warnings, written as text."""

from datetime import UTC

from site_builder.flood.regions import region_of
from tests.support.telegrams import HOFU, at

NOTHING = "<Kind><Status>発表警報・注意報はなし</Status>{}</Kind>"


def kind(code, status="発表", hour=None):
    """With `hour`, as a snapshot gives it. With no code, "nothing"."""
    time = "" if hour is None else f'<DateTime type="発表時刻">{at(hour).isoformat()}</DateTime>'
    if code is None:
        return NOTHING.format(time)
    return f"<Kind><Name>種類{code}</Name><Code>{code}</Code><Status>{status}</Status>{time}</Kind>"


def warning(areas, hour=0, word="大雨", *, status="通常", info="発表", notice="", region=None):
    """`areas` maps a code and a name to a kind's code, or to None, or to what `kind` returns."""
    items = ""
    for (code, name), said in areas.items():
        kinds = said if said and said.startswith("<") else kind(said)
        items += f"<Item>{kinds}<Area><Name>{name}</Name><Code>{code}</Code></Area></Item>\n"
    region = region or f"{next(iter(areas))[0][:2]}0000"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>気象警報・注意報（Ｒ０６）（{word}）</Title>
<DateTime>{at(hour).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime>
<Status>{status}</Status><PublishingOffice>架空気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/"><Title>{word}警報・注意報</Title>
<ReportDateTime>{at(hour).isoformat()}</ReportDateTime><EventID/><InfoType>{info}</InfoType><Serial/>
<Headline><Text>県全体への見出しです。</Text></Headline></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/">{f"<Notice>{notice}</Notice>" if notice else ""}
<Warning type="気象警報・注意報（府県予報区等）"><Item>{kind("33")}<Area><Name>県</Name><Code>{region}</Code></Area></Item></Warning>
<Warning type="気象警報・注意報（市町村等）">{items}</Warning></Body></Report>
""".encode()


def snapshot(areas, hour=0):
    return warning(areas, hour, "集約通報")


def standing(site, town=HOFU):
    verdict = site.town(town)["verdict"]
    return verdict["level"], [caveat for caveat in verdict["caveats"] if caveat != "rivers_unknown"]


class WarningFeed:
    """Lists warnings in the loopback feed, and snapshots in a regular.xml beside it."""

    def __init__(self, feed):
        self._feed, self._regular = feed, []

    def warn(self, areas, hour, word="大雨", short=True):
        region = region_of(next(iter(areas))[0])
        code = {"大雨": "VPWW55", "土砂": "VPWW56", "高潮": "VPWW57"}[word]
        title, data = f"気象警報・注意報（Ｒ０６）（{word}）", warning(areas, hour, word, region=region)
        return self._feed.publish(data, code, title, short, sent=at(hour), office=region)

    def snapshot(self, areas, hour):
        feed = self._feed
        name = f"202609010{len(feed.files):05}_0_VPWS50_010000.xml"
        self._regular.insert(0, ("気象警報・注意報（Ｒ０６）（集約通報）", f"{feed.origin}/data/{name}", at(hour), ""))
        feed.files |= {name: snapshot(areas, hour), "regular.xml": feed._document(self._regular, at(hour))}
        return name

    def downloads(self):
        return {name for name, _ in self._feed.requests if "_VP" in name}
