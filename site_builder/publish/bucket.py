"""An S3-compatible bucket as a deploy target, under the usual AWS_* settings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError

from site_builder.publish.headers import Headers
from site_builder.publish.storage import Conflict, DeployError, Stored

_BATCH = 1000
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


class Bucket:
    def __init__(self, address: str) -> None:
        self._address = address
        self._name, _, prefix = address.removeprefix("s3://").partition("/")
        self._prefix = prefix.strip("/") + "/" if prefix.strip("/") else ""
        with self._asking("connect", ""):
            self._client = boto3.session.Session().client("s3", config=_CONFIG)

    @contextmanager
    def _asking(self, verb: str, key: str) -> Iterator[None]:
        try:
            yield
        except ClientError as error:
            code = error.response.get("Error", {}).get("Code", "")
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode")
            if status in (409, 412) or (verb == "write" and code == "NoSuchKey"):
                raise Conflict(f"{self._address}: {key} was changed by another publisher.") from None
            if status == 404 and code != "NoSuchBucket":
                raise _Absent(key) from None
            hint = " The store must support conditional writes." if status == 501 else ""
            raise DeployError(f"{self._address}: cannot {verb} {key}: {code} ({status}).{hint}") from None
        except NoCredentialsError:
            raise DeployError(
                f"{self._address}: no credentials. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
            ) from None
        except (BotoCoreError, ValueError) as error:
            raise DeployError(f"{self._address}: cannot {verb} {key}: {' '.join(str(error).split())}") from None

    def get(self, key: str) -> Stored | None:
        try:
            with self._asking("read", key):
                response = self._client.get_object(Bucket=self._name, Key=self._prefix + key)
                return Stored(response["Body"].read(), response["ETag"])
        except _Absent:
            return None

    def tag(self, key: str) -> str | None:
        try:
            with self._asking("read", key):
                return self._client.head_object(Bucket=self._name, Key=self._prefix + key)["ETag"]
        except _Absent:
            return None

    def tags(self) -> dict[str, str]:
        with self._asking("list", self._prefix):
            pages = self._client.get_paginator("list_objects_v2").paginate(Bucket=self._name, Prefix=self._prefix)
            return {
                each["Key"][len(self._prefix) :]: each["ETag"] for page in pages for each in page.get("Contents", ())
            }

    def put(self, key: str, data: bytes, headers: Headers, expected: str | None) -> str:
        condition: dict[str, Any] = {"IfMatch": expected} if expected else {"IfNoneMatch": "*"}
        with self._asking("write", key):
            return self._client.put_object(
                Bucket=self._name,
                Key=self._prefix + key,
                Body=data,
                ContentType=headers.content_type,
                CacheControl=headers.cache_control,
                **condition,
            )["ETag"]

    def delete(self, keys: Sequence[str]) -> list[str]:
        left = [
            key for start in range(0, len(keys), _BATCH) for key in self._delete_batch(keys[start : start + _BATCH])
        ]
        for index, key in enumerate(left):
            try:
                with self._asking("delete", key):
                    self._client.delete_object(Bucket=self._name, Key=self._prefix + key)
            except _Absent:
                continue
            except DeployError:  # The rest would most likely fail too, each at the cost of a time-out.
                return left[index:]
        return []

    def _delete_batch(self, keys: Sequence[str]) -> Sequence[str]:
        """Returns the keys still to delete: a batch fails key by key, and some stores reject it whole."""
        try:
            with self._asking("delete", "a batch"):
                response = self._client.delete_objects(
                    Bucket=self._name, Delete={"Objects": [{"Key": self._prefix + key} for key in keys], "Quiet": True}
                )
        except DeployError:
            return keys
        return [each["Key"][len(self._prefix) :] for each in response.get("Errors", ())]
