"""What an editor types in a notice reaches the reader."""

import lxml.html
import pytest

from site_builder.sources.documents.front_matter import Surroundings, read_front
from site_builder.sources.documents.markdown import to_html


def page(source):
    return lxml.html.fromstring(f"<div>{to_html(source, 2, lambda _, address: address)}</div>")


@pytest.mark.parametrize(
    "typed",
    [
        "<B班> は北公民館へ。<FAX 0835-00-0000>",
        "<P> は満車です。<A> と <b> の区画",
        "<Evacuation sites open at 9>",
        "水位<3mなら通れます。<?> <!注意> </終わり> <!-- 閉じない",
        "<div 地区>\n本文",
        '<iframe src="x"></iframe>',
        "[持ち物]: 毛布\n[電話]: 0835-00-0000 (代表)",
        "[受付]:\n正面玄関",
        "[会場]: 体育館\n[会場]は2階です",
        "[地図]: https://example.jp/map",
    ],
)
def test_text_that_looks_like_markup_is_shown_as_typed(typed):
    assert page(typed).text_content() == typed


def test_it_is_kept_in_a_list_in_code_and_in_a_row_that_is_too_long():
    assert page("- [場所]: <A棟>").text_content().strip() == "[場所]: <A棟>"
    assert page("`<A棟> [a]: b`").text_content() == "<A棟> [a]: b"
    assert page("|場所|状況|\n|-|-|\n|東小|開設|満員|").xpath("//td/text()") == ["東小", "開設", "満員"]


def test_markup_that_is_meant_still_works():
    shown = page(
        '<span class="x">青</span><br><strong>太</strong> [地図][1] <https://b.jp><!-- 控え -->\n\n[1]: https://a.jp'
    )
    assert shown.text_content() == "青太 地図 https://b.jp"
    assert (shown.xpath("//@href"), len(shown.xpath("//br | //strong"))) == (["https://a.jp", "https://b.jp"], 2)


@pytest.mark.parametrize(
    ("typed", "links"),
    [
        ("詳しくはhttps://example.jp/_a_/b?x=1&y=2をご覧ください。", ["https://example.jp/_a_/b?x=1&y=2"]),
        ("See (https://example.jp/a_(b)), or www.example.jp.", ["https://example.jp/a_(b)", "https://www.example.jp"]),
        ("**https://example.jp/**", ["https://example.jp/"]),
        ("[https://a.jp](https://b.jp) `https://c.jp`", ["https://b.jp"]),
    ],
)
def test_a_bare_address_is_a_link(typed, links):
    assert page(typed).xpath("//a/@href") == links


@pytest.mark.parametrize(
    ("typed", "title"),
    [("\"橋は '通行止め'\"", "橋は '通行止め'"), ('"東" と "西"', '"東" と "西"'), ("'It''s open'", "It's open")],
)
def test_a_title_loses_only_the_quotes_that_enclose_it(typed, title):
    assert read_front(f"---\ntitle: {typed}\n---\n", "a.md", Surroundings()).front.title == title


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("7. 東地区\n9. 西地区", "9. 西地区"),
        ("1. 東\n2. 西\n\n1. 南", "1. 南"),
        ("2026. 7. 8 更新", "2026. 7. 8 更新"),
        ("1. 東\n2. 西\n\n次に\n\n1. 南\n1. 北", "<li>北</li>"),
    ],
)
def test_no_typed_number_is_changed(source, shown):
    assert shown in to_html(source, 2, lambda _tag, address: address)
