"""The charge with which long stores begin, so that a case gains nothing from it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.log import SimulatedDay
from models.plant.initial import stated_state
from models.records import State

_MOST_PASSES = 5
_CLOSE = 0.005
"""A store ends as it began if it is out by less than this share of the energy that went through it."""
_FULL = 0.999


def settled(days: Case, rows: list[int], run: Callable[[Case], Iterable[SimulatedDay]], *, repeats: bool) -> State:
    """Run a lead-in with the stores of these `rows` empty at first, and give the state in which it ends.

    If the case `repeats` these same days, they are run until those stores end as they began. A store that was full at
    some time has forgotten its beginning, so one pass usually does. Otherwise the secant method finds the charge.
    """
    usable_kwh = np.array([days.site.parts.stores[row].spec.usable_kwh for row in rows])
    state, first_kwh, before = stated_state(days), np.zeros(len(rows)), None
    for _ in range(_MOST_PASSES):
        store_kwh = state.store_kwh.copy()
        store_kwh[rows] = first_kwh[:, None] / store_kwh.shape[1]
        state, highest_kwh, moved_kwh = _one_pass(run(replace(days, start=state._replace(store_kwh=store_kwh))), rows)
        last_kwh = state.store_kwh[rows].sum(axis=1)
        gain_kwh = last_kwh - first_kwh
        is_settled = (np.abs(gain_kwh) <= _CLOSE * moved_kwh) | ((highest_kwh >= _FULL * usable_kwh) & (gain_kwh > 0))
        if not repeats or is_settled.all():
            break
        next_kwh = last_kwh
        if before is not None:
            step_kwh = first_kwh - before[0]
            fall = np.divide(before[1] - gain_kwh, step_kwh, out=np.ones(len(rows)), where=step_kwh != 0)
            forgot = is_settled | (first_kwh == usable_kwh)
            next_kwh = np.where(forgot, last_kwh, first_kwh + gain_kwh / np.clip(fall, 1e-9, 1))
        before, first_kwh = (first_kwh, gain_kwh), np.clip(next_kwh, 0, usable_kwh)
    return state


def _one_pass(days: Iterable[SimulatedDay], rows: list[int]) -> tuple[State, Floats, Floats]:
    """The last state, the most that each store held at the end of a step, and half of all its rises and falls."""
    highest_kwh, moved_kwh = np.zeros((2, len(rows)))
    for day in days:
        path_kwh = day.log.store_path_kwh[:, rows, -1]
        highest_kwh = np.maximum(highest_kwh, path_kwh.max(axis=0))
        moved_kwh = moved_kwh + np.abs(np.diff(path_kwh, axis=0)).sum(axis=0) / 2
    return day.after, highest_kwh, moved_kwh
