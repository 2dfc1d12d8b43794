"""The statement that `init` gives a site to complete."""

import re

import pytest

from tests.support.sites import Site

SOURCE, PAGE = "content/pages/accessibility.md", "pages/accessibility.html"


@pytest.mark.parametrize("options", [(), ("--for", "防府市")])
def test_it_is_published_only_once_every_blank_is_filled(tmp_path, options):
    site = Site.started(tmp_path / "site", *options)
    assert site.build().faults == []
    assert not (site.output / PAGE).exists()

    text = (site.folder / SOURCE).read_text("utf-8").replace("draft = true\n", "")
    site.write(SOURCE, text)
    (fault,) = site.build().faults
    assert text.splitlines()[fault.line - 1].startswith("【要記入：団体名】")
    assert not (site.output / PAGE).exists()

    site.write(SOURCE, re.sub("【要記入：.*?】", "記入済み", text))
    assert site.build().faults == []
    assert "JIS X 8341-3:2016" in site.text(PAGE)
    assert PAGE in site.html("index.html").xpath("//footer//a/@href")
