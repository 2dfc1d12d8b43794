"""What the set-up screens share: reading a typed value, and starting a job."""

from collections.abc import Callable
from typing import Any

from site_builder.sources.config.toml import narrow
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form, Refused

_LONGEST = 1000


def typed(form: Form, name: str, label: str, required: bool = False) -> str:
    """No refusal quotes the value, which may be a secret."""
    value = form.line(name)
    if required and not value:
        raise Refused(f"{label}を入力してください。", name)
    if len(value) > _LONGEST:
        raise Refused(f"{label}が長すぎます。", name)
    return value


def typed_ascii(form: Form, name: str, label: str, required: bool = False) -> str:
    """A field as ASCII, for an address or a key, which a Japanese keyboard may have typed in full width."""
    value = str(narrow(typed(form, name, label, required)))
    if not value.isascii() or " " in value:
        raise Refused(f"{label}に、使えない文字か空白があります。半角の英数字と記号で入力してください。", name)
    return value


def require_no_variable(value: str, name: str) -> None:
    """The file's reader would put a secret in its place, and a screen would then show that."""
    if "${" in value:
        raise Refused("「${」は、この画面では使えません。", name)


def start_job(desk: Desk, name: str, work: Callable[[BackgroundJob], Any]) -> None:
    if name in desk.jobs and desk.jobs[name].is_running:
        raise Refused("前の処理がまだ終わっていません。終わってから、もう一度押してください。", status=409)
    desk.jobs[name] = BackgroundJob(work)
