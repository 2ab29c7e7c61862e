"""Turning what a clock showed into time that runs evenly, across changes of daylight saving.

Times are seconds since 1970.
"""

from collections.abc import Callable
from datetime import UTC, datetime, tzinfo

import numpy as np

from models.arrays import Flags, Floats
from sweep.errors import InputError

_HOUR_S = 3600
_CHANGE_MONTHS = (3, 4, 9, 10, 11)


def shown(time_s: float) -> datetime:
    return datetime.fromtimestamp(round(time_s), UTC).replace(tzinfo=None)


def _repeats(wall_s: Floats) -> Flags:
    """Whether each time has been seen in an earlier row."""
    order = np.argsort(wall_s, kind="stable")
    repeats = np.zeros(len(wall_s), dtype=bool)
    repeats[order[1:]] = np.diff(wall_s[order]) == 0
    return repeats


def offsets_in(zone: tzinfo, wall_s: Floats, place: Callable[[int], str]) -> Floats:
    """Each clock reading's offset from UTC in a time zone.

    Of an hour that the clock shows twice, the rows that come first are the earlier.
    """
    import pandas as pd

    wall = pd.DatetimeIndex(wall_s.astype("datetime64[s]"))
    local = wall.tz_localize(zone, ambiguous=~_repeats(wall_s), nonexistent="NaT")
    if local.hasnans:
        k = int(np.argmax(local.isna()))
        raise InputError(
            f"{place(k)}: clocks in {zone} skip {wall[k]}. If the file keeps standard time all year, "
            "give its `timezone` as an offset, such as -09:00."
        )
    return np.asarray((wall - local.tz_convert(UTC).tz_localize(None)).total_seconds(), dtype=float)


def _is_change_time(wall_s: float) -> bool:
    """Whether a time is one at which clocks change: the small hours of a Sunday in spring or autumn."""
    moment = shown(wall_s + 2 * _HOUR_S)
    return moment.weekday() == 6 and moment.hour < 6 and moment.month in _CHANGE_MONTHS


def infer_offsets(wall_s: Floats, step_s: int) -> tuple[Floats, list[str]]:
    """Offsets from the first row's clock, where one whole hour is skipped or repeated when clocks change."""
    offset_s = np.zeros(len(wall_s))
    notes: list[str] = []
    if step_s > _HOUR_S or (np.diff(wall_s) == step_s).all():
        return offset_s, notes
    repeats, times_s = _repeats(wall_s), np.unique(wall_s)
    for skipped_s in times_s[:-1][np.diff(times_s) == step_s + _HOUR_S] + step_s:
        if _is_change_time(skipped_s):
            offset_s[wall_s > skipped_s] += _HOUR_S
            notes.append(f"The clock went forward on {shown(skipped_s):%Y-%m-%d}.")
    twice_s = np.sort(wall_s[repeats])
    for block_s in np.split(twice_s, np.flatnonzero(np.diff(twice_s) > step_s) + 1) if len(twice_s) else []:
        if len(block_s) * step_s == _HOUR_S == block_s[-1] - block_s[0] + step_s and _is_change_time(block_s[0]):
            offset_s[(wall_s > block_s[-1]) | (repeats & (wall_s >= block_s[0]))] -= _HOUR_S
            notes.append(f"The clock went back on {shown(block_s[0]):%Y-%m-%d}.")
    return offset_s, notes
