"""What the screens share: the site, the token, and how a screen is drawn."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.responses import HTMLResponse, RedirectResponse, Response

from site_builder import addresses
from site_builder.drafting.draft_file import status_word
from site_builder.drafting.explanation import level_words, shown, when
from site_builder.findings import InputError
from site_builder.flood.clock import JST
from site_builder.messages import JAPANESE, translate, translate_stored
from site_builder.pages.wording import bundled_japanese, verdict_words
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.web.desk import act_log
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.public_status import LiveSite, Outlook, Saved, outlook_of
from site_builder.web.desk.submission import Form, NotFound, Uploads
from site_builder.web.previews import Previews
from site_builder.web.request_guard import DESK


def address(screen: str = "", **query: str) -> str:
    query = {name: value for name, value in query.items() if value}
    return f"{DESK}/{screen}" + (f"?{urlencode(query)}" if query else "")


def moment(time: datetime) -> str:
    time = time.astimezone(JST)
    return f"{time.year}年{time.month}月{time.day}日 {time:%H:%M}"


def download(data: bytes, name: str, content_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(data, media_type=content_type, headers={"Content-Disposition": disposition})


@contextmanager
def on_trial(data: bytes) -> Iterator[Path]:
    """A file outside the site, for the site's own readers to judge before anything is saved."""
    with TemporaryDirectory(prefix="kawaraban-desk-") as folder:
        path = Path(folder, "trial")
        path.write_bytes(data)
        yield path


def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(address=address, addresses=addresses)
    environment.filters.update(
        moment=moment,
        when=when,
        measured=shown,
        level_words=level_words,
        status_word=status_word,
        short_threshold=lambda threshold: bundled_japanese().short_threshold(threshold),
        by_name=lambda things, blank: {"": blank} | {thing.name: thing.name for thing in things},
        stored_in_japanese=lambda text: translate_stored(text, JAPANESE),
        japanese=lambda text: translate(text, JAPANESE),
        words=lambda verdict: verdict_words(bundled_japanese(), verdict),
    )
    return environment


class Confirmation(NamedTuple):
    """What the screen after an act says of it."""

    lines: tuple[str, ...] = ()
    saved: Saved | None = None
    details: tuple[str, ...] = ()


class Desk:
    def __init__(self, previews: Previews) -> None:
        self.previews, self.site = previews, previews.site
        self.token = secrets.token_urlsafe(32)
        self.turn = threading.Lock()  # One change at a time.
        self.uploads = Uploads()
        self.live = LiveSite()
        self.finished: dict[str, str] = {}  # Where each sending of a form led, by its digest.
        self.created: dict[str, str] = {}  # The title of the document that each blank form has made, by its `once`.
        self.jobs: dict[str, BackgroundJob] = {}  # The latest of each screen.
        self._news: dict[str, Confirmation] = {}
        self._environment = _environment()

    @property
    def settings(self) -> Settings | None:
        """The site's settings, or None while site.toml cannot be read."""
        try:
            return read_settings(self.site)[0]
        except InputError:
            return None

    @property
    def issues_bulletins(self) -> bool:
        """An exercise does, and so does an issuing office. Any other site only relays them."""
        settings = self.settings
        return bool(settings and (settings.drill or settings.issuing_office))

    def now(self) -> datetime:
        return (self.settings or Settings()).clock(self.previews.now)

    def outlook(self) -> Outlook:
        return outlook_of(self.site)

    def fragment(self, template: str, **context: Any) -> str:
        return self._environment.get_template(f"{template}.html").render(context)

    def page(self, template: str, form: Form, **context: Any) -> Response:
        news = self._news.get(form.line("done"), Confirmation())
        frame = {
            "settings": self.settings,
            "issues_bulletins": self.issues_bulletins,
            "now": self.now(),
            "token": self.token,
            "once": secrets.token_hex(8),
            "news": news,
            "was_sent": bool(news.saved and news.saved.was_sent(self.site)),
            "outlook": self.outlook(),
        }
        return HTMLResponse(self.fragment(template, form=form, **frame, **context))

    def arrival(self, form: Form) -> Response:
        """The part of the screen after an act that says whether the public has it, for a script to renew."""
        saved = self._news.get(form.line("done"), Confirmation()).saved
        if saved is None:
            raise NotFound
        return HTMLResponse(self.fragment("parts/arrival", was_sent=saved.was_sent(self.site), outlook=self.outlook()))

    def done(
        self, act: str, subject: str, file: str, then: str, public: bool = False, details: tuple[str, ...] = ()
    ) -> Response:
        """Log an act and go on to the screen `then`, which tells of it. A `public` act changes the live site."""
        news = [f"{act}：{subject}"]
        try:
            act_log.record(self.site, act, subject, file)
        except OSError:
            news.append(f"この操作を {act_log.JOURNAL_FILE} に記録できませんでした。管理者に連絡してください。")
        key = secrets.token_hex(4)
        self._news[key] = Confirmation(tuple(news), Saved.just_now(self.site, file) if public else None, details)
        return RedirectResponse(f"{then}{'&' if '?' in then else '?'}done={key}", 303)
