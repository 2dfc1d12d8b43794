"""Which of a municipality's alerts a recipient is owed. An alert has no level to follow, and its expiry is no news."""

from collections.abc import Sequence
from datetime import timedelta

from site_builder.delivery.rules.news import Circumstances, News, NewsKind
from site_builder.delivery.rules.told import Told, ToldAlert
from site_builder.flood.alerts import Alert, AlertState

ALERT_LEVEL = 4  # Recipients from this level or a lower one are told, and the message is queued as one of this level.
_REPEAT_IS_NEWS_AFTER = timedelta(hours=2).total_seconds()
_REMEMBERED_FOR = timedelta(days=1).total_seconds()


def alert_news(
    alerts: Sequence[Alert], told: Told, from_level: int, moment: Circumstances, retell: bool
) -> News | None:
    """One message for all that are new to the recipient."""
    if from_level > ALERT_LEVEL:
        return None
    owed = [alert for alert in alerts if _is_news(alert, told.alerts.get(alert.key)) or (retell and alert.stands)]
    if not owed:
        return None
    oldest = moment.now.timestamp() - _REMEMBERED_FOR
    known = {key: each for key, each in told.alerts.items() if each.sent_at > oldest}
    known |= {alert.key: ToldAlert(sent_at=alert.sent_at.timestamp(), stands=alert.stands) for alert in owed}
    return News(NewsKind.ALERT, told, told.but(turn=told.turn + 1, alerts=known), alerts=tuple(owed))


def _is_news(alert: Alert, before: ToldAlert | None) -> bool:
    if before is None:
        return alert.stands
    since_told = alert.sent_at.timestamp() - before.sent_at
    if alert.stands != before.stands:
        return since_told >= 0  # Otherwise this machine has yet to catch up with another.
    if alert.state is AlertState.CORRECTED:
        return since_told > 0
    return alert.stands and since_told >= _REPEAT_IS_NEWS_AFTER
