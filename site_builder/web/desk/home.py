"""The first screen: what is in force, what is waiting, what is wrong, and whether the public can see it."""

from starlette.responses import Response

from site_builder.delivery.receipts import delivery_problems
from site_builder.findings import FindingKind
from site_builder.flood.municipality import Municipality
from site_builder.web.desk.closing import awaits_word
from site_builder.web.desk.fault_advice import with_remedies
from site_builder.web.desk.notices import listing
from site_builder.web.desk.orders.saved import saved_orders
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.setup.publication import publication_of
from site_builder.web.desk.setup.steps import steps_of
from site_builder.web.desk.shelters.states import towns_to_confirm
from site_builder.web.desk.submission import Form

_MOST_FAULTS = 50
_MOST_TOWNS = 30


def _needs_listing(town: Municipality) -> bool:
    """Whether the home page lists a municipality.

    Its rivers are listed already, so it is only for what they do not say.
    """
    if town.warnings or (town.weather and town.weather.unknown):
        return True
    return not town.sources and not town.verdict.calm


def show(desk: Desk, form: Form) -> Response:
    settings = desk.settings
    live = desk.live.checked(settings.url) if settings and settings.url else None
    report = desk.previews.as_published()
    rivers = sorted(report.rivers, key=lambda river: -river.verdict.rank) if report else []
    towns = sorted(filter(_needs_listing, report.towns), key=lambda town: -town.verdict.rank) if report else []
    mismatches = [finding for finding in desk.previews.findings if finding.kind is FindingKind.THRESHOLD]
    faults = [finding for finding in desk.previews.findings if not finding.note and finding not in mismatches]
    notes = [finding for finding in desk.previews.findings if finding.note and finding not in mismatches]
    steps = steps_of(desk) if settings and not settings.drill else []
    return desk.page(
        "home",
        form,
        live=live,
        publication=publication_of(desk.site),
        steps=steps,
        steps_to_do=sum(not step.is_done for step in steps),
        orders=[saved for saved in saved_orders(desk) if saved.in_force],
        shelters_to_confirm=towns_to_confirm(desk),
        is_known=report is not None,
        rivers=[river for river in rivers if river.shown or not river.verdict.calm],
        has_river_to_close=any(map(awaits_word, rivers)),
        quiet=len([river for river in rivers if river.verdict.calm and not river.shown]),
        towns=towns[:_MOST_TOWNS],
        more_towns=len(towns[_MOST_TOWNS:]),
        drafts=desk.previews.drafts,
        notices=[row for row in listing.rows(desk, notices=True) if row.stage is not listing.Stage.ENDED],
        faults=with_remedies(desk, faults[:_MOST_FAULTS]),
        delivery_problems=delivery_problems(desk.site),
        mismatches=with_remedies(desk, mismatches[:_MOST_FAULTS]),
        fault_count=len(faults),
        notes=with_remedies(desk, notes[:_MOST_FAULTS]),
    )
