"""Which format a file is in, judged by its content, and the readers for those that are not plain text."""

import io
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from models.arrays import Ints
from sweep.errors import InputError, near_miss
from sweep.inputs.files.delimited import text_table
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.files.table import MOST_ROWS, SAMPLE_ROWS, Layout, Rows, Table, layouts
from sweep.inputs.text import read_bytes, read_text

MOST_FILE_MB = 4000
_EPW = {
    "temp_air": ("degC", 99.9),
    "wind_speed": ("m/s", 999),
    "ghi": ("W/m2", 9999),
    "dni": ("W/m2", 9999),
    "dhi": ("W/m2", 9999),
}
"""The unit of each column of an EPW file, and its code for a missing value."""
_WEATHER_NAMES = {
    **dict.fromkeys(("Dry-bulb (C)", "Dry Bulb Temperature", "Temperature", "T2m"), "temp_air"),
    **dict.fromkeys(("Wspd (m/s)", "WS10m"), "wind_speed"),
    **dict.fromkeys(("GHI (W/m^2)", "Global Horizontal Radiation", "G(h)"), "ghi"),
}
"""The weather formats' own names for pvlib's columns."""


def open_table(path: Path, spec: FileSpec) -> Table:
    head = read_bytes(path, MOST_FILE_MB, first=8)
    if head.startswith(b"PAR1"):
        return _parquet(path)
    if head.startswith(b"PK\x03\x04"):
        return _xlsx(path, spec)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    text = read_text(path, MOST_FILE_MB, spec.encoding)
    if text.startswith("LOCATION,"):
        return _weather(path, text, "EPW")
    if text[:400].partition("\n")[2].startswith("Date (MM/DD/YYYY),Time (HH:MM),ETR"):
        return _weather(path, text, "TMY3")
    return text_table(path, text, spec)


def _typed_table(
    path: Path, form: str, data: pa.Table, first_line: int, units: Mapping[str, str], preamble: Rows = ()
) -> Table:
    def as_text(column: pa.ChunkedArray) -> pa.Array:
        if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
            return pa.array([""] * len(column), pa.large_string())
        return pc.utf8_trim_whitespace(column.cast(pa.large_string()).fill_null("").combine_chunks())

    def read(columns: list[int]) -> tuple[Ints, list[pa.Array]]:
        return first_line + np.arange(len(data)), [as_text(data.column(k)) for k in columns]

    sample = list(zip(*(as_text(column[:SAMPLE_ROWS]).to_pylist() for column in data.columns), strict=True))
    stated = {k: units[name] for k, name in enumerate(data.column_names) if name in units}
    numeric = any(pa.types.is_floating(kind) for kind in data.schema.types)
    return Table(path, form, data.column_names, sample, read, stated, preamble, decimal="." if numeric else None)


def _parquet(path: Path) -> Table:
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path) as file:
            if (rows := file.metadata.num_rows) > MOST_ROWS:
                raise InputError(f"{path}: {rows:,} rows are over the limit of {MOST_ROWS:,}. Cut it down.")
            return _typed_table(path, "Parquet", file.read(), 1, {})
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path}: is not a readable Parquet file ({error}). Export it again.") from None


def _weather(path: Path, text: str, form: str) -> Table:
    """The table in an EPW or TMY3 weather file.

    Both formats label each hour by its end, in standard time. pvlib moves EPW's labels to the start.
    """
    from pvlib import iotools

    try:
        if form == "EPW":
            frame, place = iotools.read_epw(io.StringIO(text))
            frame = frame.assign(**{name: frame[name].mask(frame[name] == code) for name, (_, code) in _EPW.items()})
            times = frame.index
        else:
            frame, place = iotools.read_tmy3(io.StringIO(text), coerce_year=2001, map_variables=True)
            times = frame.index - timedelta(hours=1)
        typical = len(frame) == 8760
        stamps = times.strftime("%Y-%m-%d %H:%M%z")
        columns = {"time": list(stamps)} | {name: frame[name].to_numpy(float) for name in _EPW}
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise InputError(f"{path}: is not a whole {form} file ({error}). Download it again.") from None
    where = [["latitude", str(place["latitude"])], ["longitude", str(place["longitude"])]]
    units = {name: unit for name, (unit, _) in _EPW.items()}
    table = _typed_table(path, f"{form} through pvlib", pa.table(columns), 9 if form == "EPW" else 3, units, where)
    return replace(table, typical=typical, aliases=_WEATHER_NAMES)


def _xlsx(path: Path, spec: FileSpec) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_FILE_MB * 10**6:
                raise InputError(f"{path}: unpacks to more than the limit of {MOST_FILE_MB:,} MB. Cut it down.")
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            titles = [sheet.title for sheet in book.worksheets]
            if spec.sheet is not None and spec.sheet not in titles:
                raise InputError(f"{path}: no sheet '{spec.sheet}'. {near_miss(spec.sheet, titles)}")
            title, layout = _choose_sheet(
                path, {name: _rows(book[name], SAMPLE_ROWS) for name in titles if spec.sheet in (None, name)}, spec
            )
            cells = _cells(book[title], None)[layout.first :]
    except InputError:
        raise
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as error:
        raise InputError(
            f"{path}: is not a readable xlsx file ({error}). Save it again as .xlsx, or unpack it."
        ) from None

    def read(columns: list[int]) -> tuple[Ints, list[pa.Array]]:
        texts = [[_text(row[k]) if k < len(row) else "" for row in cells] for k in columns]
        return layout.first + 1 + np.arange(len(cells)), [pa.array(text, pa.large_string()) for text in texts]

    numeric = any(isinstance(cell, float) for row in cells[:SAMPLE_ROWS] for cell in row)
    return layout.table(path, f"sheet '{title}'", read, decimal="." if numeric else None)


def _choose_sheet(path: Path, samples: dict[str, Rows], spec: FileSpec) -> tuple[str, Layout]:
    best = {
        title: max(found, key=lambda layout: layout.merit(spec.column))
        for title, rows in samples.items()
        if (found := [layout for layout in layouts(rows, spec.column) if layout.length > 1])
    }
    if not best:
        raise InputError(f"{path}: no sheet has rows of numbers. If they are formulas, open and save it in Excel.")
    titles = [title for title, layout in best.items() if layout.merit(spec.column)[0]] or list(best)
    if len(titles) > 1:
        raise InputError(f"{path}: the data could be on any of the sheets {', '.join(titles)}. Name one with `sheet`.")
    return titles[0], best[titles[0]]


def _cells(sheet: Any, most: int | None) -> list[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the data short.
    return list(sheet.iter_rows(max_row=most, values_only=True))


def _rows(sheet: Any, most: int) -> Rows:
    return [[_text(cell) for cell in row] for row in _cells(sheet, most)]


def _text(cell: Any) -> str:
    if isinstance(cell, datetime) and cell.year > 1900:
        return cell.isoformat(" ")
    if isinstance(cell, datetime | timedelta):  # A time of 24:00 is stored as one whole day.
        seconds = round((cell - datetime(1899, 12, 31) if isinstance(cell, datetime) else cell).total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    return cell.isoformat() if isinstance(cell, time) else "" if cell is None else str(cell).strip()
