"""The forms' set phrases, in the wording in use since May 2026."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from site_builder.flood.criteria import Facts, ForecastTrend, Rule, StationRuling
from site_builder.flood.levels import Level, Mark, Unit, label_of

KIND_NAMES = {
    "10": "レベル２氾濫注意報解除",
    **dict.fromkeys(("20", "21"), "レベル２氾濫注意報"),
    "22": "レベル２氾濫注意報（警報解除）",
    **dict.fromkeys(("30", "31"), "レベル３氾濫警報"),
    **dict.fromkeys(("40", "41"), "レベル４氾濫危険警報"),
    "51": "レベル５氾濫特別警報",
    "53": "レベル５氾濫特別警報（氾濫水の予報）",
}
_LEVELS = {Level.ADVISORY: "２", Level.WARNING: "３相当", Level.URGENT: "４相当", Level.EMERGENCY: "５相当"}
_MARKS = {Level.ADVISORY: Mark.ADVISORY, Level.WARNING: Mark.EVACUATION, Level.URGENT: Mark.DANGER}
_GUIDES = {Level.WARNING: "高齢者等避難の発令の目安", Level.URGENT: "避難指示の発令の目安"}
_ACT = "市町村からの避難情報を確認するとともに、各自安全確保を図るなど、適切な防災行動をとってください。"
_ADVICE = {
    Level.ADVISORY: "洪水に関する情報に注意してください。",
    Level.WARNING: "市町村からの避難情報に十分注意するとともに、適切な防災行動をとってください。",
    Level.URGENT: _ACT,
    Level.EMERGENCY: _ACT,
}
_HEIGHTENED = "氾濫のおそれが高まって"
_LEVEE_BREACH = re.compile("決壊|破堤")
_NEAR_METRES = 0.5
_MAY_BE_LEVEL_4 = "避難指示の発令の目安である警戒レベル４相当となる可能性があります。"


class Breach(NamedTuple):
    """Reported flooding."""

    place: str
    cause: str
    new: bool


class Case(NamedTuple):
    """One station as a bulletin speaks of it."""

    facts: Facts
    verdict: StationRuling
    river: str
    breaches: tuple[Breach, ...]


def condition(code: str) -> str:
    return KIND_NAMES["51" if code == "53" else code] + ("（発表）" if code in ("20", "30", "40") else "")


def _outlook(case: Case) -> tuple[str, str]:
    """What the water is doing: as the headline puts it, and as the 主文 does."""
    facts, (level, rule, expected_at, _) = case.facts, case.verdict
    unit = facts.station.unit
    water, rise = ("水位", "上昇") if unit is Unit.METRES else ("流量", "増加")
    danger, evacuation = label_of(Mark.DANGER, unit), label_of(Mark.EVACUATION, unit)
    own = label_of(_MARKS.get(level, Mark.ADVISORY), unit)
    when = f"{expected_at.day}日{expected_at:%H}時頃に、" if expected_at else "今後、"
    match rule:
        case Rule.FLOODING_REACHED:
            return "氾濫しているおそれ", f"「{label_of(Mark.FLOODING, unit)}」に到達しました。"
        case Rule.RAPID_RISE:
            sudden = f"急激な{water}の{rise}により、"
            return f"{sudden}氾濫のおそれあり", f"{sudden}今後、「{danger}」を超過する見込みです。"
        case Rule.DANGER_FORECAST if facts.at(facts.limit(Mark.EVACUATION)):
            return (
                f"{evacuation}に到達し、今後、{danger}に到達する見込み",
                f"「{evacuation}」に到達しました。今後、「{danger}」に到達する見込みで、{_MAY_BE_LEVEL_4}",
            )
        case Rule.DANGER_FORECAST:
            return f"今後、{danger}に到達する見込み", f"{when}「{danger}」に到達する見込みで、今後、{_MAY_BE_LEVEL_4}"
        case Rule.NO_FURTHER_RISE:
            return (
                f"{evacuation}に到達したが、今後、{water}は{rise}しない見込み",
                f"「{evacuation}」に到達しましたが、今後、{water}は{rise}しない見込みです。",
            )
        case Rule.RISE_AGAIN:
            return f"今後、再び{own}に到達する見込み", f"{when}再び「{own}」に到達する見込みです。"
        case Rule.BELOW_ADVISORY:
            return f"{own}を下回る", f"「{own}」を下回りました。"
        case Rule.NOT_OBSERVED:
            return f"{water}が欠測しており、引き続き注意が必要", f"{water}が欠測しています。"
        case Rule.OVERRIDDEN:
            # The usual phrases name a threshold, which the water may not have reached.
            words = {Level.EMERGENCY: "氾濫しているおそれ", Level.BELOW: "氾濫のおそれはなくなった"}
            sentences = {Level.EMERGENCY: "氾濫の危険が切迫しています。", Level.BELOW: "氾濫のおそれはなくなりました。"}
            plain = "注意が必要" if level is Level.ADVISORY else "氾濫のおそれあり"
            sentence = "注意が必要な状況です。" if level is Level.ADVISORY else "氾濫のおそれがあります。"
            return words.get(level, plain), sentences.get(level, sentence)
    further = f"今後、{water}はさらに{rise}する見込み"
    was_reached_before, is_unchanged = level <= facts.previous, level == facts.previous
    stays_near = facts.trend is not ForecastTrend.FALLING or _is_ebbing(facts, level)
    if was_reached_before and facts.trend is ForecastTrend.RISING:
        return f"{own}に到達しており、{further}", f"「{own}」に到達しており、{further}です。"
    if is_unchanged and stays_near:
        return f"当分の間、{own}付近の{water}が続く見込み", f"当分の間、「{own}」付近の{water}が続く見込みです。"
    if is_unchanged and _falls_below(facts, level):
        fall = f"今後、{water}は{'低下' if unit is Unit.METRES else '減少'}する見込み"
        # At level 4 a headline must not read as good news.
        lead = f"{own}に到達しており、氾濫のおそれあり" if level is Level.URGENT else f"{own}に到達しているが、{fall}"
        return lead, f"「{own}」に到達していますが、{fall}です。"
    if was_reached_before:
        return f"{own}を上回る{water}が続く見込み", f"「{own}」を上回る{water}が続く見込みです。"
    if level is Level.URGENT:
        return f"{own}に到達し、氾濫のおそれあり", f"「{own}」に到達しました。"
    if not facts.rising:
        return f"{own}に到達", f"「{own}」に到達しました。"
    reached = "到達し、" if level is Level.ADVISORY else "到達しました。"
    return f"{own}に到達し、{further}", f"「{own}」に{reached}{further}です。"


def _falls_below(facts: Facts, level: Level) -> bool:
    limit = facts.limit(_MARKS.get(level, Mark.ADVISORY))
    values = [point.value for point in facts.forecast if point.value is not None]
    return facts.trend is ForecastTrend.FALLING and limit is not None and values[-1] < limit


def _is_ebbing(facts: Facts, level: Level) -> bool:
    """Just above 氾濫注意水位 at a flood's end, issuers say 付近 of a falling river too (子吉川 第8号)."""
    limit = facts.limit(Mark.ADVISORY)
    return level is Level.ADVISORY and limit is not None and not facts.at(limit + _NEAR_METRES)


def _rests_on_damage(case: Case) -> bool:
    """Whether damage is all there is to say. At level 5 the words that flooding may have begun come first."""
    return case.verdict.rule is Rule.OVERRIDDEN and case.verdict.level < Level.EMERGENCY


def _by(breach: Breach) -> str:
    return f"{breach.cause}による" if breach.cause else ""


def _flooding_sentence(breach: Breach, area: str, causes_differ: bool) -> str:
    if breach.new:
        return f"{area}では、{breach.place}付近において{_by(breach)}氾濫の発生を確認しました。"
    if breach.cause and causes_differ:
        return f"{area}では、{breach.place}付近において{_by(breach)}氾濫が続いています。"
    return f"{area}では、{breach.place}付近より氾濫しています。"


def main_text(case: Case, area: str, damage: str = "", causes_differ: bool = False) -> str:
    """Empty for a station that is below level 2 and was so before.

    The forms give no cause for flooding that continues. Where the flooded places differ in it, each says its own.
    """
    facts, level, rule = case.facts, case.verdict.level, case.verdict.rule
    station = facts.station
    named = f"{station.name}基準観測所" + (f"（{station.location}）" if station.location else "")
    if rule is Rule.FLOODING_REPORTED:
        places = (_flooding_sentence(each, area, causes_differ) for each in case.breaches)
        at_once = "直ちに、" if any(each.new for each in case.breaches) else ""
        return f"【警戒レベル５相当】災害が発生しています。{''.join(places)}{at_once}{_ACT}"
    sentence = f"{case.river}の{named}では、{_outlook(case)[1]}"
    if damage and _rests_on_damage(case):
        sentence = f"{case.river}の{named}の受け持ち区間では、{damage}により、{_HEIGHTENED}います。"
    elif damage:
        sentence += f"また、{damage}により、{_HEIGHTENED}います。"
    if level is Level.BELOW:
        return sentence if facts.previous > Level.BELOW else ""

    towns = "、".join(each.town.name for each in station.towns) or "沿川の地域"
    guide = risk = ""
    if level is Level.EMERGENCY:
        guide = "災害が発生しているおそれがあります。"
        risk = f"{case.river}では既に氾濫が発生している可能性があり、{towns}では浸水しているおそれがあります。"
    elif level in _GUIDES:
        guide = f"{_GUIDES[level]}に引下げます。" if level < facts.previous else f"これは、{_GUIDES[level]}です。"
    is_warned_for_damage = bool(damage) and level is Level.WARNING
    if level is Level.URGENT or rule is Rule.DANGER_FORECAST or is_warned_for_damage:
        risk = f"{case.river}では堤防決壊等による氾濫のおそれがあり、{towns}では浸水するおそれがあります。"
    lead = "引き続き、" if level <= facts.previous else ""
    has_just_reached_level_4 = level is Level.URGENT and facts.previous < level
    if level is Level.EMERGENCY or has_just_reached_level_4:
        lead = "直ちに、"
    return f"【警戒レベル{_LEVELS[level]}】{named}受け持ち区間　{guide}{sentence}{risk}{lead}{_ADVICE[level]}"


def headline(
    area: str, cases: Sequence[Case], previous: Level, rain_passed_in: str = "", damage: Mapping[str, str] | None = None
) -> str:
    """Either of the last two makes it 臨時: the prefectures whose heavy rain has passed, or damage by station."""
    lead = max(cases, key=_prominence)
    level = lead.verdict.level
    if level is Level.BELOW:
        return f"〔解除〕{area}では、{_outlook(lead)[0]}"
    change = "継続" if level == previous else "新規"
    if Level.BELOW < previous != level:
        change = f"警戒レベル{_LEVELS[previous]}から{_LEVELS[level]}に切替"
    prefix = f"【警戒レベル{_LEVELS[level]}情報［洪水］】〔{change}〕"
    passed = f"{rain_passed_in}の大雨は峠を越えたが、河川の増水、氾濫はこれから" if rain_passed_in else ""
    damage = damage or {}
    causes = "、".join(dict.fromkeys(filter(None, damage.values())))
    damaged = f"{causes}により、{_HEIGHTENED}いる" if causes else ""
    if level < Level.EMERGENCY:
        if not damaged:
            return prefix + (passed or f"{area}では、{_outlook(lead)[0]}")
        outlook = "" if damage.get(lead.facts.station.name) and _rests_on_damage(lead) else _outlook(lead)[0]
        return f"{prefix}{area}では、" + "　".join(filter(None, (outlook, damaged, passed)))
    # A stretch with no report is named beside the flooding, since it may be the news of this bulletin.
    feared = [case for case in cases if case.verdict.level is Level.EMERGENCY and not case.breaches]
    stretches = "、".join(f"{case.river}{case.facts.station.name}基準観測所受け持ち区間" for case in feared)
    where = f"氾濫のおそれがある区間：{stretches}" if feared else ""
    if flooding := _flooding_by_cause(cases):
        words = f"《氾濫発生》{area}では、{flooding}"
    else:
        words = f"《氾濫切迫》{area}では、氾濫しているおそれ"
    return prefix + "　".join(filter(None, (words, where, damaged, passed)))


def _flooding_by_cause(cases: Sequence[Case]) -> str:
    """The forms' clause once for each cause, with its own places. What is new comes first, and then a breach."""
    places: dict[str, list[str]] = {}
    new = set()
    for case in cases:
        for breach in case.breaches:
            places.setdefault(_by(breach), []).append(case.river + breach.place)
            if breach.new:
                new.add(_by(breach))
    clauses = []
    for cause in sorted(places, key=lambda cause: (cause not in new, not _LEVEE_BREACH.search(cause))):
        state = "発生" if cause in new else "発生中"
        clauses.append(f"{cause}氾濫が{state}　氾濫発生箇所：{'、'.join(places[cause])}")
    return "　".join(clauses)


def _prominence(case: Case) -> tuple[int, bool, bool, int]:
    """The highest station names the bulletin; among equals, one that has been observed and has just changed."""
    level, previous = case.verdict.level, case.facts.previous
    return level, case.verdict.rule is not Rule.NOT_OBSERVED, level != previous, -case.verdict.rule.value


def zone_notice(river: str, place: str) -> tuple[str, str]:
    """The title and 主文 for flooding inside an exception zone."""
    return (
        f"{river}{place}付近氾濫発生情報",
        f"災害が発生しているおそれがあります。{place}では{river}の氾濫により浸水しているおそれがあります。直ちに、{_ACT}",
    )
