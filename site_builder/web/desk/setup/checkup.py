"""The screen that runs `doctor`."""

from dataclasses import dataclass

from starlette.responses import RedirectResponse, Response

from site_builder.doctor.results import CheckResult, CheckStatus
from site_builder.messages import JAPANESE, translate
from site_builder.sources.config.secrets_store import read_secrets
from site_builder.web.desk import act_log
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.connection import SetupTrial, last_passed, record_trial
from site_builder.web.desk.setup.fields import start_job
from site_builder.web.desk.setup.publication import PublicationPhase, feed_of, publication_of
from site_builder.web.desk.submission import Form

_SCREEN = "setup/doctor"
_PROXY_SCREEN = ("プロキシの設定を開く", "setup/proxy")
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
    "login in HTTPS_PROXY": "プロキシのユーザー名とパスワード、この相手への接続の許可を確かめてください。",
    "HTTPS_PROXY to": "プロキシのアドレス、ユーザー名、パスワードを確かめてください。",
    "HTTPS_PROXY": "アドレスと回線を確かめてください。庁内では、プロキシの設定が必要なことがあります。",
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
    screen = _PROXY_SCREEN if "HTTPS_PROXY" in result.remedy else _SCREEN_OF_CHECK.get(result.key.partition(".")[0])
    return CheckRow(
        status=result.status,
        title=translate(result.title, JAPANESE),
        detail=translate(result.detail, JAPANESE),
        remedy=next(own_remedies, translate(result.remedy, JAPANESE)),
        link=screen if result.remedy else None,
    )


def show(desk: Desk, form: Form) -> Response:
    return desk.page(
        _SCREEN,
        form,
        job=desk.jobs.get(_SCREEN),
        passed_at=last_passed(desk.site, SetupTrial.DOCTOR),
        # The public site looks fresh for some minutes after its watcher has died, so the checks cannot tell.
        is_publishing=publication_of(desk.site).phase is PublicationPhase.WELL,
    )


def run(desk: Desk, form: Form) -> Response:
    from site_builder.doctor.diagnosis import diagnose

    site, feed, target = desk.site, feed_of(desk), read_secrets(desk.site).target or None

    def work(job: BackgroundJob) -> bool:
        """Whether the whole way to the public was tried."""
        results = diagnose(site, feed=feed, target=target, on_result=lambda each: job.progress.append(row_of(each)))
        failures = sum(result.status is CheckStatus.FAILED for result in results)
        was_whole = not any(result.key in ("target", "public") for result in results)
        record_trial(site, SetupTrial.DOCTOR, has_passed=was_whole and not failures)
        act_log.record(site, "点検しました", f"問題{failures}件", "")
        return was_whole

    start_job(desk, _SCREEN, work)
    return RedirectResponse(address(_SCREEN), 303)
