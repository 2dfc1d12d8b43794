"""Whatever has happened, a build gives the bytes that a cold one would."""

import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from site_builder.build import Builder
from tests.support.sites import Site, tree
from tests.support.slow import slow
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram

TELEGRAMS = st.builds(
    telegram,
    st.sampled_from(["10", "20", "40", "51"]),
    st.integers(1, 3),
    st.integers(0, 4),
    area=st.sampled_from([AREA, AREA, OTHER_AREA]),
    name=st.sampled_from(["架空川", "別名川"]),
    info=st.sampled_from(["発表", "発表", "発表", "訂正", "取消"]),
    stations=st.sampled_from([None, None, [], [Station("下橋", 4, (YAMAGUCHI, HOFU))]]),
)
RIVER = f'code = "{AREA}"\nname = "架空川"\n'
CONTENTS = {
    **{
        f"content/bulletins/{name}.xml": TELEGRAMS | TELEGRAMS.map(lambda data: data[:800])
        for name in ("a", "b", "sub/c", "d")
    },
    "content/bulletins/a.toml": st.just("extraordinary = true"),
    "content/readings/a.csv": st.sampled_from(
        ["time,上橋\n2026-09-01 09:00,3.2\n2026-09-01 12:00,4.2\n", "time,下橋\n2026-09-01 10:00,1\n", "?"]
    ),
    "content/notices/a.md": st.sampled_from(
        ["# 全体", f'+++\nrivers = "{AREA}"\nstart = "2026-09-01 11:00"\nend = "2026-09-02"\n+++\n川']
    ),
    "content/pages/a.md": st.sampled_from(["# 一", "# 二\n[x](gone.md)", f"---\nrivers: {AREA}\n---\n# 川"]),
    "rivers/a.toml": st.sampled_from(
        [RIVER, RIVER + 'kana = "かくうがわ"\n[[stations]]\nname = "中橋"\nmunicipalities = ["3521000"]', RIVER + "["]
    ),
    "themes/default/css/site.css": st.sampled_from(["a{color:red}", "b{color:blue}"]),
    "themes/default/templates/parts/badge.html": st.sampled_from(["{{ standing.state }}", "{{ nothing }}"]),
    "places.toml": st.just('[municipalities]\n3520600 = { name = "防府市", kana = "ほうふし" }'),
}
SETTINGS = ["", "history_limit = 1", f'municipalities = ["{HOFU[0]}"]', "drill = true"]
STEPS = st.one_of(
    *(st.tuples(st.just(name), content) for name, content in CONTENTS.items()),
    st.tuples(st.sampled_from(list(CONTENTS)), st.none()),
    st.tuples(st.just("site.toml"), st.sampled_from(SETTINGS).map("languages = []\n{}".format)),
    st.tuples(st.just("clock"), st.sampled_from([0.5, 1, 2, 20, 30])),
)


@pytest.mark.parametrize("resident", [True, False], ids=["watch", "build"])
@pytest.mark.parametrize("examples", [3, slow(12)])
def test_any_sequence_of_changes_gives_the_bytes_of_a_cold_build(resident, examples):
    sequences = given(steps=st.lists(STEPS, min_size=7, max_size=10))
    settings(max_examples=examples)(sequences(lambda steps: compare_with_cold_builds(resident, steps)))()


def compare_with_cold_builds(resident, steps):
    with tempfile.TemporaryDirectory() as scratch:
        site, cold = Site(Path(scratch, "site"), "languages = []").add(telegram("30", 2, 2)), Path(scratch, "cold")
        builder, hour = Builder(site.folder, resident=True), 0
        builder.build(at(hour))
        for name, content in steps:
            if name == "clock":
                hour += content
            elif content is None:
                (site.folder / name).unlink(missing_ok=True)
            else:
                site.write(name, content)
            report = builder.build(at(hour), changed={name} - {"clock"}) if resident else site.build(hour)
            shutil.rmtree(cold, ignore_errors=True)
            shutil.copytree(site.folder, cold, ignore=shutil.ignore_patterns("output", ".kawaraban"))
            assert report.findings == Builder(cold).build(at(hour)).findings
            assert tree(site.output) == tree(cold / "output")


def test_with_nothing_changed_only_the_heartbeat_is_written(site):
    site.add(telegram()).build(1)
    before = {path: path.stat().st_mtime_ns for path in site.output.rglob("*.*")}
    site.build(2)
    assert {path.name for path, time in before.items() if path.stat().st_mtime_ns != time} == {
        "status.json",
        "checked.svg",
    }


def test_a_new_bulletin_rewrites_no_permanent_page(site):
    site.add(telegram()).build()
    before = {
        name: data for name, data in tree(site.output / "rivers" / AREA).items() if name.endswith((".html", ".xml"))
    }
    site.add(telegram("40", 2, 1)).build()
    assert len(before) == 2
    assert before.items() <= tree(site.output / "rivers" / AREA).items()


@pytest.mark.parametrize("damage", [lambda data: data[:500], lambda data: data[:-9] + b"x" * 9, lambda data: b""])
def test_a_damaged_cache_is_rebuilt_without_a_word(site, damage):
    site.add(telegram()).build()
    before = tree(site.output)
    site.write(".kawaraban/cache", damage((site.folder / ".kawaraban/cache").read_bytes()))
    report = site.build()
    assert (report.findings, report.written, tree(site.output)) == ([], 0, before)


def test_output_that_was_edited_or_removed_is_restored(site):
    site.add(telegram()).build()
    before = tree(site.output)
    site.write("output/index.html", "calm")
    shutil.rmtree(site.output / "rivers" / AREA)
    site.build()
    assert tree(site.output) == before
