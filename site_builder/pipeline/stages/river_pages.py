"""Every file that belongs to one river."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256

from site_builder import addresses
from site_builder.flood.situation import Situation
from site_builder.flood.state import Standing
from site_builder.flood.summary import RiverSummary
from site_builder.flood.timeline import TimelineEntry
from site_builder.pages.charts.explorer import explorer_data
from site_builder.pages.engine.renderer import Files
from site_builder.pages.exports.atom import feed_of_river
from site_builder.pages.exports.readings_csv import station_downloads
from site_builder.pages.exports.river_json import river_json
from site_builder.pages.maps.plane import WIDTH
from site_builder.pages.maps.river import MapFile, river_map
from site_builder.pages.views.dashboard import river_search_entries
from site_builder.pages.views.resources import form_resources
from site_builder.pages.views.river import RiverViews
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Made
from site_builder.pipeline.river_files import Loaded
from site_builder.pipeline.scope import Scope
from site_builder.publish.output import Signature
from site_builder.sources.telegram import attachments_folder


@dataclass(frozen=True, slots=True)
class Published:
    summary: RiverSummary
    revision: str
    search: bytes
    explorable: bool
    permanent: dict[str, tuple[str, tuple[str, ...]]]  # By stamp: a digest of the page's inputs, and its files.
    map: MapFile | None = None
    qr_urls: tuple[str, ...] = ()  # Those that its pages show as QR codes.


class RiverPages:
    def __init__(
        self, context: Context, loaded: Loaded, situation: Situation, scope: Scope, stamps: Mapping[str, object]
    ) -> None:
        self._context, self._loaded, self._situation = context, loaded, situation
        self._scope, self._stamps = scope, stamps
        self._views = RiverViews(situation, context.places, scope.towns, scope.prefectures)
        self._area = situation.river.code

    def make(self, previous: BuildUnit[Published] | None) -> Made[Published]:
        context, situation, area = self._context, self._situation, self._area
        renderer, drill = context.renderer, context.settings.drill
        summary = situation.summary()
        downloads = station_downloads(situation, drill)
        explorer = explorer_data(situation, drill)
        notices = context.library.notices(river=area)
        drawn, map_files = self._map(summary)
        current = renderer.current(
            [("river", addresses.river(area))],
            key=f"r{area}",
            as_of=summary.recent[0].sent_at if summary.recent else None,
            quiet=summary.standing == Standing() and not situation.gauges and not notices,
            view=self._views.current(downloads),
            explorer=context.explorer if explorer else None,
            river_map=drawn,
            notices=notices,
            documents=context.library.notes(river=area),
        )
        files = map_files | current.files | {each.path: each.data for each in downloads}
        files[addresses.river_json(area)] = river_json(situation, summary, drill)
        files[addresses.river_feed(area)] = renderer.feed(feed_of_river(summary))
        if explorer:
            files[addresses.explorer_data(area)] = explorer
        history, kept, permanent = self._history(previous)
        search = river_search_entries(summary, context.places)
        qr_urls = tuple(resource.url for resource in form_resources(situation.river))
        # The history goes first, so that no current page links to a file that is not there yet.
        published = Published(summary, current.revision, search, bool(explorer), permanent, drawn, qr_urls)
        return Made(published, history | files, kept=kept)

    def _map(self, summary: RiverSummary) -> tuple[MapFile | None, Files]:
        renderer = self._context.renderer
        drawn = river_map(summary, self._situation.columns, self._context.courses[0].get(self._area, ()))
        if drawn is None:
            return None, {}
        content = renderer.text("river-map.svg", renderer.languages[0], map=drawn).encode()
        path = addresses.river_map(content)
        return MapFile(path, WIDTH, drawn.height), {path: content}

    def _history(
        self, previous: BuildUnit[Published] | None
    ) -> tuple[Files, dict[str, Signature], dict[str, tuple[str, tuple[str, ...]]]]:
        """Permanent pages. One is rendered again only if it, or something before it, has changed."""
        files: Files = {}
        kept: dict[str, Signature] = {}
        permanent = {}
        towns = sorted(self._situation.towns.keys() - self._scope.towns) if self._scope.towns is not None else ()
        chain = sha256(
            repr(
                (self._context.inputs, self._stamps.get(self._loaded.file), towns, self._situation.river.name)
            ).encode()
        )
        for flood in self._situation.timeline.floods:
            archived = 0
            for index, entry in enumerate(flood):
                digest, replacement = entry.bulletin.digest, entry.amended_by and entry.amended_by.digest
                brief = self._situation.briefs[digest]
                stamps = self._stamps.get(self._loaded.names.get(digest, ""))
                chain.update(repr((digest, stamps, replacement, index)).encode())
                if not brief.archived:
                    continue
                archived += 1
                inputs = f"{chain.hexdigest()[:20]}{archived}"
                known, paths = previous.value.permanent.get(brief.stamp, ("", ())) if previous else ("", ())
                if previous and known == inputs and all(path in previous.files for path in paths):
                    kept |= {path: previous.files[path] for path in paths}
                else:
                    made = self._permanent(flood[: index + 1], brief.stamp)
                    files |= made
                    paths = tuple(made)
                permanent[brief.stamp] = inputs, paths
        return files, kept, permanent

    def _permanent(self, flood: Sequence[TimelineEntry], stamp: str) -> Files:
        renderer, bulletin = self._context.renderer, flood[-1].bulletin
        path = addresses.bulletin(self._area, stamp)
        files = {}
        if name := self._loaded.names.get(bulletin.digest):  # A draft in a preview has no telegram.
            telegram = self._context.site / name
            files[addresses.telegram(self._area, stamp)] = telegram.read_bytes()
            for each in bulletin.attachments:
                files[addresses.attachment(self._area, stamp, each)] = (
                    attachments_folder(telegram) / each
                ).read_bytes()
        view = self._views.permanent(flood)
        page = renderer.page("river", path, renderer.languages[0], view=view, explorer=None, river_map=None)
        return files | {path: page.encode()}
