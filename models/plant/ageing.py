"""Battery ageing from the state of charge that really occurred (Córdova 2.6, 2.7)."""

import numpy as np
import rainflow

from models.arrays import Floats
from models.specs.assets import Battery


def turning_points(values: Floats) -> Floats:
    """The first value, the last, and each at which the direction changes. They have the same cycles."""
    moved = values[np.concatenate(([True], np.diff(values) != 0))]
    if len(moved) < 3:
        return moved
    rising = np.diff(moved) > 0
    return moved[np.concatenate(([True], rising[1:] != rising[:-1], [True]))]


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


def move_through_segments(segments_kwh: Floats, total_kwh: float, usable_kwh: float) -> Floats:
    """Bring the ageing segments to a new total. The shallowest fills first and empties first."""
    change_kwh = total_kwh - segments_kwh.sum()
    able_kwh = usable_kwh / len(segments_kwh) - segments_kwh if change_kwh > 0 else segments_kwh
    moved_kwh = np.clip(abs(change_kwh) - (np.cumsum(able_kwh) - able_kwh), 0, able_kwh)
    return np.asarray(np.maximum(segments_kwh + np.copysign(moved_kwh, change_kwh), 0))
