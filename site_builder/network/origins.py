"""Where the desk's screens fetch from. The environment can point each at a mirror."""

import os

JMA_FEED = "https://www.data.jma.go.jp/developer/xml/feed/extra.xml"


def desk_feed() -> str:
    return os.environ.get("KAWARABAN_FEED") or JMA_FEED


def desk_mirror() -> str:
    """A server that has JMA's and GSI's paths. Empty for the agencies' own."""
    return os.environ.get("KAWARABAN_MIRROR", "")
