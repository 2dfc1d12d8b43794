"""Made-up weather warnings for the gallery, with as little of the telegram as the reader needs."""

from collections.abc import Mapping
from datetime import datetime
from xml.sax.saxutils import escape

from site_builder.atlas import names

NOTHING = "発表警報・注意報はなし"


def areas_of(town: str) -> list[tuple[str, str]]:
    """The codes and names under which JMA warns a municipality."""
    parts = names.parts_of(town)
    return [(part.code, part.names.name) for part in parts] if parts else [(town, names.towns()[town].name)]


def warning_telegram(
    word: str, time: datetime, kinds: Mapping[tuple[str, str], str], status: str = "発表", notice: str = ""
) -> bytes:
    """`word` names its type, and `kinds` gives each area's kind code, or nothing."""
    items = []
    for (code, name), kind in kinds.items():
        said = f"<Code>{kind}</Code><Status>{status}</Status>" if kind else f"<Status>{NOTHING}</Status>"
        items.append(f"<Item><Kind>{said}</Kind><Area><Name>{name}</Name><Code>{code}</Code></Area></Item>")
    prefecture = min(kinds)[0][:2]
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>気象警報・注意報（Ｒ０６）（{word}）</Title><DateTime>{time.isoformat()}</DateTime>
<Status>訓練</Status><PublishingOffice>見本気象台</PublishingOffice></Control>
<Head><Title>{word}の見本</Title><ReportDateTime>{time.isoformat()}</ReportDateTime><InfoType>発表</InfoType>
<Headline><Text>見出しの見本です。</Text></Headline></Head>
<Body><Notice>{escape(notice)}</Notice>
<Warning type="気象警報・注意報（府県予報区等）"><Item><Area><Code>{prefecture}0000</Code></Area></Item></Warning>
<Warning type="気象警報・注意報（市町村等）">{"".join(items)}</Warning></Body></Report>
""".encode()
