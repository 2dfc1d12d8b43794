"""What is still to do before a site is live, for the home page and the set-up's own first screen."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from starlette.responses import Response

from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.receipts import receipts
from site_builder.delivery.usable_recipients import has_recipients
from site_builder.flood.clock import JST
from site_builder.sources.config.settings import Settings
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.setup.connection import SetupTrial, last_passed
from site_builder.web.desk.setup.downloads import has_river_table, towns_with_shelters
from site_builder.web.desk.setup.publication import PublicationPhase, publication_of
from site_builder.web.desk.submission import Form

_CHECKUP_LASTS = timedelta(days=335)  # So that it is due a month earlier than last year's, before the rains.


@dataclass(frozen=True, kw_only=True)
class SetupStep:
    screen: str
    title: str
    hint: str
    is_done: bool


def steps_of(desk: Desk) -> list[SetupStep]:
    site, settings = desk.site, desk.settings or Settings()
    passed_at = last_passed(site, SetupTrial.DOCTOR)
    publication = publication_of(site)
    target_has_taken_a_deploy = publication.sent_at is not None and not publication.is_outdated
    return [
        SetupStep(
            screen="setup/data",
            title="河川と避難所のデータを取り込む",
            hint="気象庁と国土地理院から、自動で取り込みます。",
            is_done=has_river_table(site) and towns_with_shelters(site) > 0,
        ),
        SetupStep(
            screen="settings",
            title="運営者、連絡先、公開アドレスを入力する",
            hint="避難情報を載せるかどうかも、ここで選びます。",
            is_done=bool(settings.operator and settings.operator_contact and settings.url),
        ),
        SetupStep(
            screen="setup/target",
            title="公開先を決める",
            hint="Cloudflare R2、Amazon S3、ウェブサーバーのフォルダから選びます。",
            is_done=target_has_taken_a_deploy or bool(passed_at or last_passed(site, SetupTrial.TARGET)),
        ),
        SetupStep(
            screen="setup/recipients",
            title="通知の宛先を登録して、テストを送る",
            hint="警報などを、職員にメールやチャットで知らせます。なくても公開できます。",
            is_done=has_recipients(site) and bool(receipts(site, limit=1, outcome=DeliveryOutcome.ACCEPTED)),
        ),
        SetupStep(
            screen="setup/publication",
            title="自動公開を始める",
            hint="気象庁の発表を受け取り、公開サイトを更新し続けます。",
            is_done=publication.phase is PublicationPhase.WELL,
        ),
        SetupStep(
            screen="setup/doctor",
            title="点検する",
            hint="気象庁から住民の画面まで、つながっているかを確かめます。毎年、梅雨の前にも行います。",
            is_done=passed_at is not None and datetime.now(JST) - passed_at < _CHECKUP_LASTS,
        ),
    ]


def show(desk: Desk, form: Form) -> Response:
    return desk.page("setup/steps", form, steps=steps_of(desk))
