"""The list of rivers to make a bulletin for, and a river's issued bulletins."""

from starlette.responses import Response

from site_builder.drafting.river_office import open_office
from site_builder.flood.bulletin import Status
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import read_settings
from site_builder.sources.rivers.reading import read_rivers
from site_builder.web.desk.bulletins.drafts import office_of
from site_builder.web.desk.place_picker import river_labels
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form

_MOST_BULLETINS = 30


def choose(desk: Desk, form: Form) -> Response:
    settings = read_settings(desk.site)[0]
    report = desk.previews.as_published()
    files = read_rivers(desk.site, read_places(desk.site)[0])[0]
    rivers = [river for _, river in files.values() if river.stations]
    own = [river.code for river in rivers if settings.issuing_office in river.issuers]
    return desk.page(
        "bulletins/rivers",
        form,
        rivers=sorted(rivers, key=lambda river: river.code),
        labels=river_labels(desk),
        verdicts={river.code: river.verdict for river in report.rivers} if report else {},
        real=[code for code in own if open_office(desk.site, code).may_issue],
        drafts=desk.previews.drafts,
    )


def show(desk: Desk, form: Form) -> Response:
    office = office_of(desk, form)
    newest_first = sorted(office.loaded.bulletins, key=lambda bulletin: bulletin.sent_at, reverse=True)
    statuses = [Status.REAL, Status.DRILL] if office.may_issue else [Status.DRILL]
    return desk.page(
        "bulletins/river",
        form,
        river=office.river,
        issued=next((bulletin for bulletin in newest_first if bulletin.stamp == form.line("issued")), None),
        bulletins=newest_first[:_MOST_BULLETINS],
        currents={status: office.timeline(status).current for status in statuses},
    )
