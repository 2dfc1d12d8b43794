"""The screen that runs `doctor`."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from starlette.responses import RedirectResponse, Response

from site_builder.doctor.results import CheckResult, CheckStatus
from site_builder.flood.clock import JST
from site_builder.messages import JAPANESE, translate
from site_builder.sources.config.secrets_store import PRIVATE_FOLDER, make_private_folder, read_secrets
from site_builder.web.desk import act_log
from site_builder.web.desk.jobs import Job
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.fields import start_job
from site_builder.web.desk.setup.publication import feed_of
from site_builder.web.desk.submission import Form

_SCREEN = "setup/doctor"
_PASSED = f"{PRIVATE_FOLDER}/doctor-passed"
_SCREEN_OF_CHECK = {
    "target": ("公開先を開く", "setup/target"),
    "public": ("設定を開く", "settings"),
    "recipients": ("通知の宛先を開く", "setup/recipients"),
    "recipient": ("通知の宛先を開く", "setup/recipients"),
}
# In place of the remedies that name an option, a variable or a command, by a part of their English.
_REMEDIES_AT_THE_DESK = {
    "--deploy": "「公開先」の画面で、公開先を設定してください。",
    "AWS_ACCESS_KEY_ID": "アクセスキー ID とシークレットアクセスキーを、入力し直してください。",
    "deliveries --test": "「通知の宛先」の画面から、テストを送ってください。",
    "`watch` is running": "自動公開を始めるまで、公開ページには「情報が古い」という警告が出ます。",
    "the password in smtp": "メールサーバーのユーザー名とパスワードを、入力し直してください。",
    "port in smtp": "メールサーバーの名前、ポート番号、暗号化の方式と、ファイアウォールを確かめてください。",
}


@dataclass(frozen=True, kw_only=True)
class CheckRow:
    status: CheckStatus
    title: str
    detail: str
    remedy: str
    link: tuple[str, str] | None  # The words and the name of the screen where it is mended.


def row_of(result: CheckResult) -> CheckRow:
    own_remedies = (remedy for sign, remedy in _REMEDIES_AT_THE_DESK.items() if sign in result.remedy)
    return CheckRow(
        status=result.status,
        title=translate(result.title, JAPANESE),
        detail=translate(result.detail, JAPANESE),
        remedy=next(own_remedies, translate(result.remedy, JAPANESE)),
        link=_SCREEN_OF_CHECK.get(result.key.partition(".")[0]) if result.remedy else None,
    )


def last_passed(site: Path) -> datetime | None:
    """When the latest run found no fault in a site that had a target and a public address."""
    with suppress(OSError):
        return datetime.fromtimestamp((site / _PASSED).stat().st_mtime, JST)
    return None


def show(desk: Desk, form: Form) -> Response:
    return desk.page(_SCREEN, form, job=desk.jobs.get(_SCREEN), passed_at=last_passed(desk.site))


def run(desk: Desk, form: Form) -> Response:
    from site_builder.doctor.diagnosis import diagnose

    site, feed, target = desk.site, feed_of(desk), read_secrets(desk.site).target or None

    def work(job: Job) -> bool:
        """Whether the whole way to the public was tried."""
        results = diagnose(site, feed=feed, target=target, on_result=lambda each: job.progress.append(row_of(each)))
        failures = sum(result.status is CheckStatus.FAILED for result in results)
        was_whole = not any(result.key in ("target", "public") for result in results)
        make_private_folder(site)
        (site / _PASSED).unlink(missing_ok=True)
        if was_whole and not failures:
            (site / _PASSED).touch()
        act_log.record(site, "点検しました", f"問題{failures}件", "")
        return was_whole

    start_job(desk, _SCREEN, work)
    return RedirectResponse(address(_SCREEN), 303)
