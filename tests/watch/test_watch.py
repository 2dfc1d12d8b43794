"""`watch` and `health`, from the feed to the bucket."""

import json
import random
import resource
import shutil
import subprocess
import time
from contextlib import contextmanager
from datetime import datetime

import pytest

from tests.publish.test_deploy import built, small_plotly  # noqa: F401
from tests.support.servers import serving_folder, until
from tests.support.sites import KAWARABAN, KOYOSHI, YURIHONJO, Site, koyoshi, needs_shared, run, tree
from tests.support.slow import slow
from tests.support.telegrams import AREA, OTHER_AREA, at, telegram

NOW = ("--now", at(1).isoformat())


@contextmanager
def watching(site, *options):
    log = site.folder.parent / "watch.log"
    command = [*KAWARABAN, "watch", "--site", site.folder, *NOW, *map(str, options)]
    with log.open("ab") as file, subprocess.Popen(command, stderr=file) as process:
        process.log = lambda: log.read_text(encoding="utf-8")
        try:
            yield process
        finally:
            process.kill()


def clean_build(tmp_path, feed):
    """What a new machine makes of the same feed."""
    clean = Site(tmp_path / "clean")
    subprocess.run([*KAWARABAN, "watch", "--once", "--feed", feed.url, "--site", clean.folder, *NOW], check=True)
    return built(clean)


@needs_shared
@pytest.mark.slow
def test_the_real_flood_is_right_in_the_bucket_after_every_step(site, feed, bucket):
    site.write("site.toml", "languages = []")
    levels = []
    for path in koyoshi():
        feed.updated = datetime.fromisoformat(f"{path.name[:8]}T{path.name[8:14]}Z")
        feed.publish(path.read_bytes())
        assert (
            site.run(
                "watch", "--once", "--feed", feed.url, "--deploy", bucket.address, "--now", feed.updated.isoformat()
            ).status
            == 0
        )
        assert bucket.tree() == built(site)
        assert datetime.fromisoformat(json.loads(bucket.read("api/v1/status.json"))["checked_at"]) == feed.updated
        levels.append(json.loads(bucket.read(f"api/v1/municipalities/{YURIHONJO}.json"))["level"])
    assert (levels, site.river(KOYOSHI)["state"]) == ([2, 3, 4, 5, 5, 5, 2, 2, None], "lifted")


def test_a_running_watcher(site, feed, tmp_path):
    public = tmp_path / "public"

    def level(area):
        return json.loads((public / f"api/v1/rivers/{area}.json").read_bytes())["level"]

    with watching(site, "--feed", feed.url, "--deploy", public, "--interval", 0.3) as process:
        feed.publish(telegram("30"))
        until(lambda: level(AREA) == 3)
        second = site.run("watch", "--once", "--no-feed")
        assert (second.status, "another watcher" in second.err) == (1, True)
        site.write("site.toml", "name = oops")
        site.write("content/bulletins/paid/new.xml", telegram("40", area=OTHER_AREA))
        until(lambda: level(OTHER_AREA) == 4)
        until(lambda: "site.toml:1" in run("health", public, *NOW).out)
        site.write("site.toml", "")
        until(lambda: run("health", public, *NOW).status == 0)
        process.terminate()
        assert process.wait(30) == 0
    lines = process.log().splitlines()
    assert all(datetime.fromisoformat(line.split()[0]) for line in lines)
    assert lines[-1].endswith("stopped")
    assert sum("site.toml:1" in line for line in lines) == 1


def test_a_file_is_published_without_waiting_for_the_interval(site):
    with watching(site, "--no-feed", "--interval", 3600) as process:
        until(lambda: "ready" in process.log())
        for hour, code in enumerate(("30", "40")):
            site.add(telegram(code, hour + 1, hour))
            until(lambda: site.river()["bulletin"]["kind_code"] == code)  # noqa: B023
        shutil.rmtree(site.folder / "content")
        until(lambda: site.json("status")["incomplete"])
        assert site.river()["level"] == 4


@pytest.mark.parametrize("kills", [2, slow(6)])
def test_killed_at_random_points_it_converges_on_a_clean_build(site, feed, bucket, tmp_path, kills):
    chance = random.Random(4)
    for step in range(kills):
        feed.publish(
            telegram(chance.choice(["20", "40", "51"]), step + 1, step / 10, area=chance.choice([AREA, OTHER_AREA]))
        )
        asked = len(feed.requests)
        with watching(site, "--feed", feed.url, "--deploy", bucket.address):
            until(lambda: len(feed.requests) > asked)  # noqa: B023
            time.sleep(chance.uniform(0, 0.7))
    command = [
        *KAWARABAN,
        "watch",
        "--once",
        "--feed",
        feed.url,
        "--deploy",
        bucket.address,
        "--site",
        site.folder,
        *NOW,
    ]
    subprocess.run(command, check=True)
    assert bucket.tree() == built(site) == clean_build(tmp_path, feed)


def test_with_no_room_to_write_the_site_goes_stale_whole_and_then_converges(site, feed, tmp_path):
    command = [*KAWARABAN, "watch", "--once", "--feed", feed.url, "--site", site.folder, "--now"]
    feed.publish(telegram("20"))
    subprocess.run([*command, at(0).isoformat()], check=True)
    feed.publish(telegram("51", 2, 1))

    def cramp():  # Writes fail part-way, as on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    full = subprocess.run(
        [*command, NOW[1]], preexec_fn=cramp, capture_output=True, text=True, check=False, encoding="utf-8"
    )
    assert (full.returncode, "the build failed" in full.stderr, "Traceback" in full.stderr) == (1, True, False)
    assert site.json("status")["checked_at"] == at(0).isoformat()
    assert all(data.endswith(b"</html>") for name, data in tree(site.output).items() if name.endswith(".html"))
    subprocess.run([*command, NOW[1]], check=True)
    assert built(site) == clean_build(tmp_path, feed)


def test_a_standby_recovers_the_telegrams_that_it_missed_from_the_published_site(site, feed, bucket, tmp_path):
    site.add(telegram("51")).build(0)
    assert site.run("deploy", bucket.address).status == 0
    standby = Site(tmp_path / "standby")
    feed.publish(telegram("20", area=OTHER_AREA))
    assert standby.run("watch", "--once", "--feed", feed.url, "--deploy", bucket.address, *NOW).status == 0
    assert [each["level"] for each in json.loads(bucket.read("api/v1/index.json"))["rivers"]] == [5, 2]


def test_a_standby_that_cannot_reach_the_feed_leaves_a_fresh_heartbeat_alone(site, feed, bucket, tmp_path):
    options = ("watch", "--once", "--feed", feed.url, "--deploy", bucket.address, *NOW)
    assert site.run(*options).status == 0
    feed.faults["extra.xml"] = lambda request: request.answer(500)
    assert Site(tmp_path / "standby").run(*options).status == 1
    assert run("health", bucket.address, *NOW).status == 0


@pytest.mark.parametrize(
    ("hour", "fails", "words"), [(1.1, False, "OK"), (1.2, False, "the limit is 10"), (1.1, True, "answered 500")]
)
def test_health(site, feed, hour, fails, words):
    site.run("watch", "--once", "--feed", feed.url, *NOW)
    if fails:
        feed.faults["extra.xml"] = lambda request: request.answer(500)
        assert site.run("watch", "--once", "--feed", feed.url, *NOW).status == 1
    with serving_folder(site.output) as url:
        result = run("health", url, "--now", at(hour).isoformat())
        assert (result.status, words in result.out) == (words != "OK", True)
        assert run("health", f"{url}/elsewhere").status == 1


def published_level(folder, area=AREA):
    return json.loads((folder / f"api/v1/rivers/{area}.json").read_bytes())["level"]


def test_a_standby_with_the_newest_telegram_but_not_the_gravest_does_not_lower_the_level(site, tmp_path):
    common = telegram("20"), telegram("20", 1, 0.9, info="訂正", issued=0)
    standby = Site(tmp_path / "standby").add(*common)
    for each in (site.add(*common, telegram("51", 2, 0.5)), standby):
        assert each.run("watch", "--once", "--no-feed", "--deploy", tmp_path / "public", *NOW).status == 0
        assert published_level(tmp_path / "public") == 5


def test_a_watcher_that_loses_its_files_does_not_take_back_a_warning(site, tmp_path):
    options = ("watch", "--once", "--no-feed", "--deploy", tmp_path / "public", *NOW)
    site.add(telegram("51")).run(*options)
    shutil.rmtree(site.folder / "content")
    assert (site.run(*options).status, published_level(tmp_path / "public")) == (0, 5)
    site.write("site.toml", "prefectures = [1]")
    assert (site.run(*options).status, published_level(tmp_path / "public")) == (1, 5)
