"""What one step's orders leave for the units to meet, second by second."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.plant.tie import within_the_tie_kw
from models.records import Dispatch, Seconds


class Demand(NamedTuple):
    load_kw: Floats
    """After the EMS's shedding and dumping, and less what the tie brings in."""
    renewable_kw: Floats
    """After the EMS's curtailment."""
    planned_shed_kw: Floats
    tie_kw: Floats
    wind_share: float
    """Of what is available, that was ordered. The next is the same."""
    solar_share: float
    own_load_kw: float
    """The mean of the load as the EMS has moved it, without the storage heaters."""
    network_kw: float
    """By which the network's losses and voltages raised it."""


@compiled
def demand_under(orders: Dispatch, real: Seconds, tie_follows: bool, network_kw: float) -> Demand:
    """What is added to a load is steady. What is taken off a load or a source takes its fluctuations with it (3.7)."""
    means, seconds = real.means, len(real.load_kw)
    wind_share, solar_share = _share(orders.wind_kw, means.wind_kw), _share(orders.solar_kw, means.solar_kw)
    moved_kw = orders.shift_kw + orders.smart_kw + means.smart_error_kw
    kept = 1 - _share(-moved_kw, means.load_kw)
    own_load_kw = kept * means.load_kw + max(moved_kw, 0.0)
    shed_share = _share(orders.shed_kw, own_load_kw + orders.ets_kw)
    served_kw = (1 - shed_share) * (own_load_kw + orders.ets_kw)
    network_kw = max(network_kw, -served_kw)
    carried = (1 - shed_share) * (1 - _share(-network_kw, served_kw))
    scheduled_kw = orders.generator_kw.sum() + orders.battery_kw.sum() + orders.tcl_kw

    rows = np.empty((4, seconds))
    load_kw, renewable_kw, shed_kw, tie_kw = rows[0], rows[1], rows[2], rows[3]
    for s in range(seconds):
        wanted_kw = kept * real.load_kw[s] + max(moved_kw, 0.0) + orders.ets_kw
        shed_kw[s] = shed_share * wanted_kw
        load_kw[s] = carried * wanted_kw + max(network_kw, 0.0) + orders.dump_kw
        renewable_kw[s] = wind_share * real.wind_kw[s] + solar_share * real.solar_kw[s]
        following_kw = load_kw[s] - renewable_kw[s] - scheduled_kw
        tie_kw[s] = within_the_tie_kw(following_kw if tie_follows else orders.tie_kw, means)
        load_kw[s] -= tie_kw[s]
    return Demand(load_kw, renewable_kw, shed_kw, tie_kw, wind_share, solar_share, own_load_kw, network_kw)


@inlined
def _share(part_kw: float, whole_kw: float) -> float:
    return min(max(part_kw / whole_kw, 0.0), 1.0) if whole_kw > 0 else 0.0
