"""The three ways to give levels: a grid, pasted cells, and a file. All end as a table for `parse_levels`."""

import csv
import io
from collections.abc import Mapping
from datetime import datetime, timedelta
from enum import StrEnum

from site_builder.drafting.draft_file import MOST_POINTS
from site_builder.drafting.levels_file import Levels, SheetNeeded, Values, parse_levels
from site_builder.findings import InputError
from site_builder.flood.levels import Unit
from site_builder.flood.river import River, Station
from site_builder.messages import JAPANESE, translate
from site_builder.pages.engine.language import amount
from site_builder.pages.exports.excel_csv import csv_file, inert
from site_builder.sources.gauges.cells import to_value
from site_builder.sources.typed_times import read_ahead, read_typed
from site_builder.web.desk.submission import Form, Refused, time_text

FORECAST_HOURS = 6
_GAP = "欠測"


class LevelsSource(StrEnum):
    GRID = "grid"
    PASTED = "pasted"
    FILE = "table"


def source_of(form: Form) -> LevelsSource:
    return next((source for source in LevelsSource if source == form.line("source")), LevelsSource.GRID)


def row_count(form: Form) -> int:
    return form.count("rows", FORECAST_HOURS + 1, MOST_POINTS)


def unit_of(station: Station) -> str:
    return "m" if station.unit is Unit.METRES else "m³/s"


def _usual_times(now: datetime) -> list[datetime]:
    """Gauges report every ten minutes."""
    observed_at = now.replace(minute=now.minute // 10 * 10, second=0, microsecond=0)
    return [observed_at + timedelta(hours=hours) for hours in range(FORECAST_HOURS + 1)]


def blank_grid(now: datetime) -> dict[str, str]:
    return {f"time_{row}": f"{time:%H:%M}" for row, time in enumerate(_usual_times(now))}


def filled_grid(river: River, levels: Mapping[str, Values]) -> dict[str, str]:
    times = sorted({time for values in levels.values() for time, _ in values})
    fields = {f"time_{row}": time_text(time) for row, time in enumerate(times)}
    for column, station in enumerate(river.stations):
        for time, value in levels.get(station.name, ()):
            fields[f"level_{times.index(time)}_{column}"] = _GAP if value is None else amount(value, station.unit)
    return fields | {"rows": str(len(times))}


def fits_the_grid(levels: Mapping[str, Values]) -> bool:
    """The grid has one row for the observation, so every station must have been read at one time."""
    return len({values[0][0] for values in levels.values()}) == 1


def as_pasted(levels: Mapping[str, Values]) -> str:
    lines = ["観測所\t時刻\t値"]
    for name, values in levels.items():
        lines += [f"{name}\t{time:%Y-%m-%d %H:%M}\t{_GAP if value is None else value}" for time, value in values]
    return "\n".join(lines)


def template(river: River, now: datetime) -> bytes:
    """A blank table of levels for Excel, which opens it on a double click."""
    heading = ["区分", "日時"]
    for station in river.stations:
        heading.append(inert(f"{station.name} {'水位(m)' if station.unit is Unit.METRES else '流量(m3/s)'}"))
    rows = [heading]
    for row, time in enumerate(_usual_times(now)):
        rows.append(["予測" if row else "実況", f"{time:%Y/%m/%d %H:%M}", *[""] * len(river.stations)])
    return csv_file(rows)


def is_blank(form: Form) -> bool:
    """Whether the grid is chosen, and has no value in it."""
    return source_of(form) is LevelsSource.GRID and not any(
        form.line(name) for name in form.values if name.startswith("level_")
    )


def read(form: Form, river: River, now: datetime) -> Levels:
    source = source_of(form)
    content: bytes | str
    if source is LevelsSource.GRID:
        name, content = "入力した表", _grid_as_table(form, river, now)
    elif source is LevelsSource.PASTED and form.line(source):
        name, content = "貼り付けた表", form.text(source)
    elif source is LevelsSource.FILE and (upload := form.upload(source)):
        name, content = upload.name, upload.data
    else:
        raise Refused(
            "表を貼り付けてください。" if source is LevelsSource.PASTED else "ファイルを選んでください。", source
        )
    try:
        levels = parse_levels(content, name, river, now, form.line("sheet") if source is LevelsSource.FILE else "")
    except SheetNeeded as error:
        advice = f"「シートの名前」に、次のどれかを入力してください：{'、'.join(error.sheets)}"
        raise Refused(f"{name}：{translate(error.cause, JAPANESE)}。{advice}", "sheet") from None
    except InputError as error:
        # The lines of the table that is made from the grid mean nothing to the editor.
        line = f"の{error.finding.line}行目" if error.finding.line and source is not LevelsSource.GRID else ""
        raise Refused(f"{name}{line}：{translate(error.finding.message, JAPANESE)}", source) from None
    if source is not LevelsSource.GRID and all(
        value is None for values in levels.values.values() for _, value in values
    ):
        raise Refused(f"{name}には、値が1つもありません。Excelで上書き保存したか、確かめてください。", source)
    return levels


def _grid_as_table(form: Form, river: River, now: datetime) -> str:
    rows: list[tuple[datetime, list[str]]] = []
    has_dates = False
    for row in range(row_count(form)):
        cells = [_cell(form, row, column, station) for column, station in enumerate(river.stations)]
        if not any(cells):
            continue
        field, label = f"time_{row}", f"予測{row}の時刻" if row else "観測の時刻"
        ahead = read_ahead(form.line(field))
        if ahead and rows:
            time: datetime | None = rows[0][0] + ahead
        elif ahead == timedelta() and not rows:
            time = _usual_times(now)[0]
        else:
            time = form.time(field, label, rows[-1][0] if rows else now)
        if time is None:
            raise Refused(f"{label}を入力してください。", field)
        if rows and time <= rows[-1][0]:
            raise Refused(f"{label}は、上の行より後にしてください。", field)
        typed = read_typed(form.line(field))
        has_dates |= bool(typed and typed.has_date)
        rows.append((time, cells))
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(("station", "time", "value"))
    # Times that were typed with no date stay so, since `questions` doubts those more.
    pattern = "%Y-%m-%d %H:%M" if has_dates else "%H:%M"
    for column, station in enumerate(river.stations):
        for time, cells in rows:
            if cells[column]:
                writer.writerow((station.name, time.strftime(pattern), cells[column]))
    return table.getvalue()


def _cell(form: Form, row: int, column: int, station: Station) -> str:
    field = f"level_{row}_{column}"
    text = form.line(field)
    if not text and row == 0:
        advice = f"値がないときは「{_GAP}」と入力します。"
        if form.line("flooding_place_0"):
            advice += "氾濫の通報だけを急いで発表するときは、水位をすべて空欄にします。"
        raise Refused(f"{station.name}の観測値を入力してください。{advice}", field)
    try:
        to_value(text)
    except ValueError:
        raise Refused(f"{station.name}の「{text[:20]}」は数値として読めません。例：3.45、{_GAP}", field) from None
    return text
