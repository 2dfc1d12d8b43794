"""Compiles each template once for all languages and builds."""

import marshal
from types import CodeType

from jinja2 import BytecodeCache
from jinja2.bccache import Bucket

# By Jinja's key for a template: the checksum of its source, and its code as `marshal` writes it.
StoredCodes = dict[str, tuple[str, bytes]]


class Compiled(BytecodeCache):
    def __init__(self) -> None:
        self._codes: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self._codes.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._codes[bucket.key] = bucket.checksum, bucket.code

    def stored(self) -> StoredCodes:
        return {key: (checksum, marshal.dumps(code)) for key, (checksum, code) in list(self._codes.items())}

    def restore(self, codes: StoredCodes) -> None:
        """Takes over what another process of the same program has compiled."""
        for key, (checksum, code) in codes.items():
            if key not in self._codes:
                self._codes[key] = checksum, marshal.loads(code)


COMPILED = Compiled()
