"""A deploy target by its address."""

from pathlib import Path

from site_builder.messages import _
from site_builder.publish.folder import Folder
from site_builder.publish.storage import BucketAccess, DeployError, Target


def open_target(address: str, access: BucketAccess | None = None) -> Target:
    if address.startswith("s3://"):
        from site_builder.publish.bucket import Bucket  # boto3 is slow to import.

        return Bucket(address, access)
    if "://" in address.removeprefix("file://"):
        raise DeployError(_("{target}: a target is a folder or s3://bucket/prefix.", target=address))
    return Folder(Path(address.removeprefix("file://")))
