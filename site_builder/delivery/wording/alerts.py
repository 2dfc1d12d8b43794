"""The message that tells of alerts. It also names whatever else is in force, so that it hides nothing."""

from datetime import datetime

from site_builder import addresses
from site_builder.delivery.rules.alerts import ALERT_LEVEL
from site_builder.delivery.rules.news import News
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.wording.danger_names import short_name
from site_builder.delivery.wording.letters import Letter, clock_words, framed
from site_builder.delivery.wording.sections import issue_lines, section, standing_section
from site_builder.flood.alerts import Alert, AlertState
from site_builder.flood.dangers import DangerKind
from site_builder.pages.wording import alert_advice, bundled_japanese
from site_builder.sources.config.settings import Settings

_NO_ALL_CLEAR = (
    "この速報に解除はなく、終了のお知らせは送りません。サイトには{time}まで掲載しますが、"
    "掲載が終わっても危険が去ったとは限りません。"
)


def alert_letter(place: FollowedPlace, news: News, cautions: str, settings: Settings, now: datetime) -> Letter:
    standing = [alert for alert in news.alerts if alert.stands]
    paragraphs = [*dict.fromkeys(map(alert_advice, news.alerts)), *map(_alert_section, news.alerts), cautions]
    paragraphs.append(standing_section(place, "ほかに発表中の情報", {alert.key for alert in news.alerts}))
    if standing:
        paragraphs.append(_NO_ALL_CLEAR.format(time=clock_words(max(alert.shown_until for alert in standing))))
    subject, path = _subject(place, news), addresses.town(place.code)
    letter = framed(f"municipality.{news.kind}", subject, paragraphs, path, settings, now)
    return letter.model_copy(update={"gravity": max(place.top_level, ALERT_LEVEL if standing else 0)})


def _subject(place: FollowedPlace, news: News) -> str:
    states = {alert.state for alert in news.alerts}
    mark = "【訂正】" if states & {AlertState.CORRECTED, AlertState.REMOVED} else ""
    tag = "速報" if any(alert.stands for alert in news.alerts) else "要確認"
    names = "、".join(dict.fromkeys(alert.title for alert in news.alerts))
    asides = []
    if levelled := [state for state in place.dangers.values() if state.level and state.kind != DangerKind.FLOODING]:
        verb = "発令中" if levelled[0].kind == DangerKind.ORDER else "発表中"
        asides.append(f"{short_name(levelled[0], place)}は{verb}")
    asides += dict.fromkeys(
        f"{alert.name}の速報あり" for alert in place.alerts if alert.stands and alert.name not in names
    )
    asides += [bundled_japanese().plain.badge[doubt] for doubt in place.doubts[:1]]
    return "／".join([f"{mark}【{tag}】{place.name} {names}", *asides])


def _alert_section(alert: Alert) -> str:
    lines = [alert.headline, *issue_lines(alert.issued_at, [alert.issuer], alert.notice)]
    return section(f"{alert.title}（{alert.where.name}）", lines)
