"""An S3-compatible bucket as a deploy target, under the usual AWS_* settings."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import boto3
import botocore.session
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError

from site_builder.messages import _, joined
from site_builder.network.causes import network_cause
from site_builder.network.tls import system_bundle
from site_builder.publish.headers import Headers
from site_builder.publish.pacing import Pacer, Throttled
from site_builder.publish.storage import BucketAccess, Conflict, DeployError, Stored

_BATCH = 1000
_R2 = ".r2.cloudflarestorage.com"
# In the metadata of what is written to a store that limits writes, so that the next process knows before its first.
_PACED = "paced"
_CONFIG = Config(
    connect_timeout=5,
    read_timeout=15,
    retries={"mode": "standard", "total_max_attempts": 3},
    max_pool_connections=20,
    # Some compatible stores reject the checksums that boto3 adds by default.
    request_checksum_calculation="when_required",
    response_checksum_validation="when_required",
)


class _Absent(DeployError):
    pass


def _connect(access: BucketAccess) -> Any:
    session = botocore.session.get_session()
    chosen = session.get_config_variable("ca_bundle") or os.environ.get("REQUESTS_CA_BUNDLE")
    verify = None if chosen else system_bundle()
    return boto3.session.Session(botocore_session=session).client(
        "s3",
        config=_CONFIG,
        verify=verify,
        endpoint_url=access.endpoint or None,
        region_name=access.region or None,
        aws_access_key_id=access.key_id or None,
        aws_secret_access_key=access.secret_key or None,
    )


def _is_just_written(response: Mapping[str, Any]) -> bool:
    """Whether the object was written a moment ago, by the store's own clock, which it gives in whole seconds."""
    with suppress(KeyError, ValueError, TypeError):
        now = parsedate_to_datetime(response["ResponseMetadata"]["HTTPHeaders"]["date"])
        return bool((now - response["LastModified"]).total_seconds() <= 1)
    return False


class Bucket:
    def __init__(self, address: str, access: BucketAccess | None = None) -> None:
        self._address = address
        self._name, _slash, prefix = address.removeprefix("s3://").partition("/")
        self._prefix = prefix.strip("/") + "/" if prefix.strip("/") else ""
        with self._asking(_("cannot connect"), ""):
            self._client = _connect(access or BucketAccess())
        self._pacer = Pacer(limited=(urlsplit(self._client.meta.endpoint_url).hostname or "").endswith(_R2))
        self._seen: dict[str, str] = {}  # Each key's last known tag.

    @contextmanager
    def _asking(self, failure: str, key: str, writing: bool = False) -> Iterator[None]:
        """`failure` says what could not be done."""
        target = self._address
        try:
            yield
        except ClientError as error:
            code = error.response.get("Error", {}).get("Code", "")
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode")
            if status in (409, 412) or (writing and code == "NoSuchKey"):
                changed = _("{target}: {key} was changed by another publisher.", target=target, key=key)
                raise Conflict(changed) from None
            if status == 404 and code != "NoSuchBucket":
                raise _Absent(key) from None
            if status == 429 or code == "SlowDown":
                cause = _("too many requests ({status}).", status=status)
                raise Throttled(joined([target, failure, cause], ": ")) from None
            answer = f"{code} ({status})"
            cause = _("{cause}.", cause=answer)
            if status == 501:
                cause = joined([cause, _("The store must support conditional writes.")])
            raise DeployError(joined([target, failure, cause], ": ")) from None
        except NoCredentialsError:
            raise DeployError(
                _("{target}: no credentials. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.", target=target)
            ) from None
        except (BotoCoreError, ValueError) as error:
            raise DeployError(joined([target, failure, network_cause(error)], ": ")) from None

    def _learn(self, key: str, response: Mapping[str, Any]) -> str:
        """What a read tells of other processes' writes. Returns the object's tag."""
        tag: str = response["ETag"]
        if _PACED in map(str.lower, response.get("Metadata", {})):
            self._pacer.limited = True
        if self._seen.get(key) != tag and _is_just_written(response):
            self._pacer.note(key)
        self._seen[key] = tag
        return tag

    def get(self, key: str) -> Stored | None:
        try:
            with self._asking(_("cannot read {key}", key=key), key):
                response = self._client.get_object(Bucket=self._name, Key=self._prefix + key)
                return Stored(response["Body"].read(), self._learn(key, response))
        except _Absent:
            return None

    def tag(self, key: str) -> str | None:
        try:
            with self._asking(_("cannot read {key}", key=key), key):
                return self._learn(key, self._client.head_object(Bucket=self._name, Key=self._prefix + key))
        except _Absent:
            return None

    def tags(self) -> dict[str, str]:
        tags = {}
        with self._asking(_("cannot list {prefix}", prefix=self._prefix), self._prefix):
            for page in self._client.get_paginator("list_objects_v2").paginate(Bucket=self._name, Prefix=self._prefix):
                for listed in page.get("Contents", ()):
                    tags[listed["Key"].removeprefix(self._prefix)] = listed["ETag"]
        return tags

    def put(self, key: str, data: bytes, headers: Headers, expected: str | None) -> str:
        self._seen[key] = self._pacer.write(key, partial(self._put, key, data, headers, expected))
        return self._seen[key]

    def _put(self, key: str, data: bytes, headers: Headers, expected: str | None) -> str:
        condition = {"IfMatch": expected} if expected else {"IfNoneMatch": "*"}
        with self._asking(_("cannot write {key}", key=key), key, writing=True):
            response = self._client.put_object(
                Bucket=self._name,
                Key=self._prefix + key,
                Body=data,
                ContentType=headers.content_type,
                CacheControl=headers.cache_control,
                Metadata={_PACED: "1"} if self._pacer.limited else {},
                **condition,
            )
        return str(response["ETag"])

    def delete(self, keys: Sequence[str]) -> list[str]:
        left: list[str] = []
        for start in range(0, len(keys), _BATCH):
            left += self._delete_batch(keys[start : start + _BATCH])
        for index, key in enumerate(left):
            try:
                self._pacer.write(key, partial(self._delete_one, key))
            except DeployError:  # The rest would most likely fail too, each at the cost of a time-out.
                return left[index:]
        return []

    def _delete_one(self, key: str) -> None:
        with suppress(_Absent), self._asking(_("cannot delete {key}", key=key), key):
            self._client.delete_object(Bucket=self._name, Key=self._prefix + key)

    def _delete_batch(self, keys: Sequence[str]) -> Sequence[str]:
        """Returns the keys still to delete: a batch fails key by key, and some stores reject it whole."""
        try:
            with self._asking(_("cannot delete a batch"), ""):
                response = self._client.delete_objects(
                    Bucket=self._name, Delete={"Objects": [{"Key": self._prefix + key} for key in keys], "Quiet": True}
                )
        except DeployError:
            return keys
        return [error["Key"].removeprefix(self._prefix) for error in response.get("Errors", ())]
