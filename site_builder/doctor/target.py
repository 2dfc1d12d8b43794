"""Tries the deploy target as a deploy uses it, on one object that no page links to."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from site_builder.doctor.connections import remedy_for
from site_builder.doctor.results import Check, CheckResult
from site_builder.messages import _, system_cause
from site_builder.publish.folder import Folder
from site_builder.publish.lease import PRIVATE
from site_builder.publish.storage import Conflict, DeployError, Target
from site_builder.release.deploying import target_for
from site_builder.sources.config.secrets_store import bucket_access, endpoint_in_environment

_WRITE = Check("target.write", _("Target: write"))
_CONDITIONAL = Check("target.conditional", _("Target: conditional write"))
_DELETE = Check("target.delete", _("Target: delete"))
_PRIVATE_FOLDER = ".kawaraban"


def endpoint_of(site: Path, address: str | None) -> str | None:
    """Near enough to tell which proxy a bucket is reached through."""
    if not address or not address.startswith("s3://"):
        return None
    with suppress(DeployError):  # The target's own check says why.
        if stored := bucket_access(site, address).endpoint:
            return stored
    return endpoint_in_environment() or "https://s3.amazonaws.com"


def check_target(site: Path, address: str | None) -> Iterator[CheckResult]:
    if address is None:
        yield Check("target", _("Target")).noted(_("none was given"), _("Add --deploy TARGET to try one."))
        return
    try:
        target = target_for(site, address)
    except DeployError as error:
        yield _WRITE.failed(str(error), _("Correct --deploy, or the AWS_ variables."))
        return
    with _left_as_found(target):
        results = _try(target, f"{_PRIVATE_FOLDER}/doctor-{os.urandom(6).hex()}.json")
    yield from results


@contextmanager
def _left_as_found(target: Target) -> Iterator[None]:
    """Writing to a folder that has had no deploy makes it, and a lock file in it."""
    private = target.root / _PRIVATE_FOLDER if isinstance(target, Folder) else None
    made = [folder for folder in (private, *private.parents) if not os.access(folder, os.F_OK)] if private else []
    try:
        yield
    finally:
        with suppress(OSError):
            if made:
                (made[0] / "write.lock").unlink(missing_ok=True)
            for folder in made:
                folder.rmdir()


def _try(target: Target, key: str) -> list[CheckResult]:
    try:
        tag = target.put(key, b"1", PRIVATE, None)
    except (DeployError, OSError) as error:
        return [_WRITE.failed(_cause(error), _remedy(error)), _CONDITIONAL.not_tried(), _DELETE.not_tried()]
    return [_read_back(target, key), _write_conditionally(target, key, tag), _delete(target, key)]


def _read_back(target: Target, key: str) -> CheckResult:
    try:
        stored, is_listed = target.get(key), key in target.tags()
    except (DeployError, OSError) as error:
        return _WRITE.failed(_cause(error), _remedy(error))
    if stored is None or stored.data != b"1" or not is_listed:
        remedy = _("Give the store's own endpoint, and not that of a cache in front of it.")
        return _WRITE.failed(_("what was written could not be read back"), remedy)
    return _WRITE.passed(_("an object was written, read back and listed"))


def _write_conditionally(target: Target, key: str, first_tag: str) -> CheckResult:
    remedy = _("Use a store that has conditional writes, as S3 and R2 do. Without them, two publishers can collide.")
    try:
        target.put(key, b"22", PRIVATE, first_tag)
        for outdated in (first_tag, None):
            with suppress(Conflict):
                target.put(key, b"333", PRIVATE, outdated)
                return _CONDITIONAL.failed(_("a write that should have been refused was accepted"), remedy)
    except (DeployError, OSError) as error:
        return _CONDITIONAL.failed(_cause(error), remedy)
    return _CONDITIONAL.passed(_("a write over an object that had changed was refused, as it must be"))


def _delete(target: Target, key: str) -> CheckResult:
    with suppress(DeployError, OSError):
        if not target.delete([key]) and target.tag(key) is None:
            return _DELETE.passed(_("the object was deleted"))
    remedy = _("Allow deleting (s3:DeleteObject for a bucket), and remove that object by hand.")
    return _DELETE.failed(_("{key} could not be deleted", key=key), remedy)


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return _("{folder} cannot be written: {cause}", folder=error.filename, cause=system_cause(error))
    return str(error)


def _remedy(error: Exception) -> str:
    if isinstance(error, OSError):
        return _("Make it a folder in which the account that runs `watch` can write.")
    keys = _("Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.")
    remedies = {
        "no credentials": keys,
        "InvalidAccessKeyId": keys,
        "SignatureDoesNotMatch": keys,
        "ExpiredToken": keys,
        "Invalid bucket name": _("Check the bucket's name, or create it."),
        "NoSuchBucket": _("Check the bucket's name, or create it."),
        "RequestTimeTooSkewed": _("Set this machine's clock, and keep it synchronised with a time server."),
        "(501)": _(
            "Use a store that has conditional writes, as S3 and R2 do. Without them, two publishers can collide."
        ),
        "(40": _("Check the key, its region, and that it may list, read, write and delete in this bucket."),
    }
    return next((remedy for sign, remedy in remedies.items() if sign in str(error)), "") or remedy_for(error)
