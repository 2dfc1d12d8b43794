"""Writes a made-up 府県気象防災速報 for the gallery."""

from collections.abc import Mapping
from datetime import UTC, datetime
from html import escape

from site_builder.flood.bulletin import InfoType, Status
from site_builder.flood.clock import iso
from site_builder.sources.telegram.rain_bulletins import TITLE


def rain_bulletin(
    tag: str,
    areas: Mapping[str, str],
    time: datetime,
    *,
    event: str = "SAMPLE",
    info_type: str = InfoType.ISSUE,
    status: str = Status.DRILL,
    headline: str = "見出しの見本です。実際の発表ではありません。",
    body: str = "",
) -> bytes:
    """`areas` are names by code, and `body` is XML."""
    listed = "".join(f"<Area><Name>{escape(name)}</Name><Code>{code}</Code></Area>" for code, name in areas.items())
    item = f"<Item><Kind><Name>情報タグ</Name><Condition>{escape(tag)}</Condition></Kind><Areas>{listed}</Areas></Item>"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>{TITLE}</Title><DateTime>{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime>
<Status>{status}</Status><PublishingOffice>見本気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/"><Title>気象防災速報</Title>
<ReportDateTime>{iso(time)}</ReportDateTime><EventID>{event}</EventID><InfoType>{info_type}</InfoType>
<Headline><Text>{escape(headline)}</Text><Information type="情報タグ">{item}</Information></Headline></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/">{body}</Body></Report>
""".encode()
