"""What `init` writes for a newcomer, and the names and codes that its files take."""

import re

import pytest

from site_builder.drafting.draft_file import Draft
from site_builder.drafting.river_office import open_office
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.recipients import parse_recipients
from site_builder.sources.rivers.reading import read_rivers
from tests.support.sites import Site

HOFU, SABA = "3520600", "870707000100"


@pytest.mark.parametrize(
    ("place", "rivers"),
    [
        ("防府市", {"saba"}),
        ("和木町", {"oze"}),
        ("高知市", {"monobe", "niyodo"}),
        ("広島県", {"oze"}),
        ("萩市", set()),
        ("全国", {"saba", "oze", "monobe", "niyodo", "shimata"}),
    ],
)
def test_a_place_gets_the_bundled_rivers_that_reach_it(tmp_path, place, rivers):
    Site.started(tmp_path, "--for", place)
    assert {path.stem for path in tmp_path.glob("rivers/*")} == rivers


def test_a_bundled_river_does_not_pass_for_all_of_a_towns_rivers(tmp_path):
    site = Site.started(tmp_path, "--for", "山口市")  # It has 椹野川 as well.
    site.build()
    assert "rivers_unknown" in site.town("3520300")["verdict"]["caveats"]


def test_the_comments_are_in_the_users_language_and_tell_nobody(tmp_path, monkeypatch):
    site = Site.started(tmp_path, "--for", "防府市", "--language", "ja")
    texts = [(tmp_path / name).read_text(encoding="utf-8") for name in ("site.toml", "recipients.toml")]
    assert not re.search("[a-z]+ [a-z]+ [a-z]+", "".join(texts))
    checked = site.run("check")
    assert checked.status == 0 and "recipients" not in checked.err
    monkeypatch.setenv("SMTP_PASSWORD", "x")
    roster = parse_recipients(re.sub(r"(?m)^# (?=\[|\w+ = )", "", texts[1]), tmp_path)
    assert roster.findings == [] and roster.recipients["当直"].towns == (HOFU,)


@pytest.mark.parametrize("typed", ['"防府市"', '"35206"', "352063", '"３５２０６００"'])
def test_a_town_by_name_or_any_code_in_a_river_file_and_places_toml(tmp_path, typed):
    site = Site.started(tmp_path, "--for", "防府市")
    text = (tmp_path / "rivers/saba.toml").read_text(encoding="utf-8")
    site.write("rivers/saba.toml", text.replace('["山口県防府市"]', f"[{typed}]"))
    site.write("places.toml", f'[municipalities]\n{typed} = {{ name = "防府市", english = "Bofu" }}\n')
    places, faults = read_places(tmp_path)
    rivers, findings = read_rivers(tmp_path, places)
    assert faults + findings == [] and places.towns[HOFU].english == "Bofu"
    assert [each.town.code for each in rivers[SABA][1].stations[0].towns] == [HOFU]


def test_a_river_by_name_in_a_command_and_a_draft(starter):
    assert open_office(starter.folder, "山口県佐波川").river.code == SABA
    assert open_office(starter.folder, "島田川").river.code == "350019000100"
    station = {"name": "新橋", "values": [["2026-07-07T14:00:00+09:00", 3.0]]}
    assert Draft.model_validate({"river": "佐波川", "stations": [station]}).river == SABA
