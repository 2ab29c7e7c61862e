"""The results table as one file, in which a study's words can never act as spreadsheet formulas."""

import csv
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from sweep.errors import InputError
from sweep.store.files import atomically
from sweep.store.results import Results

_MOST_SHEET_ROWS = 1_048_575


def write_table(results: Results, path: Path) -> None:
    """Write a folder's cases to one file, in the format that the file's name ends in."""
    write = {".csv": _write_csv, ".xlsx": _write_xlsx, ".parquet": pq.write_table}.get(path.suffix.lower())
    if write is None:
        raise InputError(f"{path}: the format is taken from the name. End it in .csv, .xlsx or .parquet.")
    results.check_is_outside(path)
    table = results.table()
    if write is _write_xlsx and len(table) > _MOST_SHEET_ROWS:
        raise InputError(f"{path}: {len(table):,} rows do not fit in a worksheet. Export to .csv or .parquet.")
    with atomically(path) as partial:
        write(table, partial)


def _rows(table: pa.Table) -> list[Any]:
    return [table.column_names, *zip(*table.to_pydict().values(), strict=True)]


def flat_row(answer: Mapping[str, Any]) -> dict[str, Any]:
    """An answer's fields as cells: a mapping gives a column for each entry, and an interval one for each end."""
    row: dict[str, Any] = {}
    for name, value in answer.items():
        if name.endswith("interval"):
            row |= {name.removesuffix("interval") + end: value and value[k] for k, end in enumerate(("low", "high"))}
        elif isinstance(value, dict) and not name.endswith("value"):
            row |= value
        else:
            row[name] = "; ".join(value) if name in ("changes", "breaks") else value
    return {name: json.dumps(cell) if isinstance(cell, list | dict) else cell for name, cell in row.items()}


def write_rows(rows: list[dict[str, Any]], path: Path) -> None:
    """Write rows as CSV, with a column for every key that any row has."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    with atomically(path) as partial:
        _write_lines([names, *([row.get(name) for name in names] for row in rows)], partial)


def _write_csv(table: pa.Table, path: Path) -> None:
    _write_lines(_rows(table), path)


def _write_lines(lines: Iterable[Iterable[Any]], path: Path) -> None:
    def inert(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value

    # The byte-order mark is what makes Excel read UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(inert, line) for line in lines)


def _write_xlsx(table: pa.Table, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("cases")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"
        return text

    for row in _rows(table):
        sheet.append([cell(value) for value in row])
    book.save(path)
