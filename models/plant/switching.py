"""What a generator's starts and stops cost and emit."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags
from models.specs.generator import Generator


class Switching(NamedTuple):
    starts: int
    cost: float
    emissions_kg: float


def switching(unit: Generator, on: Flags, step_min: int) -> Switching:
    """A unit that begins off is cold."""
    starts, stops, cold_starts, stopped_min = 0, 0, 0, -np.inf
    for step in np.flatnonzero(np.diff(on, prepend=unit.initially_on)).tolist():
        if on[step]:
            starts, cold_starts = starts + 1, cold_starts + (step * step_min - stopped_min >= unit.cold_after_min)
        else:
            stops, stopped_min = stops + 1, step * step_min
    cost = starts * unit.start_cost + cold_starts * unit.cold_start_premium + stops * unit.stop_cost
    return Switching(starts, cost, starts * unit.emitted.start_kg + stops * unit.emitted.stop_kg)
