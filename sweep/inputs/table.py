"""One column of a delimited text file with ISO time stamps. Anything doubtful is refused, never guessed."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np

from sweep.errors import InputError, near_miss
from sweep.inputs.series import Series
from sweep.inputs.text import read_text

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_HEADER_WITHIN = 100
_THOUSANDS_OR_DECIMAL = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class _Header:
    line: int
    separator: str
    names: list[str]

    def position(self, path: Path, name: str) -> int:
        found = [k for k, other in enumerate(self.names) if other == name]
        found = found or [k for k, other in enumerate(self.names) if other.casefold() == name.casefold()]
        if not found:
            raise InputError(f"{path}, line {self.line}: no column '{name}'. {near_miss(name, self.names)}")
        if len(found) > 1:
            raise InputError(f"{path}, line {self.line}: {len(found)} columns are called '{name}'. Rename one.")
        return found[0]


def read_column(path: Path, column: str, time_column: str | None, decimal: str | None) -> Series:
    lines = read_text(path).split("\n")
    try:
        header = _find_header(path, lines, column)
        value_at = header.position(path, column)
        rows = list(_data_rows(path, lines, header))
    except csv.Error as error:
        raise InputError(f"{path}: cannot be split into columns ({error}). Save it as CSV.") from None
    if len(rows) < 2:
        raise InputError(f"{path}: has fewer than two rows below the header on line {header.line}. Add the data.")
    if time_column:
        time_at = header.position(path, time_column)
    else:
        time_at = next((k for k, cell in enumerate(rows[0][1]) if _is_time(cell)), 0)
    start, step_s = _regular_times(path, [(line, cells[time_at]) for line, cells in rows])
    values = _numbers(path, column, [(line, cells[value_at]) for line, cells in rows], decimal)
    origin = (
        f"{path} (column '{header.names[value_at]}', times from '{header.names[time_at]}', "
        f"{_SEPARATORS[header.separator]}-separated, header on line {header.line})"
    )
    return Series(np.array(values), step_s, origin, start)


def _find_header(path: Path, lines: list[str], column: str) -> _Header:
    """The first line that names the column or, for the error message, the last one before the data."""
    best = None
    for number, line in enumerate(lines[:_HEADER_WITHIN], start=1):
        splits = [
            _Header(
                number,
                mark,
                [cell.strip() for cell in next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])],
            )
            for mark in _SEPARATORS
        ]
        for header in splits:
            if len(header.names) > 1 and column.casefold() in map(str.casefold, header.names):
                return header
        widest = max(splits, key=lambda header: len(header.names))
        if any(map(_is_time, widest.names)):
            break
        if len(widest.names) > 1:
            best = widest
    if best is None:
        raise InputError(f"{path}: no header names a time column and '{column}'. Add a line such as: time,{column}")
    return best


def _data_rows(path: Path, lines: list[str], header: _Header) -> Iterator[tuple[int, list[str]]]:
    width = len(header.names)
    reader = csv.reader(islice(lines, header.line, None), delimiter=header.separator, skipinitialspace=True)
    for row in reader:
        cells, line = [cell.strip() for cell in row], header.line + reader.line_num
        if any(cells[width:]):
            raise InputError(
                f"{path}, line {line}: has {len(cells)} fields but the header has {width}. "
                "Remove any separator from inside its numbers."
            )
        if any(cells):
            yield line, cells + [""] * (width - len(cells))


def _is_time(text: str) -> bool:
    return re.match(r"\d{4}-\d\d-\d\d", text) is not None


def _regular_times(path: Path, cells: list[tuple[int, str]]) -> tuple[datetime, int]:
    """The first time and the step. Times are taken as the clock shows them, whatever their offset."""
    times = []
    for line, text in cells:
        try:
            times.append(datetime.fromisoformat(text if _is_time(text) else "").replace(tzinfo=None))
        except ValueError:
            raise InputError(
                f"{path}, line {line}: '{text}' is not a time such as 2016-01-15 13:00. Write times in that "
                "form, remove rows that are not data, or name the right column with `time_column`."
            ) from None
    step = times[1] - times[0]
    for k in range(1, len(times)):
        if times[k] - times[k - 1] != step or step.total_seconds() < 1 or step.microseconds:
            raise InputError(
                f"{path}, line {cells[k][0]}: {times[k]} follows {times[k - 1]}. Times must rise in equal "
                "steps of whole seconds: sort the rows, fill gaps and take out clock changes."
            )
    return times[0], int(step.total_seconds())


def _numbers(path: Path, column: str, cells: list[tuple[int, str]], decimal: str | None) -> list[float]:
    dotted = [(line, text) for line, text in cells if "." in text]
    doubtful = dotted and all(_THOUSANDS_OR_DECIMAL.fullmatch(text) for _, text in dotted)
    if decimal is None and doubtful:
        raise InputError(
            f"{path}, line {dotted[0][0]}: the point in '{dotted[0][1]}' may mark decimals or thousands. "
            "Set `decimal: '.'` if it marks decimals, or else remove it."
        )
    values = []
    for line, text in cells:
        try:
            value = float(text.translate({ord(","): ".", ord("."): "?"}) if decimal == "," else text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            fix = "Set `decimal: ','` if its comma marks decimals" if "," in text else "Put a plain number there"
            raise InputError(f"{path}, line {line}: '{text}' in column '{column}' is not a number. {fix}.")
        values.append(value)
    return values
