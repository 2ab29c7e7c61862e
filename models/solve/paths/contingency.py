"""A rough form of the N-1 rule, for one set of running units in one step."""

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats, inlined
from models.solve.paths.combinations import Combinations
from models.solve.paths.storage import Stores
from models.solve.problem import Outlook


@inlined
def bridging_kw(
    limits: NDArray[np.void], stores: Stores, power_kw: Floats, mode: int, hours: float, bridge_h: float
) -> tuple[float, float, float]:
    """The batteries' present power, what they could give together until a spare arrives, and the most of any one."""
    now_kw = able_kw = largest_kw = 0.0
    for s in range(len(limits)):
        if stores.droop_gain_kw[s] > 0:
            left_kwh = hours * (limits[s]["empty_kw"] - max(power_kw[mode, s], 0.0))
            own_kw = max(min(stores.max_kw[s], left_kwh / bridge_h), 0.0)
            now_kw, able_kw, largest_kw = now_kw + power_kw[mode, s], able_kw + own_kw, max(largest_kw, own_kw)
    return now_kw, able_kw, largest_kw


@inlined
def lacking_after_a_loss_kw(
    table: Combinations,
    outlook: Outlook,
    t: int,
    mask: int,
    carried_kw: float,
    used_kw: float,
    batteries_kw: tuple[float, float, float],
) -> float:
    """What is missing after the worst loss, if the units and the grid tie carry `carried_kw` of power and reserve."""
    rule, import_kw, (now_kw, able_kw, largest_kw) = outlook.contingency, outlook.offers.width_kw[t, -1], batteries_kw
    lost_kw = max(table.largest_kw[mask], import_kw, min(used_kw, rule.by_step[1, t]), rule.loses_stores * largest_kw)
    lacking_kw = max(carried_kw + now_kw - (table.max_kw[mask] + import_kw + able_kw - lost_kw), 0.0)
    return float(max(lacking_kw, outlook.load_kw[t] * (table.units_on[mask] < rule.by_step[0, t])))
