"""Holding a step's mean import to the month's peak, as a controller does that watches the meter within the step.

The import can pass what was planned in three ways: a screened step has more load than the longer one that was planned,
a load misses its order, or fluctuations reach below zero, where they no longer cancel on the meter.
"""

import numpy as np

from models.arrays import compiled
from models.plant.buffers import drawing_limits_kw, size_of
from models.plant.demand import demand_under
from models.plant.equipment import Equipment
from models.records import Dispatch, Seconds, State

_EXCHANGE = Dispatch._fields.index("exchange_kw")
_AFTER = _EXCHANGE + 1
_NOTHING_KW, _MOST_ROUNDS = 1e-6, 8


@compiled
def held_to(
    most_kw: float, plant: Equipment, state: State, orders: Dispatch, real: Seconds, lost_kw: float
) -> Dispatch:
    """Let the buffers draw less and the stores give more, in place, until the mean import is at most `most_kw`.

    `lost_kw` is what the network is expected to take beyond the plan. An import is never turned into an export.
    """
    flow_kw, less_kw = demand_under(orders, real, plant.exchange_follows, lost_kw).exchange_kw, 0.0
    for _ in range(_MOST_ROUNDS):  # Newton's method, which on this convex function never overshoots.
        above_kw = np.maximum(flow_kw - less_kw, 0.0).mean() - max(most_kw, 0.0)
        if above_kw < _NOTHING_KW:
            break
        less_kw += above_kw * len(flow_kw) / (flow_kw > less_kw).sum()
    left_kw = less_kw = min(less_kw, max(orders.exchange_kw + real.means.load_error_kw + lost_kw, 0.0))
    hours = plant.step_min / 60
    for b in range(len(orders.buffer_kw)):
        least_kw, _ = drawing_limits_kw(size_of(plant.buffers, b), state.buffer_kwh[b], real.means.need_kw[b], hours)
        cut_kw = min(max(orders.buffer_kw[b] - least_kw, 0.0), left_kw)
        orders.buffer_kw[b] -= cut_kw
        left_kw -= cut_kw
    for b in range(len(orders.store_kw)):
        u = len(orders.unit_kw) + b
        able_kw = min(plant.max_kw[u], state.store_kwh[b].sum() * plant.discharge_efficiency[b] / hours)
        more_kw = min(max(able_kw - orders.regulation_up_kw[u] - orders.store_kw[b], 0.0), left_kw)
        orders.store_kw[b] += more_kw
        left_kw -= more_kw
    exchange_kw = orders.exchange_kw - less_kw + left_kw
    return Dispatch(*(orders[:_EXCHANGE] + (exchange_kw,) + orders[_AFTER:]))  # type: ignore[arg-type]  # noqa: RUF005
