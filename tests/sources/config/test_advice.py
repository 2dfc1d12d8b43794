"""A finding shows the right form, and that form works."""

import re
import tomllib

import pytest

from site_builder.findings import InputError
from site_builder.messages import translate
from site_builder.sources.config.settings import Settings
from site_builder.sources.config.toml import parse_toml, validate
from site_builder.sources.rivers.file_schema import RiverFile


def refusal(text, model=Settings):
    with pytest.raises(InputError) as refused:
        validate(model, parse_toml(text, "a.toml"), "a.toml", text)
    return refused.value.finding.message


def english_in(japanese):
    return re.findall(r"[A-Za-z]{2,} [a-z]{2,}", japanese)


@pytest.mark.parametrize(
    ("typed", "example"),
    [
        ("name = 防府市", 'name = "防府市"'),
        ("name　＝　防府市  # 名前", 'name = "防府市"'),
        ('name = "防府市', 'name = "防府市"'),
        ('name = 防府市"', 'name = "防府市"'),
        ("name = '防府市", 'name = "防府市"'),
        ("name = ‘防府市’", 'name = "防府市"'),
        ("name = 「防府市」", 'name = "防府市"'),
        ('name = "通称"さば"の川"', "name = '通称\"さば\"の川'"),
        ('name："防府市"', 'name = "防府市"'),
        ("name　防府市", 'name = "防府市"'),
        ('name = "防府市\n危機管理課"', 'name = "防府市危機管理課"'),
        ("name = '防府市\n\n危機管理課'", 'name = "防府市危機管理課"'),
        ('name = """防府市\n危機管理課"', 'name = "防府市危機管理課"'),
        (r'logo = "C:\Users\防災\logo.png"', r"logo = 'C:\Users\防災\logo.png'"),
        (r'logo = "\\server\共有\logo.png"', r"logo = '\\server\共有\logo.png'"),
        (r"logo = images\logo.png", r"logo = 'images\logo.png'"),
        ("drill = True", "drill = true"),
        ("danger = ４．６ｍ", "danger = 4.6"),
        ("file_limit = 20,000", "file_limit = 20000"),
        ("code = 0521000", 'code = "0521000"'),
        ("now = 2026/7/7 15:00", 'now = "2026/7/7 15:00"'),
        ("areas = [防府市、山口市]", 'areas = ["防府市", "山口市"]'),
        ('areas = ["防府市", "山口市"', 'areas = ["防府市", "山口市"]'),
    ],
)
@pytest.mark.parametrize("after", ["", '\nurl = "https://example.jp/"\n'], ids=["last", "followed"])
def test_a_mistyped_line_is_shown_as_it_should_be(typed, example, after):
    message = refusal(f'format = 1\nids = [\n  "a",\n]\n{typed}{after}')
    japanese = translate(message, "ja")
    assert message.endswith(example)
    assert japanese.endswith(example)
    assert english_in(japanese) == []
    assert tomllib.loads(example)
    assert "\n" not in message + japanese


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("name =", "値を書くか"),
        ('name = """資料は\nC:\\Users\n"""', "複数行の文"),
        ('name = "a"\nname = "b"', "1回だけ"),
        ('名前 = "防府市"', "英字で"),
        ("stale　after = 1", "空白なし"),
        ("[[stations]", "[[stations]]、"),
        ("ここから設定", "# を付けて"),
        ("drill = 3", "true（はい）"),
        ('areas = "870707000100"', "[ ] に入れて"),
        ("stale_after_minutes = 0", "1 以上"),
        ('stale_after_minutes = "十"', "整数"),
        ('areas = ["87"]', "12桁"),
        ("format = 2", "1 のどれか"),
    ],
)
def test_other_slips_are_explained_in_japanese(typed, advice):
    japanese = translate(refusal(typed), "ja")
    assert advice in japanese
    assert english_in(japanese) == []


def test_choices_are_listed_in_both_languages():
    message = refusal('code = "870707000100"\nname = "a"\n[[gauges]]\nname = "b"\nbank = "左"', RiverFile)
    assert message == "gauges[1].bank cannot be '左': Input should be '', '左岸' or '右岸'."
    assert english_in(translate(message, "ja")) == []


@pytest.mark.parametrize(
    ("path", "is_wrong"),
    [(r"C:\tools\new.exe", True), (r"files\top.png", True), (r"C:\\tools\\new.exe", False), (r"Q:\nwhy", False)],
)
def test_a_path_that_parses_as_tabs_and_line_breaks_is_reported(path, is_wrong):
    text = f'\nchromium = "{path}"'
    findings = validate(Settings, parse_toml(text, "a.toml"), "a.toml", text)[1]
    assert [(each.line, each.message.endswith(f"chromium = '{path}'")) for each in findings] == [(2, True)] * is_wrong
