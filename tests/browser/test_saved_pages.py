"""No answer from a host takes a saved warning away, and no older copy stands in for it."""

import pytest

from tests.browser.test_freshness import RIVER, checked
from tests.browser.test_phones import saved
from tests.support.servers import until
from tests.support.telegrams import HOFU, at, telegram

TOWN = f"municipalities/{HOFU[0]}.html"
HTML = {"Content-Type": "text/html"}
BUSY = (200, b"<html><body><main>Busy</main><script></script></body></html>", HTML)


def saved_text(phone):
    phone.run("void (phone.text = null)")
    phone.run("void caches.match(location.pathname).then((copy) => copy.text()).then((text) => (phone.text = text))")
    until(lambda: phone.run("phone.text"))
    return phone.run("phone.text")


def test_no_other_answer_replaces_a_saved_warning(phone, served):
    checked(served, 1, telegram("40"))
    saved(phone.open(served, RIVER, at(1)).is_("fresh"))
    whole = (served.output / RIVER).read_bytes()
    served.write("output/busy.html", BUSY[1])
    answers = [
        *(403, 404, 408, 429, 204, BUSY),
        (200, whole[: whole.index(b"<main") + 40], HTML),
        (200, (served.output / "index.html").read_bytes(), HTML),
        (200, (served.output / "404.html").read_bytes(), HTML),
        (302, b"", {"Location": "/output/busy.html"}),
    ]
    for answer in [*answers, "drop"]:
        served.host.faults = {RIVER: answer}
        phone.go("about:blank")
        assert "4" in "".join(phone.open(served, RIVER, at(1)).texts(".verdict")), answer


@pytest.mark.parametrize("is_cut", [False, True])
def test_an_open_page_neither_shows_nor_saves_a_busy_or_cut_page(phone, served, is_cut):
    checked(served, 1, telegram("40"))
    saved(phone.open(served, RIVER, at(1)).is_("fresh"))
    before = saved_text(phone)
    checked(served, 1, telegram("51", 2, 1, flooded=[HOFU]))
    whole = (served.output / RIVER).read_bytes()
    served.host.faults = {RIVER: (200, whole[: whole.index(b"<main") + 40], HTML) if is_cut else BUSY}
    phone.is_("stale", waking=True).shows(".verdict", "4")
    assert saved_text(phone) == before


def test_a_calm_copy_of_a_page_that_the_host_refuses_is_not_fresh(phone, served):
    served.write("site.toml", f'municipalities = ["{HOFU[0]}"]')
    checked(served, 1)
    saved(phone.open(served, TOWN, at(1)).is_("fresh"))
    served.host.faults = {TOWN: 403}
    phone.open(served, TOWN, at(1)).shows("main", HOFU[1]).is_("stale")
    served.host.faults = {}
    phone.is_("fresh", waking=True)


def test_every_address_of_a_town_gives_its_newest_copy_offline(phone, served):
    served.write("site.toml", f'municipalities = ["{HOFU[0]}"]')
    checked(served, 1)
    for path in ("index.html", f"en/{TOWN}"):
        saved(phone.open(served, path, at(1)).is_("fresh"))
    checked(served, 1, telegram("40"))
    saved(phone.open(served, TOWN, at(1)).is_("fresh"))
    served.host.faults = {"/output/": "drop"}
    for path in ("index.html", "", f"en/{TOWN}"):
        phone.open(served, path, at(1)).is_("offline").shows(".verdict", "4")
