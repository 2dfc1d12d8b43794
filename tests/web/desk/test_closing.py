"""Recording at the desk that a flood whose last bulletin was missed is over."""

from tests.support.desk import at_the_desk
from tests.support.sites import Site
from tests.support.telegrams import AREA, at, telegram

FILLED = {"subject": AREA, "reason": "気象台に電話で確認", "sure": "yes"}


def test_a_silent_flood_is_closed_only_with_care_and_can_be_reopened(tmp_path):
    site = Site(tmp_path / "site", 'operator = "架空市"\nlanguages = []\n').add(telegram("51"))

    def is_calm():
        site.build(40)
        return site.river()["verdict"]["calm"]

    with at_the_desk(site, at(40)) as clerk:
        form = clerk.open().follow("終了を記録")
        for left_out in FILLED:
            refused = form.press("記録して", **FILLED | {left_out: ""})
            assert refused.status == 422 and "--" not in refused.problem
        assert not is_calm()
        done = form.press("記録して", **FILLED)
        assert is_calm() and "気象台に電話で確認" in clerk.open("log").text and "終了を記録" not in clerk.open().text
        assert "取り消しました" in done.press("取り消す").text and not is_calm()

        site.add(telegram("40", 2, 39))  # It arrives while the form is open.
        assert form.press("記録して", **FILLED | {"reason": "電話"}).status == 422 and not is_calm()
