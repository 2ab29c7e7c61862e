"""What one step's orders leave for the units and the stores to meet, second by second."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.records import Dispatch, Seconds


class Demand(NamedTuple):
    load_kw: Floats
    """The load after the EMS's shedding and dumping, and less what the grid brings in."""
    renewable_kw: Floats
    """The power of all sources after the EMS's curtailment."""
    planned_shed_kw: Floats
    exchange_kw: Floats
    source_share: Floats
    """The share of each source's available power that was ordered."""
    scheduled_kw: float
    """The set-points of the units, the stores and the virtual stores together."""
    own_load_kw: float
    """The mean of the load as the EMS has moved it, without what the buffers draw."""
    network_kw: float
    """How much the network's losses and voltages raised the load."""


@compiled
def demand_under(orders: Dispatch, real: Seconds, exchange_follows: bool, network_kw: float) -> Demand:
    """Apply the orders to a step's seconds.

    What is added to a load is steady. What is taken off a load or a source takes its fluctuations with it (3.7).
    """
    means, n = real.means, len(real.load_kw)
    moved_kw, drawn_kw = orders.moved_kw.sum() + means.load_error_kw, orders.buffer_kw.sum()
    kept = 1 - _share(-moved_kw, means.load_kw)
    own_load_kw = kept * means.load_kw + max(moved_kw, 0.0)
    shed_share = _share(orders.shed_kw, own_load_kw + drawn_kw)
    served_kw = (1 - shed_share) * (own_load_kw + drawn_kw)
    network_kw = max(network_kw, -served_kw)
    carried = (1 - shed_share) * (1 - _share(-network_kw, served_kw))
    scheduled_kw = orders.unit_kw.sum() + orders.store_kw.sum() + orders.virtual_kw.sum()

    space = np.zeros(4 * n + len(orders.source_kw))  # One allocation serves all five arrays.
    load_kw, renewable_kw, shed_kw, exchange_kw = (
        space[:n],
        space[n : 2 * n],
        space[2 * n : 3 * n],
        space[3 * n : 4 * n],
    )
    shares = space[4 * n :]
    for k in range(len(shares)):
        share = shares[k] = _share(orders.source_kw[k], means.source_kw[k])
        for s in range(n):
            renewable_kw[s] += share * real.source_kw[k, s]
    for s in range(n):
        wanted_kw = kept * real.load_kw[s] + max(moved_kw, 0.0) + drawn_kw
        shed_kw[s] = shed_share * wanted_kw
        load_kw[s] = carried * wanted_kw + max(network_kw, 0.0) + orders.dump_kw
        following_kw = load_kw[s] - renewable_kw[s] - scheduled_kw
        asked_kw = following_kw if exchange_follows else orders.exchange_kw
        exchange_kw[s] = min(max(asked_kw, -means.export_kw), means.import_kw)
        load_kw[s] -= exchange_kw[s]
    return Demand(load_kw, renewable_kw, shed_kw, exchange_kw, shares, scheduled_kw, own_load_kw, network_kw)


@inlined
def _share(part_kw: float, whole_kw: float) -> float:
    return min(max(part_kw / whole_kw, 0.0), 1.0) if whole_kw > 0 else 0.0
