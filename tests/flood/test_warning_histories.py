"""Over random histories of weather warnings: the latest word wins, outputs agree, and doubt never calms."""

import tempfile
from pathlib import Path

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.flood.test_agreement import rank, verdicts
from tests.support.sites import Site
from tests.support.telegrams import HOFU
from tests.support.warnings import kind, snapshot, warning

TOWNS = (HOFU, ("1410011", "横浜市北部"), ("1410012", "横浜市南部"))
REGIONS = (TOWNS[:1], TOWNS[1:])
CODES = {"大雨": {2: "10", 3: "03", 4: "43", 5: "33"}, "土砂": {2: "29", 3: "09", 4: "49", 5: "39"}}
LEVELS = st.sampled_from([0, 0, 2, 3, 4, 5])
# A telegram: its hazard, its region and the level of each area. Or a snapshot, and how many telegrams it lags by.
TELEGRAMS = st.tuples(st.sampled_from(sorted(CODES)), st.sampled_from(REGIONS), st.tuples(LEVELS, LEVELS))
EVENTS = st.lists(st.one_of(TELEGRAMS, TELEGRAMS, st.integers(0, 1)), min_size=1, max_size=8)


def written(word, region, levels, hour):
    return warning({area: CODES[word].get(level) for area, level in zip(region, levels, strict=False)}, hour, word)


def snapshot_of(state, hour):
    areas = dict.fromkeys(TOWNS, "")
    for (word, area), (level, issued) in state.items():
        areas[area] += kind(CODES[word].get(level), hour=issued)
    return snapshot({area: kinds or kind(None, hour=-9) for area, kinds in areas.items()}, hour)


def play(events):
    """The files, six minutes apart, and the true level of each municipality after them."""
    files, states = [snapshot_of({}, -1)], [{}]
    for step, event in enumerate(events):
        state = dict(states[-1])
        if isinstance(event, int):
            files.append(snapshot_of(states[max(len(states) - 1 - event, 0)], step / 10))
        else:
            word, region, levels = event
            files.append(written(word, region, levels, step / 10))
            state |= {(word, area): (level, step / 10) for area, level in zip(region, levels, strict=False)}
        states.append(state)
    truth = {HOFU[0]: 0, "1410000": 0}
    for (_, (code, _)), (level, _) in states[-1].items():
        truth[f"{code[:5]}00"] = max(truth[f"{code[:5]}00"], level)
    return files, truth


@settings(max_examples=12, phases=[Phase.generate])  # Shrinking would take minutes of builds.
@given(EVENTS, TELEGRAMS, st.sampled_from(["cut", "misdated"]), st.randoms())
def test_any_order_gives_the_truth_and_doubt_never_calms(events, extra, fault, random):
    files, truth = play(events)
    files += random.sample(files, 2)
    random.shuffle(files)
    with tempfile.TemporaryDirectory() as scratch:
        site = Site(Path(scratch), "warnings = true\nlanguages = []").add(*files[::2])
        site.build(1)
        sound = verdicts(site.add(*files[1::2]))
        for code, verdict in sound.items():
            assert (verdict["level"] or 0, verdict["caveats"]) == (truth[code], ["rivers_unknown"])
            assert max((warned["level"] for warned in site.town(code)["warnings"]), default=0) == truth[code]
            title = site.html(f"municipalities/{code}.html").findtext(".//title")
            assert (f"レベル{truth[code]}" in title) == bool(truth[code])

        site.add(written(*extra, 2)[:-30] if fault == "cut" else written(*extra, 9000))
        doubted = verdicts(site)
        for code, verdict in sound.items():
            assert rank(doubted[code]) >= rank(verdict)
            assert (doubted[code]["level"] or 0) >= truth[code]
        assert len(doubted[f"{extra[1][0][0][:5]}00"]["caveats"]) == 2
        assert site.json("status")["problems"]
