"""Notices as people type them: times, places, headings and file names."""

import os
import shutil
import unicodedata
from datetime import datetime

import pytest

from site_builder.findings import InputError
from site_builder.flood.clock import JST
from site_builder.sources.documents.front_matter import Surroundings, read_front
from site_builder.sources.documents.reading import read_document
from tests.sources.documents.test_pictures import picture
from tests.support.sites import SHARED, needs_shared
from tests.support.telegrams import OTHER_AREA, telegram


def jst(text):
    return text and datetime.fromisoformat(text).replace(tzinfo=JST)


def front(settings, clock="2026-07-07 15:20"):
    return read_front(f"+++\n{settings}\n+++\n", "a.md", Surroundings(lambda _: jst(clock))).front


@pytest.mark.parametrize(
    ("settings", "clock", "start", "end"),
    [
        ('end = "7月8日"', "2026-07-07 15:20", None, "2026-07-09"),
        ("end = ７月８日　午後３時", "2026-07-07 15:20", None, "2026-07-08 15:00"),
        ('start = "14時"\nend = 17:00:00', "2026-07-07 15:20", "2026-07-07 14:00", "2026-07-07 17:00"),
        ('end = "15:00"', "2026-07-07 15:20", None, "2026-07-07 15:00"),
        ('end = "6時"', "2026-07-07 22:00", None, "2026-07-08 06:00"),
        ('start = "22:00"\nend = "6:00"', "2026-12-31 09:00", "2026-12-31 22:00", "2027-01-01 06:00"),
        ('start = "12月28日"\nend = "1月5日"', "2027-01-02", "2026-12-28", "2027-01-06"),
        ('start = "4月1日"\nend = "11月30日"', "2026-03-20", "2026-04-01", "2026-12-01"),
        ('start = 2024-07-07\nend = "7/8"', "2026-07-07", "2024-07-07", "2024-07-09"),
        ('end = "令和8年7月8日(水) 正午"', "2030-01-01", None, "2026-07-08 12:00"),
    ],
)
def test_times_are_dated_by_the_clock(settings, clock, start, end):
    read = front(settings, clock)
    assert (read.start, read.end) == (jst(start), jst(end))


def test_an_end_just_before_its_start_is_a_slip_and_not_next_year(site):
    path = site.write("content/notices/a.md", '+++\nstart = "2026-07-08"\nend = "7月6日"\n+++\n')
    with pytest.raises(InputError, match="end is not after start"):
        read_document(path, "content/notices/a.md", site.folder)


@pytest.mark.parametrize(("end", "later"), [("7月8日", "2026-07-07 12:00"), ("17:00", "2025-07-08 12:00")])
@pytest.mark.parametrize("lost", ["nothing", "the file's time", "the record", "an earlier release's working folder"])
def test_an_ended_notice_never_comes_back(site, end, later, lost):
    text = f'+++\nend = "{end}"\n+++\n# 通行止め'
    path = site.write("content/notices/a.md", text)
    written = jst("2025-07-07 12:00")
    os.utime(path, (written.timestamp(),) * 2)
    site.build(written)
    assert "通行止め" in site.text("index.html")
    if lost == "the file's time":
        site.write("content/notices/a.md", text + "\n追記")
        (site.folder / ".kawaraban/cache").unlink()
    elif lost == "the record":
        (site.folder / "notice-dates.json").unlink()
        shutil.rmtree(site.folder / ".kawaraban")
    elif lost != "nothing":
        (site.folder / "notice-dates.json").rename(site.folder / ".kawaraban/notice-dates.json")
        site.write("content/notices/a.md", text + "\n追記")
        site.build(written)
        shutil.rmtree(site.folder / ".kawaraban")
    report = site.build(jst(later))
    assert "通行止め" not in site.text("index.html")
    assert [(finding.note, "ended at 2025-07" in finding.message) for finding in report.findings] == [(True, True)]


def test_new_dates_are_dated_anew_and_check_records_nothing(site):
    site.write("content/notices/a.md", '+++\nend = "7月8日"\n+++\n# 通行止め')
    assert site.run("check", "--now", "2020-07-07T12:00").status == 0
    assert not (site.folder / ".kawaraban").exists()
    site.build(jst("2024-07-07"))
    site.write("content/notices/a.md", '+++\nend = "7月9日"\n+++\n# 通行止め')
    site.build(jst("2025-07-07"))
    assert "通行止め" in site.text("index.html")


@pytest.mark.parametrize(
    ("typed", "codes"),
    [
        ('["光市", "35210", "３５２１０１", 352101, 35210, "3521000"]', ["3521000"] * 6),
        ('["052108", 52108, 5210, 521000]', ["0521000"] * 4),
        ('"山口県 光市、防府市・周南市"', ["3521000", "3520600", "3521500"]),
        (
            '["広島県府中市", "高知県吾川郡いの町", "大和郡山市", "茅ケ崎市"]',
            ["3420800", "3938600", "2920300", "1420700"],
        ),
    ],
)
def test_towns_by_name_and_by_any_code(typed, codes):
    assert list(front(f"municipalities = {typed}").municipalities) == codes


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('municipalities = ["府中市"]', r"東京都府中市 \(1320600\), 広島県府中市 \(3420800\)"),
        ('municipalities = ["352102"]', "check digit is wrong. 光市 is 352101"),
        ('municipalities = ["35999"]', "no municipality has this code"),
        ('municipalities = ["由利本庄市"]', "The nearest is 由利本荘市"),
        ('municipalities = ["広島県光市"]', "no municipality has this name"),
        ('municipalities = [""]', "names no place"),
        ('rivers = ["荒川"]', r"(荒川 \(\d{12}\).*){5}"),
        ('rivers = ["最上川"]', "最上川.流.*最上川.流.*最上川.流"),
        ('end = "2月30日"', "no 2月30日"),
    ],
)
def test_what_is_unclear_is_refused_at_its_line(setting, cause):
    with pytest.raises(InputError, match=f"a.md:3: .*{cause}"):
        front(f'title = "題"\n{setting}')


def test_rivers_by_the_tables_name_or_the_sites_own(site):
    assert front('rivers = "佐波川、山梨県荒川"').rivers[0] == "870707000100"
    site.write("content/notices/a.md", "---\nrivers: 架空川\n---\n#通行止め")
    assert len(site.build().faults) == 1
    assert site.add(telegram()).build().faults == []
    assert "通行止め" in site.text()
    site.write("rivers/a.toml", f'code = "{OTHER_AREA}"\nname = "改名川"')
    site.write("content/notices/a.md", "---\nrivers: 改名川\n---\n#駐車場")
    assert site.build().faults == []
    assert "駐車場" in site.text(f"rivers/{OTHER_AREA}.html")


@pytest.mark.parametrize(
    ("text", "title", "html"),
    [
        ("#駐車場閉鎖\n本文", "駐車場閉鎖", "<p>本文</p>"),
        ("＃題\n＃＃小見出し", "題", "<h3>小見出し</h3>"),
        ("##小見出し", "", "<h3>小見出し</h3>"),
        ("#7119に電話", "", "<p>#7119に電話</p>"),
        ("#2026年の訓練", "2026年の訓練", ""),
    ],
)
def test_a_heading_needs_no_space(site, text, title, html):
    document, _ = read_document(site.write("content/notices/a.md", text), "content/notices/a.md", site.folder)
    assert (document.title, document.html) == (title, html)


@pytest.mark.parametrize(("saved", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_file_names_match_across_unicode_forms(site, saved, typed):
    for name in ("content/pages/がぞう/ダム.png", "ロゴ.png"):
        site.write(unicodedata.normalize(saved, name), picture("PNG"))
    site.write(unicodedata.normalize(saved, "content/pages/ガイド.md"), "# 案内")
    site.write("content/pages/a.md", unicodedata.normalize(typed, "![図](がぞう/ダム.png) [案内](ガイド.md)"))
    site.write("site.toml", unicodedata.normalize(typed, 'logo = "ロゴ.png"'))
    assert site.build().findings == []
    sources = site.html("pages/a.html").xpath("//img[contains(@src, 'pictures')]/@src")
    assert [(site.output / "pages" / source).is_file() for source in sources] == [True, True]
    assert (site.output / "pages/ガイド.html").is_file()


@needs_shared
def test_the_shared_cases(starter):
    shutil.copytree(SHARED.parent / "cases/notices", starter.folder / "content/notices", dirs_exist_ok=True)
    assert starter.build(jst("2026-07-07 15:20")).findings == []
    assert "避難所を開設しました" in starter.text("municipalities/3521000.html")
    assert "駐車場閉鎖" in starter.html("index.html").xpath("//*[@class='notice']//h2/span/text()")
    (photo,) = starter.output.glob("assets/pictures/*")
    assert b"Exif" not in photo.read_bytes()
