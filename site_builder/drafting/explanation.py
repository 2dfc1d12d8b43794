"""A proposal in words for its editor, in Japanese: the rule behind each level, and the bulletin itself."""

from datetime import datetime, timedelta
from typing import NamedTuple

from site_builder.drafting.compose import Proposal
from site_builder.drafting.draft_file import status_word
from site_builder.drafting.levels_file import Levels, StationLevels
from site_builder.drafting.phrases import Case
from site_builder.flood.bulletin import Bulletin, InfoType
from site_builder.flood.criteria import Facts, Rule, extraordinary_due, rain_reached
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import Level, Mark, Unit
from site_builder.flood.readings import Datum
from site_builder.flood.river import River
from site_builder.messages import JAPANESE, translate
from site_builder.pages.engine.language import measure

_RULES = {
    Rule.FLOODING_REPORTED: "氾濫の通報がある",
    Rule.FLOODING_REACHED: "氾濫発生水位{top}に到達した",
    Rule.DANGER_REACHED: "氾濫危険水位{danger}以上",
    Rule.RAPID_RISE: "{hours}時間以内の{when}に、氾濫する水位{top}に到達する予測",
    Rule.DANGER_FORECAST: "{when}に氾濫危険水位{danger}に到達する予測",
    Rule.EVACUATION_REACHED: "避難判断水位{evacuation}以上で、さらに上昇する可能性がある",
    Rule.BELOW_DANGER: "氾濫危険水位{danger}は下回ったが、避難判断水位{evacuation}以上",
    Rule.NO_FURTHER_RISE: "避難判断水位{evacuation}以上だが、上昇は見込まれない",
    Rule.ADVISORY_REACHED: "氾濫注意水位{advisory}以上",
    Rule.RISE_AGAIN: "氾濫注意水位{advisory}を下回ったが、{when}に再び到達する予測",
    Rule.BELOW_ADVISORY: "氾濫注意水位{advisory}未満",
    Rule.NOT_OBSERVED: "観測値がないため、前の号のレベルを保つ",
    Rule.OVERRIDDEN: "基準によらない判断",
}
_FAR = 10  # Metres.
_FAR_OFF = "の水位が、基準水位からかけ離れています。入力を確認してください。"
_OLD_OBSERVATION = timedelta(hours=1)


class Ways(NamedTuple):
    """How an editor acts on each piece of advice. The defaults are the command line's."""

    rain: str = "例：--rain 3=45、下書きでは rain_text と [[rain]]"
    extraordinary: str = "--extraordinary"
    damage: str = "--damage"
    end_override: str = "--override {station}=0"
    zone_notice: str = "kawaraban pdf {river} --zone {zone} --place {place} --output 通知.pdf"


_BY_COMMAND = Ways()


def when(time: datetime | None) -> str:
    return f"{time.day}日{time:%H:%M}" if time else ""


def shown(value: float | None, unit: Unit) -> str:
    return "欠測" if value is None else measure(value, unit).replace("\u00a0", " ")


def what_was_read(levels: Levels, river: River) -> list[str]:
    """An account of the levels that were read, for the editor to check against the table, before anything is made
    of it.
    """
    sheet = f"（シート「{levels.sheet}」）" if levels.sheet else ""
    lines = [f"読み取った値：{levels.name}{sheet}"]
    given = {read.station.name: read for read in levels.stations}
    for station in river.stations:
        if station.name not in given:
            lines.append(f"  {station.name}　表にないため、欠測とします")
            continue
        (time, observed), *forecast = given[station.name].values
        lines.append(f"  {station.name}　観測 {time:%Y-%m-%d %H:%M}　{shown(observed, station.unit)}")
        points = "、".join(f"{when(time)} {shown(value, station.unit)}" for time, value in forecast)
        lines.append(f"    予測 {points or 'なし'}")
        lines += [f"    {note}" for note in _how_it_was_read(given[station.name])]
    if levels.passed_over:
        lines.append(f"  使わなかった列：{'、'.join(levels.passed_over)}")
    return lines


def _how_it_was_read(read: StationLevels) -> list[str]:
    notes = []
    if read.earlier:
        notes.append(f"実況{read.earlier + 1}件のうち、最新の値を観測値としました。")
    if read.timed_by_clock:
        notes.append(
            f"「現況」に時刻がないため、{when(read.values[0][0])}の観測としました。違うときは、時刻を書いてください。"
        )
    elif read.dated_by_clock:
        notes.append("日付は、現在の日時から補いました。")
    if read.datum is Datum.SEA:
        notes.append(f"標高からゼロ点高（{shown(read.station.zero, Unit.METRES)}）を引きました。")
    if read.datum is Datum.LEVEE:
        notes.append(f"堤防天端からの高さに、天端の水位（{shown(read.station.levee, Unit.METRES)}）を足しました。")
    if read.rounded:
        notes.append("小数第2位に四捨五入し、その値で判定します。")
    return notes


def rule_words(case: Case, river: River, stated: str = "") -> str:
    """Why a station has its level. `stated` is the editor's reason for an override."""
    facts, verdict = case.facts, case.verdict
    unit = facts.station.unit
    limits = {mark.value: facts.limit(mark) for mark in Mark}
    limits["top"] = facts.station.flooding_at or limits["possible_flooding"]
    bracketed = {key: "" if value is None else f"（{measure(value, unit)}）" for key, value in limits.items()}
    words = _RULES[verdict.rule].format(
        **bracketed, when=when(verdict.expected_at), hours=f"{river.criteria.level4_hours:g}"
    )
    words += f"：{stated}" if verdict.rule is Rule.OVERRIDDEN else ""
    if verdict.confirm_at:
        minutes = river.criteria.level3_confirm_minutes
        words += f"。氾濫危険水位の予測が{minutes}分続けばレベル3（{when(verdict.confirm_at)}以降の観測値で確認）"
    words = words.replace("水位", "流量") if unit is Unit.DISCHARGE else words
    return words.replace("\u00a0", " ")


def level_words(level: Level | None) -> str:
    if level is None:
        return "レベル不明"
    return "レベル2未満" if level is Level.BELOW else f"レベル{level}"


def reason(case: Case, river: River, stated: str = "") -> str:
    station = case.facts.station
    value = shown(case.facts.observed.value, station.unit)
    return f"{station.name}（{value}）：{level_words(case.verdict.level)}　{rule_words(case, river, stated)}"


def reasons(proposal: Proposal, river: River) -> dict[str, str]:
    stated = {each.name: each.reason or each.damage for each in proposal.draft.stations}
    return {case.facts.station.name: reason(case, river, stated[case.facts.station.name]) for case in proposal.cases}


def marked_title(bulletin: Bulletin) -> str:
    """Such as 【正規】【訂正】第3号 佐波川レベル５氾濫特別警報."""
    marks = [status_word(bulletin.status)]
    if bulletin.shown_type is not InfoType.ISSUE:
        marks.append(bulletin.shown_type)
    if bulletin.extraordinary:
        marks.append("臨時")
    return "".join(f"【{mark}】" for mark in marks) + f"第{bulletin.serial}号 {bulletin.title}"


def heading(proposal: Proposal, river: River) -> str:
    bulletin = proposal.bulletin
    if bulletin is None:
        return f"{river.name}：発表の基準に達していません。"
    return f"{marked_title(bulletin)}（コード {bulletin.kind_code}）"


def work_to_start(proposal: Proposal, river: River) -> str:
    totals = (
        ((each.end - each.start) / timedelta(hours=1), each.millimetres)
        for each in proposal.draft.rain
        if not each.forecast
    )
    met = [f"{each.hours}時間雨量が{each.millimetres:g}ミリ以上" for each in rain_reached(river.criteria, totals)]
    facts = [case.facts for case in proposal.cases]
    met += [f"{each.station.name}が水防団待機水位以上" for each in facts if each.at(each.limit(Mark.STANDBY))]
    met += ["氾濫の通報がある" for each in facts if each.flooding]
    if met:
        return f"作業開始の基準に達しています（{'、'.join(dict.fromkeys(met))}）。"
    rain = "、".join(dict.fromkeys(f"{each.hours}時間{each.millimetres:g}ミリ" for each in river.criteria.start_rain))
    return f"作業開始の基準（{rain + '、または' if rain else ''}水防団待機水位）には達していません。"


def _thresholds_ahead(case: Case) -> list[str]:
    station = case.facts.station
    passed = [
        f"{when(time)}に{label}（{shown(value, station.unit)}）" for label, value, time in case.facts.thresholds_ahead()
    ]
    return [f"注意：{station.name}は、{'、'.join(passed)}に到達する予測です。"] if passed else []


def _flooding_left_standing(proposal: Proposal) -> list[str]:
    """A correction that names a new place may have been meant to take the place of an earlier one."""
    before, after = ([each.place for each in source.flooding] for source in (proposal.memory, proposal.draft))
    only_adds = set(before) < set(after)
    if not (proposal.draft.correction and before and only_adds):
        return []
    return [f"注意：訂正の後も、{'、'.join(before)}の氾濫は載ります。その場所が誤りなら、消してください。"]


def _is_far_off(facts: Facts) -> bool:
    """`issue` has no other guard against a slip made in the draft file."""
    limits = Scale(facts.station.thresholds).values
    if not limits or facts.station.unit is not Unit.METRES:
        return False
    values = [point.value for point in (facts.observed, *facts.forecast) if point.value is not None]
    return any(not -_FAR < value - limits[0] < 2 * _FAR for value in values)


def repeats_last(proposal: Proposal) -> bool:
    """Whether it has no observation, level or report that the last bulletin lacked, as when one is entered twice."""
    draft, memory = proposal.draft, proposal.memory
    last = memory.current
    if last is None or proposal.bulletin is None or draft.correction:
        return False
    if (draft.flooding, draft.is_extraordinary) != (memory.flooding, last.extraordinary):
        return False
    if any(case.verdict.level != memory.previous.get(case.facts.station.name) for case in proposal.cases):
        return False
    if not last.stations:
        return draft.simplified
    observed = {report.name: point[:2] for report in last.stations if (point := report.observation)}
    return all(case.facts.observed[:2] == observed.get(case.facts.station.name) for case in proposal.cases)


def advice(proposal: Proposal, river: River, now: datetime, ways: Ways = _BY_COMMAND) -> list[str]:
    """What the editor should know before issuing. A line that starts with 要修正 keeps the draft from being issued."""
    draft = proposal.draft
    notes = [f"要修正：{translate(slip, JAPANESE)}" for slip in proposal.slips]
    if repeats_last(proposal):
        notes.append("注意：前の号と同じ観測値・レベルです。同じ発表を重ねて出すことにならないか、確かめてください。")
    if proposal.bulletin and not (draft.simplified or draft.rain or draft.rain_text):
        notes.append(f"注意：雨量がありません。実施要領では、洪水予報に雨量を記載します（{ways.rain}）。")
    if draft.extraordinary and any(each.reason and not each.damage for each in draft.stations):
        notes.append(
            "注意：この臨時の洪水予報は「大雨は峠を越えた」と伝えます。"
            f"堤防の損傷等によるものなら、{ways.extraordinary} ではなく {ways.damage} を使います。"
        )
    due = extraordinary_due([case.facts for case in proposal.cases])
    if due and not (draft.extraordinary or draft.is_report_alone):
        notes.append(f"大雨特別警報が警報等に切り替わるときは、臨時の洪水予報（{ways.extraordinary}）の対象です。")
    elif draft.extraordinary and not due:
        notes.append("注意：水位からは、臨時の洪水予報の対象外にできる状況です。")
    if now - draft.observed_at > _OLD_OBSERVATION:
        notes.append(f"注意：観測値が古くなっています（{when(draft.observed_at)}）。")
    level = max(case.verdict.level for case in proposal.cases)
    if draft.correction and level != proposal.memory.level:
        notes.append("注意：この訂正で、レベルが変わります。")
    notes += _flooding_left_standing(proposal)
    if draft.is_report_alone:
        notes.append("水位のない簡略版です。水位が分かりしだい、次の号を発表してください。")
    for case in proposal.cases:
        notes += _thresholds_ahead(case)
    for given in draft.stations:
        if given.minimum and given.name in proposal.memory.held:
            notes.append(
                f"注意：{given.name}は、前の号の判断（{given.reason or given.damage}）でレベル{given.minimum}以上です。"
                f"終えるには {ways.end_override.format(station=given.name)}"
            )
    notes += [f"注意：{case.facts.station.name}{_FAR_OFF}" for case in proposal.cases if _is_far_off(case.facts)]
    for each in draft.flooding:
        if each.zone:
            way = ways.zone_notice.format(river=river.code, zone=each.zone, place=each.place)
            notes.append(f"{each.zone}の氾濫はレベル5の対象外で、この発表には載りません。個別の通知：{way}")
    return notes


def explain(proposal: Proposal, river: River, now: datetime) -> str:
    lines = [] if proposal.memory.level > Level.BELOW else [work_to_start(proposal, river)]
    lines += [] if proposal.draft.is_report_alone else reasons(proposal, river).values()
    lines += ["", heading(proposal, river)]
    if bulletin := proposal.bulletin:
        lines += [f"発表時刻：{bulletin.issued_at:%Y-%m-%d %H:%M}", f"見出し：{bulletin.headline}"]
        lines += [f"主文：{each.text}" for each in bulletin.main_texts]
        lines += [f"浸水想定：{each.town.name} {'、'.join(each.names)}" for at in bulletin.flooded for each in at.towns]
        lines += [f"氾濫水：{each.place} {when(each.arrival.time)}" for at in bulletin.floodwater for each in at.places]
        lines += [f"雨量：{each.label} {each.value:g}ミリ" for basin in bulletin.rain for each in basin.periods]
        texts = (
            ("雨量", bulletin.rain_text),
            ("注意事項", bulletin.notice),
            ("参考資料", "、".join(proposal.draft.attachments)),
        )
        lines += [f"{label}：{text}" for label, text in texts if text]
    return "\n".join([*lines, "", *advice(proposal, river, now)]).rstrip()
