"""Where a site is deployed: anything that stores bytes under keys and can write conditionally."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from site_builder.publish.headers import Headers


class DeployError(Exception):
    """A deploy that failed or was refused, in words for the operator."""


class Conflict(DeployError):
    """A conditional write found the object changed."""


class Stored(NamedTuple):
    data: bytes
    tag: str


class Target(Protocol):
    """A tag changes whenever an object is rewritten with other bytes. It is never taken for a hash of them."""

    def get(self, key: str) -> Stored | None: ...

    def tag(self, key: str) -> str | None: ...

    def tags(self) -> dict[str, str]: ...

    def put(self, key: str, data: bytes, headers: Headers, expected: str | None) -> str:
        """Write only if the object still has the tag `expected`, or is absent if that is None. Returns its new tag."""

    def delete(self, keys: Sequence[str]) -> list[str]:
        """Returns the keys that could not be deleted."""


@dataclass(frozen=True, kw_only=True, repr=False)
class BucketAccess:
    """How to reach a bucket. What is empty is left to the usual AWS_* settings."""

    endpoint: str = ""
    region: str = ""
    key_id: str = ""
    secret_key: str = ""
