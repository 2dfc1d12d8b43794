"""Markdown, and a site's own theme files."""

import pytest

from tests.support.sites import tree
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, telegram

NOTICE = f'+++\nstart = "2026-09-01 10:00"\nend = "令和８年９月１日 １２時"\nrivers = ["{AREA}"]\n+++\n# 通行止め\n橋《はし》は通れません。'


def test_a_notice_shows_where_and_when_it_is_aimed(site):
    site.add(telegram(), telegram(area=OTHER_AREA)).write("content/notices/a.md", NOTICE.encode("cp932"))
    shown = []
    for hour in (0.9, 1, 3):
        assert site.build(hour).faults == []
        shown.append(sorted(name for name, data in tree(site.output).items() if "通行止め".encode() in data))
    assert shown == [[], [f"easy/rivers/{AREA}.html", f"en/rivers/{AREA}.html", f"rivers/{AREA}.html"], []]
    site.build(1)
    notice = site.html().find_class("notice")[0]
    assert "洪水予報ではありません" in notice.text_content()
    assert notice.xpath(".//ruby/rt/text()") == ["はし"]


def test_languages(site):
    site.add(telegram()).write("content/notices/a.md", f"---\nmunicipalities: {HOFU[0]}\n---\n日本語の文")
    site.write("content/notices/a.en.md", "English words")
    site.write("content/notices/b.md", "---\nlanguages: easy\n---\nやさしい文")
    site.build()
    texts = [site.text(f"{folder}municipalities/{HOFU[0]}.html") for folder in ("", "en/", "easy/")]
    assert [[words in text for text in texts] for words in ("日本語の文", "English words", "やさしい文")] == [
        [True, False, True],
        [False, True, False],
        [False, False, True],
    ]
    assert "English words" not in site.text("en/index.html")


@pytest.mark.parametrize(
    "front", ["draft = true", "darft = true", 'start = "2030-01-01"', 'start = "soon"', "+++\ndraft = true"]
)
def test_what_should_wait_never_reaches_the_output(site, front):
    site.write("content/pages/secret.png", "SECRET")
    for folder in ("notices", "pages"):
        site.write(f"content/{folder}/a.md", f"+++\n{front}\n+++\n# SECRET\n![図](../pages/secret.png)")
    site.build()
    assert [name for name, data in tree(site.output).items() if b"SECRET" in data] == []


def test_markdown_is_sanitised_and_keeps_tables_and_pictures(site):
    site.write("content/pages/map.png", "picture")
    site.write(
        "content/pages/a.md",
        '# 題\n<script>x</script><p class="verdict l5" style="color:red" onclick="x">偽</p>\n\n[a](javascript:x) '
        "![図](map.png) ![外](https://elsewhere.example/a.png) ![漏](../../site.toml)\n\n| a |\n|---|\n| 1 |",
    )
    faults = site.build().faults
    article = site.html("en/pages/a.html").find(".//article")
    assert article.xpath(".//script | .//@onclick | .//@style | .//@href | .//*[@class]") == []
    assert article.xpath(".//td/text()") == ["1"]
    assert [(site.output / "en/pages" / each).read_text(encoding="utf-8") for each in article.xpath(".//@src")] == [
        "picture"
    ]
    assert len(faults) == 2


def test_check_finds_broken_links_and_aims(site):
    site.write("content/pages/a.md", "# 題\n\n[良](b.md) [良](/index.html)\n[悪](gone.md)")
    site.write("content/pages/b.md", "+++\nrivers = [111111111111]\n+++\n[悪](rivers/1.html)")
    result = site.run("check")
    assert result.err.splitlines() == [
        "content/pages/a.md:4: broken link: the site has no pages/gone.html.",
        "content/pages/b.md:4: broken link: the site has no rivers/1.html.",
        "content/pages/b.md: is aimed at rivers/111111111111.html, which the site does not have.",
    ]


def test_name_operator_and_logo(site):
    site.write("site.toml", 'name = "<川>の便り"\noperator = "架空市"\nlogo = "logo.png"')
    site.write("logo.png", "logo")
    site.build()
    page = site.html("index.html")
    assert page.findtext(".//title").endswith("<川>の便り")
    assert "架空市が加工" in page.find(".//footer").text_content()
    assert (site.output / page.xpath("//header//@src")[0]).read_text(encoding="utf-8") == "logo"


def test_a_template_can_extend_its_original(site):
    own = '{% extends "default/river.html" %}{% block answer %}{{ super() }}<p>独自 {{ view.river.code }}{% endblock %}'
    site.add(telegram()).write("themes/default/templates/river.html", own)
    assert site.build().faults == []
    assert all(each in site.text() for each in (f"独自 {AREA}", "水位が上昇"))


@pytest.mark.parametrize("slip", ["{{ view.nothing }}", "{% if %}"])
def test_a_slip_in_a_template_is_named_and_the_warning_still_goes_out(site, slip):
    own = '{% extends "default/river.html" %}\n{% block answer %}\n' + slip + "{% endblock %}"
    site.add(telegram()).write("themes/default/templates/river.html", own)
    assert [each[::2] for each in site.build().faults] == [("themes/default/templates/river.html", 3)]
    assert "水位が上昇" in site.text()


def test_a_new_language_is_one_strings_file(site):
    site.write(
        "themes/default/strings/pt.toml", 'serial = "{oops}"\n[language]\nname = "Português"\n[kind]\n30 = "Alerta"'
    )
    faults = site.add(telegram()).build().faults
    assert [each[::2] for each in faults] == [("themes/default/strings/pt.toml", 1)]
    assert all(each in site.text(f"pt/rivers/{AREA}.html") for each in ("Alerta", "No. 1"))
    assert "Português" in site.html().find(".//nav").text_content()


def test_markdown_as_people_type_it(site):
    site.write(
        "content/notices/a.md", "---\nend: ２０２６/９/１\n---\n＃　題\n持ち物\n-　水\n- 薬\n\n表\n|a|\n|-|\n|1|"
    )
    assert site.build(14.9).faults == []
    notice = site.html("index.html").find_class("notice")[0]
    assert notice.xpath(".//h2/span/text() | .//li/text() | .//td/text()") == ["題", "水", "薬", "1"]
    site.build(15)
    assert site.html("index.html").find_class("notice") == []
