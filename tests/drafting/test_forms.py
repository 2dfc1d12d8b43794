"""The check sheet's conditions and the sheets for a system failure, before they are printed."""

from dataclasses import replace

import lxml.html
import pytest

from site_builder.drafting.check_sheet import sheet_rows
from site_builder.drafting.pdf import check_sheet_rows, choose, exchange_html, form_html, worksheet_html
from site_builder.drafting.river_office import open_office
from site_builder.flood.bulletin import InfoType
from tests.support.sites import ROOT, Site
from tests.support.telegrams import at


@pytest.fixture(scope="module")
def offices():
    return {name: open_office(ROOT, name) for name in ("shimata", "saba", "oze", "monobe", "niyodo")}


def rows_of(html):
    return [[cell.text_content().strip() for cell in row] for row in lxml.html.fromstring(html).iter("tr")]


@pytest.mark.parametrize("river", ["oze", "monobe", "niyodo"])
@pytest.mark.parametrize(
    ("codes", "told"),
    [("20", False), ("20 30", True), ("51", True), ("30 22", True), ("40 10", True), ("30 22 21", False), ("00", True)],
)
def test_ntt_is_told_of_warnings_only(offices, river, codes, told):
    office = offices[river]
    flood = [replace(choose(office, None, None, False), kind_code=code) for code in codes.split()]
    spared = [row.name[:3] for row in sheet_rows(office.river, flood) if not row.due]
    assert spared == ([] if told else ["NTT"])


def test_a_cancellation_spares_nobody(offices):
    cancelled = replace(choose(offices["oze"], None, None, False), info_type=InfoType.CANCELLATION)
    assert all(row.due for row in sheet_rows(offices["oze"].river, [cancelled]))


def test_the_sheet_shows_conditions_and_what_is_known_of_each_delivery(offices):
    office = offices["oze"]
    bulletin = choose(office, None, None, False)
    first, *others = check_sheet_rows(office, bulletin)
    rows = rows_of(form_html(office, bulletin, True, rows=[replace(first, time=at(1), outcome="受理"), *others]))
    assert [(f"{at(1):%H:%M}" in row[4], row[5]) for row in rows if first.name in row] == [(True, "受理")]
    assert [row[1][:3] for row in rows if row[0] == "不要"] == ["NTT"]
    after_yamaguchi = rows[1 + next(n for n, row in enumerate(rows) if "NHK山口放送局" in row)][1]
    assert (after_yamaguchi[:5], "夜間" in after_yamaguchi) == ("NHK広島", True)


def test_each_river_has_its_worksheet_and_its_data_to_exchange(offices):
    for office in offices.values():
        river = office.river
        worksheet = worksheet_html(office)
        assert ["官署名", *river.issuers] in rows_of(worksheet)
        assert all(f"{station.name}基準観測所" in worksheet for station in river.stations)
        there, back = river.exchanges
        assert (there.sender, there.receiver) == (back.receiver, back.sender)
        assert {there.sender, there.receiver} <= set(river.issuers)
        known = {gauge.name for gauge in river.gauges} | {name for s in river.stations for name in (s.name, *s.aliases)}
        places = {place for item in back.items for place in item.places}
        assert places <= known & {cell for row in rows_of(exchange_html(office)) for cell in row}


def test_a_bare_river_file_has_a_worksheet_but_nothing_to_exchange(tmp_path):
    site = Site(tmp_path)
    site.write("rivers/a.toml", 'code = "870707000100"\nname = "佐波川"')
    assert ["官署名", "", ""] in rows_of(worksheet_html(open_office(tmp_path, "a")))
    assert "[[exchanges]]" in site.run("pdf", "a", "--exchange", "--output", tmp_path / "x.pdf").err
    assert "Give one" in site.run("pdf", "a", "--exchange", "--worksheet", "--output", tmp_path / "x.pdf").err
