"""Records as a series with one step, in which whatever is missing is NaN."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from models.arrays import Flags, Floats, Ints
from sweep.errors import InputError
from sweep.inputs.files.clock import infer_offsets, offsets_in, shown
from sweep.inputs.files.records import Records, register_hint
from sweep.inputs.files.spec import FileSpec, zone
from sweep.inputs.files.stamps import Stamps
from sweep.inputs.files.table import MOST_ROWS
from sweep.inputs.series import SECONDS_A_DAY, TYPICAL_START_S, Clock, Series

_USUAL_STEPS_S = np.array(
    [step for step in range(1, 43_201) if SECONDS_A_DAY % step == 0 and (60 % step == 0 or step % 60 == 0)]
)
_LONGEST_STEP_S = 12 * 3600
_RUN_OF_ANOTHER_STEP = 8


def without_times(values: Floats, spec: FileSpec, origin: str) -> Series:
    """A series from values with no times: a year or, given a step, whole days that repeat or begin at `start`."""
    count, notes = len(values), []
    present = values[~np.isnan(values)]
    if not _step_by_count(count) and _step_by_count(len(present)) and not spec.step_min:
        values, count, notes = present, len(present), ["Blank rows were left out, as the others make up the period."]
    step_s = round(60 * spec.step_min) if spec.step_min else _step_by_count(count)
    if not step_s:
        raise InputError(f"{origin}: {count:,} values with no times are not a day or a year of them. Set `step_min`.")
    if spec.start:
        return Series(
            values,
            step_s,
            origin,
            int(datetime.fromisoformat(spec.start).replace(tzinfo=UTC).timestamp()),
            notes=tuple(notes),
        )
    if count * step_s % SECONDS_A_DAY:
        raise InputError(
            f"{origin}: {count:,} values of {step_s / 60:g} minutes are not whole days. "
            "Correct `step_min`, or set `start`."
        )
    if count * step_s == 366 * SECONDS_A_DAY:
        values = np.delete(values, slice(59 * SECONDS_A_DAY // step_s, 60 * SECONDS_A_DAY // step_s))
        notes.append("29 February was left out, to make a typical year.")
    return Series(values, step_s, origin, notes=tuple(notes))


def _step_by_count(count: int) -> int | None:
    if count in (1, 24):
        return SECONDS_A_DAY // count
    steps_s = [days * SECONDS_A_DAY // count for days in (365, 366) if days * SECONDS_A_DAY % count == 0]
    return next((step_s for step_s in steps_s if step_s in _USUAL_STEPS_S and step_s <= 3600), None)


def with_times(files: list[Records], stamps: list[Stamps], spec: FileSpec, origin: str, *, amounts: bool) -> Series:
    """A regular series from rows that have times.

    `amounts` are energy in each interval, which add up where power would be averaged.
    """
    notes = [note for one in stamps for note in one.notes]
    starts = np.cumsum([0, *(len(records.values) for records in files)])
    rows = np.concatenate([first + _oldest_first(one) for first, one in zip(starts, stamps, strict=False)])
    day, clock_s, offset_s = (
        np.concatenate([getattr(one, name) for one in stamps]) for name in ("day", "clock_s", "offset_s")
    )
    typical = spec.typical or files[0].table.typical or stamps[0].yearless or _years_are_mixed(day[rows])
    if typical:
        day, leap = _in_typical_year(day)
        rows = rows[~leap[rows]]
        notes += ["29 February was left out, to make a typical year."] if leap.any() else []
    values = np.concatenate([records.values for records in files])[rows]
    wall_s, offset_s = (day * SECONDS_A_DAY + clock_s)[rows], offset_s[rows]

    def place(k: int) -> str:
        file = int(np.searchsorted(starts, rows[k], side="right")) - 1
        return files[file].place(rows[k] - starts[file])

    step_s = _step(wall_s, place, files[0])
    if not spec.step_min:
        wall_s = _snapped_to_step(wall_s, step_s, place)
    label = spec.label or stamps[0].label
    if label is None and (wall_s.min() - step_s) % SECONDS_A_DAY == 0 == wall_s.max() % SECONDS_A_DAY:
        label = "end"
    zoned = not np.isnan(offset_s).all() or spec.timezone is not None
    if np.isnan(offset_s).any() and spec.timezone:
        offset_s = np.where(np.isnan(offset_s), offsets_in(zone(spec.timezone), wall_s, place), offset_s)
    elif not zoned:
        offset_s, changes = (np.zeros(len(wall_s)), []) if typical else infer_offsets(wall_s, step_s)
        notes += changes
    elif np.isnan(offset_s).any():
        raise InputError(
            f"{place(int(np.argmax(np.isnan(offset_s))))}: this time has no offset, but others do. Set `timezone`."
        )
    order = np.argsort(wall_s - offset_s, kind="stable")
    time_s, values, offset_s, rows = (wall_s - offset_s)[order], values[order], offset_s[order], rows[order]

    once = _without_repeats(time_s, values, offset_s, place, files[0])
    if len(once) < len(time_s):
        notes.append(f"Repeated rows left out: {len(time_s) - len(once):,}.")
        time_s, values, offset_s, rows = time_s[once], values[once], offset_s[once], rows[once]
    phase_s = (time_s[0] + offset_s[0]) % step_s
    if label in ("end", "middle") and not spec.cumulative:
        time_s = time_s - step_s / (1 if label == "end" else 2)
        notes += [] if spec.label else ["Times were taken to mark each interval's end. `label: start` says otherwise."]
    elif label is None and not spec.step_min and phase_s and step_s <= 3600 and not step_s / 2 < phase_s < step_s - 60:
        time_s = time_s - phase_s
        notes.append(f"Times were taken to lie {phase_s:g} s into their intervals. `label: start` says otherwise.")

    if spec.step_min:
        if amounts and not spec.cumulative and step_s < 60 * spec.step_min:
            notes.append("Energy was added up within each step, so a row that is absent there counts as none.")
        step_s = max(round(60 * spec.step_min), 1)
        start_s = time_s[0] - (time_s[0] + offset_s[0]) % step_s
    else:
        _refuse_a_second_step(time_s, step_s, place)
        start_s = time_s[0]
    index = ((time_s - start_s) // step_s).astype(np.int64)
    if index[-1] >= MOST_ROWS:
        raise InputError(
            f"{place(int(np.argmax(np.diff(index))) + 1)}: this time makes the series {index[-1]:,} "
            f"steps long, over the limit of {MOST_ROWS:,}. Correct it."
        )
    changed = np.flatnonzero(np.diff(offset_s, prepend=np.nan))
    clock = Clock(tuple(int(t) for t in (time_s + offset_s)[changed]), tuple(int(t) for t in offset_s[changed]), zoned)
    series = Series(
        _gridded(index, values, amounts and not spec.cumulative),
        step_s,
        origin,
        int(start_s),
        clock,
        typical,
        tuple(notes),
    )
    return replace(series, start_s=None) if typical and series.span_s == SECONDS_A_DAY else series


def _oldest_first(stamps: Stamps) -> Ints:
    moves = np.diff(stamps.day * SECONDS_A_DAY + stamps.clock_s)
    rows = np.arange(len(stamps.day))
    return rows[::-1] if np.count_nonzero(moves < 0) > np.count_nonzero(moves > 0) else rows


def _month_and_day(day: Floats) -> tuple[Ints, Ints]:
    dates = day.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    return months.astype(np.int64) % 12, (dates - months).astype(np.int64)


def _in_typical_year(day: Floats) -> tuple[Floats, Flags]:
    month, of_month = _month_and_day(day)
    firsts = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    return TYPICAL_START_S / SECONDS_A_DAY + firsts[month] + of_month, (month == 1) & (of_month == 28)


def _years_are_mixed(day: Floats) -> bool:
    """Whether the days are a typical year's: January to December, with its months from different years."""
    days = day[np.diff(day, prepend=np.nan) != 0]
    if not 365 <= len(days) <= 366 or np.ptp(days) <= 366:
        return False
    return bool((np.diff(_in_typical_year(days)[0]) >= 0).all())


def _step(wall_s: Floats, place: Callable[[int], str], records: Records) -> int:
    moves_s = np.diff(wall_s if (np.diff(wall_s) > 0).all() else np.unique(wall_s))
    if not len(moves_s) or (typical_s := float(np.quantile(moves_s, 0.5, method="lower"))) > 1.05 * _LONGEST_STEP_S:
        raise InputError(
            f"{place(0)}: the rows are more than 12 hours apart, or have no time of day ({records.how}). "
            "Use finer data, or name the date's and the time's columns in `time_column`."
        )
    nearest = int(_USUAL_STEPS_S[np.argmin(np.abs(_USUAL_STEPS_S - typical_s))])
    return (
        nearest
        if abs(nearest - typical_s) <= max(0.2 * nearest if nearest < 60 else 0, 0.05 * nearest)
        else max(round(typical_s), 1)
    )


def _snapped_to_step(wall_s: Floats, step_s: int, place: Callable[[int], str]) -> Floats:
    """The times, with those that are a little off moved to where they were meant to be."""
    off_s = (wall_s - wall_s[0] + step_s / 2) % step_s - step_s / 2
    phase_s = wall_s[0] + float(np.median(off_s))
    grain_s = 60 if step_s >= 300 else 1 if step_s < 30 or min(phase_s % step_s, -phase_s % step_s) > 3 else step_s
    phase_s = grain_s * round(phase_s / grain_s)
    meant_s = phase_s + step_s * np.round((wall_s - phase_s) / step_s)
    astray = np.abs(wall_s - meant_s) > max(0.1 * step_s, min(1, 0.4 * step_s))
    if astray.any():
        k = int(np.argmax(astray))
        raise InputError(
            f"{place(k)}: {shown(wall_s[k])} is out of step with the other rows, which are {step_s:,} s apart. "
            "Correct it, or set `step_min` to average uneven rows onto one step."
        )
    return np.asarray(meant_s)


def _without_repeats(
    time_s: Floats, values: Floats, offset_s: Floats, place: Callable[[int], str], records: Records
) -> Ints:
    again = np.diff(time_s, prepend=np.nan) == 0
    differs = again[1:] & (values[1:] != values[:-1]) & ~(np.isnan(values[1:]) & np.isnan(values[:-1]))
    if differs.any():
        k = int(np.argmax(differs)) + 1
        raise InputError(
            f"{place(k)}: {shown(time_s[k] + offset_s[k])} already has another value, "
            f"at {place(k - 1).rpartition('/')[2]}. "
            f"{register_hint(records.table)} If the clocks changed, set `timezone`."
        )
    return np.flatnonzero(~again)


def _refuse_a_second_step(time_s: Floats, step_s: int, place: Callable[[int], str]) -> None:
    """Refuse a file whose step changes. Hourly rows among quarter-hourly ones would otherwise be filled in as gaps."""
    moves_s = np.diff(time_s)
    same = np.cumsum((moves_s[1:] == moves_s[:-1]) & (moves_s[1:] != step_s) & (moves_s[1:] <= _LONGEST_STEP_S))
    runs = np.flatnonzero(same[_RUN_OF_ANOTHER_STEP:] - same[:-_RUN_OF_ANOTHER_STEP] == _RUN_OF_ANOTHER_STEP)
    if len(runs):
        other_s = moves_s[runs[0] + 2]
        raise InputError(
            f"{place(int(runs[0]) + 2)}: rows are {other_s:,.0f} s apart here, and {step_s:,} s elsewhere. "
            f"Set `step_min: {max(other_s, step_s) / 60:g}` to bring them all to the longer step."
        )


def _gridded(index: Ints, values: Floats, add: bool) -> Floats:
    """One value for each step, with the rows that share a step added or averaged.

    A sum with a row missing is missing.
    """
    known = np.ones(len(values), dtype=bool) if add else ~np.isnan(values)
    counts = np.bincount(index[known], minlength=index[-1] + 1)
    sums = np.bincount(index[known], values[known], minlength=index[-1] + 1)
    return np.where(counts > 0, sums if add else sums / np.maximum(counts, 1), np.nan)
