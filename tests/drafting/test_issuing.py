"""`draft` and `issue`."""

import re
import shutil
import tomllib
from datetime import datetime

import pytest
from lxml import etree

from site_builder.flood.criteria import Facts, judge
from site_builder.flood.quick_table import station_levels
from site_builder.setup.importing import import_files
from site_builder.showcase.exercise import write_exercise
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.rivers.reading import read_rivers
from site_builder.sources.telegram import read_telegram
from tests.support.sites import KOYOSHI, ROOT, SHARED, Site, koyoshi, needs_shared, shared, tree
from tests.support.telegrams import at, telegram

SABA = "870707000100"
OFFICE = 'operator = "山口河川国道事務所"\nissuing_office = "山口河川国道事務所"'


def read(path):
    return read_telegram(path, path.name, built_in())


def assert_valid(path):
    if SHARED.is_dir():
        etree.XMLSchema(etree.parse(SHARED / "xsd/jmx.xsd")).assertValid(etree.parse(path))


class Desk(Site):
    """佐波川's desk. 新橋's thresholds are 3.40, 4.20, 4.60 and 4.97; its other stations stay low."""

    hour = 0

    def try_draft(self, values, *options, step=1):
        self.hour += step
        rows = [f"新橋,{at(self.hour + n).isoformat()},{value}" for n, value in enumerate(values)]
        rows += [f"{name},{at(self.hour).isoformat()},1.0" for name in ("漆尾", "堀")]
        levels = self.write("levels.csv", "\n".join(["station,time,value", *rows]))
        return self.run("draft", "佐波川", "--levels", levels, "--now", at(self.hour).isoformat(), *options)

    def draft(self, values, *options, **step):
        return self.try_draft(values, *options, **step).path

    def try_issue(self, draft):
        return self.run("issue", draft, "--yes", "--now", at(self.hour).isoformat())

    def issue(self, draft):
        self.telegram = self.try_issue(draft).path
        assert_valid(self.telegram)
        return read(self.telegram)

    def next(self, values, *options):
        return self.issue(self.draft(values, *options))


@pytest.fixture
def desk(tmp_path):
    desk = Desk.started(tmp_path / "desk")
    desk.write("site.toml", "drill = true\nlanguages = []")
    return desk


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    return path


def test_a_flood_through_every_kind_code_and_on_to_the_next(desk):
    levels = [[3.5, 3.6], [3.6, 3.7], [4.3, 4.4], [4.4, 4.5], [4.7], [4.8], [5.0], [4.3, 4.0], [3.6, 3.0], [3.0], [3.5]]
    bulletins = [desk.next(each) for each in levels]
    assert (
        " ".join(f"{each.serial}:{each.kind_code}" for each in bulletins)
        == "1:20 2:21 3:30 4:31 5:40 6:41 7:51 8:31 9:22 10:10 1:20"
    )
    assert bulletins[2].title == "佐波川レベル３氾濫警報"
    assert (
        bulletins[2].headline
        == "【警戒レベル３相当情報［洪水］】〔警戒レベル２から３相当に切替〕佐波川では、避難判断水位に到達し、今後、水位はさらに上昇する見込み"
    )
    assert "《氾濫切迫》" in bulletins[6].headline
    assert "高齢者等避難の発令の目安に引下げます" in bulletins[7].main_texts[0].text
    assert bulletins[9].headline == "〔解除〕佐波川では、氾濫注意水位を下回る"
    assert desk.build(desk.hour).faults == []


def test_below_every_criterion_it_says_whether_work_starts_and_issues_nothing(desk):
    assert "には達していません" in desk.try_draft([2.0], "--rain", "6=59").out
    assert "6時間雨量が60ミリ以上" in desk.try_draft([2.0], "--rain", "６＝６０").out
    result = desk.try_draft([2.7])
    assert "新橋が水防団待機水位以上" in result.out
    assert "no bulletin is due" in desk.try_issue(result.path).err


def test_a_distant_forecast_is_confirmed_across_drafts_and_starts_again_if_it_lapses(desk):
    far, low = [3.0, 3.1, 3.2, 3.3, 4.7], [3.0, 3.1]
    results = [desk.try_draft(each, step=0.5).out for each in (far, far, low, far, far, far)]
    assert ["コード 30" in each for each in results] == [False] * 5 + [True]
    assert "60分続けばレベル3" in results[0]


def test_a_missing_observation_keeps_the_level_even_after_a_simplified_bulletin(desk):
    assert desk.next([4.7], "--simplified").stations == ()
    bulletin = desk.next(["欠測", 3.0])
    assert (bulletin.kind_code, list(station_levels(bulletin).values())) == ("41", [4, 1, 1])


def test_reported_flooding_ends_only_when_the_editor_says_so(desk):
    assert "《氾濫発生》" in desk.next([4.0], "--flooding", "新橋=防府市架空地区（左岸）").headline
    draft = desk.draft([2.0])
    draft.write_text(
        draft.read_text(encoding="utf-8")
        + f'[[floodwater]]\nplace = "駅"\narrives = {at(5).isoformat()}\ndepth_from = 0.5\n',
        encoding="utf-8",
    )
    bulletin = desk.issue(draft)
    assert (bulletin.kind_code, bulletin.floodwater[0].places[0].arrival) == ("53", (at(5), "３時間後"))
    assert "付近より氾濫しています" in bulletin.main_texts[0].text
    assert desk.next([2.0], "--flooding-ended").kind_code == "10"


def test_flooding_in_an_exception_zone_raises_no_level_and_stays_off_the_site(desk):
    result = desk.try_draft([3.5], "--flooding", "新橋=秘匿地区", "--zone", "1")
    assert "--zone 区域①" in result.out
    assert desk.issue(result.path).kind_code == "20"
    desk.build(desk.hour)
    assert not any("秘匿地区".encode() in data for data in tree(desk.output).values())
    assert "左岸 8k800付近" in desk.text(f"rivers/{SABA}.html")


def test_an_override_needs_a_reason_which_is_kept_beside_the_telegram(desk):
    assert "needs its reason" in desk.try_draft([3.5], "--override", "新橋=4").err
    bulletin = desk.next([3.5], "--override", "新橋=4", "--reason", "堤防の損傷")
    assert (bulletin.kind_code, "到達" in bulletin.headline) == ("40", False)
    assert (
        tomllib.loads(desk.telegram.with_suffix(".toml").read_text(encoding="utf-8"))["decisions"][0]["reason"]
        == "堤防の損傷"
    )


@pytest.mark.parametrize(("values", "code"), [([3.6], "21"), ([3.0], "10")])
def test_a_correction_is_the_next_number_with_a_note(desk, values, code):
    desk.next([3.5])
    desk.next(values)
    bulletin = desk.issue(desk.run("draft", SABA, "--correct", "雨量の誤り").path)
    assert (bulletin.serial, bulletin.kind_code, bulletin.notice) == (3, code, "第2号を訂正します。雨量の誤り")


def test_an_extraordinary_bulletin_with_attachments(desk):
    assert "--extraordinary" in desk.try_draft([4.3, 4.4]).out
    large, small = desk.write("大.pdf", b"x" * 500_001), desk.write("資料 1.pdf", b"x" * 500_000)
    assert "limit is 500,000" in desk.try_draft([4.3, 4.4], "--attach", large).err
    bulletin = desk.next([4.3, 4.4], "--extraordinary", "--attach", small)
    assert bulletin.extraordinary
    assert bulletin.headline.endswith("山口県の大雨は峠を越えたが、河川の増水、氾濫はこれから")
    desk.build(desk.hour)
    assert "臨時" in desk.text(f"rivers/{SABA}.html")
    assert (desk.output / f"rivers/{SABA}/{bulletin.stamp}/資料 1.pdf").stat().st_size == 500_000


def test_untouched_wording_follows_edited_values_and_the_editors_own_is_kept(desk):
    draft = edit(edit(desk.draft([3.5]), "3.5]", "４．７]"), 'notice = ""', 'notice = "<注意> & 連絡"')
    draft.write_bytes(draft.read_text(encoding="utf-8").encode("cp932"))
    bulletin = desk.issue(draft)
    assert (bulletin.kind_code, bulletin.notice, "氾濫危険水位に到達" in bulletin.headline) == (
        "40",
        "<注意> & 連絡",
        True,
    )
    draft = edit(desk.draft([4.7]), "当分の間、氾濫危険", "今夜いっぱい、氾濫危険")
    assert "今夜いっぱい" in desk.issue(draft).headline
    draft = edit(edit(desk.draft([4.7]), "これは、", "これは"), "4.7]", "3.5]")
    assert "does not start with its level" in desk.try_issue(draft).err


def test_issue_asks_first(desk):
    draft = desk.draft([3.5])
    assert [desk.run("issue", draft, stdin=answer).status for answer in ("", "n\n")] == [1, 1]
    assert tree(desk.folder / "content/bulletins") == {}
    assert "見出し：" in desk.run("issue", draft, stdin="y\n").out


@pytest.mark.parametrize("newer", ["itself", "relayed", "unreadable"])
def test_a_draft_that_was_overtaken_is_refused(desk, newer):
    draft = desk.draft([3.5])
    if newer == "itself":
        desk.issue(draft)
    else:
        desk.add(telegram(area=SABA)[: 900 if newer == "unreadable" else None])
    assert re.search("overtaken|cannot be read", desk.try_issue(draft).err)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ("", "訓練"),
        (OFFICE, "通常"),
        (OFFICE + "\ndrill = true", "訓練"),
        (OFFICE.replace("山口河川国道事務所", "架空市"), "訓練"),
    ],
)
def test_only_an_issuing_office_issues_a_real_bulletin(desk, settings, status):
    desk.write("site.toml", settings)
    assert desk.next([3.5]).status == status
    if status == "訓練":
        assert "only 訓練" in desk.try_issue(edit(desk.draft([3.5]), 'status = "訓練"', 'status = "通常"')).err
    else:
        assert (desk.next([4.7], "--drill").status, desk.next([3.5]).serial) == ("訓練", 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("旧橋,2026-09-01 10:00,3", "levels.csv:2: '旧橋' is not a reference station"),
        ("新橋,2026-09-01 10:00,高", "levels.csv:2: '高' is not a number"),
        ("新橋,2026-09-01 10:00,3\n新橋,2026-09-01 09:00,3", "levels.csv:3: 新橋 cannot have"),
    ],
)
def test_a_bad_levels_file(desk, rows, message):
    assert message in desk.run("draft", "saba", "--levels", desk.write("levels.csv", f"station,time,value\n{rows}")).err


def test_the_exercise_is_what_the_desk_makes_and_fits_the_schema(tmp_path):
    site = Site.started(tmp_path, "--demo")
    shutil.rmtree(site.folder / "content/bulletins")
    write_exercise(site.folder)
    for folder in ("content/bulletins/exercise", "content/readings"):
        assert tree(site.folder / folder) == tree(ROOT / folder)
    for path in (ROOT / "content/bulletins").rglob("*.xml"):
        assert_valid(path)


@needs_shared
def test_the_real_floods_numbers_give_the_codes_really_issued(site):
    assert site.run("import", koyoshi()[0]).status == 0
    issued = []
    for real in map(read, koyoshi()):
        rows = (
            f"{s.name},{p.time.isoformat()},{'' if p.value is None else p.value}"
            for s in real.stations
            for p in s.series
        )
        now = ("--now", real.issued_at.isoformat())
        draft = site.run(
            "draft", KOYOSHI, "--levels", site.write("l.csv", "\n".join(["station,time,value", *rows])), *now
        ).path
        assert_valid(path := site.run("issue", draft, "--yes", *now).path)
        issued.append(read(path))
    assert [each.kind_code for each in issued] == ["20", "30", "40", "51", "51", "51", "22", "21", "10"]
    assert [each.headline for each in issued[:4] + issued[6:]] == [
        each.headline for each in map(read, koyoshi()[:4] + koyoshi()[6:])
    ]
    assert datetime.fromisoformat("2026-10-22T06:20+09:00") == issued[-1].issued_at


@needs_shared
def test_the_criteria_reproduce_48_of_the_50_station_levels_of_2026_with_no_memory(site):
    paths = [*shared("telegrams/live/*"), *shared("telegrams/samples-2026/*")]
    import_files(site.folder, paths)
    rivers = read_rivers(site.folder, built_in())[0]
    agreed = []
    for bulletin in map(read, paths):
        river = rivers[bulletin.area][1]
        for report in (each for each in bulletin.stations if each.observation.value is not None):
            facts = Facts(river.station(report.code, report.name), report.observation, report.forecast)
            agreed.append((judge(facts, river.criteria).level == station_levels(bulletin)[report.key], report.name))
    assert (len(agreed), [name for same, name in agreed if not same]) == (50, ["二十六木橋", "古口"])


def test_an_override_that_raises_holds_until_it_is_ended(desk):
    desk.next([2.0], "--override", "新橋=4", "--reason", "堤防の損傷")
    assert desk.issue(desk.run("draft", SABA, "--correct", "誤字").path).kind_code == "41"
    assert [desk.next(each).kind_code for each in ([5.0], [2.0])] == ["51", "41"]
    assert "堤防の損傷" in desk.try_draft([2.0]).out
    assert desk.next([2.0], "--override", "新橋=0").kind_code == "10"


def test_a_correction_repeats_what_it_does_not_correct(desk):
    first = desk.next(
        [3.5, 3.6, 3.7, 3.8, 4.7], "--confirmed", "新橋", "--rain", "6=70", "--attach", desk.write("a.pdf", "x")
    )
    second = desk.issue(desk.run("draft", SABA, "--correct", "誤字").path)
    assert (second.level, second.rain, second.attachments) == (3, first.rain, ("a.pdf",))
    assert desk.next(["欠測"], "--correct", "観測値").level == 3


def test_an_old_levels_file_cannot_lift_a_flood(desk):
    desk.next([4.7])
    assert "Is this an old file?" in desk.try_draft([1.0], step=-4).err


def test_an_unclear_report_of_flooding_is_refused(desk):
    assert (
        "--zone goes with one"
        in desk.try_draft([3.5], "--flooding", "新橋=甲", "--flooding", "堀=乙", "--zone", "2").err
    )
    levels = desk.write("m.csv", "station,time,value,flag\n深渕,2026-09-01 10:00,0.00,欠測")
    assert "深渕（有堤）（欠測）" in desk.run("draft", "monobe", "--levels", levels).out
    assert "say which" in desk.run("draft", "monobe", "--levels", levels, "--flooding", "深渕=甲").err
