"""No deploy lowers a published level without a telegram that says so, short of --force."""

import json
import shutil

import pytest

from tests.publish.test_deploy import Watched, built, small_plotly  # noqa: F401
from tests.support.sites import Site, run, tree
from tests.support.telegrams import AREA, HIKARI, HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram

NOW = ("--now", at(3).isoformat())
RIVER = f'code = "{AREA}"\nname = "架空川"\n[[stations]]\nname = "上橋"\n'
ELSEWHERE = telegram("40", area=OTHER_AREA, stations=[Station(level=4, towns=(HIKARI,))])


class Public:
    def __init__(self, site, folder):
        self.site, self.folder = site, folder

    def deploy(self, *options):
        return self.site.run("deploy", self.folder, *NOW, *options)

    def watch(self):
        return self.site.run("watch", "--once", "--no-feed", "--deploy", self.folder, *NOW)

    def json(self, path):
        return json.loads((self.folder / f"api/v1/{path}.json").read_bytes())

    def levels(self):
        paths = [*self.folder.glob("api/v1/rivers/*.json"), *self.folder.glob("api/v1/municipalities/*.json")]
        return {path.stem: json.loads(path.read_bytes())["level"] for path in paths}

    def contents(self):
        return {name: data for name, data in tree(self.folder).items() if "lock" not in name}


@pytest.fixture
def public(tmp_path):
    """Level 5, for 防府市 by the telegram and for 山口市 by the river file alone."""
    site = Site(tmp_path / "site", "languages = []").add(telegram("30"), telegram("51", 2, 1))
    site.write("rivers/a.toml", f'{RIVER}municipalities = ["{YAMAGUCHI[0]}"]')
    public = Public(site, tmp_path / "public")
    assert public.deploy().status == 0
    assert public.levels() == {AREA: 5, HOFU[0]: 5, YAMAGUCHI[0]: 5}
    return public


def configure(site, line):
    site.write("site.toml", f"languages = []\n{line}")


SLIPS = {
    "telegram removed": lambda site: (site.folder / "content/bulletins/2.xml").unlink(),
    "telegram unreadable": lambda site: site.write("content/bulletins/2.xml", telegram("51", 2, 1)[:900]),
    "town out of the river file": lambda site: site.write("rivers/a.toml", RIVER),
    "town out of site.toml": lambda site: configure(site, f'municipalities = ["{HOFU[0]}", "{HIKARI[0]}"]'),
    "river out of site.toml": lambda site: configure(site, f'municipalities = ["{HIKARI[0]}"]'),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_deploy_by_hand_is_refused_until_it_is_forced(public, slip):
    before = public.contents()
    SLIPS[slip](public.site)
    for options in ((), ("--dry-run",)):
        refusal = public.deploy(*options)
        assert (refusal.status, "from level 5" in refusal.err, "--force" in refusal.err) == (1, True, True)
    assert public.contents() == before
    assert public.deploy("--force").status == 0
    assert public.levels().get(YAMAGUCHI[0]) != 5


@pytest.mark.parametrize("damaged", [False, True], ids=["manifest", "damaged manifest"])
@pytest.mark.parametrize("slip", SLIPS)
def test_a_watcher_keeps_the_level_and_still_publishes_another_river(public, slip, damaged):
    SLIPS[slip](public.site)
    public.site.add(ELSEWHERE)
    if damaged:
        (public.folder / ".kawaraban/manifest.json.gz").write_bytes(b"?")
        shutil.rmtree(public.site.folder / ".kawaraban")
    recoverable = slip.startswith("telegram")
    for _ in range(2):
        assert public.watch().status == (0 if recoverable else 1)
        assert public.levels() == {AREA: 5, HOFU[0]: 5, YAMAGUCHI[0]: 5, OTHER_AREA: 4, HIKARI[0]: 4}
        listed = {town["code"]: town["level"] for town in public.json("index")["municipalities"]}
        assert listed[YAMAGUCHI[0]] == 5
        assert public.json("status")["incomplete"] != recoverable
    assert ("山口市" in run("health", public.folder, *NOW).out) != recoverable


def test_a_watcher_that_cannot_store_what_it_lacks_still_publishes_another_river(public):
    SLIPS["telegram removed"](public.site)
    public.site.add(ELSEWHERE).write("content/bulletins/recovered", "in the folder's way")
    assert public.watch().status == 1
    assert (public.levels()[AREA], public.levels()[OTHER_AREA]) == (5, 4)


def test_what_was_held_goes_out_once_the_edit_is_undone(public):
    configure(public.site, f'municipalities = ["{HIKARI[0]}"]')
    public.site.add(ELSEWHERE)
    assert public.watch().status == 1
    configure(public.site, "")
    assert (public.watch().status, run("health", public.folder, *NOW).status) == (0, 0)
    assert built(public.site).items() <= public.contents().items()


@pytest.mark.parametrize("limit", ["", "history_limit = 1"])
@pytest.mark.parametrize(
    ("word", "level"),
    [
        (telegram("30", 3, 2), 3),
        (telegram("10", 3, 2), None),
        (telegram("40", 2, 2, info="訂正", issued=1), 4),
        (telegram("51", 2, 2, info="取消", issued=1), None),
    ],
    ids=["lower", "lifted", "corrected", "cancelled"],
)
def test_a_telegram_lowers_it(public, word, level, limit):
    configure(public.site, limit)
    assert public.deploy().status == 0
    public.site.add(word)
    assert public.deploy().status == 0
    assert public.levels() == {AREA: level, HOFU[0]: level, YAMAGUCHI[0]: level}


@pytest.mark.parametrize(
    ("slip", "news"),
    [
        ("town out of the river file", telegram("51", 3, 2)),
        ("telegram removed", telegram("30", 1, 2, info="訂正", issued=0)),
    ],
    ids=["still level 5", "corrects an earlier bulletin"],
)
def test_a_new_telegram_that_does_not_say_so_is_no_excuse(public, slip, news):
    configure(public.site, "history_limit = 1")
    SLIPS[slip](public.site)
    public.site.add(news)
    assert "from level 5" in public.deploy().err


def test_a_town_that_is_no_longer_warned_may_be_dropped(public):
    public.site.add(telegram("10", 3, 2)).write("rivers/a.toml", RIVER)
    assert public.deploy().status == 0
    assert public.levels() == {AREA: None, HOFU[0]: None}


def test_places_go_up_in_the_order_of_their_verdicts(site, tmp_path):
    doubtful, calm = "990003000100", "990004000100"
    site.add(telegram("20"), ELSEWHERE, telegram(area=doubtful)[:900], telegram("10", area=calm)).build()
    watched = Watched(site, str(tmp_path / "public"))
    watched.deploy()
    pages = [*(f"rivers/{area}.html" for area in (OTHER_AREA, doubtful, AREA)), "index.html", f"rivers/{calm}.html"]
    assert [key for key in watched.calls if key in pages] == pages
