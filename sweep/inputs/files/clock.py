"""Turning what a clock showed into time that runs evenly, across changes of daylight saving.

Times are seconds since 1970.
"""

from datetime import UTC, datetime, tzinfo

import numpy as np

from models.arrays import Flags, Floats
from sweep.inputs.files.rows import Offsets
from sweep.inputs.series import Clock, blocks

_HOUR_S = 3600
_CHANGE_MONTHS = (3, 4, 9, 10, 11)


def shown(time_s: float) -> datetime:
    return datetime.fromtimestamp(round(time_s), UTC).replace(tzinfo=None)


def _repeats(wall_s: Floats) -> Flags:
    """Whether each time has been seen in an earlier row."""
    repeats = np.zeros(len(wall_s), dtype=bool)
    if (wall_s[1:] <= wall_s[:-1]).any():
        order = np.argsort(wall_s, kind="stable")
        for block in blocks(len(order) - 1):
            repeats[order[1:][block]] = wall_s[order[1:][block]] == wall_s[order[:-1][block]]
    return repeats


def offsets_in(zone: tzinfo, wall_s: Floats) -> Offsets:
    """Each clock reading's offset from UTC in a time zone. It is NaN for a time that the clocks skip.

    Of an hour that the clock shows twice, the rows that come first are the earlier.
    """
    import pandas as pd

    offset_s, is_first = np.empty(len(wall_s), np.float32), ~_repeats(wall_s)
    for block in blocks(len(wall_s)):
        wall = pd.DatetimeIndex(wall_s[block].astype("datetime64[s]"))
        local = wall.tz_localize(zone, ambiguous=is_first[block], nonexistent="NaT")
        offset_s[block] = (wall - local.tz_convert(UTC).tz_localize(None)).total_seconds()
    return offset_s


def clock_of(utc_s: Floats, offset_s: Offsets, *, zoned: bool) -> Clock:
    """The clock that has these offsets at these times, which are in order."""
    changed = np.flatnonzero(np.append(True, offset_s[1:] != offset_s[:-1]))
    ahead_s = offset_s[changed].astype(np.int64)
    return Clock(tuple((utc_s[changed].astype(np.int64) + ahead_s).tolist()), tuple(ahead_s.tolist()), zoned)


def clock_in(zone: tzinfo, first_utc_s: int, span_s: int) -> Clock:
    """A time zone's clock over a span of time."""
    import pandas as pd

    utc_s = np.arange(first_utc_s - first_utc_s % 1800, first_utc_s + span_s, 1800)
    utc = pd.DatetimeIndex(utc_s.astype("datetime64[s]"))
    offset_s = (utc.tz_localize(UTC).tz_convert(zone).tz_localize(None) - utc).total_seconds()
    return clock_of(utc_s.astype(float), np.asarray(offset_s, np.float32), zoned=True)


def nautical_offset_s(longitude: float) -> int:
    """The offset from UTC that a longitude suggests."""
    return 3600 * round(longitude / 15)


def standard_offset_s(zone: tzinfo) -> int:
    """A zone's offset from UTC outside summer time."""
    offsets = (zone.utcoffset(datetime(2025, month, 1)) for month in (1, 7))
    return min(int(offset.total_seconds()) if offset else 0 for offset in offsets)


def _is_change_time(wall_s: float) -> bool:
    """Whether a time is one at which clocks change: the small hours of a Sunday in spring or autumn."""
    moment = shown(wall_s + 2 * _HOUR_S)
    return moment.weekday() == 6 and moment.hour < 6 and moment.month in _CHANGE_MONTHS


def _before_missing_hours(wall_s: Floats, step_s: int) -> Floats:
    times_s = np.sort(wall_s)
    return np.asarray(times_s[:-1][np.diff(times_s) == step_s + _HOUR_S])


def infer_offsets(wall_s: Floats, step_s: int) -> tuple[Offsets, list[str]]:
    """Offsets from the first row's clock, where one whole hour is skipped or repeated when clocks change."""
    offset_s = np.zeros(len(wall_s), np.float32)
    notes: list[str] = []
    if step_s > _HOUR_S or (np.diff(wall_s) == step_s).all():
        return offset_s, notes
    repeats = _repeats(wall_s)
    for skipped_s in _before_missing_hours(wall_s, step_s) + step_s:
        if _is_change_time(skipped_s):
            offset_s[wall_s > skipped_s] += _HOUR_S
            notes.append(f"The clock went forward on {shown(skipped_s):%Y-%m-%d}.")
    twice_s = np.sort(wall_s[repeats])
    for block_s in np.split(twice_s, np.flatnonzero(np.diff(twice_s) > step_s) + 1) if len(twice_s) else []:
        if len(block_s) * step_s == _HOUR_S == block_s[-1] - block_s[0] + step_s and _is_change_time(block_s[0]):
            offset_s[(wall_s > block_s[-1]) | (repeats & (wall_s >= block_s[0]))] -= _HOUR_S
            notes.append(f"The clock went back on {shown(block_s[0]):%Y-%m-%d}.")
    return offset_s, notes
