"""Writes the exercise: a made-up flood, drafted and issued as an editor would. `make exercise` runs this."""

import math
import shutil
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from site_builder.drafting.draft_file import FloodwaterDraft, ReportedFlooding
from site_builder.drafting.issuing import prepare, store
from site_builder.drafting.levels_file import Values
from site_builder.drafting.new_draft import Request, make_draft
from site_builder.drafting.river_office import open_office
from site_builder.flood.clock import JST
from site_builder.showcase.exercise_shelters import write_shelters
from site_builder.showcase.exercise_warnings import warning_files
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.gauges import READINGS_FOLDER
from site_builder.sources.rivers.reading import RIVERS_FOLDER
from site_builder.sources.telegram import BULLETINS_FOLDER

EXERCISE_FOLDER = f"{BULLETINS_FOLDER}/exercise"
_ZERO = datetime(2026, 7, 7, 15, tzinfo=JST)  # Times below are hours from here.
_LAST_MONTH = -15 * 24


class Wave(NamedTuple):
    base: float
    crest: float
    at: float
    width: float

    def value(self, hour: float, error: float = 0) -> float:
        # A river falls more slowly than it rises.
        distance = (hour - self.at) / (self.width * (1.5 if hour > self.at else 1))
        return self.base + (self.crest - self.base) * (1 + error) * math.exp(-(distance**2) / 2)


class Script(NamedTuple):
    stations: dict[str, Wave]
    bulletins: tuple[float, ...]
    rain: Wave
    gauges: dict[str, Wave]
    rain_gauge: str


_SCRIPTS = {
    "870707000100": Script(
        {"新橋": Wave(1.3, 4.5, 2.5, 5), "漆尾": Wave(1.1, 4.55, 0.5, 4.5), "堀": Wave(0.9, 3.7, -2, 4.5)},
        (-5, -3.5, -1, -0.5, 0),
        Wave(0, 42, -3, 3),
        {},
        "真尾",
    ),
    "880804000100": Script(
        {"伊野": Wave(2.2, 9.3, 2, 7.5)},
        (-5, -2, 0),
        Wave(0, 48, -3, 4),
        {"加田上流": Wave(1.0, 6.1, 1, 6), "新八田": Wave(1.6, 7.4, 2.5, 6), "中島": Wave(1.2, 6.3, 3, 6)},
        "佐川",
    ),
    "880805000100": Script(
        dict.fromkeys(("深渕（無堤）", "深渕（有堤）"), Wave(1.2, 4.15, 2, 5)),
        (-1.5, 0),
        Wave(0, 30, -2, 3.5),
        {},
        "佐敷",
    ),
    "870708000100": Script(
        {"小川津": Wave(1.4, 4.7, 2, 5), "両国橋": Wave(1.5, 3.8, 3, 5)}, (-0.5,), Wave(0, 22, -2, 3), {}, "津田"
    ),
    "350019000100": Script(
        {"島田": Wave(0.9, 3.9, _LAST_MONTH, 4)},
        tuple(_LAST_MONTH + hour for hour in (-3, -2, 4, 7)),
        Wave(0, 28, _LAST_MONTH - 3, 3),
        {"土手": Wave(0.8, 1.5, 1, 6), "下林": Wave(0.6, 1.2, 2, 6)},
        "",
    ),
}
_BREACH = ReportedFlooding(
    station="漆尾", place="山口市徳地の訓練想定地点（右岸）", cause="越水", districts=("山口市訓練想定地区",)
)
_FLOODWATER = (
    FloodwaterDraft(
        place="訓練想定地点Ａ",
        arrives=_ZERO + timedelta(hours=1),
        depth_from=0.5,
        depth_below=1,
        deepest=_ZERO + timedelta(hours=2),
    ),
    FloodwaterDraft(
        place="訓練想定地点Ｂ",
        arrives=_ZERO + timedelta(hours=2),
        depth_from=2,
        depth_below=5,
        deepest=_ZERO + timedelta(hours=4),
    ),
)


def _time(hour: float) -> datetime:
    return _ZERO + timedelta(hours=hour)


def _levels(script: Script, hour: float) -> dict[str, Values]:
    """Each forecast errs a little, and more further ahead, so that the explorer has something to compare."""
    error = 0.012 * math.sin(hour * 2.2 + 4)
    return {
        name: [(_time(hour + ahead), round(wave.value(hour + ahead, error * ahead), 2)) for ahead in range(7)]
        for name, wave in script.stations.items()
    }


def _request(area: str, script: Script, hour: float) -> Request:
    def total(start: float, hours: int) -> float:
        return round(sum(script.rain.value(start + step) for step in range(1, hours + 1)) * 0.8)

    now = round(script.rain.value(hour))
    flooded = area == "870707000100" and hour >= -0.5
    return Request(
        rain={12: total(hour - 12, 12)},
        rain_ahead={3: total(hour, 3)},
        rain_text=f"多いところで1時間に{now}ミリの雨が降っています。" if now else "現在、雨はやんでいます。",
        flooding=[_BREACH] if flooded else [],
        floodwater=_FLOODWATER if flooded and hour == 0 else (),
    )


def _readings() -> str:
    """A day of ten-minute readings, with a column for each gauge."""
    columns: dict[str, tuple[Wave, bool]] = {}
    for script in _SCRIPTS.values():
        columns |= {f"{name} 水位": (wave, False) for name, wave in (script.stations | script.gauges).items()}
        columns |= {f"{script.rain_gauge} 60分雨量": (script.rain, True)} if script.rain_gauge else {}
    columns["島田 水位"] = Wave(0.9, 1.7, 1.5, 6), False
    lines = ["出典,訓練用の架空の値", ",".join(("日時", *columns))]
    for step in range(-24 * 6, 3):
        cells = (f"{wave.value(step / 6):.{0 if rain else 2}f}" for wave, rain in columns.values())
        lines.append(",".join((f"{_ZERO + timedelta(minutes=10 * step):%Y-%m-%d %H:%M}", *cells)))
    return "\n".join(lines) + "\n"


def write_exercise(site: Path) -> None:
    """Replace the site's exercise telegrams, readings and shelters."""
    with tempfile.TemporaryDirectory() as scratch:
        desk = Path(scratch)
        shutil.copy(site / SETTINGS_FILE, desk)
        shutil.copytree(site / RIVERS_FOLDER, desk / RIVERS_FOLDER)
        for area, script in _SCRIPTS.items():
            for hour in script.bulletins:
                now = _time(hour) + timedelta(minutes=10)
                draft, _ = make_draft(open_office(desk, area), _levels(script, hour), _request(area, script, hour), now)
                store(prepare(desk, draft, now), EXERCISE_FOLDER)
        shutil.rmtree(site / EXERCISE_FOLDER, ignore_errors=True)
        shutil.copytree(desk / EXERCISE_FOLDER, site / EXERCISE_FOLDER)
    for name, data in warning_files(_ZERO).items():
        (site / EXERCISE_FOLDER / name).write_bytes(data)
    (site / READINGS_FOLDER).mkdir(parents=True, exist_ok=True)
    (site / READINGS_FOLDER / "exercise.csv").write_bytes(_readings().encode())
    write_shelters(site)


if __name__ == "__main__":
    write_exercise(Path(sys.argv[1]))
