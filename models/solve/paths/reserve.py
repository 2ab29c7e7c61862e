"""A rough form of the reserve rules: the room that the units must leave, and the curtailment that makes it enough.

`levels` has a `LEVEL` record for each level of curtailment, least curtailed first. `up_kw` and `down_kw` are the
reserve that the batteries can hold.
"""

import numpy as np
from numpy.typing import NDArray

from models.arrays import inlined
from models.solve.paths.combinations import Combinations
from models.solve.problem import Outlook

LEVEL = np.dtype(
    [(name, float) for name in ("used", "need", "use", "on_units", "on_batteries", "above", "below", "slow")]
)
"""The record of the reserve that one set of units needs at one level of curtailment, in kW.

- `used`: the wind and solar that are not curtailed.
- `need`, `use`: the reserve, and the part of it that is expected to be called on.
- `on_units`, `on_batteries`: the parts of it that droop puts on the units and on the batteries.
- `above`, `below`: how far the units may pass their steady limits to deliver it.
- `slow`: how far the droop or the inertia falls short.
"""


@inlined
def set_levels(
    levels: NDArray[np.void], table: Combinations, outlook: Outlook, t: int, mask: int, stores_gain_kw: float
) -> None:
    """Work out the reserve that these running units need in step `t`, at each level of curtailment."""
    gain_kw, limit = table.droop_gain_kw[mask], outlook.frequency_limit
    share = gain_kw / (gain_kw + stores_gain_kw) if gain_kw > 0 else 0.0
    for k in range(len(levels)):
        level, droop_kw, hertz_kw = levels[k], outlook.droop_reserve_kw[t, k], outlook.hertz_reserve_kw[t, k]
        level["used"], level["need"] = outlook.renewable_kw[t, k], outlook.reserve_kw[t, k]
        level["use"] = outlook.reserve_use_kw[t, k]
        level["on_units"] = max(share * droop_kw, hertz_kw - limit * stores_gain_kw)
        level["on_batteries"] = droop_kw - share * droop_kw
        level["above"], level["below"] = min(table.overload_kw[mask], hertz_kw), min(table.underload_kw[mask], hertz_kw)
        beyond_kw = hertz_kw - limit * (gain_kw + stores_gain_kw)
        level["slow"] = max(beyond_kw, outlook.ramp_kw_per_s[t, k] - table.ramp_kw_per_s[mask]) if limit else -np.inf


@inlined
def _room_kw(forced_kw: float, wanted_kw: float, transient_kw: float) -> float:
    """The room that the units need within their steady limits, for what they must hold and the stores do not."""
    return max(max(forced_kw, wanted_kw) - transient_kw, 0.0)


@inlined
def _between(here: float, before: float, part: float) -> float:
    """The value a `part` of the way from one level of curtailment back to the level before it."""
    return (1 - part) * here + part * before


@inlined
def supply_targets_kw(
    levels: NDArray[np.void], min_kw: float, max_kw: float, up_kw: float, down_kw: float
) -> tuple[float, float, float]:
    """Three targets for the total power of the units, wind and solar, which the stores can move to meet.

    Wind and solar are curtailed just enough for the reserve to fit. The units are then as high as the reserve allows,
    as low as it allows, and as high as their own droop share of it allows.
    """
    k, part, last_excess_kw = 0, 0.0, 0.0
    for k in range(len(levels)):
        level = levels[k]
        excess_kw = _room_kw(level["on_units"], level["need"] - up_kw, level["above"])
        excess_kw += _room_kw(level["on_units"], level["need"] - down_kw, level["below"])
        excess_kw = max(excess_kw - (max_kw - min_kw + 1e-6), level["slow"])
        if level["on_batteries"] > 0:
            excess_kw = max(excess_kw, level["on_batteries"] - min(up_kw, down_kw))
        if excess_kw <= 0:
            part = excess_kw / (excess_kw - last_excess_kw) if k else 0.0
            break
        last_excess_kw = excess_kw
    here, before = levels[k], levels[max(k - 1, 0)]
    forced_kw = _between(here["on_units"], before["on_units"], part)
    used_kw, need_kw = _between(here["used"], before["used"], part), _between(here["need"], before["need"], part)
    above_kw, below_kw = _between(here["above"], before["above"], part), _between(here["below"], before["below"], part)
    return (
        used_kw + max_kw - _room_kw(forced_kw, need_kw - up_kw, above_kw),
        used_kw + min_kw + _room_kw(forced_kw, need_kw - down_kw, below_kw),
        used_kw + max_kw - _room_kw(forced_kw, 0.0, above_kw),
    )


@inlined
def curtail(
    levels: NDArray[np.void], net_kw: float, min_kw: float, max_kw: float, range_kw: float, up_kw: float, down_kw: float
) -> tuple[float, float, float, float]:
    """Find the least curtailment that leaves the least reserve missing, interpolating between the levels.

    Returns the wind and solar used, the reserve needed, the share of it that is called on, and the reserve missing.
    """
    chosen, part, missing_kw, last_over_kw, last_under_kw = 0, 0.0, np.inf, 0.0, 0.0
    for k in range(len(levels) if levels[0]["used"] > 0 else 1):
        level = levels[k]
        output_kw, batteries_kw = net_kw - level["used"], level["on_batteries"]
        head_kw = _room_kw(level["on_units"], level["need"] - up_kw, level["above"])
        foot_kw = _room_kw(level["on_units"], level["need"] - down_kw, level["below"])
        over_kw = output_kw - max_kw + head_kw
        under_kw = max(min_kw - output_kw + foot_kw, level["slow"], head_kw + foot_kw - range_kw)
        if batteries_kw > 0:
            over_kw, under_kw = max(over_kw, batteries_kw - up_kw), max(under_kw, batteries_kw - down_kw)
        back = _part_back(over_kw, last_over_kw, under_kw, last_under_kw)
        lacking_kw = max(over_kw + back * (last_over_kw - over_kw), 0.0)
        lacking_kw += max(under_kw + back * (last_under_kw - under_kw), 0.0)
        if lacking_kw < missing_kw - 1e-6:
            chosen, part, missing_kw = k, back, lacking_kw
        if missing_kw < 1e-6:
            break
        last_over_kw, last_under_kw = over_kw, under_kw
    here, before = levels[chosen], levels[max(chosen - 1, 0)]
    use = here["use"] / here["need"] if here["need"] > 0 else 0.0
    return _between(here["used"], before["used"], part), _between(here["need"], before["need"], part), use, missing_kw


@inlined
def _part_back(over_kw: float, last_over_kw: float, under_kw: float, last_under_kw: float) -> float:
    """How far curtailment can ease towards the level before until a shortfall returns, or zero if none was cured."""
    back = 1.0
    if last_over_kw > 0 >= over_kw:
        back = over_kw / (over_kw - last_over_kw)
    if last_under_kw > 0 >= under_kw:
        back = min(back, under_kw / (under_kw - last_under_kw))
    return 0.0 if back >= 1 else back
