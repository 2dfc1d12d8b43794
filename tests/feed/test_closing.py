"""A missed 解除, and the operator's way to close it."""

import json
import shutil
import tomllib

import pytest

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.following import dead_link, health, move_on, watch
from tests.support.sites import Site
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, at, telegram

SETTINGS = 'languages = []\noperator = "架空市"'
REASON = '気象台に電話で確認 <b>"済"</b>'
CALM = {"level": None, "calm": True, "caveats": []}


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", SETTINGS)


def close(site, hour, river=AREA, reason=REASON):
    return site.run("close", river, "--reason", reason, "--now", at(hour).isoformat())


@pytest.mark.parametrize("forgets", [False, True])
def test_a_missed_lifting_is_reported_and_can_be_closed(site, feed, caplog, forgets):
    feed.publish(telegram("51"), sent=at(0))
    watch(site, feed, 0)
    move_on(feed)
    if forgets:
        shutil.rmtree(site.folder / ".kawaraban")
    watch(site, feed, 240)
    result = health(site.output, 240)
    assert (result.status, site.river()["level"], site.json("status")["incomplete"]) == (1, 5, False)
    assert f"架空川 ({AREA}) is unconfirmed" in result.out
    assert f"kawaraban close {AREA} --reason" in result.out
    assert ("outlasted the long feed" in caplog.text) != forgets
    assert site.run("check", "--now", at(240).isoformat()).status == 0

    record = tomllib.loads(close(site, 240, "架空川").path.read_text(encoding="utf-8"))
    stamp = next(site.output.glob(f"rivers/{AREA}/*.xml")).stem
    assert record == {"format": 1, "stamp": stamp, "at": at(240), "operator": "架空市", "reason": REASON}
    watch(site, feed, 240.02)
    assert (site.river()["verdict"], site.town(HOFU)["verdict"], health(site.output, 240.02).status) == (CALM, CALM, 0)


def test_removing_the_record_undoes_it_and_a_later_telegram_overrides_it(site):
    record = close(site.add(telegram("51")), 40).path
    kept = record.read_bytes()
    for content in (b"format = 1", kept.replace(b"format = 1", b"format = 2")):
        record.write_bytes(content)
        assert (len(site.build(41).faults), site.river()["level"]) == (1, 5)
    record.unlink()
    assert (site.build(41).faults, site.river()["level"]) == ([], 5)
    record.write_bytes(kept)
    site.add(telegram("30", 2, 42)).build(42)
    assert site.river()["verdict"]["level"] == 3


def test_a_withdrawn_bulletin_can_be_closed(site):
    assert close(site.add(telegram("40"), telegram("40", 1, 1, info="取消", issued=0)), 2).status == 0
    site.build(2)
    assert site.river()["verdict"] == CALM


@pytest.mark.parametrize("cut_off", [False, True])
def test_a_missing_telegram_can_be_given_up_only_when_it_is_old(site, feed, cut_off):
    site.write("rivers/kakuu.toml", f'code = "{AREA}"\nname = "架空川"')
    name = dead_link(feed, 0)
    if cut_off:
        feed.files[name] = telegram("51")[:1500]
    watch(site, feed, 0)
    assert "may be a warning" in close(site, 35).err
    record = close(site, 37, "kakuu").path
    assert (watch(site, feed, 37).status, health(site.output, 37).status, site.river()["verdict"]) == (0, 0, CALM)
    move_on(feed)
    watch(site, feed, 38)
    record.unlink()
    assert (watch(site, feed, 38.02).status, site.river()["verdict"]["calm"]) == (1, False)


def test_refusals_say_why_and_write_nothing(site):
    site.add(telegram("51"), telegram("10", area=OTHER_AREA))
    refusals = {
        "is in force": close(site, 35),
        "nothing is in force": close(site, 40, OTHER_AREA),
        "several rivers": close(site, 40, "架空川"),
        "no such river": close(site, 40, "名無川"),
        "say how you know": close(site, 40, reason="　"),
    }
    site.write("site.toml", "")
    refusals["who closed it"] = close(site, 40)
    assert [words for words, result in refusals.items() if result.status != 1 or words not in result.err] == []
    assert not (site.folder / "content/bulletins/closed").exists()
    site.write("site.toml", SETTINGS)
    assert (close(site, 40).status, "already closed" in close(site, 41).err) == (0, True)


def published_verdict(bucket):
    return json.loads(bucket.read(f"api/v1/municipalities/{HOFU[0]}.json"))["verdict"]


def test_a_closing_reaches_the_bucket_and_is_undone_there(site, feed, bucket, caplog):
    deploy = ("--deploy", bucket.address)
    watch(site.add(telegram("51")), feed, 240, *deploy)
    assert [entry.levelname for entry in caplog.records if f"kawaraban close {AREA}" in entry.message] == ["WARNING"]
    record = close(site, 240).path
    assert (watch(site, feed, 240.02, *deploy).status, published_verdict(bucket)) == (0, CALM)
    assert bucket.read(f"rivers/{AREA}/20260911T000000Z.closed.toml") == record.read_bytes()
    record.unlink()
    assert (watch(site, feed, 240.04, *deploy).status, published_verdict(bucket)["level"]) == (0, 5)
    assert [name for name in bucket.names() if name.endswith(".toml")] == []


def test_a_closing_can_be_deployed_by_hand(site, bucket):
    deploy = ("deploy", bucket.address, "--now", at(240).isoformat())
    assert site.add(telegram("51")).run(*deploy).status == 0
    close(site, 240)
    assert (site.run(*deploy).status, published_verdict(bucket)) == (0, CALM)


@pytest.mark.parametrize("has_the_telegram", [False, True])
def test_a_standby_recovers_a_closing(site, feed, bucket, tmp_path, has_the_telegram):
    deploy = ("--deploy", bucket.address)
    standby = Site(tmp_path / "standby", SETTINGS)
    if has_the_telegram:
        watch(standby.add(telegram("51")), feed, 239, *deploy)
    close(site.add(telegram("51")), 240)
    watch(site, feed, 240, *deploy)
    assert watch(standby, feed, 240.02, *deploy).status == 0
    assert (standby.river()["verdict"], published_verdict(bucket)) == (CALM, CALM)
    assert health(bucket.address, 240.02).status == 0


def test_a_river_whose_telegrams_have_vanished_cannot_be_closed(site):
    site.add(telegram("51")).build(40)
    shutil.rmtree(site.folder / "content/bulletins")
    assert "cannot be reached" in close(site, 40).err
    assert not (site.folder / "content/bulletins").exists()


def test_a_closing_hides_no_telegram_that_was_sent_just_before_it(site):
    assert close(site.add(telegram("30")), 100).status == 0
    site.add(telegram("51", 2, 99.9)[:900]).build(101)
    assert site.river()["verdict"]["caveats"] == ["unreadable"]
