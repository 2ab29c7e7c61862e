"""Which columns hold the time, and each row's time from them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from models.arrays import Flags, Floats
from sweep.errors import InputError
from sweep.inputs.files.cells import DATE, clock_part, is_clock, is_number
from sweep.inputs.files.dates import NO_YEAR, parse_clock, parse_dates
from sweep.inputs.files.numbers import Marks, matching, parse_numbers
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.files.table import Table

_PARTS = {
    "year": r"year|yr|yyyy|jahr|ann[ée]e",
    "month": r"month|mo|mon|monat|mois",
    "day": r"day|dy|dd|tag|jour",
    "day_of_year": r"doy|day of year",
    "hour": r"hours?|hr|hh|he|hour (ending|beginning)|stunde|heure",
    "minute": r"minute|min|mn",
    "second": r"second|sec",
}
_TIME_NAME = re.compile(r"time|date|epoch|unix|zeit|datum|^ts$|^t$", re.IGNORECASE)
_END_NAME = re.compile(r"(^|[^a-z])(end|ending|to|he)([^a-z]|$)", re.IGNORECASE)
_EPOCH_DAY = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH_DAY = 25_569
_MOST_OFFSETS = 3


@dataclass(frozen=True)
class TimeColumns:
    """The columns that hold the time, by role: `stamp`, `clock`, `number` (epoch or Excel) or a key of `_PARTS`."""

    roles: dict[str, int]
    names: list[str]

    @property
    def heading(self) -> str:
        return " ".join(self.names)


@dataclass(frozen=True)
class Stamps:
    """Each row's date, time of day and offset from UTC.

    The date and the time are apart, so that 24:00 can stay with its day when the year is changed.
    """

    day: Floats
    """Each row's date, in days since 1970."""
    clock_s: Floats
    offset_s: Floats
    """Each row's offset from UTC. NaN where none is stated."""
    label: Literal["start", "end"] | None
    notes: list[str]

    @property
    def yearless(self) -> bool:
        return bool(self.day[0] + _EPOCH_DAY <= date(NO_YEAR, 12, 31).toordinal())


def find_time_columns(table: Table, spec: FileSpec, taken: set[int]) -> TimeColumns | None:
    free = [table.position(name) for name in spec.time_column or ()] or [
        k for k in range(len(table.names)) if k not in taken
    ]

    def columns(test: Callable[[str], bool]) -> list[int]:
        """The free columns in which most of the sample passes a test."""
        return [k for k in free if 2 * sum(test(row[k]) for row in table.sample) > len(table.sample)]

    def named_as_time(k: int) -> bool:
        return bool(spec.time_column or _TIME_NAME.search(table.names[k]))

    parts = {
        role: k
        for k in reversed(columns(lambda cell: cell.isdigit() or cell[:3].isalpha() or is_number(cell)))
        for role, pattern in _PARTS.items()
        if re.fullmatch(rf"({pattern})( ?\(.*\))?", table.names[k].replace("_", " "), re.IGNORECASE)
    }
    stamps = [
        k
        for k in columns(lambda cell: clock_part(cell) is not None)
        if named_as_time(k) or not is_number(table.sample[0][k])
    ]
    stamps.sort(key=lambda k: _last_choice(table, k))
    clocks = [
        k
        for k in columns(lambda cell: is_clock(cell) or (bool(spec.time_column) and cell.isdigit()))
        if k not in stamps and k not in parts.values()
    ]
    clocks += [
        k
        for k in columns(lambda cell: cell.isdigit() and len(cell) <= 4)
        if re.fullmatch("time|hhmm|hrmn", table.names[k], re.IGNORECASE)
    ]
    clocks.sort(key=lambda k: bool(_END_NAME.search(table.names[k])))
    of_day: dict[str, int] = (
        {"clock": clocks[0]}
        if clocks
        else {role: parts[role] for role in ("hour", "minute", "second") if role in parts}
    )
    if stamps:
        timed = any(re.search(r"[1-9]", re.split(r"[-+]", clock_part(row[stamps[0]]) or "")[0]) for row in table.sample)
        roles = {"stamp": stamps[0]} | ({} if timed else of_day)
    elif {"month", "day"} <= set(parts) or "day_of_year" in parts:
        dated = ("year", "month", "day") if "month" in parts and "day" in parts else ("year", "day_of_year")
        roles = {role: parts[role] for role in dated if role in parts} | of_day
    elif numbers := [k for k in columns(_is_time_number) if named_as_time(k)]:
        roles = {"number": numbers[0]}
    elif spec.time_column and not clocks:
        raise InputError(
            f"{table.path}: column '{table.names[free[0]]}' does not hold dates. Name another in `time_column`."
        )
    elif clocks and not table.counts_rows(clocks[0]):
        roles = of_day
    else:
        return None
    return TimeColumns(roles, [table.names[k] for k in roles.values()])


def _last_choice(table: Table, column: int) -> tuple[bool, bool, bool]:
    """The sort key of a column of times: an interval's start first, then a time of day that varies, then local time."""
    name, clocks = table.names[column], {clock_part(row[column]) for row in table.sample}
    return bool(_END_NAME.search(name)), len(clocks) == 1, not re.search("local|lst", name, re.IGNORECASE)


def _is_time_number(cell: str) -> bool:
    """Whether a cell is a time as a number: days as Excel counts them, or seconds or finer since 1970."""
    return bool(re.fullmatch(r"[2-7]\d{4}([.,]\d+)?|\d{9,19}([.,]\d+)?|\d(\.\d+)?[eE]\+?(0?9|1\d)", cell))


def looks_timed(columns: TimeColumns, cells: dict[str, pa.Array]) -> Flags:
    """The rows that are meant as data: not titles, totals, notes or repeated headers."""
    role = next(role for role in ("stamp", "number", "day", "day_of_year", "clock") if role in columns.roles)
    return matching(cells[role], rf"^(\d+\W*($|\d|[A-Za-z]{{3}}\W*\d)|{DATE})")


def read_stamps(
    columns: TimeColumns, cells: dict[str, pa.Array], spec: FileSpec, place: Callable[[int], str]
) -> Stamps:
    notes: list[str] = []
    utc = 0.0 if re.search(r"\b(utc|gmt)\b(?! ?[-+]\d)", columns.heading.replace("_", " "), re.IGNORECASE) else np.nan
    if zoned := re.search(r"(?:utc|gmt) ?([-+]\d\d?(?::?\d\d)?)", columns.heading, re.IGNORECASE):
        utc = parse_clock(f"0:00{zoned[1]}")[1]
    if "number" in cells:
        number = _numbers(cells["number"], place)
        typical = float(np.median(number))
        excel = typical < 1e6
        seconds = (
            (number - _EXCEL_EPOCH_DAY) * 86_400
            if excel
            else number / 1000 ** max((int(np.log10(typical)) - 8) // 3, 0)
        )
        days, clock_s = np.divmod(np.round(seconds, 1), 86_400)
        return Stamps(days, clock_s, np.full(len(days), utc if excel else 0), None, notes)

    clock_text = cells.get("clock")
    day: Floats | None
    if "stamp" in cells:
        date_text, rest = _split(cells["stamp"], place)
        clock_text = rest if len(cells) == 1 else clock_text
        encoded = date_text.dictionary_encode()
        index = encoded.indices.to_numpy()
        dates, note = parse_dates(
            encoded.dictionary.to_pylist(),
            spec.date_order,
            columns.heading,
            lambda k: place(int(np.argmax(index == k))),
        )
        day = np.array([one.toordinal() - _EPOCH_DAY for one in dates], dtype=float)[index]
        notes += [note] if note else []
    elif roles := [role for role in ("year", "month", "day", "day_of_year") if role in cells]:
        joined = pc.binary_join_element_wise(*(cells[role] for role in roles), pa.scalar("/", pa.large_string()))
        day = _each(joined, lambda text: _day_from_parts(dict(zip(roles, text.split("/"), strict=True))), place)
    else:  # Times of day alone: a new day begins each time that the clock goes back.
        day = None

    if clock_text is not None:
        clock_s, offset_s = _clocks(clock_text, place)
    else:
        assert day is not None
        clock_s, offset_s = np.zeros(len(day)), np.full(len(day), np.nan)
        for role, seconds_each in (("hour", 3600), ("minute", 60), ("second", 1)):
            if role in cells:
                clock_s += seconds_each * _numbers(cells[role], place)
        if (clock_s > 86_400).any():
            raise InputError(
                f"{place(int(np.argmax(clock_s > 86_400)))}: the hour is past 24. Correct it, or set `time_column`."
            )
    if day is None:
        day = date(NO_YEAR, 1, 1).toordinal() - _EPOCH_DAY + np.cumsum(np.diff(clock_s, prepend=0) < 0).astype(float)
    ends = bool(_END_NAME.search(columns.heading)) or (clock_s.max() == 86_400 and clock_s.min() > 0)
    return Stamps(day, clock_s, np.where(np.isnan(offset_s), utc, offset_s), "end" if ends else None, notes)


def _split(stamps: pa.Array, place: Callable[[int], str]) -> tuple[pa.Array, pa.Array]:
    if matching(stamps, r"^\d{4}-\d\d-\d\d").all():
        return pc.utf8_slice_codeunits(stamps, 0, 10), pc.utf8_slice_codeunits(stamps, 10)
    parts = pc.extract_regex(stamps, f"^(?P<date>{DATE})(?P<clock>.*)$")
    if parts.null_count:
        k = pc.index(parts.is_null(), True).as_py()
        raise InputError(f"{place(k)}: '{stamps[k]}' is not a time. Write it as the other rows do, or remove the row.")
    return parts.field("date"), parts.field("clock")


def _clocks(texts: pa.Array, place: Callable[[int], str]) -> tuple[Floats, Floats]:
    if matching(texts[:1000], r"[.,]\d\d").any():  # Tenths are enough, and keep the distinct texts few.
        texts = pc.replace_substring_regex(texts, r"(:\d\d[.,]\d)\d+", r"\1")
    encoded = texts.dictionary_encode()
    distinct, index = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    if all(text.isdigit() for text in distinct) and max(map(len, distinct)) > 2:
        distinct = [text.zfill(4) for text in distinct]  # 30 is half past midnight.
    clock_s, offset_s = np.array([parse_clock(text) for text in distinct]).T
    if np.isnan(clock_s).any():
        k = int(np.argmax(np.isnan(clock_s)))
        raise InputError(
            f"{place(int(np.argmax(index == k)))}: '{distinct[k].strip()}' is not a time of day such as 13:00, "
            "1:00 PM or 13:00+01:00. Correct it."
        )
    if len(np.unique(offset_s)) > _MOST_OFFSETS:  # These are spans, as in 13:00-14:00, and no offsets from UTC.
        offset_s = np.full(len(offset_s), np.nan)
    return clock_s[index], offset_s[index]


def _day_from_parts(parts: dict[str, str]) -> float:
    whole = {role: text if text[:1].isalpha() else str(int(float(text))) for role, text in parts.items()}
    year = int(whole.get("year", NO_YEAR))
    year += 2000 if "year" in whole and year < 100 else 0
    if "day_of_year" in whole:
        day = int(whole["day_of_year"])
        return date(year, 1, 1).toordinal() - _EPOCH_DAY + day - 1 + (year == NO_YEAR and day > 59)
    (found,), _ = parse_dates([f"{year:04d}-{whole['month']}-{whole['day']}"], "ymd", "", str)
    return found.toordinal() - _EPOCH_DAY


def _numbers(cells: pa.Array, place: Callable[[int], str]) -> Floats:
    values = parse_numbers(cells, Marks("," if matching(cells, ",").any() else "."), place)
    if np.isnan(values).any():
        raise InputError(f"{place(int(np.argmax(np.isnan(values))))}: part of the time is missing. Fill it in.")
    return values


def _each(cells: pa.Array, parse: Callable[[str], float], place: Callable[[int], str]) -> Floats:
    encoded = cells.dictionary_encode()
    index, values = encoded.indices.to_numpy(), []
    for k, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            values.append(parse(text))
        except (ValueError, OverflowError):
            raise InputError(
                f"{place(int(np.argmax(index == k)))}: '{text}' is not a valid part of a time. Correct it."
            ) from None
    return np.asarray(np.array(values, dtype=float)[index])
