import re
from dataclasses import replace

import pytest
from lxml import etree

from site_builder.findings import InputError
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.telegram import TELEGRAM_LIMIT, OtherTelegram, clue_from, parse_telegram
from tests.support.sites import needs_shared, shared
from tests.support.telegrams import AREA, at, telegram

TEXT = telegram().decode()


def parse(data):
    return parse_telegram(data.encode() if isinstance(data, str) else data, "t.xml", built_in())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_telegram_saved_again_reads_the_same(encoding, newline):
    assert parse(TEXT.replace("\n", newline).encode(encoding)) == parse(TEXT)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "is empty"),
        (TEXT[:900], "is cut off"),
        (TEXT.encode()[: TEXT.encode().index("水位が".encode()) + 1], "is cut off"),
        (TEXT.replace("</Serial>", "</Cereal>"), r"t.xml:7: is not well-formed"),
        (TEXT.replace("<Report", '<!DOCTYPE r [<!ENTITY a "aaaa">]><Report', 1), "entities"),
        (TEXT + " " * TELEGRAM_LIMIT, "limit is 2,000,000"),
        ("<!doctype html><html>503</html>", "web page"),
        ("<a/>", "not a JMA telegram"),
        (TEXT.replace(f"<EventID>{AREA}", "<EventID>../../../x"), "not a 12-digit"),
        (telegram(title="指定河川洪水予報（Ｒ０９）"), "unknown type"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_bad_file_is_named_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        parse(data)


def test_another_type_is_set_aside_by_name():
    with pytest.raises(OtherTelegram, match="府県気象情報"):
        parse(telegram(title="府県気象情報"))


@pytest.mark.parametrize(
    ("old", "new"),
    [(">3.4<", ">high<"), (">3.4<", ">NaN<"), ("T10:00:00", "T99:00:00"), ('refID="2"', 'refID="77"')],
)
def test_a_damaged_value_costs_only_itself(old, new):
    bulletin = parse(TEXT.replace(old, new))
    assert bulletin.level == 3
    assert [point.value for point in bulletin.stations[0].series if point.value] == [3.1, 3.8, 3.6]
    assert re.match(r"line \d+: ", bulletin.damaged[0])


def test_a_link_that_is_not_http_is_dropped():
    assert parse(TEXT.replace("https://river.example/", "javascript:alert(1)")).offices[0].url == ""


def test_a_missing_code_is_made_up_for():
    assert parse(TEXT.replace(f"<EventID>{AREA}", "<EventID>")).area == AREA
    without = parse(re.sub(r"<CityCode>\d+</CityCode>", "", TEXT))
    assert replace(without, digest="") == replace(parse(TEXT), digest="")


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
def test_what_a_cut_off_telegram_still_shows(encoding):
    assert clue_from(telegram(status="訓練").decode()[:600].encode(encoding)) == (AREA, at(0), "訓練", False)


@pytest.mark.parametrize(
    ("address", "town", "rest"),
    [
        ("山形県最上郡戸沢村古口", "戸沢村", "古口"),
        ("奈良県大和郡山市小泉町", "大和郡山市", "小泉町"),
        ("福島県郡山市-", "郡山市", "-"),
        ("佐賀県杵島郡大町町-", "大町町", "-"),
        ("埼玉県さいたま市緑区", "さいたま市", "緑区"),
        ("茨城県龍ヶ崎市", "龍ケ崎市", ""),
        ("北海道上川郡東川町", "東川町", ""),
    ],
)
def test_addresses(address, town, rest):
    found, district = built_in().resolve(address)
    assert (found.name, district) == (town, rest)


@needs_shared
@pytest.mark.parametrize("path", shared("telegrams/[ls]*/*.xml"), ids=lambda path: path.name)
def test_every_shared_telegram_is_published_with_its_level_values_and_towns(path, site):
    """Against a plain XPath reading of the same file."""
    root = etree.parse(path).getroot()
    for element in root.iter("{*}*"):
        element.tag = etree.QName(element).localname
    report = site.add(path).build(parse(path.read_bytes()).sent_at)
    assert report.faults == []
    river = site.river(root.findtext("Head/EventID"))
    code = root.findtext("Head//Kind/Code")
    assert river["level"] == (int(code[0]) if code[0] > "1" else None)
    assert river["state"] == ("lifted" if code == "10" else "in_force")
    assert river["bulletin"]["headline"] == root.findtext("Head/Headline/Text")
    values = {
        item.findtext("Station/Name"): [
            float(each.text) if each.text else None for each in item.xpath(".//*[@type='水位' or @type='流量']")
        ]
        for item in root.xpath("//MeteorologicalInfos[@type='水位・流量情報']//Item")
    }
    assert {each["name"]: [point["value"] for point in each["series"]] for each in river["stations"]} == values
    assert {each.text for each in root.iter("City")} <= {each["name"] for each in river["municipalities"]}
    for town in {each.text for each in root.iter("CityCode")} - {"0000000"}:
        assert site.town(town)["rivers"][0]["code"] == river["code"]
    page = site.text(f"rivers/{river['code']}.html")
    assert all(
        each.text.strip() in page
        for each in root.xpath("//Text | //Notice | //FloodAssumptionArea")
        if each.text and "※" not in each.text
    )


@needs_shared
def test_the_shared_sibling_type_is_set_aside():
    with pytest.raises(OtherTelegram, match="水位周知河川に関する情報"):
        parse(shared("telegrams/not-vxko/*")[0].read_bytes())
