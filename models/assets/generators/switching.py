"""What a generator's starts and stops cost and emit."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags
from models.assets.generators.spec import Generator


class Switching(NamedTuple):
    starts: int
    cost: float
    emissions_kg: float
    off_min: float
    """How long the unit has been off by the end. Zero if it runs."""


def switching(unit: Generator, on: Flags, step_min: int, off_min: float | None = None) -> Switching:
    """Count and price a unit's switches over some steps.

    `off_min` is how long it has been off before them. By default it begins as its spec states, and is cold if off.
    """
    off_min = (0 if unit.initially_on else np.inf) if off_min is None else off_min
    starts, stops, cold_starts, stopped_min = 0, 0, 0, -off_min
    for step in np.flatnonzero(on != np.append(not off_min, on[:-1])).tolist():
        if on[step]:
            starts, cold_starts = starts + 1, cold_starts + (step * step_min - stopped_min >= unit.cold_after_min)
        else:
            stops, stopped_min = stops + 1, step * step_min
    cost = starts * unit.start_cost + cold_starts * unit.cold_start_premium + stops * unit.stop_cost
    emissions_kg = starts * unit.emitted.start_kg + stops * unit.emitted.stop_kg if starts or stops else 0.0
    return Switching(starts, cost, emissions_kg, 0 if on[-1] else len(on) * step_min - stopped_min)
