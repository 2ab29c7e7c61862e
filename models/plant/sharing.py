"""Power sharing within the units' power and energy limits (Córdova 3.13-3.15).

The rows are the committed units, then the stores. A unit that is off has both limits at zero, and a store
that holds no reserve has both at its set-point.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, compiled
from models.borrowing import borrowed

_TOLERANCE_KW = 1e-3
"""A reference this close to a limit is on it: the solver's set-points are only so exact."""


class Units(NamedTuple):
    """The set-points and the limits of all that shares an imbalance."""

    setpoint_kw: Floats
    min_kw: Floats
    max_kw: Floats
    share_up: Floats
    """The part of a shortage that each is asked for."""
    share_down: Floats


class Cells(NamedTuple):
    """The stores' energy, counted from the lowest state of charge."""

    stored_kwh: Floats
    usable_kwh: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats


@compiled
def share_power(
    imbalance_kw: Floats, units: Units, cells: Cells, sample_s: float = 1.0
) -> tuple[Floats, Floats, Floats, Flags]:
    """Follow one step's imbalance, which is positive for a shortage. Each value lasts `sample_s`.

    Returns, for each second: the units' delivered power, the stores' energy at its end, the imbalance
    that no unit could take, and whether any unit's reference was beyond a limit. What a limited unit
    cannot deliver passes to the others, in proportion to the room that they have left. A store that
    holds no reserve has its charging cut before any shortage is left over, which is still a hit.
    """
    imbalance_kw, units, cells = borrowed((imbalance_kw, units, cells))
    count, seconds = len(units.setpoint_kw), len(imbalance_kw)
    first_store = count - len(cells.stored_kwh)
    delivered_kw = np.empty((count, seconds))
    energy_kwh = np.empty((len(cells.stored_kwh), seconds))
    unmet_kw = np.zeros(seconds)
    hit = np.zeros(seconds, dtype=np.bool_)
    stored_kwh, low_kw, high_kw = cells.stored_kwh.copy(), units.min_kw.copy(), units.max_kw.copy()
    an_hour = 3600 / sample_s
    # A sample that uses a store up is a hit only if that happens before its middle second.
    by_the_middle = 2 * sample_s / (sample_s + 1)
    for s in range(seconds):
        for b in range(len(stored_kwh)):
            u = first_store + b
            empty_kw = an_hour * stored_kwh[b] * cells.discharge_efficiency[b]
            fill_kw = -an_hour * (cells.usable_kwh[b] - stored_kwh[b]) / cells.charge_efficiency[b]
            low_kw[u], high_kw[u] = max(units.min_kw[u], fill_kw), min(units.max_kw[u], empty_kw)
            if units.min_kw[u] == units.max_kw[u] != 0:  # Only running empty or full moves it off its set-point.
                low_kw[u] = high_kw[u] = min(low_kw[u], empty_kw)

        left_kw, limited = imbalance_kw[s], False
        for u in range(count):
            share = units.share_up[u] if imbalance_kw[s] > 0 else units.share_down[u]
            reference_kw = units.setpoint_kw[u] + share * imbalance_kw[s]
            delivered_kw[u, s] = min(max(reference_kw, low_kw[u]), high_kw[u])
            stretch = by_the_middle if u >= first_store else 1.0
            down_kw, up_kw = min(stretch * low_kw[u], low_kw[u]), max(stretch * high_kw[u], high_kw[u])
            reach_kw = max(down_kw, units.min_kw[u]), min(up_kw, units.max_kw[u])
            hit[s] |= not reach_kw[0] - _TOLERANCE_KW <= reference_kw <= reach_kw[1] + _TOLERANCE_KW
            limited |= abs(delivered_kw[u, s] - reference_kw) > _TOLERANCE_KW
            left_kw -= delivered_kw[u, s] - units.setpoint_kw[u]
        hit[s] |= not limited and abs(left_kw) > _TOLERANCE_KW

        if limited or hit[s]:
            limit_kw = high_kw if left_kw > 0 else low_kw
            room_kw = 0.0
            for u in range(count):
                room_kw += limit_kw[u] - delivered_kw[u, s]
            taken = min(left_kw / room_kw, 1.0) if room_kw != 0 else 0.0
            for u in range(count):
                delivered_kw[u, s] += taken * (limit_kw[u] - delivered_kw[u, s])
            unmet_kw[s] = left_kw - room_kw if abs(left_kw) > abs(room_kw) else 0.0
            for u in range(first_store, count):
                if unmet_kw[s] > 0 and units.max_kw[u] < 0:
                    cut_kw = min(unmet_kw[s], -delivered_kw[u, s])
                    delivered_kw[u, s], unmet_kw[s] = delivered_kw[u, s] + cut_kw, unmet_kw[s] - cut_kw

        for b in range(len(stored_kwh)):
            power_kw = delivered_kw[first_store + b, s]
            cell_kw = (
                power_kw / cells.discharge_efficiency[b] if power_kw > 0 else power_kw * cells.charge_efficiency[b]
            )
            stored_kwh[b] = min(max(stored_kwh[b] - cell_kw / an_hour, 0.0), cells.usable_kwh[b])
            energy_kwh[b, s] = stored_kwh[b]
    return delivered_kw, energy_kwh, unmet_kw, hit
