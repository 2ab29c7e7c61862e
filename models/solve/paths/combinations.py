"""The table of every combination of running units."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats
from models.solve.problem import Fleet


class Combinations(NamedTuple):
    """The fleet's ratings and costs summed over each combination of running units, indexed by its bit mask."""

    min_kw: Floats
    max_kw: Floats
    idle_cost_per_h: Floats
    """The running cost with every unit at its minimum power."""
    start_cost: Floats
    stop_cost: Floats
    droop_gain_kw: Floats
    ramp_kw_per_s: Floats
    overload_kw: Floats
    underload_kw: Floats
    max_kvar: Floats
    units_on: Floats
    largest_kw: Floats
    """The rating of the largest unit."""
    allowed: Flags
    """Whether the combination keeps to the limits on the number of running units."""
    most_kw: float
    """The capacity of the largest combination that is allowed."""

    @classmethod
    def of(cls, fleet: Fleet) -> "Combinations":
        units = len(fleet.max_kw)
        running = (np.arange(1 << units)[:, None] & (1 << np.arange(units))) > 0
        idle_cost_per_h = fleet.no_load_cost_per_h + fleet.cost_per_kwh * fleet.min_kw
        summed = [fleet.min_kw, fleet.max_kw, idle_cost_per_h, fleet.start_cost, fleet.stop_cost, fleet.droop_gain_kw]
        summed += [fleet.ramp_kw_per_s, fleet.overload_kw, fleet.underload_kw, fleet.max_kvar, np.ones(units)]
        allowed = (fleet.fewest_on <= running.sum(axis=1)) & (running.sum(axis=1) <= fleet.most_on)
        most_kw = float((running[allowed] @ fleet.max_kw).max())
        largest_kw = (running * fleet.max_kw).max(axis=1, initial=0)
        return cls._make([*((running * values).sum(axis=1) for values in summed), largest_kw, allowed, most_kw])
