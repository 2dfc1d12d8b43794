"""QR codes are drawn once and kept. The browser tests read them back."""

import shutil

import pytest

from site_builder.pipeline.engine import cache
from site_builder.pipeline.stages import qr_codes
from tests.support.sites import tree
from tests.support.telegrams import telegram


@pytest.fixture
def drawn(monkeypatch):
    urls, draw_code = [], qr_codes.draw_code
    monkeypatch.setattr(qr_codes, "draw_code", lambda url: urls.append(url) or draw_code(url))
    return urls


def test_each_url_is_drawn_once_even_across_a_new_theme_and_an_upgrade(site, drawn, monkeypatch):
    site.add(telegram()).build()
    first, codes = list(drawn), tree(site.output / "assets/qr")
    assert first and len(first) == len(set(first))
    site.write("themes/default/strings/ja.toml", 'qr_alt = "{name}"\n')
    monkeypatch.setattr(cache, "_program", lambda: "a later release")
    shutil.rmtree(site.output)
    site.build()
    assert (drawn, tree(site.output / "assets/qr")) == (first, codes)


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-50], lambda data: data.replace(b"h7", b"h6")])
def test_a_damaged_store_and_a_damaged_code_are_drawn_again(site, damage):
    site.add(telegram()).build()
    codes, store = tree(site.output / "assets/qr"), site.folder / ".kawaraban" / qr_codes.STORE_FILE
    store.write_bytes(damage(store.read_bytes()))
    for name in codes:
        (site.output / "assets/qr" / name).write_bytes(b"<svg")
    site.build()
    assert tree(site.output / "assets/qr") == codes


def test_check_draws_nothing(site, drawn):
    assert site.add(telegram()).run("check").status == 0
    assert drawn == []
