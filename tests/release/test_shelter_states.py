"""A standby neither wipes the states of shelters nor opens a place again."""

import json

import pytest

from site_builder.watch.watcher import Watcher
from tests.support.orders import HOFU, speaking_site
from tests.support.shelters import NOW, STATES, state, states

OPEN = states(state("丘の学校", "open", "2026-07-07T14:00:00+09:00"))
CLOSED = states(state("丘の学校", "closed", "2026-07-07T14:30:00+09:00"))
CLEARED = "format = 1\nsaved_at = 2026-07-07T14:40:00+09:00\n"


def watched(site, public):
    assert Watcher(site.folder, None, str(public), now=NOW).run(once=True)
    return [each["state"] for each in json.loads((public / f"api/v1/shelters/{HOFU}.json").read_bytes())["places"]]


@pytest.mark.parametrize(
    ("published", "held", "status", "expected"),
    [(OPEN, None, 1, ["open"]), (CLOSED, OPEN, 1, ["closed"]), (CLEARED, OPEN, 1, []), (OPEN, CLOSED, 0, ["closed"])],
    ids=["lacking", "since closed", "since cleared", "later at the standby"],
)
def test_the_later_states_stand(tmp_path, published, held, status, expected):
    primary, standby = (speaking_site(tmp_path / name) for name in ("primary", "standby"))
    public = tmp_path / "public"
    primary.write(STATES, published)
    if held:
        standby.write(STATES, held)
    watched(primary, public)
    standby.build(NOW)
    assert standby.run("deploy", public, "--dry-run").status == status
    assert watched(standby, public) == watched(primary, public) == expected


def test_its_own_publisher_may_delete_them(tmp_path):
    site, public = speaking_site(tmp_path / "site"), tmp_path / "public"
    site.write(STATES, OPEN)
    assert watched(site, public) == ["open"]
    (site.folder / STATES).unlink()
    assert watched(site, public) == []
