"""Tells the operator when this watcher has stopped bringing the site up to date, and when it does again."""

from collections.abc import Collection
from datetime import datetime, timedelta

from site_builder import addresses
from site_builder.delivery.outbox import Outbox
from site_builder.delivery.planning import addressee_of, audience
from site_builder.delivery.wording.letters import clock_words, framed
from site_builder.flood.clock import JST
from site_builder.pages.wording import bundled_japanese
from site_builder.sources.config.recipients import Recipient
from site_builder.sources.config.settings import Settings

_STALE = (
    "このサーバーは、{since}から、サイトを更新できていません。"
    "予備のサーバーがなければ、ページは古いままで、新しい発表のお知らせも届かないおそれがあります。\n"
    "気象庁の情報を直接確認してください。原因は、サーバーのログと kawaraban health で調べられます。"
)
_RECOVERED = "サイトの更新を{now}に再開しました。このサーバーからの更新は、{since}から止まっていました。"


def tell_operators(
    outbox: Outbox, recipients: Collection[Recipient], settings: Settings, fresh_at: datetime | None, now: datetime
) -> bool:
    """`fresh_at` is the heartbeat's time in the last round that went well. Returns whether a message was made."""
    limit = timedelta(minutes=settings.stale_after_minutes)
    # A clock that was once ahead must not silence the alarm until that time comes round.
    last = min(datetime.fromtimestamp(outbox.fact("fresh_at", now.timestamp()), JST), now)
    latest = max(last, fresh_at or last)
    outbox.note("fresh_at", latest.timestamp())
    was_told, is_stale = outbox.fact("stale", False), now - latest > limit
    was_down = latest - last > limit  # And so could tell nobody at the time.
    outbox.note("stale", is_stale)
    if is_stale and not was_told:
        kind, subject, text = "stale", "【更新停止】{site} の更新が止まっています", _STALE
    elif not is_stale and (was_told or was_down):
        kind, subject, text = "recovered", "【復旧】{site} の更新を再開しました", _RECOVERED
    else:
        return False
    since = latest if is_stale else last
    subject = subject.format(site=settings.name or bundled_japanese().plain.site_name)
    text = text.format(since=clock_words(since), now=clock_words(now))
    letter = framed(f"site.{kind}", subject, [text], addresses.HOME, settings, now)
    for recipient in audience(recipients, settings):
        if recipient.operator:
            event = f"{kind} {since.timestamp():.0f}"
            outbox.add(addressee_of(recipient, settings), "", event, letter, outbox.file(letter))
    return True
