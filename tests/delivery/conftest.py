from functools import cache

import pytest

from site_builder.pages import search, shapes, theme
from tests.delivery.posting import Office
from tests.support.post import mail_server, receiving

_schema, _parsed_strings = cache(shapes.schema), cache(theme.parse_toml)


@pytest.fixture(autouse=True)
def cheap_builds(monkeypatch):
    """These are the same for every test, are half of a small site's build, and have no part in a message."""
    monkeypatch.setattr(shapes, "schema", _schema)
    monkeypatch.setattr(theme, "parse_toml", _parsed_strings)
    monkeypatch.setattr(search, "finder_files", lambda places, prefectures: ({}, b""))


@pytest.fixture
def mailbox():
    with mail_server() as mailbox:
        yield mailbox


@pytest.fixture
def receiver():
    with receiving() as receiver:
        yield receiver


@pytest.fixture
def office(tmp_path, mailbox):
    return Office(tmp_path / "site", mailbox)
