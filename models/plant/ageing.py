"""Battery ageing from the state of charge that really occurred (Córdova 2.6, 2.7)."""

import numpy as np
import rainflow

from models.arrays import Floats, compiled
from models.specs.assets import Battery


@compiled
def turning_points(values: Floats) -> Floats:
    """The first value, the last, and each at which the direction changes. They have the same cycles."""
    points, count = values.copy(), min(len(values), 1)
    for value in values[1:]:
        if value != points[count - 1]:
            carries_on = count > 1 and (value > points[count - 1]) == (points[count - 1] > points[count - 2])
            count += not carries_on
            points[count - 1] = value
    return points[:count].copy()


def count_cycles(soc: Floats) -> list[tuple[float, float]]:
    """Depth and count, a half or one, of each cycle by rainflow counting."""
    points = turning_points(soc).tolist()
    if len(points) < 2:
        return []
    if len(points) == 2:  # The library finds nothing in a single move.
        return [(abs(points[1] - points[0]), 0.5)]
    return [(depth, count) for depth, _, count, _, _ in rainflow.extract_cycles(points)]


def life_used(battery: Battery, stored_kwh: Floats) -> float:
    return sum(count * battery.cycle_wear(depth) for depth, count in count_cycles(stored_kwh / battery.energy_kwh))


@compiled
def move_through_segments(segments_kwh: Floats, total_kwh: float, usable_kwh: float) -> Floats:
    """Bring the ageing segments to a new total. The shallowest fills first and empties first."""
    change_kwh = total_kwh - segments_kwh.sum()
    able_kwh = usable_kwh / len(segments_kwh) - segments_kwh if change_kwh > 0 else segments_kwh
    moved_kwh = np.minimum(np.maximum(abs(change_kwh) - (np.cumsum(able_kwh) - able_kwh), 0), able_kwh)
    after_kwh: Floats = np.maximum(segments_kwh + np.copysign(moved_kwh, change_kwh), 0)
    return after_kwh
