"""The screen that shows who was sent what."""

from starlette.responses import Response

from site_builder.delivery.outbox import MOST_RECEIPTS, DeliveryOutcome
from site_builder.delivery.receipts import delivery_problems, receipts
from site_builder.delivery.usable_recipients import has_recipients
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form

_PAGE = 100


def show(desk: Desk, form: Form) -> Response:
    outcome, start = form.line("outcome"), form.count("from", 0, MOST_RECEIPTS)
    newest_first = receipts(desk.site, limit=start + _PAGE + 1, outcome=outcome)[::-1]
    return desk.page(
        "deliveries",
        form,
        receipts=newest_first[start : start + _PAGE],
        older=str(start + _PAGE) if len(newest_first) > start + _PAGE else "",
        chosen=outcome,
        outcomes=list(DeliveryOutcome),
        delivery_problems=delivery_problems(desk.site),
        has_recipients=has_recipients(desk.site),
    )
