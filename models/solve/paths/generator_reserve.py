"""The reserve on the generators alone, for one set of running units in one step."""

from models.arrays import Floats, inlined
from models.solve.paths.storage import Stores
from models.solve.problem import Outlook


@inlined
def generator_reserve_kw(outlook: Outlook, stores: Stores, power_kw: Floats, mode: int, t: int) -> float:
    """The headroom that the units must keep. What the stores that hold no reserve draw is part of the demand."""
    base_kw = outlook.load_kw[t] + outlook.renewable_kw[t, 0]
    for s in range(power_kw.shape[1]):
        if stores.droop_gain_kw[s] == 0:
            base_kw -= power_kw[mode, s]
    return float(outlook.generator_reserve_fraction * base_kw)
