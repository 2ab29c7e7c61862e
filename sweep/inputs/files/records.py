"""A table's rows of data, as times and numbers in the order in which they were written."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from models.arrays import Flags, Floats, Ints
from sweep.errors import InputError, near_miss
from sweep.inputs import units
from sweep.inputs.files.cells import day_slots, is_number
from sweep.inputs.files.numbers import Marks, matching, parse_numbers
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.files.stamps import Stamps, find_time_columns, looks_timed, read_stamps
from sweep.inputs.files.table import MOST_ROWS, Table, matches

_TOTAL = r"(?i)^\W*(sub|grand )?(total|sum|average|mean|min|max|gesamt|somme)"


@dataclass(frozen=True)
class Records:
    """One file's rows of data, as times and numbers in the order in which they were written."""

    table: Table
    how: str
    """Which columns were used, in words."""
    unit: str | None
    """The values' unit, as the file states it."""
    lines: Ints
    values: Floats
    stamps: Stamps | None
    notes: list[str]

    def place(self, k: int) -> str:
        return f"{self.table.path}, line {self.lines[k]}"


def read_records(table: Table, spec: FileSpec) -> Records:
    slots = range(0) if spec.column and matches(table.names, spec.column) else day_slots(table.names)
    chosen = list(slots) or ([table.position(spec.column)] if spec.column else [])
    times = find_time_columns(table, spec, set(chosen))
    roles = times.roles if times else {}
    chosen = chosen or [_only_values(table, set(roles.values()))]
    filters = [table.position(name) for name, _ in spec.where]
    wanted = list(dict.fromkeys([*chosen, *roles.values(), *filters, *([] if times else [0])]))
    lines, columns = table.read(wanted)
    cells = dict(zip(wanted, columns, strict=True))
    if len(lines) * len(chosen) > MOST_ROWS:
        raise InputError(f"{table.path}: has more than the limit of {MOST_ROWS:,} values. Cut it down.")

    is_data = (
        looks_timed(times, {role: cells[k] for role, k in roles.items()}) if times else _untimed_rows(cells, chosen[0])
    )
    notes = _skipped(lines, is_data, cells)
    for k, (name, pattern) in zip(filters, spec.where, strict=True):
        is_data = _filtered(table, is_data, cells[k], name, pattern)
    if is_data.sum() * len(chosen) < 2:
        raise InputError(
            f"{table.path} ({table.form}): has fewer than two rows of data. Check that it is the right file."
        )
    if not is_data.all():
        lines, cells = lines[is_data], {k: column.filter(is_data) for k, column in cells.items()}

    def place(row: int) -> str:
        return f"{table.path}, line {lines[row % len(lines)]}"

    stamps = read_stamps(times, {role: cells[k] for role, k in roles.items()}, spec, place) if times else None
    marks = Marks(spec.decimal or table.decimal, _decimal_elsewhere(table), table.comma_separated)
    values = parse_numbers(pa.concat_arrays([cells[k] for k in chosen]), marks, place)
    if np.isnan(values).all():
        raise InputError(f"{table.path}: column '{table.names[chosen[0]]}' has no numbers. Name another with `column`.")
    timed = f"times from '{times.heading}'" if times else "no times"
    if slots:
        values, lines = values.reshape(len(slots), -1).T.ravel(), np.repeat(lines, len(slots))
        return Records(
            table, f"one day a row, {timed}", None, lines, values, stamps and _by_slot(stamps, len(slots)), notes
        )
    return Records(
        table, f"column '{table.names[chosen[0]]}', {timed}", _unit(table, chosen[0]), lines, values, stamps, notes
    )


def _only_values(table: Table, taken: set[int]) -> int:
    """The one column of numbers that is neither the time nor a count of the rows."""

    numeric = [k for k in range(len(table.names)) if k not in taken and any(is_number(row[k]) for row in table.sample)]
    numeric = numeric or [k for k in range(len(table.names)) if k not in taken]
    options = numeric if len(numeric) == 1 else [k for k in numeric if not table.counts_rows(k)]
    if len(options) != 1:
        hint = (
            " If the commas mark decimals, set `decimal: ','`."
            if table.names == ["1", "2"] and table.comma_separated
            else ""
        )
        names = ", ".join(f"'{table.names[k]}'" for k in options or numeric) or "none found"
        raise InputError(f"{table.path} ({table.form}): name the column of values with `column`: {names}.{hint}")
    return options[0]


def _unit(table: Table, column: int) -> str | None:
    """A column's unit, from its header or from another column that gives every row the same unit."""
    for k, name in enumerate(table.names):
        given = {units.named(row[k]) for row in table.sample}
        if (
            re.fullmatch(r"units?|uom|unit of measure|eenheid|einheit|unit[ée]", name, re.IGNORECASE)
            and len(given) == 1
        ):
            return table.unit(column) or given.pop()
    return table.unit(column)


def _decimal_elsewhere(table: Table) -> str | None:
    """The mark that the other columns can only be using for decimals."""
    found = {
        match[1]
        for row in table.sample
        for cell in row
        if (match := re.fullmatch(r"-?(?:0|\d+(?=[.,](?!\d{3}$)))([.,])\d+", cell))
    }
    return found.pop() if len(found) == 1 else None


def _untimed_rows(cells: dict[int, pa.Array], column: int) -> Flags:
    """Which rows are data in a file with no times: all from the first number to the last, blank ones too."""
    rows = ~matching(cells[0], _TOTAL) & ~matching(cells[0], r"^#[^A-Z]")
    numeric = np.flatnonzero(rows & matching(cells[column], "^[-+\u2212.,\\d '\u00a0\u202feE]*\\d[.,]?$"))
    rows[: numeric[0] if len(numeric) else 0] = False
    rows[numeric[-1] + 1 if len(numeric) else 0 :] = False
    return rows


def _skipped(lines: Ints, is_data: Flags, cells: dict[int, pa.Array]) -> list[str]:
    others = np.flatnonzero(~is_data)
    filled = np.any(
        [pc.not_equal(column.take(others), "").to_numpy(zero_copy_only=False) for column in cells.values()], axis=0
    )
    if not filled.any():
        return []
    return [f"Rows left out as not data: {filled.sum():,}, from line {lines[others[filled][0]]}."]


def _filtered(table: Table, rows: Flags, cells: pa.Array, name: str, pattern: str) -> Flags:
    wanted = "(?i)^" + ".*".join(re.sub(r"([^\w\s])", r"\\\1", part) for part in pattern.split("*")) + "$"
    kept = rows & matching(cells, wanted)
    if not kept.any():
        present = cells.filter(rows).unique()[:12].to_pylist()
        raise InputError(f"{table.path}: no row has '{pattern}' in column '{name}'. {near_miss(pattern, present)}")
    return kept


def _by_slot(stamps: Stamps, slots: int) -> Stamps:
    """The times of a table that has one day a row.

    However a day's columns are labelled, the first begins at midnight.
    """
    clock_s = np.tile(86_400 / slots * np.arange(slots), len(stamps.day))
    return replace(
        stamps,
        day=np.repeat(stamps.day, slots),
        clock_s=clock_s,
        offset_s=np.repeat(stamps.offset_s, slots),
        label="start",
    )


def register_hint(table: Table) -> str:
    """A `where` that would pick one of several registers, from a column with a few different words in it."""
    for k, name in enumerate(table.names):
        words = list(dict.fromkeys(row[k] for row in table.sample))
        if (
            1 < len(words) <= 8
            and table.sample[0][k] != table.sample[1][k]
            and (k == 0 or not is_number(words[0]) or len(words) < 5)
        ):
            return (
                f"If it holds several registers, pick one, as in `where: {{{name}: {words[0]}}}`; "
                f"it has {', '.join(words)}."
            )
    return "If it holds several registers, pick one with `where`."
