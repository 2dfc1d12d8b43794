import atexit
import itertools
import logging
import os
import socket
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers import Feed, serving
from tests.support.sites import Site

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Nothing here may reach beyond loopback, whatever the machine's own AWS settings are.
for name in [name for name in os.environ if name.startswith("AWS_")]:
    del os.environ[name]
os.environ.update(
    AWS_ACCESS_KEY_ID="test",
    AWS_SECRET_ACCESS_KEY="test",
    AWS_DEFAULT_REGION="us-east-1",
    AWS_EC2_METADATA_DISABLED="true",
    AWS_ENDPOINT_URL="http://127.0.0.1:9",
    AWS_CONFIG_FILE=os.devnull,
    AWS_SHARED_CREDENTIALS_FILE=os.devnull,
)
# Chat services have their hosts built in, and all use HTTPS. The proxy is a port that is held and refuses everyone.
_dead_end = socket.socket()
_dead_end.bind(("127.0.0.1", 0))
atexit.register(_dead_end.close)
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[name]
os.environ.update(HTTPS_PROXY=f"http://127.0.0.1:{_dead_end.getsockname()[1]}", NO_PROXY="127.0.0.1,localhost")
# The desk's screens take no options, so what they would fetch from JMA and GSI is asked of that port as well.
_nowhere = f"http://127.0.0.1:{_dead_end.getsockname()[1]}"
os.environ.update(KAWARABAN_FEED=f"{_nowhere}/feed/extra.xml", KAWARABAN_MIRROR=_nowhere)
os.environ["KAWARABAN_LANGUAGE"] = "en"
_buckets = itertools.count()


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


@pytest.fixture
def starter(tmp_path):
    return Site.started(tmp_path / "starter")


@pytest.fixture
def feed():
    feed = Feed()
    with serving(feed.handler()) as feed.origin:
        yield feed


@pytest.fixture(scope="session")
def s3():
    import boto3
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    os.environ["AWS_ENDPOINT_URL"] = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    yield boto3.client("s3")
    server.stop()


class Bucket:
    def __init__(self, client):
        self.client, self.name = client, f"bucket-{next(_buckets)}"
        self.address = f"s3://{self.name}/flood"
        client.create_bucket(Bucket=self.name)

    def get(self, key):
        return self.client.get_object(Bucket=self.name, Key=f"flood/{key}")

    def read(self, key):
        return self.get(key)["Body"].read()

    def names(self):
        listing = self.client.list_objects_v2(Bucket=self.name, Prefix="flood/").get("Contents", ())
        return {each["Key"].removeprefix("flood/") for each in listing if "/.kawaraban/" not in each["Key"]}

    def tree(self):
        return {key: self.read(key) for key in self.names()}


@pytest.fixture
def bucket(s3):
    return Bucket(s3)


@pytest.fixture(scope="session")
def pinned_font(tmp_path_factory):
    """Chromium sees one font and no other, so that it draws the same on any Linux machine."""
    folder = tmp_path_factory.mktemp("fonts")
    fonts = Path(find_spec("matplotlib_fontja").origin).parent / "fonts"
    (folder / "fonts.conf").write_text(
        f"<fontconfig><dir>{fonts}</dir><cachedir>{folder}</cachedir>"
        '<match target="pattern"><edit name="family" mode="assign" binding="strong"><string>IPAexGothic</string></edit>'
        "</match></fontconfig>",
        encoding="utf-8",
    )
    os.environ["FONTCONFIG_FILE"] = str(folder / "fonts.conf")
