"""Why limits were hit in a step."""

from models.arrays import compiled
from models.plant.demand import Demand
from models.plant.equipment import Equipment
from models.plant.response import Response
from models.records import Dispatch

_NEARLY = 1e-4
"""A battery is empty or full within this share of its usable energy."""


@compiled
def hits_by_cause(plant: Equipment, orders: Dispatch, demand: Demand, did: Response) -> tuple[int, int, int, int]:
    """The seconds with a hit in which more power was wanted, and in which less was; then the same two with a battery
    empty, or full, which the first two leave out.
    """
    scheduled_kw = orders.generator_kw.sum() + orders.battery_kw.sum() + orders.tcl_kw
    most = least = empty = full = 0
    for s, hit in enumerate(did.hit):
        if not hit:
            continue
        short, spent = demand.load_kw[s] - demand.renewable_kw[s] > scheduled_kw, False
        for b, usable_kwh in enumerate(plant.usable_kwh):
            left_kwh = did.battery_kwh[b, s] if short else usable_kwh - did.battery_kwh[b, s]
            spent |= left_kwh <= _NEARLY * usable_kwh
        most, least = most + (short and not spent), least + (not short and not spent)
        empty, full = empty + (short and spent), full + (not short and spent)
    return most, least, empty, full
