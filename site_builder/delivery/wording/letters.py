"""A message as it is stored and sent, and the frame that every message has."""

from collections.abc import Iterable
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from site_builder.flood.clock import JST, iso
from site_builder.pages.wording import bundled_japanese
from site_builder.sources.config.settings import Settings
from site_builder.sources.text import printable

LINK_LABEL = "最新の状況："
_JMA = "https://www.jma.go.jp/bosai/"
_RELAY = (
    "これは気象庁などの発表を自動で中継したもので、避難指示ではありません。避難情報は市区町村の発表を確認してください。"
)


class Letter(BaseModel):
    """What is sent, by whichever route."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    type: str  # A webhook's: municipality.level, river.bulletin, site.stale, test.
    made_at: str
    drill: bool
    subject: str
    text: str
    link: str
    footer: str
    bulletins: tuple[str, ...] = ()  # The address of each telegram that it relays. The first is its form's.
    data: str = "null"  # The place's JSON.
    gravity: int = 0  # The highest level that stands, or may, at its place. 0 for an end or a test.
    sender: str = ""  # The site's name, under which chat is posted.

    @property
    def body(self) -> str:
        return f"{self.text}\n\n{LINK_LABEL}\n{self.link}\n\n{self.footer}\n"


def one_line(text: str) -> str:
    return " ".join(printable(text).splitlines())


def clock_words(time: datetime) -> str:
    time = time.astimezone(JST)
    return f"{time.year}年{time.month}月{time.day}日 {time:%H時%M分}"


def framed(type_: str, subject: str, paragraphs: Iterable[str], path: str, settings: Settings, now: datetime) -> Letter:
    """A letter with what every message has: the exercise's marks, the link, the sender, and that it is a relay."""
    words = bundled_japanese().plain
    paragraphs = [paragraph for paragraph in paragraphs if paragraph]
    if settings.drill:
        subject, paragraphs = words.drill_mark + subject, [words.drill_banner, *paragraphs]
    sender = "　".join(filter(None, (settings.name or words.site_name, settings.operator)))
    return Letter(
        type=type_,
        made_at=iso(now),
        drill=settings.drill,
        subject=one_line(subject)[:150],
        text=printable("\n\n".join(paragraphs)),
        link=f"{settings.url.rstrip('/')}/{path}" if settings.url else _JMA,
        sender=settings.name or words.site_name,
        footer=f"{_RELAY}\n出典：気象庁　加工・配信：{sender}",
    )
