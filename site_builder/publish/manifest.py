"""The record, kept in the target, of every object that this site has put there."""

import gzip
import json
import zlib
from dataclasses import dataclass, field

from site_builder.messages import _
from site_builder.publish.atomic import is_plain_path
from site_builder.publish.headers import Headers
from site_builder.publish.storage import DeployError

MANIFEST_KEY = ".kawaraban/manifest.json.gz"
MANIFEST_HEADERS = Headers("application/gzip", "no-store")
FORMAT = 1


@dataclass
class Manifest:
    drill: bool
    owner: str = ""  # The publisher that wrote it last.
    # By key: a digest of the bytes and headers, and the target's tag. Both are empty while an object is in doubt.
    objects: dict[str, tuple[str, str]] = field(default_factory=dict)

    def encode(self) -> bytes:
        record = {"format": FORMAT, **vars(self)}
        return gzip.compress(json.dumps(record, sort_keys=True).encode(), compresslevel=3, mtime=0)

    @classmethod
    def decode(cls, data: bytes) -> "Manifest | None":
        """The manifest, or None if it is damaged. The site is then uploaded afresh, and nothing is deleted."""
        try:
            record = json.loads(gzip.decompress(data))
            if record["format"] > FORMAT:
                raise DeployError(_("the target was deployed by a later version of Kawaraban. Upgrade this one."))
            objects = {key: (digest, tag) for key, (digest, tag) in record["objects"].items() if is_plain_path(key)}
            return cls(record["drill"], record["owner"], objects)
        except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError, AttributeError):
            return None
