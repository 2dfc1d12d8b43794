"""The desk's screens for evacuation orders, without scripts."""

import tomllib
from datetime import datetime

import pytest

from site_builder.web.desk.act_log import acts
from tests.support.desk import at_the_desk
from tests.support.orders import HOFU, SETTINGS, order, speaking_site
from tests.support.sites import YURIHONJO, koyoshi, needs_shared

NOW = datetime.fromisoformat("2026-07-08T09:00:00+09:00")
FILE = "content/orders/a.toml"
CHOICES = {"level": "4", "hazard": "landslide", "more_areas": "奈美\n<b>鈴屋"}


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    settings = SETTINGS + 'languages = ["ja"]\ntelephone = "0835-00-0000"\n'
    with at_the_desk(speaking_site(tmp_path_factory.mktemp("orders"), settings), NOW) as editor:
        yield editor


def saved(editor):
    return [tomllib.loads(path.read_text("utf-8")) for path in editor.site.folder.glob("content/orders/*.toml")]


def test_an_order_is_chosen_seen_and_confirmed(editor):
    review = editor.open("order").press("ページを確認する", people="１，２００人", **CHOICES)
    assert "<b>鈴屋" in review.text
    trial = editor.client.get(review.response.url.join(review.html.xpath("//iframe/@src")[0]))
    assert "&lt;b&gt;鈴屋" in trial.text
    assert "鈴屋" not in editor.client.get(review.response.url.join(f"/municipalities/{HOFU}.html")).text
    assert saved(editor) == []
    assert review.press("入力に戻る").value("more_areas") == CHOICES["more_areas"]

    texts = review.press("正規として公開する")
    assert saved(editor) == [
        {
            "municipality": HOFU,
            "level": 4,
            "hazard": "landslide",
            "areas": ["奈美", "<b>鈴屋"],
            "issued_at": NOW,
            "people": 1200,
        }
    ]
    assert "警戒レベル4、避難指示。 こちらは、防府市です。 奈美、<b>鈴屋に、土砂災害に関する" in texts.text
    assert "問い合わせ：0835-00-0000" in texts.text
    assert "発令" in acts(editor.site.folder)[0].act
    assert "もう入力されています" in editor.open("order").press("ページを確認する", **CHOICES).problem


def test_nothing_is_chosen_for_the_editor(editor):
    editor.site.write(FILE, order())
    form = editor.open("order", level="4", hazard="flood", areas="奈美")
    assert form.html.xpath("//input[@checked]") == []
    assert form.html.xpath("//input[@name='areas']/@value") == ["防府市全域", "大崎の低い土地"]


@pytest.mark.parametrize(
    ("typed", "problem"),
    [
        ({"level": "2"}, "警戒レベル"),
        ({"more_areas": "　"}, "対象の地域"),
        ({"people": "約百"}, "人数"),
        ({"reason": "これは訓練です"}, "訓練用のサイト"),
        ({"issued_at": "12:00"}, "未来"),
    ],
)
def test_a_wanting_entry_is_given_back(editor, typed, problem):
    assert problem in editor.open("order").press("ページを確認する", **(CHOICES | typed)).problem


@pytest.mark.parametrize(
    ("typed", "act", "hour"),
    [({"level": "5"}, "引き上げ", 9), ({"more_areas": "奈美"}, "地域の追加", 14), ({"areas": "大崎"}, "訂正", 14)],
)
def test_a_change_keeps_the_file_and_its_comments(editor, typed, act, hour):
    path = editor.site.write(FILE, ("# 本部会議で決定\n" + order()).encode("cp932"))
    review = editor.open("orders").follow("引き上げ").press("ページを確認する", **typed)
    assert ("対象から外れます" in review.text) == (act == "訂正")
    assert f"避難情報の{act}を保存しました" in review.press("正規として公開する").text
    (changed,) = saved(editor)
    assert (changed["issued_at"].hour, changed["confirmed_at"]) == (hour, NOW)
    assert path.read_text("utf-8").startswith("# 本部会議で決定")


def test_the_home_screen_asks_about_an_old_order_until_it_is_confirmed_or_lifted(editor):
    editor.site.write(FILE, order())
    home = editor.open()
    assert "今も続いていますか" in home.text
    assert "今も続いていますか" not in home.press("継続を確認").text
    assert "解除しました" in editor.open().follow("解除").press("解除して公開する").text
    assert saved(editor)[0]["lifted_at"] == NOW
    assert "発令中の避難情報" not in editor.open().text


def test_an_order_that_a_colleague_has_raised_is_not_lifted_unseen(editor):
    editor.site.write(FILE, order())
    lifting = editor.open("order/lift", file=FILE)
    editor.site.write(FILE, order(level=5))
    assert lifting.press("解除して公開する").status == 409
    assert "lifted_at" not in saved(editor)[0]


def test_a_drill_is_marked_and_cannot_turn_real_on_its_way(editor):
    real = (editor.site.folder / "site.toml").read_text("utf-8")
    editor.site.write("site.toml", real + "drill = true\n")
    first, second = (editor.open("order").press("ページを確認する", **(CHOICES | {"level": level})) for level in "45")
    texts = first.press("訓練として公開する").html.xpath("//textarea/text()")
    assert ["訓練" in text.splitlines()[0] for text in texts] == [True] * 3
    editor.site.write("site.toml", real)
    assert second.press("訓練として公開する").status == 409
    assert [each["drill"] for each in saved(editor)] == [True]


def test_a_broken_file_is_mended_at_the_desk(editor):
    editor.site.write(FILE, order(level=6))
    assert "読み取れないファイル" in editor.open("orders").text
    editor.open().follow("ファイルを直す").press("保存", text=order())
    assert saved(editor)[0]["level"] == 4


def test_the_telephone_and_website_are_set_at_the_desk(editor):
    assert "https://" in editor.open("settings").press("保存", website="www.example.jp").problem
    editor.open("settings").press("保存", telephone="0835-11-1111", website="https://www.example.jp/")
    editor.site.build(NOW)
    assert editor.site.html("index.html").xpath("//a[@href='tel:0835111111']")


@needs_shared
def test_the_bulletins_districts_are_offered(tmp_path):
    site = speaking_site(tmp_path, f'speaks_for = ["{YURIHONJO}"]\nlanguages = []').add(*koyoshi()[:3])
    with at_the_desk(site) as editor:
        offered = editor.open("order").html.xpath("//details//input[@name='areas']/@value")
    site.build(None)
    assert offered
    assert set(offered) == {
        name for each in site.town(YURIHONJO)["rivers"][0]["stations"] for name in each["districts"]
    }
