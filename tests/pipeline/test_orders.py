"""Evacuation orders, from their files to the pages."""

import json
import shutil
from datetime import datetime, timedelta

import pytest

from site_builder import addresses
from tests.support.orders import HIKARI, HOFU, SETTINGS, order, speaking_site
from tests.support.sites import Site

NOW = datetime.fromisoformat("2026-07-07T15:00:00+09:00")
PAGE, CARD = f"municipalities/{HOFU}.html", f"embed/{HOFU}.html"
FILE = "content/orders/a.toml"
TWO_TOWNS = "".join(f'{key} = ["{HOFU}", "{HIKARI}"]\n' for key in ("municipalities", "without_rivers", "speaks_for"))
PUBLISHED = {
    "level": 4,
    "name": "避難指示",
    "hazard": "flood",
    "areas": ["大崎の低い土地"],
    "issued_at": "2026-07-07T14:00:00+09:00",
}


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    return speaking_site(tmp_path_factory.mktemp("orders"))


@pytest.fixture
def site(shared_site):
    """One site for the module, whose orders are cleared before each test."""
    shutil.rmtree(shared_site.folder / "content/orders", ignore_errors=True)
    (shared_site.folder / "content/orders").mkdir(parents=True)
    shared_site.build(NOW)
    return shared_site


def built_with(site, text, now=NOW):
    site.write(FILE, text)
    faults = [str(fault) for fault in site.build(now).faults]
    return site.town(HOFU), faults


def test_an_order_leads_the_page_and_the_card_in_each_language(tmp_path):
    site = speaking_site(tmp_path, SETTINGS, a=order(), b=order(level=3, hazard='"landslide"', areas='["<b>奈美"]'))
    assert site.build(NOW).faults == []
    town = site.town(HOFU)
    assert town["verdict"] == {"level": None, "calm": False, "caveats": [], "order_level": 4}
    assert [each["level"] for each in town["orders"]] == [4, 3]
    for folder, name in (("", "避難指示"), ("en/", "Evacuation Instruction"), ("easy/", "避難指示")):
        for path in (PAGE, CARD, "index.html"):
            page = site.html(folder + path)
            shown = page.get_element_by_id("orders").text_content()
            assert shown.index(name) < shown.index("大崎の低い土地") < shown.index("<b>奈美")
            assert name in page.findtext(".//title")
    assert "避難指示ではありません" not in site.text(PAGE)
    assert not site.html(PAGE).find_class("verdict"), "the agencies' calm is only small print"
    assert "警戒レベル4 避難指示" in (site.output / "api/v1/levels.csv").read_text("utf-8-sig")


def test_with_nothing_entered_the_page_says_nothing_of_orders(site):
    assert site.town(HOFU)["orders"] == []
    assert site.town(HOFU)["verdict"]["calm"]
    assert not site.html(PAGE).xpath("//*[@id='orders']")


@pytest.mark.parametrize(
    "text",
    [
        order(municipality='"防府市"', level='"警戒レベル４　避難指示"', hazard='"洪水"', areas='"大崎の低い土地"'),
        order(municipality="35206", issued_at="2026-07-07 14:00:00", lifted_at='""').encode("cp932"),
        order(municipality='"352063"', issued_at='"令和8年7月7日 14時"', people='"１，２００人"').encode("utf-16"),
        order(municipality=None, level="４", issued_at="2026-07-07T05:00:00Z").replace("=", "＝"),
        order(issued_at="2026/7/7 14:00  # 本部会議", reason='"職業訓練校の裏で越水"'),
    ],
    ids=["words", "shift_jis", "utf_16", "full_width", "bare_time"],
)
def test_an_order_reads_as_people_type_it(site, text):
    town, faults = built_with(site, text)
    assert faults == []
    assert PUBLISHED.items() <= town["orders"][0].items()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "level is missing"),
        (order()[:-45], "not valid TOML"),
        (order(level=2), "write 3"),
        (order(level='"3 避難指示"'), "write 3"),
        (order(level='"4相当"'), "write 3"),
        (order(areas='[" "]'), "at least one area"),
        (order(municipality='"3599900"'), "no municipality has this code"),
        (order(dril="true"), "drill = true"),
        (order(status='"訓練"'), "drill = true"),
        (order(areas='["【訓練】大崎"]'), "reads as a drill"),
        (order() + "[memo]\ndrill = true", "holds one order"),
        (order(lifted_at="2026-07-07T14:30:00") + "[[order]]\n" + order(level=5), "holds one order"),
        (order(lifted_at='"あした"'), "lifted_at cannot be"),
    ],
    ids=lambda value: value[-12:] if value.isascii() else "",
)
def test_a_broken_file_is_not_calm(site, text, cause):
    town, (fault,) = built_with(site, text)
    assert FILE in fault
    assert cause in fault
    assert (town["orders"], town["verdict"]["caveats"]) == ([], ["orders_unreadable"])
    assert "避難指示などが出ている可能性" in site.text(PAGE)
    assert "order's file" in site.json("status")["problems"][0]


def test_a_broken_file_casts_doubt_on_its_own_town_or_else_on_all(tmp_path):
    site = speaking_site(tmp_path, TWO_TOWNS + 'languages = ["ja"]\n', a=order(level="="))
    site.build(NOW)
    assert [site.town(code)["verdict"]["calm"] for code in (HOFU, HIKARI)] == [False, True]
    site.write(FILE, order(municipality=None))
    site.build(NOW)
    assert [site.town(code)["verdict"]["calm"] for code in (HOFU, HIKARI)] == [False, False]


def test_a_file_that_notepad_misnamed_is_not_calm(site):
    site.write(FILE + ".txt", order())
    assert len(site.build(NOW).faults) == 1
    assert not site.town(HOFU)["verdict"]["calm"]


def test_an_order_stays_on_the_page_when_its_file_breaks(site):
    built_with(site, order())
    town, _ = built_with(site, order() + "lifted_at =")
    assert (len(town["orders"]), town["verdict"]["caveats"]) == (1, ["orders_unreadable"])


@pytest.mark.parametrize(
    "slip",
    [
        {"people": '"約百"'},
        {"text": '"川から離れてください"'},
        {"lifted": "2026-07-07T14:30:00"},
        {"lifted_at": "2026-07-06T14:30:00"},
        {"lifted_at": "2026-07-08T14:30:00"},
        {"issued_at": "2027-07-07T14:00:00"},
        {"confirmed_at": "2027-07-07T14:00:00"},
    ],
    ids=str,
)
def test_a_slip_is_named_and_does_not_hide_the_order(site, slip):
    town, (fault,) = built_with(site, order(**slip))
    assert next(iter(slip)) in fault
    assert town["verdict"]["order_level"] == 4


@pytest.mark.parametrize("change", [{"drill": "true"}, {"municipality": '"光市"'}], ids=str)
def test_a_drill_or_another_towns_order_is_not_published(site, change):
    town, (fault,) = built_with(site, order(**change))
    assert "is not published" in fault
    assert town["verdict"]["calm"]
    assert not any("大崎の低い土地".encode() in path.read_bytes() for path in site.output.rglob("*.*"))


def test_an_order_never_lapses_and_says_when_it_was_last_confirmed(site):
    built_with(site, order(confirmed_at="2026-07-07T14:30:00"))
    assert "最後の確認" not in site.text(PAGE)
    site.build(NOW + timedelta(days=400))
    assert "最後の確認は7月7日 14:30です" in site.text(PAGE)
    assert site.town(HOFU)["verdict"]["order_level"] == 4


def test_a_lifting_is_told_for_a_day(site):
    town, faults = built_with(site, order(lifted_at="2026-07-07T14:30:00"))
    assert (town["orders"], town["verdict"]["calm"], faults) == ([], True, [])
    assert "14:30に解除されました" in site.text(PAGE)
    site.build(NOW + timedelta(days=1))
    assert "解除されました" not in site.text(PAGE)


def test_a_theme_that_knows_nothing_of_orders_cannot_hide_one(tmp_path):
    site = speaking_site(tmp_path, a=order())
    for name in ("municipality", "embed"):
        site.write(f"themes/default/templates/{name}.html", '{% extends "base.html" %}')
    assert len(site.build(NOW).faults) == 2
    assert all("大崎の低い土地" in site.text(path) for path in (PAGE, CARD))


def test_the_page_says_whom_to_ring(tmp_path):
    own = 'telephone = "０８３５（００）００００ 内線12"\nlanguages = ["ja"]\n'
    contacts = "".join(f'[contacts.{code}]\nwebsite = "https://{code}.example/"\n' for code in (HIKARI,))
    site = speaking_site(tmp_path, TWO_TOWNS + own + contacts)
    site.build(NOW)
    assert site.html(PAGE).xpath("//main//a[@href='tel:0835000000']")
    assert site.html(f"municipalities/{HIKARI}.html").xpath(f"//main//a[@href='https://{HIKARI}.example/']")
    assert site.html(CARD).xpath("//a[@href='tel:0835000000']")
    assert (
        f"https://{HIKARI}.example/"
        in site.html(addresses.posters("35")).get_element_by_id(f"m{HIKARI}").text_content()
    )


def test_inspect_reads_an_order(site):
    result = site.run("inspect", site.write(FILE, order(municipality='"防府市"')))
    assert (PUBLISHED | {"municipality": HOFU, "in_force": True}).items() <= json.loads(result.out).items()


def test_a_town_with_a_lesser_order_goes_before_its_equals(tmp_path):
    site = Site.started(tmp_path, "--demo")
    site.write("site.toml", 'languages = ["ja"]\n' + (site.folder / "site.toml").read_text("utf-8"))
    site.build(None)
    tiles = site.html("wall.html").find_class("wall")[0]
    names = [tile.text_content().strip()[:3] for tile in tiles]
    assert names.index("防府市") < names.index("山口市")
