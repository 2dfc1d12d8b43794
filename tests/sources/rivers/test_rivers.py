import pytest

from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.rivers.reading import read_river, read_rivers
from tests.support.sites import KOYOSHI, ROOT, koyoshi, needs_shared, shared, tree
from tests.support.telegrams import AREA, HOFU, Station, telegram

RIVER = f"""code = "{AREA}"
name = "架空川"

[[stations]]
name = "上橋"
municipalities = ["山口県防府市"]
thresholds = {{ evacuation = 4.0, danger = 5.0 }}
"""


def read(site, text):
    river, findings = read_river(site.write("rivers/a.toml", text), "rivers/a.toml", built_in())
    return river, "\n".join(map(str, findings))


def test_the_five_rivers():
    rivers, findings = read_rivers(ROOT, built_in())
    stations = {each.name: each for _, river in rivers.values() for each in river.stations}
    assert (findings, len(rivers), len(stations)) == ([], 5, 9)
    assert stations["新橋"].flooding_at == 4.97
    assert [each.value for each in stations["深渕（有堤）"].thresholds] == [2.8, 3.4, 4.1, 4.55, 5.5]
    assert [each.town.name for each in stations["漆尾"].towns] == ["防府市", "山口市"]
    assert all(each.kana and each.position and each.stretches for each in stations.values())


@pytest.mark.parametrize(
    "typed",
    [
        RIVER.replace("4.0", "４．０"),
        RIVER.replace("4.0", '"４.０"'),
        RIVER.replace(" = ", "　＝　"),
        RIVER.replace(f'"{AREA}"', AREA),
    ],
    ids=range(4),
)
def test_a_file_as_people_type_it(site, typed):
    assert read(site, typed.replace("\n", "\r\n").encode("cp932")) == read(site, RIVER)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4.0", "5.5", "rivers/a.toml:4: station 上橋: 避難判断水位 (5.50) is above 氾濫危険水位 (5.00)"),
        ("4.0", '"high"', "rivers/a.toml:7: stations[1].thresholds.evacuation cannot be 'high'"),
        ("danger", "dangre", "Did you mean danger?"),
        ("防府市", "防付市", "山口県防付市 is not a municipality"),
        ('"上橋"', "上橋", "rivers/a.toml:5: is not valid TOML"),
        ("\n[[", 'links = [{name = "a", url = "javascript:x"}]\n[[', "must start with http"),
        ("\n[[", 'links = [{name = "a", url = "https://frlg.river.go.jp/"}]\n[[', "限定公表"),
    ],
)
def test_a_fault_is_named_and_the_river_survives_it(site, old, new, message):
    river, findings = read(site, RIVER.replace(old, new))
    assert message in findings
    assert (river.code, river.links) == (AREA, ())


def test_where_they_disagree_the_bulletin_is_shown_and_check_reports_it(site):
    site.write("rivers/a.toml", RIVER.replace("5.0", "5.55"))
    site.add(telegram()).build()
    assert "5.55" not in site.text()
    result = site.run("check", "--now", "2026-09-01T10:00")
    assert result.status == 1
    assert "氾濫危険水位 is 5.55 here and 5.00 in the bulletin" in result.err


def test_import_completes_a_file_and_keeps_what_the_editor_wrote(site):
    path = site.write("rivers/mine.toml", "# 私のメモ\n" + RIVER.replace("5.0", "5.55"))
    source = site.write("new.xml", telegram(stations=[Station(level=3), Station("下橋")]))
    assert "completed rivers/mine.toml" in site.run("import", source).out
    text = path.read_text(encoding="utf-8")
    river, findings = read(site, text)
    assert text.startswith("# 私のメモ\n")
    assert (findings, river.issuers) == ("", ("架空河川事務所", "架空気象台"))
    assert [[each.value for each in station.thresholds] for station in river.stations] == [
        [2, 3, 4, 5.55, 6],
        [2, 3, 4, 5, 6],
    ]
    assert river.stations[1].towns[0].town == HOFU
    assert "Confirm it" in text
    assert "0 created, 0 completed" in site.run("import", source).out


@pytest.mark.parametrize("newline", ["\r", "\r\n"])
def test_a_code_table_saved_again_by_a_spreadsheet(site, newline):
    table = site.write(
        "areas.csv", f"予報区域,,{newline}19900000100,一川,いちかわ{newline}{AREA},架空川,{newline}".encode("cp932")
    )
    assert site.run("import", table).status == 0
    assert [each.code for each in site.build().rivers] == ["019900000100", AREA]


@needs_shared
@pytest.mark.parametrize("path", shared("telegrams/[ls]*/*.xml"), ids=lambda path: path.name)
def test_a_file_imported_from_any_telegram_agrees_with_it(site, path):
    assert site.run("import", path).status == 0
    result = site.add(path).run("check", "--now", "2010-01-01")
    assert result.status == 0, result.err


@needs_shared
def test_importing_jmas_tables_gives_a_page_for_every_area(starter):
    before = tree(starter.folder / "rivers")
    assert starter.run("import", *shared("codes/*.csv")).status == 0
    assert before.items() <= tree(starter.folder / "rivers").items()
    assert starter.run("import", koyoshi()[0]).status == 0
    starter.write("site.toml", "languages = []")
    report = starter.build()
    assert (report.faults, len(report.rivers)) == ([], 338)
    river = starter.river(KOYOSHI)
    assert (river["kana"], [each["name"] for each in river["stations"]]) == ("こよしがわ", ["明法", "二十六木橋"])
    assert "ゆりほんじょうし" in starter.text("municipalities/0521000.html")


@needs_shared
def test_importing_the_workbooks(site):
    assert site.run("import", *shared("codes/*.xls")).status == 0
    rivers, findings = read_rivers(site.folder, built_in())
    assert (findings, len(rivers), rivers["010175000100"][1].kana[:5]) == ([], 324, "さっぽろし")
    assert len(rivers[KOYOSHI][1].stations) == 2
