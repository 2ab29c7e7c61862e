"""What a generator's starts and stops cost."""

import numpy as np

from models.arrays import Flags
from models.specs.assets import Generator


def switching(unit: Generator, on: Flags, step_min: int) -> tuple[int, float]:
    """The number of starts, and the cost. A unit that begins off is cold."""
    starts, cost, stopped_min = 0, 0.0, -np.inf
    for step in np.flatnonzero(np.diff(on, prepend=unit.initially_on)).tolist():
        if on[step]:
            cold = step * step_min - stopped_min >= unit.cold_after_min
            starts, cost = starts + 1, cost + unit.start_cost + cold * unit.cold_start_premium
        else:
            stopped_min, cost = step * step_min, cost + unit.stop_cost
    return starts, cost
