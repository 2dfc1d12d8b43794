"""A heartbeat's shards by address, which a build now takes from `encoded_shards`."""

from collections.abc import Mapping

from site_builder.pages.exports.pulse import encoded_shards


def shard_files(revisions: Mapping[str, str], drill: bool) -> dict[str, bytes]:
    return dict(encoded_shards(revisions, drill))
