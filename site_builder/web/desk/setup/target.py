"""The screen that says where to publish: a bucket on R2 or S3, or a folder."""

import re
from pathlib import Path
from urllib.parse import urlsplit

from starlette.responses import Response

from site_builder.doctor.results import CheckStatus
from site_builder.messages import JAPANESE, translate
from site_builder.publish.storage import DeployError
from site_builder.release.deploying import target_for
from site_builder.sources.config.secrets_store import (
    SECRETS_FILE,
    Secrets,
    endpoint_in_environment,
    has_keys_in_environment,
    read_secrets,
)
from site_builder.sources.text import web_url
from site_builder.watch.background import latest_run
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.checkup import row_of
from site_builder.web.desk.setup.connection import SetupTrial, record_trial, save_connection
from site_builder.web.desk.setup.fields import typed, typed_ascii
from site_builder.web.desk.submission import Form, Refused

_SCREEN = "setup/target"
_KINDS = {"r2": "Cloudflare R2", "s3": "Amazon S3", "folder": "フォルダ"}
_R2_REGION = "auto"
_OF_THE_TARGET = {"target", "endpoint", "region", "key_id", "secret_key"}
_BUCKET = re.compile(r"[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/[A-Za-z0-9_-][A-Za-z0-9._-]*)*")


def _kind_of(stored: Secrets) -> str:
    if stored.target.startswith("s3://"):
        return "r2" if stored.region == _R2_REGION else "s3"
    return "folder" if stored.target else "r2"


def show(desk: Desk, form: Form) -> Response:
    stored = read_secrets(desk.site)
    if form.line("kind") not in _KINDS:
        form.set("kind", _kind_of(stored))
    form.set("region", "ap-northeast-1")
    if stored.target and form.line("kind") == _kind_of(stored):
        form.set("folder", stored.target)
        form.set("bucket", stored.target.removeprefix("s3://"))
        form.set("endpoint", stored.endpoint)
        form.set("region", stored.region)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    stored, run = read_secrets(desk.site), latest_run(desk.site)
    return desk.page(
        _SCREEN,
        form,
        kinds=_KINDS,
        kind=form.line("kind"),
        target=stored.target,
        has_keys=bool(stored.secret_key) and form.line("kind") == _kind_of(stored),
        is_overridden=has_keys_in_environment() or bool(endpoint_in_environment()),
        is_publishing=bool(run and run.is_alive),
        job=desk.jobs.get(_SCREEN),
    )


def save(desk: Desk, form: Form) -> Response:
    from site_builder.doctor.target import check_target

    stored = read_secrets(desk.site)
    wanted = _folder(desk, form) if form.line("kind") == "folder" else _bucket(form, stored)
    save_connection(desk.site, stored.model_copy(update=wanted.model_dump(include=_OF_THE_TARGET)))
    tried = read_secrets(desk.site).connection_changed_at

    def work(job: BackgroundJob) -> None:
        job.progress.extend(map(row_of, check_target(desk.site, wanted.target)))
        if read_secrets(desk.site).connection_changed_at == tried:
            has_passed = all(row.status is not CheckStatus.FAILED for row in job.progress)
            record_trial(desk.site, SetupTrial.TARGET, has_passed)

    # A trial of the old settings may still be waiting, and its answer is no longer wanted.
    desk.jobs[_SCREEN] = BackgroundJob(work)
    return desk.done("公開先を保存しました", wanted.target, SECRETS_FILE, address(_SCREEN))


def _folder(desk: Desk, form: Form) -> Secrets:
    folder = Path(typed(form, "folder", "フォルダの場所", required=True).strip('"'))  # Windows copies a path in quotes.
    if not folder.is_absolute():
        raise Refused(r"フォルダの場所は、D:\www\flood や /var/www/flood のように、先頭から書いてください。", "folder")
    try:
        target_for(desk.site, str(folder))
    except DeployError as error:
        raise Refused(translate(str(error), JAPANESE), "folder") from None
    if folder.is_file():
        raise Refused("これはファイルです。フォルダの場所を入力してください。", "folder")
    holds_other_files = folder.is_dir() and any(folder.iterdir()) and not (folder / ".kawaraban").exists()
    if holds_other_files and form.line("shared_folder") != str(folder):
        form.set("asked_folder", str(folder))
        raise Refused(
            "このフォルダには、ほかのファイルがあります。index.html など、同じ名前のものは上書きされます。", "folder"
        )
    return Secrets(target=str(folder))


def _bucket(form: Form, stored: Secrets) -> Secrets:
    bucket = typed_ascii(form, "bucket", "バケット名", required=True).removeprefix("s3://").strip("/")
    if not _BUCKET.fullmatch(bucket):
        raise Refused("バケット名は、半角の小文字、数字、ハイフンで入力してください。例：hofu-flood", "bucket")
    is_r2 = form.line("kind") == "r2"
    endpoint = _endpoint(form, required=is_r2)
    region = _R2_REGION if is_r2 else typed_ascii(form, "region", "リージョン", required=True)
    if not re.fullmatch(r"[a-z0-9-]{1,40}", region):
        raise Refused("リージョンは、ap-northeast-1 のように入力してください。", "region")
    key_id = typed_ascii(form, "key_id", "アクセスキー ID")
    secret_key = typed_ascii(form, "secret_key", "シークレットアクセスキー")
    if not key_id and not secret_key and endpoint == stored.endpoint:
        key_id, secret_key = stored.key_id, stored.secret_key
    leaves_it_to_environment = has_keys_in_environment() and not key_id and not secret_key
    if not (key_id and secret_key) and not leaves_it_to_environment:
        raise Refused("アクセスキー ID とシークレットアクセスキーを、両方とも入力してください。", "key_id")
    return Secrets(target=f"s3://{bucket}", endpoint=endpoint, region=region, key_id=key_id, secret_key=secret_key)


def _endpoint(form: Form, required: bool) -> str:
    """Cloudflare shows it with the bucket's name after it, and also shows the account's ID alone."""
    text = typed_ascii(form, "endpoint", "エンドポイント", required)
    if re.fullmatch(r"[0-9a-f]{32}", text):
        return f"https://{text}.r2.cloudflarestorage.com"
    if not text:
        return ""
    if "@" in text:
        form.set("endpoint", "")  # It may hold a key.
    if "@" in text or not web_url(text):
        raise Refused("エンドポイントは、https:// で始まるアドレスです。キーは含めません。", "endpoint")
    parts = urlsplit(text)
    if parts.scheme != "https" and parts.hostname not in ("127.0.0.1", "localhost"):
        raise Refused("通信を暗号化するため、エンドポイントは https:// で始めてください。", "endpoint")
    return f"{parts.scheme}://{parts.netloc}"
