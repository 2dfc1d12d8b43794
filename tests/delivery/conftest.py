import pytest

from tests.delivery.posting import Office
from tests.support.post import mail_server, receiving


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
