"""A language: its strings file, and how it writes times, numbers and names."""

import json
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from datetime import datetime
from functools import lru_cache
from string import Formatter
from types import SimpleNamespace
from typing import Any

from markupsafe import Markup, escape

from site_builder.flood.clock import JST, era_year
from site_builder.flood.levels import BANDS, Mark, Threshold, Unit
from site_builder.flood.places import Names
from site_builder.flood.verdict import Caveat
from site_builder.messages import _
from site_builder.pages.engine.phrases import with_phrase_marks, with_whole_words
from site_builder.sources.documents.markdown import text_to_html, without_ruby

Strings = dict[str, Any]
_TIME_FIELDS = {"era", "year", "month", "month_name", "day", "hour", "minute"}
_LEVEL_PREFIX = re.compile(r"レベル[0-9０-９]")
# A verdict's words are looked up by its key. Each of these takes the words of another string, as table and key.
_BORROWED = {
    ("badge", "long_cancelled"): ("badge", "cancelled"),
    ("badge", "none_at_all"): ("badge", "none"),
    ("badge", "other_stretch"): ("station_level", "1"),
    ("badge", "unplaced"): ("badge", "check"),
    ("state_name", "long_cancelled"): ("state_name", "cancelled"),
    ("state_name", "other_stretch"): ("", "below_name"),
    ("meaning", "long_cancelled"): ("meaning", "cancelled"),
    ("meaning", "other_stretch"): ("", "below_meaning"),
    ("meaning", "rivers_unknown"): ("", "no_rivers"),
    ("meaning", "closed"): ("meaning", "lifted"),
    ("caveat", "unreadable"): ("", "newer_unreadable"),
    ("caveat", "unconfirmed"): ("", "unconfirmed"),
}


class Language:
    def __init__(self, code: str, strings: Strings) -> None:
        strings = _with_borrowed(strings)
        about = strings["language"]
        self.code = code
        self.folder = "" if code == "ja" else f"{code}/"
        self.tag: str = about["tag"]
        self.name: str = about["name"]
        self.official = code == "ja"  # Shows the bulletin's own labels; the others translate them.
        self.japanese = self.tag.startswith("ja")
        self.easy = self.japanese and not self.official  # Links to the surveyors' prose, which it cannot ease.
        self._always_ruby = about["ruby"] == "always"
        self.html = _namespace(strings, self._to_html)
        self.plain = _namespace(strings, without_ruby)
        # The rest of the scripts' words are for pinned areas, which a place's own page does not show.
        banner_words = {key: text for key, text in self.plain.script.items() if not key.startswith("pin_")}
        self.banner_words = attribute_json(banner_words)
        self.script_words = attribute_json(self.plain.script)
        self._months = strings["month_names"].split()
        self._html_formats = {key: text_to_html(text) for key, text in strings["time"].items()}
        # The same few times and names recur on every page of a river.
        self.time = lru_cache(maxsize=2048)(self._time)
        self.date = lru_cache(maxsize=2048)(self._date)
        self.plain_time = lru_cache(maxsize=2048)(self._plain_time)
        self.place = lru_cache(maxsize=4096)(self._place)
        self.threshold = lru_cache(maxsize=256)(self._threshold)
        self.short_threshold = lru_cache(maxsize=256)(self._short_threshold)

    def _to_html(self, text: str) -> Markup:
        html = text_to_html(text)
        return Markup(with_phrase_marks(html) if self.official else with_whole_words(html))

    def _time(self, time: datetime, style: str = "short") -> Markup:
        return Markup(self._format(time, self._html_formats[style]))

    def _date(self, time: datetime, style: str = "short") -> Markup:
        """A time as `time` words it, in an element that keeps it on one line."""
        return Markup('<span class="date">%s</span>') % self.time(time, style)

    def _plain_time(self, time: datetime, style: str = "short") -> str:
        return self._format(time, self.plain.time[style])

    def _format(self, time: datetime, pattern: str) -> str:
        time = time.astimezone(JST)
        return pattern.format(
            era=era_year(time) if "{era}" in pattern else "",
            year=time.year,
            month=time.month,
            month_name=self._months[(time.month - 1) % len(self._months)],
            day=time.day,
            hour=f"{time.hour:02}",
            minute=f"{time.minute:02}",
        )

    def _place(self, names: Names, ruby: bool = False) -> Markup:
        if not self.japanese:
            return escape(names.english) if names.english else Markup('<span lang="ja">%s</span>') % names.name
        if names.kana and (ruby or self._always_ruby):
            with_reading = Markup("<ruby>%s<rt>%s</rt></ruby>") % (names.name, names.kana)
            return with_reading if ruby else Markup("<bdi>%s</bdi>") % with_reading
        return escape(names.name)

    def plain_place(self, names: Names) -> str:
        return names.name if self.japanese else names.english or names.name

    def _threshold(self, threshold: Threshold, unit: Unit) -> Markup:
        mark = threshold.mark
        if self.official or mark is Mark.OTHER:
            # The prefix is dropped in running text, where レベル４ would be taken for an alert level.
            return escape(_LEVEL_PREFIX.sub("", threshold.label))
        table = self.html.threshold if unit == Unit.METRES else self.html.discharge_threshold
        return Markup(table[mark])

    def level_threshold(self, threshold: Threshold, unit: Unit) -> str:
        """A threshold as the quick table names it: レベル4水位."""
        level = BANDS.get(threshold.mark)
        if not self.official:
            return self.short_threshold(threshold)
        if level is None:
            return _LEVEL_PREFIX.sub("", threshold.label)
        return fill(self.plain.level_threshold[unit], level=level)

    def _short_threshold(self, threshold: Threshold) -> str:
        mark = threshold.mark
        return _LEVEL_PREFIX.sub("", threshold.label)[:6] if mark is Mark.OTHER else self.plain.short_threshold[mark]


@lru_cache(maxsize=4096)
def amount(value: float, unit: Unit) -> str:
    if unit == Unit.METRES:
        return f"{value + 0.0:.2f}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def measure(value: float, unit: Unit) -> str:
    return f"{amount(value, unit)}\u00a0{'m' if unit == Unit.METRES else 'm³/s'}"


def fill(pattern: str, /, **values: object) -> str:
    """A string with its {placeholders} filled. Markup stays markup, and what goes into it is escaped."""
    if isinstance(pattern, Markup):
        return Markup(str.format_map(pattern, {key: escape(value) for key, value in values.items()}))
    return pattern.format_map(values)


def attribute_json(value: object) -> Markup:
    """JSON for an attribute in single quotes, with Japanese left readable, which is also half the size."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return Markup(text.replace("&", "&amp;").replace("'", "&#39;").replace("<", "&lt;"))


class _Table(dict[str | int, str]):
    """A table of strings, read as `t.gap.missing` or as `t.gap[key]`."""

    def __init__(self, strings: dict[str | int, str]) -> None:
        super().__init__(strings)
        vars(self).update({key: text for key, text in strings.items() if isinstance(key, str)})


def _with_borrowed(strings: Strings) -> Strings:
    complete = deepcopy(strings)
    for (table, key), (lender, name) in _BORROWED.items():
        complete[table].setdefault(key, strings[lender][name] if lender else strings[name])
    # An alert needs only a badge.
    for key in [key for key in strings["badge"] if key.startswith("alert_")]:
        complete["state_name"].setdefault(key, strings["badge"][key])
        complete["meaning"].setdefault(key, strings["meaning"]["alert_other"])
    # A caveat with no words of its own says that the present state is unknown.
    for table in ("state_name", "meaning"):
        for caveat in Caveat:
            complete[table].setdefault(caveat.value, strings[table]["unreadable"])
    return complete


def _namespace(strings: Strings, convert: Any) -> SimpleNamespace:
    def converted(value: Any) -> Any:
        if isinstance(value, dict):
            # Levels are looked up by number, and kind codes, which have two digits, by text.
            return _Table(
                {int(key) if len(key) == 1 and key.isdigit() else key: convert(each) for key, each in value.items()}
            )
        return convert(value)

    return SimpleNamespace(**{key: converted(value) for key, value in strings.items()})


def overlay(base: Strings, own: Mapping[str, Any]) -> tuple[Strings, list[tuple[str, str]]]:
    """`own` over `base`, and each key of it that could not be used, with the reason."""
    merged = {key: dict(value) if isinstance(value, dict) else value for key, value in base.items()}
    faults: list[tuple[str, str]] = []
    for table, key, text in _flat(own):
        target = merged.setdefault(table, {}) if table else merged
        original = target.get(key, "") if isinstance(target, dict) else None
        if not isinstance(text, str) or not isinstance(original, str) or not (text.strip() or not original):
            faults.append((key, _("must be text in quotes, and not empty")))
        elif original and not _placeholders(text) <= (_TIME_FIELDS if table == "time" else _placeholders(original)):
            faults.append((key, _("has a {{placeholder}} that the original lacks: {original}", original=original)))
        else:
            target[key] = text
    return merged, faults


def _flat(strings: Mapping[str, Any]) -> Iterator[tuple[str, str, object]]:
    for key, value in strings.items():
        if isinstance(value, dict):
            yield from ((key, inner, text) for inner, text in value.items())
        else:
            yield "", key, value


def _placeholders(text: str) -> set[str]:
    try:
        return {f"{name}{spec or ''}" for _, name, spec, _ in Formatter().parse(text) if name is not None}
    except ValueError:
        return {"an unclosed brace"}
