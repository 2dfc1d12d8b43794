"""Deploying to moto's S3 server and to a folder."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from botocore.exceptions import ClientError

from site_builder.addresses import is_loaded_late
from site_builder.publish.deploy import RETIRED_FOR
from site_builder.publish.storage import DeployError
from site_builder.release.deploying import publish, publisher_for
from tests.support.sites import Site, tree
from tests.support.telegrams import AREA, HIKARI, OTHER_AREA, Station, telegram


@pytest.fixture(autouse=True)
def small_plotly(monkeypatch):
    monkeypatch.setattr("site_builder.pages.charts.explorer.plotly_bundle", lambda: b"plotly")


def built(site):
    return {name: data for name, data in tree(site.output).items() if not name.startswith(".")}


class Watched:
    """A publisher whose writes are recorded, and can be made to fail or stall."""

    def __init__(self, site, address):
        self.site, self.publisher = site, publisher_for(site.folder, address)
        self.calls, self.before = [], lambda key: None
        target = self.publisher.target
        put, delete = target.put, target.delete
        target.put = lambda key, *rest: (self.before(key), tag := put(key, *rest), self.calls.append(key), tag)[-1]
        target.delete = lambda keys: (self.calls.append("DELETE"), delete(keys))[-1]

    def deploy(self):
        self.calls.clear()
        return publish(self.site.folder, self.publisher)


def test_order_headers_and_cost(site, bucket):
    site.add(telegram("20"), telegram("51", area=OTHER_AREA, stations=[Station(level=5, towns=(HIKARI,))]))
    site.write("content/pages/old.md", "# 古い")
    site.build()
    watched = Watched(site, bucket.address)
    watched.deploy()
    assert bucket.tree() == built(site)
    order = [
        watched.calls.index(key)
        for key in (f"rivers/{OTHER_AREA}.html", f"rivers/{AREA}.html", "index.html", "api/v1/status.json")
    ]
    assert max(n for n, key in enumerate(watched.calls) if key.startswith("assets/")) < order[0]
    assert order == sorted(order)
    page, asset = (
        bucket.get("index.html"),
        bucket.get(next(key for key in bucket.names() if key.startswith("assets/qr"))),
    )
    assert (page["ContentType"], page["CacheControl"]) == (
        "text/html; charset=utf-8",
        "public, max-age=30, stale-if-error=86400",
    )
    assert "immutable" in asset["CacheControl"]

    site.build(1.02)
    watched.deploy()
    assert len(watched.calls) <= 5
    site.add(telegram("40", 2, 1)).build(1.04)
    watched.deploy()
    assert len(watched.calls) <= 40
    (site.folder / "content/pages/old.md").unlink()
    site.build(1.06)
    watched.deploy()
    assert watched.calls.index("api/v1/status.json") < watched.calls.index("DELETE")
    assert bucket.tree() == built(site)


def test_it_deletes_only_its_own_and_restores_what_others_removed(site, bucket):
    bucket.client.put_object(Bucket=bucket.name, Key="flood/rivers/theirs.html", Body=b"theirs")
    site.add(telegram()).build()
    assert site.run("deploy", bucket.address).status == 0
    bucket.client.delete_object(Bucket=bucket.name, Key="flood/404.html")
    (site.folder / "content/bulletins/1.xml").unlink()
    assert site.run("deploy", bucket.address, "--force").status == 0
    assert bucket.tree() == built(site) | {"rivers/theirs.html": b"theirs"}
    assert f"rivers/{AREA}.html" not in bucket.names()


def test_a_dropped_asset_outlasts_the_pages_that_name_it(site, tmp_path):
    site.write("site.toml", "languages = []")
    public = tmp_path / "public"
    publisher = publisher_for(site.folder, str(public))
    publisher.lingers = is_loaded_late

    def maps_after(seconds):
        publisher.clock = lambda: seconds
        publish(site.folder, publisher)
        return set(public.glob("assets/maps/*"))

    site.add(telegram("20", stations=[Station(level=2)])).build()
    first = maps_after(0)
    site.add(telegram("40", 2, 1, stations=[Station(level=4)])).build(1)
    both = maps_after(100)
    for seconds, kept in ((99 + RETIRED_FOR, both), (100 + RETIRED_FOR, both - first)):
        assert first < both == maps_after(seconds)  # A quiet minute writes no more than any other.
        site.write("content/pages/news.md", f"# {seconds}")
        site.build(1)
        assert maps_after(seconds) == kept
    assert site.run("deploy", public).status == 0
    assert {name: data for name, data in tree(public).items() if not name.startswith(".")} == built(site)


def test_a_dry_run_writes_nothing(site, bucket):
    assert "upload index.html" in site.run("deploy", bucket.address, "--dry-run").out
    assert bucket.client.list_objects_v2(Bucket=bucket.name)["KeyCount"] == 0


@pytest.mark.parametrize("target", ["s3://no-such-bucket", "ftp://x", "{site}", "{site}/output", "{site}/content/x"])
def test_a_bad_target_is_refused_in_words(site, s3, target):
    result = site.run("deploy", target.format(site=site.folder))
    assert (result.status, result.err.startswith(target.format(site=site.folder))) == (1, True)


@pytest.fixture(params=["bucket", "folder"])
def target(request, tmp_path):
    if request.param == "bucket":
        bucket = request.getfixturevalue("bucket")
        return bucket.address, bucket.tree
    folder = tmp_path / "public"
    return str(folder), lambda: {name: data for name, data in tree(folder).items() if not name.startswith(".")}


@pytest.fixture
def pair(tmp_path):
    older = Site(tmp_path / "older", "languages = []").add(telegram("20"))
    newer = Site(tmp_path / "newer", "languages = []").add(telegram("20"), telegram("51", 2, 1))
    older.build(2)
    newer.build(1)
    return older, newer


def test_an_older_state_never_replaces_a_newer_one(pair, target):
    (older, newer), (address, contents) = pair, target
    assert newer.run("deploy", address).status == 0
    assert "later bulletins" in older.run("deploy", address).err
    assert contents() == built(newer)
    assert older.run("deploy", address, "--force").status == 0
    assert contents() == built(older)


def test_two_publishers_at_once(pair, target):
    address, contents = target
    publishers = [Watched(site, address) for site in pair]
    with ThreadPoolExecutor() as pool:
        outcomes = [pool.submit(each.deploy) for each in publishers]
    assert outcomes[1].exception() is None
    assert contents() == built(pair[1])


def test_a_publisher_that_stalls_past_its_lease_cannot_undo_its_successor(pair, target):
    address, contents = target
    slow, quick = (Watched(site, address) for site in pair)
    slow.publisher.lease_seconds = quick.publisher.lease_seconds = 0.3
    stalled, resume = threading.Event(), threading.Event()
    slow.before = lambda key: key == f"rivers/{AREA}.html" and (stalled.set(), resume.wait(30))
    with ThreadPoolExecutor() as pool:
        outcome = pool.submit(slow.deploy)
        stalled.wait(30)
        quick.deploy()
        resume.set()
    assert "took over" in str(outcome.exception())
    assert contents() == built(pair[1])


def test_an_exercise_refuses_to_overwrite_a_real_site(site, tmp_path, target):
    address, contents = target
    drill = Site(tmp_path / "drill", "drill = true")
    assert [each.run("deploy", address).status for each in (drill, site)] == [0, 0]
    assert "holds a real one" in drill.run("deploy", address, "--force").err
    assert contents() == built(site)


def test_a_failure_part_way_leaves_the_old_heartbeat_and_the_next_deploy_converges(site, target):
    address, contents = target
    site.add(telegram("20")).build()
    watched = Watched(site, address)
    watched.deploy()
    beat = contents()["api/v1/status.json"]
    site.add(telegram("51", 2, 1), telegram("10", area=OTHER_AREA)).build(2)

    def fail(key):
        if key.startswith("en/"):
            raise DeployError("503")

    watched.before = fail
    with pytest.raises(DeployError, match="503"):
        watched.deploy()
    assert contents()["api/v1/status.json"] == beat
    assert contents()[f"rivers/{AREA}.html"] == built(site)[f"rivers/{AREA}.html"]
    (site.folder / "content/bulletins/3.xml").unlink()
    site.build(2)
    Watched(site, address).deploy()
    assert contents() == built(site)


@pytest.mark.parametrize("singly_too", [False, True])
def test_a_rejected_batch_delete(site, bucket, singly_too):
    site.add(telegram("10")).build()
    watched = Watched(site, bucket.address)
    watched.deploy()
    (site.folder / "content/bulletins/1.xml").unlink()
    site.build()

    def reject(**_):
        raise ClientError({"Error": {"Code": "MissingContentMD5"}}, "DeleteObjects")

    client = watched.publisher.target._client
    client.delete_objects = reject
    if singly_too:
        client.delete_object = reject
        with pytest.raises(DeployError, match="could not be deleted"):
            watched.deploy()
        watched = Watched(site, bucket.address)
    watched.deploy()
    assert bucket.tree() == built(site)


def test_the_headers_file_gives_each_file_one_lifetime(starter):
    from fnmatch import fnmatch

    starter.add(telegram()).build()
    lines = (starter.output / "_headers").read_text(encoding="utf-8").splitlines()
    rules = [(rule, header) for rule, header in zip(lines[::2], lines[1::2], strict=True)]
    assert len(rules) <= 100
    for name in built(starter).keys() - {"_headers"}:
        lifetimes = [header for rule, header in rules if "Cache-Control" in header and fnmatch(f"/{name}", rule)]
        assert len(lifetimes) == 1, name
        assert ("immutable" in lifetimes[0]) == name.startswith("assets/")


def test_a_publisher_that_died_before_storing_a_telegram_does_not_block_the_other(pair, target):
    (older, newer), (address, contents) = pair, target
    Watched(older, address).deploy()
    dying = Watched(newer, address)
    newer.build(3)

    def die(key):
        if not key.startswith(".kawaraban"):
            raise DeployError("down")

    dying.before = die
    with pytest.raises(DeployError, match="down"):
        dying.deploy()
    older.add(telegram("40", area=OTHER_AREA)).build(2)
    Watched(older, address).deploy()
    assert contents() == built(older)
