"""Over random histories, a recipient knows every danger at or above their level, and is told nothing twice.

`World` keeps the truth and writes the telegrams. `Officer` knows only what the messages say. Neither uses the rules.
"""

import random
import re

import pytest

from site_builder.delivery.rules.changes import changes
from site_builder.delivery.rules.news import Circumstances
from site_builder.delivery.rules.places import town_place
from site_builder.delivery.rules.told import decoded
from site_builder.delivery.wording.body import letter_of
from site_builder.flood.levels import Level
from site_builder.flood.municipality import municipality_of
from site_builder.flood.orders import Order, OrderHazard, orders_at
from site_builder.flood.places import Names
from site_builder.flood.river import River
from site_builder.flood.situation import Situation
from site_builder.flood.timeline import timeline_of
from site_builder.flood.weather import Heard, weather_of
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.config.settings import Settings
from site_builder.sources.telegram import parse_telegram
from site_builder.sources.telegram.warnings import parse_warnings
from tests.support.flooding import flooded
from tests.support.slow import slow
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, at, telegram
from tests.support.warnings import kind, warning

RIVERS = {"架空川": AREA, "別川": OTHER_AREA}
PARTS = {"北部": "3520611", "南部": "3520612"}
CODES = {"大雨": {2: "10", 3: "03", 4: "43", 5: "33"}, "土砂": {2: "29", 3: "09", 4: "49", 5: "39"}}
PLACES = {"大崎（左岸）": "越水", "大崎（右岸）": "堤防決壊", "下大崎（左岸）": "溢水"}
LEVELS = [0, 0, 2, 3, 4, 5, 5]


class World:
    def __init__(self, chance):
        self.chance, self.hour, self.truth = chance, 0, {}
        self.bulletins, self.serials, self.heard, self.orders = {name: [] for name in RIVERS}, {}, [], []
        for word in (*CODES, "高潮"):
            self._warn(word)

    def advance(self):
        """Changes up to three things, each once, so that no peak can hide between two rounds."""
        for subject in self.chance.sample([*RIVERS, *CODES, "order"], self.chance.choice([0, 1, 1, 1, 2, 3])):
            self.hour += 0.1
            if subject in RIVERS:
                self._issue(subject)
            elif subject in CODES:
                self._warn(subject, self.chance.choice(list(PARTS)))
            else:
                self._order(self.chance.choice([0, 3, 4, 5]))
        self.truth = {key: level for key, level in self.truth.items() if level}

    def _issue(self, river):
        level = self.chance.choice(LEVELS)
        if not level and not self.truth.get((river,)):
            return
        serial = self.serials[river] = self.serials[river] + 1 if self.truth.get((river,)) else 1
        names = {"area": RIVERS[river], "name": river}
        places = [place for place in PLACES if self.truth.get((river, place)) or self.chance.random() < 0.3]
        self.truth |= {(river, place): 5 * (level == 5) for place in places} | {(river,): level}
        if level == 5:
            data = flooded({place: (PLACES[place], "本町") for place in places}, serial, self.hour, **names)
        else:
            data = telegram(f"{level or 1}0", serial, self.hour, **names)
        self.bulletins[river].append(parse_telegram(data, "bulletin.xml", built_in()))

    def _warn(self, word, changed=None):
        areas = {}
        for part, code in PARTS.items():
            before = self.truth.get((part, word), 0)
            level = self.truth[part, word] = self.chance.choice(LEVELS) if part == changed else before
            status = "継続" if level == before else "発表" if level else "解除"
            areas[code, part] = kind(CODES[word][level or before], status) if level or before else None
        read = parse_warnings(warning(areas, self.hour, word), "warning.xml")
        self.heard += [Heard(statement, read) for statement in read.statements]

    def _order(self, level):
        was_in_force = self.truth.get(("order",))
        if level == (was_in_force or 0):
            return
        order = self.orders.pop() if was_in_force else {"id": f"o{len(self.orders)}"}
        order |= {"level": Level(level), "issued_at": at(self.hour)} if level else {"lifted_at": at(self.hour)}
        self.orders.append(order)
        self.truth["order",] = level

    def place(self):
        now, rivers = at(self.hour), []
        for name, bulletins in self.bulletins.items():
            river = River(code=RIVERS[name], name=name)
            rivers += [Situation(river, timeline_of(river, bulletins), now).summary()] if bulletins else []
        weather, _ = weather_of(self.heard, {code: Names(part) for part, code in PARTS.items()}, [], now)
        orders = [Order(town=HOFU[0], hazard=OrderHazard.FLOOD, areas=("大崎",), **order) for order in self.orders]
        town = municipality_of(HOFU[0], Names(HOFU[1]), rivers, [], True, weather, orders=orders_at(orders, now))
        return town_place(town)


class Officer:
    def __init__(self, from_level):
        self.from_level, self.believed, self.record, self.awaits_the_all_clear = from_level, {}, None, False

    def read(self, text):
        """Takes in the list of changes that opens a message, and returns how many there were."""
        opening = re.search(r"■(?:変わったこと|現在の状況)\n((?:・.*\n?)+)", text)
        lines = opening[1].splitlines() if opening else []
        for line in lines:
            where, words = line[1:].split("　", 1)
            if "氾濫切迫" in words:
                continue
            key, level = self._understood(where, words)
            assert self.believed.get(key, 0) != level, f"told twice: {line}"
            self.believed[key] = level
            if key == (where,) and level < 5:
                self.believed = {
                    known: was for known, was in self.believed.items() if known[0] != where or known == key
                }
        return len(lines)

    def _understood(self, where, words):
        if flooding := re.match(r"氾濫発生：(.+)で(.+)", words):
            assert PLACES[flooding[1]] == flooding[2]
            return (where, flooding[1]), 5
        key = (where,) if where in RIVERS else (where, "大雨" if "大雨" in words else "土砂")
        key = ("order",) if where == HOFU[1] else key
        return key, 0 if words.endswith("は解除") else int(re.search(r"\d", words)[0])

    def at_their_level(self, dangers):
        return {key: level for key, level in dangers.items() if level >= self.from_level}


def check_the_subject(subject, truth):
    tag = re.match(r"【(.+?)】", subject)[1]
    if truth:
        assert re.match(rf"警戒レベル{max(truth.values())}", tag), subject
    else:
        assert tag == "解除", subject


@pytest.mark.parametrize("seed", [*range(8), *(slow(seed) for seed in range(8, 100))])
def test_every_danger_is_known_and_none_is_told_twice(seed):
    world, officers, messages = World(random.Random(seed)), [Officer(level) for level in (2, 3, 4, 5)], 0
    for _ in range(30):
        world.advance()
        place, now = world.place(), at(world.hour)
        for officer in officers:
            record = officer.record and decoded(officer.record)
            owed, after = changes(place, record, officer.from_level, Circumstances(now, "one"))
            officer.record = after.encoded()
            assert len(owed) <= 1
            for news in owed:
                letter = letter_of(place, news, Settings(), now)
                check_the_subject(letter.subject, world.truth)
                is_the_all_clear = officer.awaits_the_all_clear and not world.truth
                assert officer.read(letter.text) or is_the_all_clear, letter.subject
                assert letter.gravity == max(world.truth.values(), default=0)
                assert (letter.type == "municipality.ended") == (not world.truth)
                officer.awaits_the_all_clear = bool(world.truth)
                messages += 1
            assert officer.at_their_level(officer.believed) == officer.at_their_level(world.truth)
            assert all(key in world.truth for key, level in officer.believed.items() if level), "an end was not told"
            assert changes(place, after, officer.from_level, Circumstances(now, "one"))[0] == []
    assert messages > 10
