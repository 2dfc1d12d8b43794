"""The heaviest kind of page arrives in one round trip."""

import gzip
import math
import random

from site_builder.sources.config.gazetteer import built_in
from tests.support.telegrams import AREA, Station, at, telegram

NAMES = ("上橋", "中ノ瀬", "大曲堰", "柳原", "河口大橋")
TEXTS = (
    "【警戒レベル５相当】災害が発生しています。{}の付近で堤防から水があふれました。直ちに命を守る行動をとってください。",
    "【警戒レベル４相当】{}では氾濫危険水位を超え、なお上昇しています。市町村の避難情報を確かめ、浸水のおそれがある場所から離れてください。",
    "【警戒レベル３相当】{}では避難判断水位に達しました。高齢の方など、移動に時間のかかる方は早めの避難が必要です。",
)


def test_a_made_up_five_station_level_5_page_with_a_day_of_readings_weighs_at_most_14_kb(site):
    chance = random.Random(1)
    towns = [(code, names.name) for code, names in built_in().towns.items() if code.startswith("35")]
    stations = []
    for index, name in enumerate(NAMES):
        values = tuple(round(chance.uniform(4, 7), 2) for _ in range(7))
        thresholds = tuple(round(height + chance.random(), 2) for height in range(2, 7))
        covered = tuple(towns[index * 2 : index * 2 + 3])
        stations.append(Station(name, None, covered, values, thresholds, TEXTS[index % 3].format(name)))
    site.add(telegram("40", stations=stations), telegram("51", 2, 1, stations=stations, flooded=towns[:2]))
    lines = [",".join(["time", *NAMES[:3]])]
    for step in range(145):
        values = [f"{top - 4 * math.sin(step / 90) + chance.uniform(-0.06, 0.06):.2f}" for top in (6.6, 5.6, 6.1)]
        lines.append(",".join([at(1.5 - step / 6).isoformat(timespec="minutes"), *values]))
    site.write("content/readings/day.csv", "\n".join(lines))
    assert site.build(1.5).faults == []
    assert site.river()["level"] == 5
    assert len(site.html().xpath("//figure/svg")) == 5
    assert site.text().count("最新の観測値") == 3
    for folder in ("", "en/", "easy/"):
        assert len(gzip.compress((site.output / f"{folder}rivers/{AREA}.html").read_bytes(), 6)) <= 14_000
