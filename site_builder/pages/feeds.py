"""Atom feeds and the sitemap."""

from collections.abc import Iterable
from html import escape
from urllib.parse import quote

from site_builder.flood.clock import iso
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.summary import RECENT, Brief, RiverSummary, Step
from site_builder.pages.renderer import Site

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_NEVER = "1970-01-01T00:00:00Z"


def river_feed(river: RiverSummary, site: Site) -> bytes:
    entries = [(brief, _title(brief)) for brief in river.recent]
    return _feed(f"rivers/{river.code}", f"{river.names.name}の洪水予報", entries, site)


def municipality_feed(town: Municipality, site: Site) -> bytes:
    steps = [step for source in town.sources for step in source.exposure.steps]
    steps.sort(key=lambda step: (step.brief.sent_at, step.brief.stamp), reverse=True)
    entries = [(step.brief, _town_title(town.names.name, step)) for step in steps[:RECENT]]
    return _feed(f"municipalities/{town.code}", f"{town.names.name}の洪水予報", entries, site)


def _title(brief: Brief) -> str:
    amended = "" if brief.info_type == "発表" else f"【{brief.info_type}】"
    return amended + brief.title + ("" if brief.serial is None else f"（第{brief.serial}号）")


def _town_title(name: str, step: Step) -> str:
    """The level is this river's alone, and says so: another river may be higher."""
    if not step.brief.standing.in_force:
        return _title(step.brief)
    level = {None: "不明", Level.BELOW: "2未満", Level.ADVISORY: "2"}.get(step.level, f"{step.level}相当")
    return f"{_title(step.brief)}　この川による{name}の警戒レベル：{level}"


def _feed(stem: str, title: str, entries: list[tuple[Brief, str]], site: Site) -> bytes:
    root, mark = escape(site.url or "../"), "【訓練】" if site.drill else ""
    identity = f"urn:kawaraban:{'drill:' if site.drill else ''}{stem.replace('/', ':')}"
    parts = [
        f'{_XML}<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="ja"><id>{identity}</id>',
        f"<title>{mark}{escape(title)}</title><updated>{iso(entries[0][0].sent_at) if entries else _NEVER}</updated>",
        f'<link rel="self" href="{root}{stem}.atom"/><link href="{root}{stem}.html"/>',
        f"<author><name>{escape(site.operator or site.name or 'Kawaraban')}</name></author>",
        "<rights>出典：気象庁の指定河川洪水予報。サイトの運営者が加工しています。</rights>",
    ]
    for brief, heading in entries:
        page = f"rivers/{brief.area}/{brief.stamp}" if brief.archived else f"rivers/{brief.area}"
        parts += [
            f"\n<entry><id>{identity}:{brief.area}:{brief.stamp}</id><title>{mark}{escape(heading)}</title>",
            f"<published>{iso(brief.issued_at)}</published><updated>{iso(brief.sent_at)}</updated>",
            *(f"<author><name>{escape(issuer)}</name></author>" for issuer in brief.issuers),
            f'<link href="{root}{page}.html"/><summary>{mark}{escape(brief.headline or heading)}</summary></entry>',
        ]
    return "".join([*parts, "\n</feed>\n"]).encode()


def sitemap(paths: Iterable[str], site: Site) -> bytes:
    urls = "".join(f"<url><loc>{escape(site.url + quote(path))}</loc></url>\n" for path in paths)
    return f'{_XML}<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{urls}</urlset>\n'.encode()
