"""What `draft` reads, shows and asks. 島田's thresholds are 3.00, 3.40, 4.40 and 5.30, and its ゼロ点高 3.70."""

import os
import subprocess
from datetime import datetime

import pytest

from site_builder.drafting.levels_file import parse_levels
from site_builder.drafting.new_draft import Request, questions
from site_builder.drafting.river_office import open_office
from site_builder.findings import InputError
from tests.sources.gauges.test_tables import workbook
from tests.support.sites import KAWARABAN, Site

NOW = datetime.fromisoformat("2026-08-01T10:20+09:00")
LONG = "観測所,時刻,水位\n"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return open_office(Site.started(tmp_path_factory.mktemp("desk") / "site").folder, "shimata")


@pytest.fixture
def desk(tmp_path):
    return Site.started(tmp_path / "desk")


def draft(desk, content, *options):
    return desk.run("draft", "shimata", "--levels", desk.write("l.csv", content), "--now", NOW.isoformat(), *options)


@pytest.fixture
def at_level_4(desk):
    assert desk.run("issue", draft(desk, LONG + "島田,9:20,4.5").path, "--yes", "--now", "2026-08-01T09:20").status == 0
    return desk


def values(office, content, now=NOW, **options):
    read = parse_levels(content, "l.csv", office.river, now, **options)
    return [(f"{time:%m-%d %H:%M}", value) for time, value in read.values["島田"]]


@pytest.mark.parametrize(
    "content",
    [
        LONG + "島田,10:20,3.5\n島田,11時20分,3.9",
        LONG + "島田,8月1日 10:20,3.495\n〃,11:20,3.9↑",
        "時刻\t島田\t土手\t玖珂 雨量\n10:20\t3.5\t1\t20\n11:20\t3.9\t1\t20",
        "観測所,時刻,水位,区分\n島田,10:10,3.4,実況\n島田,11:20,3.9,予測\n島田,10:20,3.5,実況",
        "観測所,時刻,実況,予測\n島田,10:10,3.4,\n島田,10:20,3.5,3.5\n島田,11:20,,3.9",
        "時刻,島田,\n,実況水位,予測水位\n10:20,3.5,\n11:20,-,3.9",
        "観測所,時刻,現在水位,1時間後\n島田,10:20,3.5,3.9",
        "観測所,10:20,11:20\n島田,3.5,3.9",
        ",実況,,予測\n観測所,10:10,10:20,11:20\n島田,3.4,3.5,3.9",
        "観測所,10:10,10:20,11:20(予測),氾濫危険水位\n島田,3.4,3.5,3.9,4.4",
        "観測所,時刻,観測値\n島田,10:20,3.5\n島田,11:20,3.9",
        "水位予測表\n観測所,時刻,水位(T.P.m)\n島田,10:20,7.2\n島田,11:20,7.6",
        workbook(["A2:A3"], 説明="水位を書きます", 入力=LONG + "島田,10:20,3.5\n,11:20,3.9"),
    ],
    ids=range(13),
)
def test_each_form_gives_the_observation_and_the_forecast(office, content):
    assert values(office, content) == [("08-01 10:20", 3.5), ("08-01 11:20", 3.9)]


@pytest.mark.parametrize("now", ["2026-12-31T23:55+09:00", "2027-01-01T00:05+09:00"])
def test_times_run_over_midnight_on_either_side_of_it(office, now):
    found = values(office, LONG + "島田,23:50,3.5\n島田,0:50,3.9", datetime.fromisoformat(now))
    assert found == [("12-31 23:50", 3.5), ("01-01 00:50", 3.9)]


def test_a_missing_last_observation_is_not_replaced_by_an_older_one(office):
    assert values(office, "観測所,時刻,実況,予測\n島田,10:10,3.4,\n島田,10:20,欠測,\n島田,11:20,,3.9")[0][1] is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("観測所,時刻,雨量(mm)\n島田,10:20,42", "is rain, and 島田 needs its level"),
        ("観測所,時刻,値,単位\n島田,10:20,42,mm", "is rain"),
        ("時間雨量\n時刻,玖珂\n10:20,42", "only rain at 玖珂"),
        ("観測所,時刻,流量\n島田,10:20,4", "is discharge"),
        ("観測所,時刻,予測水位\n島田,11:20,4", "has only forecasts"),
        ("観測所,時刻,水位,甲乙\n島田,10:20,4,5", "(甲乙) is not read"),
        ("観測所,時刻,堤防天端からの高さ\n島田,10:20,-1", "`levee`"),
        ("観測所,時刻,水位(A.P.m)\n島田,10:20,4", "local datum"),
        ("観測所,時刻,水位,区分\n島田,10:20,4,実況\n島田,10:20,3,実況", "two observations"),
        ("時刻,水位\n10:20,4", "names no station"),
        (workbook(記入例=LONG + "島田,10:20,2", 入力=LONG), "Its sheets are 記入例、入力"),
    ],
    ids=range(11),
)
def test_a_table_in_doubt_is_refused(office, content, message):
    with pytest.raises(InputError) as refusal:
        values(office, content)
    assert message in str(refusal.value)


def test_draft_first_shows_what_it_read_and_judges_what_it_prints(desk):
    book = workbook(記入例=LONG + "島田,10:20,2", 入力=LONG + "島田,10:20,4.396\n島田,11:20,4.3")
    result = draft(desk, book, "--sheet", "入力")
    assert result.out.splitlines()[0].endswith("l.csv（シート「入力」）")
    assert result.out.splitlines()[1:3] == ["  島田　観測 2026-08-01 10:20　4.40 m", "    予測 1日11:20 4.30 m"]
    assert "コード 40" in result.out
    result.path.write_text(result.path.read_text(encoding="utf-8").replace("4.4]", "4.396]"), encoding="utf-8")
    assert "4.396]" in result.path.read_text(encoding="utf-8")
    assert "コード 40" in desk.run("issue", result.path, "--yes").out


@pytest.mark.parametrize(
    ("rows", "doubts"),
    [
        ("島田,10:20,5.1\n島田,11:20,5.6\n島田,12:20,6.3", []),
        ("島田,10:20,35", ["too_high"]),
        ("島田,10:20,-3.5", ["too_low"]),
        ("島田,10:20,3.5\n島田,11:20,0.39", ["step"]),
        ("島田,15:20,3.5", ["old_observation"]),
        ("島田,12:20,3.5", ["future_observation"]),
        ("島田,10:00,2.5\n島田,10:10,3.5\n島田,10:20,4.5", ["past_forecast"]),
    ],
)
def test_what_is_implausible(office, rows, doubts):
    levels = parse_levels(LONG + rows, "pasted", office.river, NOW)
    assert [question.doubt for question in questions(office, levels, Request(), NOW)] == doubts


def test_with_no_terminal_a_slip_cannot_lift_a_flood_unless_it_is_accepted(at_level_4):
    drafts = set((at_level_4.folder / "content/drafts").iterdir())
    result = draft(at_level_4, LONG + "島田,10:20,0.45")
    assert result.status == 1
    assert "--accept-levels" in result.err
    assert "前の号の 4.50 m" in result.err
    assert set((at_level_4.folder / "content/drafts").iterdir()) == drafts
    assert draft(at_level_4, LONG + "島田,10:20,0.45", "--accept-levels").path.exists()


@pytest.mark.parametrize(("answer", "status"), [("y", 0), ("", 1)])
def test_at_a_terminal_it_asks(desk, answer, status):
    keyboard, terminal = pytest.importorskip("pty").openpty()
    os.write(keyboard, f"{answer}\n".encode())
    command = [*KAWARABAN, "draft", "shimata", "--site", desk.folder, "--now", NOW.isoformat(), "--levels"]
    levels = desk.write("l.csv", LONG + "島田,10:20,35")
    result = subprocess.run(
        [*command, levels], stdin=terminal, capture_output=True, text=True, check=False, encoding="utf-8"
    )
    os.close(keyboard)
    os.close(terminal)
    assert (result.returncode, "この値で下書きを作りますか" in result.stdout) == (status, True)


@pytest.mark.parametrize(
    ("levels", "words", "warning"),
    [
        ((5.1, 5.6), "氾濫危険水位に到達しており、今後、水位はさらに上昇する見込み", True),
        ((5.2, 5.3), "さらに上昇する見込み", True),
        ((4.5, 4.55), "当分の間、氾濫危険水位付近の水位が続く見込み", False),
        ((5.1, 4.6), "氾濫危険水位を上回る水位が続く見込み", False),
        ((4.5, 3.9), "氾濫危険水位に到達しており、氾濫のおそれあり", False),
    ],
)
def test_a_continuing_bulletins_wording_follows_the_trend(at_level_4, levels, words, warning):
    out = draft(at_level_4, LONG + "島田,10:20,{}\n島田,11:20,{}".format(*levels)).out
    assert next(line for line in out.splitlines() if line.startswith("見出し")).endswith(words)
    assert ("1日11:20に氾濫発生水位（5.30 m）" in out) is warning


@pytest.mark.parametrize(
    "content",
    [
        f"【実況】\n{LONG}島田,10:10,3.1\n島田,10:20,3.5\n【予測】\n{LONG}島田,11:20,3.9",
        LONG + "島田,10:10(実況),3.1\n島田,10:20(実況),3.5\n島田,11:20(予測),3.9",
        "島田川 島田観測所\n時刻,10:20,11:20\n水位,3.5,3.9",
        "観測所,区分,10:10,10:20,11:20\n島田,実況,3.1,3.5,\n,予測,,,3.9",
        LONG + "島田,10:20,3.5\n島田,11:20,3.9\n※2行目は予測値",
    ],
    ids=range(5),
)
def test_forecasts_and_stations_that_are_named_around_the_values(office, content):
    assert values(office, content) == [("08-01 10:20", 3.5), ("08-01 11:20", 3.9)]


@pytest.mark.parametrize(
    ("content", "question"),
    [
        (LONG + "島田,10:10,4.35\n島田,10:20,4.45", "時刻が過ぎています"),
        (LONG + "島田,10:10(実況),4.45\n島田,10:20(実況),欠測\n島田,11:20(予測),欠測", "最新の実況は欠測ですが"),
        (LONG + "島田,2026/8/2 10:20,3.5", "より後です"),
    ],
)
def test_a_table_that_would_understate_or_misdate_the_bulletin_is_asked_about(desk, content, question):
    result = draft(desk, content)
    assert result.status == 1
    assert question in result.err
