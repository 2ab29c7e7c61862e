"""A forward dynamic programme over the sets of running units. It is one file because numba compiles it as one.

A path's state is its set of running units, as a bit mask, and how far its stores have strayed from the
LP's schedule. Of the paths with the same units and about the same stored energy only the cheapest goes on,
carrying its own minimum times. A step's cost is merit-order dispatch under a rough form of the reserve rules.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.arrays import Flags, Floats, Ints, compiled, inlined
from models.solve.problem import Fleet, Offers, Outlook

_BANDS = 4
"""Bands of stored energy on each side of the LP's schedule, narrowest near it."""
_HEAT_BANDS = 2
"""The same for heat, where there is a battery too."""
ALL_BANDS = (2 * _BANDS + 1) ** 2
_MOST_PATHS = 26
_WAYS = 8
(
    _AS_PLANNED,
    _BACK_TO_PLAN,
    _BATTERIES_IDLE,
    _HOLD_RESERVE,
    _UNITS_HIGH,
    _UNITS_LOW,
    _BATTERIES_FILL,
    _BATTERIES_FILL_FROM_HEAT,
) = range(_WAYS)
"""Ways to run the stores for a step. Heat moves first, but for the last two, which need both kinds of store."""
_SURPLUS_WORTH, _DEFICIT_COST = 0.8, 1.2
"""Energy gained or lost against the LP's schedule by the last step, in multiples of its mean price."""


class Stores(NamedTuple):
    """`Store`'s fields, with one row or entry a store."""

    planned_kw: Floats
    planned_kwh: Floats
    min_kw: Floats
    max_kw: Floats
    capacity_kwh: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    wear_per_kwh: Floats
    droop_gain_kw: Floats


class Combinations(NamedTuple):
    """Sums over the running units, by bit mask."""

    min_kw: Floats
    max_kw: Floats
    idle_cost_per_h: Floats
    """With every unit at its minimum."""
    start_cost: Floats
    stop_cost: Floats
    droop_gain_kw: Floats
    ramp_kw_per_s: Floats
    overload_kw: Floats
    underload_kw: Floats
    max_kvar: Floats
    allowed: Flags
    most_kw: float
    """Of any that is allowed."""


class _Candidates(NamedTuple):
    """Paths up to some step."""

    parent: Ints
    mask: Ints
    band: Ints
    cost: Floats
    merit: Floats
    """The cost less the worth of the energy gained against the LP's schedule."""
    strayed_kwh: Floats
    """By path and store."""


_LEVEL = np.dtype(
    [(name, float) for name in ("used", "need", "use", "on_units", "on_batteries", "above", "below", "slow")]
)
"""In kW, for one level of curtailment and one set of units: the wind and solar used; the reserve and its expected use;
what of it must be on the units, and on the batteries; how far the units may pass their steady limits for it; and how
far their droop, inertia or range falls short."""
_ROOM = np.dtype([(name, float) for name in ("strayed_kwh", "idle_kwh", "empty_kw", "fill_kw", "low_kw", "high_kw")])
"""For one store on one path: how far it has strayed, what it would hold if it idled, the powers that would empty and
fill it, and its limits."""
Rows = NDArray[np.void]


@compiled
def search(
    running: int,
    locked_min: Floats,
    planned: Ints,
    flips: Ints,
    table: Combinations,
    fleet: Fleet,
    outlook: Outlook,
    stores: Stores,
    price: float,
    begin_min: Ints,
    hours: Floats,
    slots: Ints,
) -> Ints:
    depth, units = len(hours), len(fleet.max_kw)
    masks = np.zeros((depth, _MOST_PATHS), dtype=np.int64)
    parents = np.zeros((depth, _MOST_PATHS), dtype=np.int64)
    paths, free_at_min = _no_candidates(1, len(stores.min_kw)), locked_min.copy().reshape(1, units)
    paths.mask[0], paths.band[0], paths.cost[0], paths.merit[0], paths.strayed_kwh[0] = running, 0, 0, 0, 0
    for t in range(depth):
        least_kw = _least_capacity_kw(outlook, stores, table, t)
        arrivals = _switch(paths, free_at_min, begin_min[t], planned[t], least_kw, flips, table, slots)
        if len(arrivals.mask) == 0:
            return planned
        found = _dispatch(arrivals, table, outlook, stores, price, t, hours[t], slots)
        kept = _promising(found, table, price)
        free_at_min = free_at_min[kept.parent]
        for k, mask in enumerate(kept.mask):
            masks[t, k], parents[t, k] = mask, kept.parent[k]
            for g in range(units):
                if (mask ^ paths.mask[kept.parent[k]]) >> g & 1:
                    free_at_min[k, g] = begin_min[t] + (fleet.min_up_min[g] if mask >> g & 1 else fleet.min_down_min[g])
        paths = kept

    best, lowest = 0, np.inf
    for k in range(len(paths.mask)):
        gained_kwh = paths.strayed_kwh[k].sum()
        total = paths.cost[k] - price * gained_kwh * (_SURPLUS_WORTH if gained_kwh > 0 else _DEFICIT_COST)
        if total < lowest:
            best, lowest = k, total
    chosen = np.empty(depth, dtype=np.int64)
    for t in range(depth - 1, -1, -1):
        chosen[t], best = masks[t, best], parents[t, best]
    return chosen


@inlined
def _band(gained_kwh: float, capacity_kwh: float, bands: int) -> int:
    away = min(int((bands + 1) * np.sqrt(abs(gained_kwh) / max(capacity_kwh, 1e-9))), bands)
    return bands + away if gained_kwh > 0 else bands - away


@compiled
def _no_candidates(most: int, stores: int) -> _Candidates:
    whole = np.empty((3, most), dtype=np.int64)
    return _Candidates(whole[0], whole[1], whole[2], np.empty(most), np.empty(most), np.empty((most, stores)))


@compiled
def _close(found: _Candidates, count: int, slots: Ints) -> _Candidates:
    """Trim the candidates to those filled in, and leave `slots`, their index by mask and band, all -1 again."""
    parent, mask, band, cost, merit, strayed_kwh = found
    for k in range(count):
        slots[mask[k], band[k]] = -1
    return _Candidates(parent[:count], mask[:count], band[:count], cost[:count], merit[:count], strayed_kwh[:count])


@compiled
def _switch(
    paths: _Candidates,
    free_at_min: Floats,
    now_min: int,
    planned: int,
    least_kw: float,
    flips: Ints,
    table: Combinations,
    slots: Ints,
) -> _Candidates:
    """The cheapest way into each combination of units, for each band of stored energy."""
    found = _no_candidates(len(paths.mask) * (len(flips) + 1), paths.strayed_kwh.shape[1])
    count = 0
    for i, old in enumerate(paths.mask):
        locked = 0
        for g in range(free_at_min.shape[1]):
            if free_at_min[i, g] > now_min:
                locked |= 1 << g
        for f in range(len(flips) + 1):
            flip = flips[f] if f < len(flips) else old ^ planned
            new = old ^ flip
            if flip & locked or not table.allowed[new] or (table.max_kw[new] < least_kw and flip and new != planned):
                continue
            cost = table.start_cost[flip & new] + table.stop_cost[flip & old]
            k = slots[new, paths.band[i]]
            if k < 0:
                k = slots[new, paths.band[i]] = count
                count += 1
            elif paths.merit[i] + cost >= found.merit[k]:
                continue
            found.parent[k], found.mask[k], found.band[k] = i, new, paths.band[i]
            found.cost[k], found.merit[k] = paths.cost[i] + cost, paths.merit[i] + cost
    for k in range(count):
        for s in range(paths.strayed_kwh.shape[1]):
            found.strayed_kwh[k, s] = paths.strayed_kwh[found.parent[k], s]
    return _close(found, count, slots)


@inlined
def _least_capacity_kw(outlook: Outlook, stores: Stores, table: Combinations, t: int) -> float:
    """No path switches to units that would shed load whatever the stores did, unless all of them would."""
    others_kw = outlook.renewable_kw[t, 0] + stores.max_kw.sum() + outlook.offers.width_kw[t, -1]
    return float(min(outlook.load_kw[t] - others_kw, table.most_kw))


@inlined
def _reserve_kw(by_power_kw: float, by_energy_kw: float, lasts: float) -> float:
    return max(min(by_power_kw, by_energy_kw / lasts), 0.0)


@inlined
def _room_kw(forced_kw: float, wanted_kw: float, transient_kw: float) -> float:
    """The room that the generators need within their steady limits, for what they must hold and the stores do not."""
    return max(max(forced_kw, wanted_kw) - transient_kw, 0.0)


@inlined
def _between(here: float, before: float, part: float) -> float:
    """The value a `part` of the way from one level of curtailment back to the level before it."""
    return (1 - part) * here + part * before


@inlined
def _fill_levels(levels: Rows, table: Combinations, outlook: Outlook, t: int, mask: int, stores_gain_kw: float) -> None:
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
def _fill_rooms(rooms: Rows, stores: Stores, strayed_kwh: Floats, path: int, t: int, hours: float) -> None:
    for s in range(len(rooms)):
        room, inward, outward = rooms[s], stores.charge_efficiency[s], stores.discharge_efficiency[s]
        planned_kw = stores.planned_kw[s, t]
        spent_kwh = hours * (planned_kw / outward if planned_kw > 0 else planned_kw * inward)
        room["strayed_kwh"] = strayed_kwh[path, s]
        idle_kwh = room["idle_kwh"] = stores.planned_kwh[s, t] + strayed_kwh[path, s] + spent_kwh
        room["empty_kw"] = idle_kwh * (outward if idle_kwh > 0 else 1 / inward) / hours
        room["fill_kw"] = (idle_kwh - stores.capacity_kwh[s]) / inward / hours
        room["high_kw"] = max(min(stores.max_kw[s], room["empty_kw"]), stores.min_kw[s])
        room["low_kw"] = min(max(stores.min_kw[s], room["fill_kw"]), room["high_kw"])


@inlined
def _held_kw(rooms: Rows, stores: Stores, power_kw: Floats, way: int, lasts: float) -> tuple[float, float]:
    """The reserve that the batteries can hold, upward and downward."""
    up_kw = down_kw = 0.0
    for s in range(len(rooms)):
        if stores.droop_gain_kw[s] > 0:
            kw = power_kw[way, s]
            up_kw += _reserve_kw(stores.max_kw[s] - kw, rooms[s]["empty_kw"] - kw, lasts)
            down_kw += _reserve_kw(kw - stores.min_kw[s], kw - rooms[s]["fill_kw"], lasts)
    return up_kw, down_kw


@inlined
def _aims_kw(levels: Rows, min_kw: float, max_kw: float, up_kw: float, down_kw: float) -> tuple[float, float, float]:
    """What the units and the most wind and solar for which they could hold the reserve at all would supply together:
    at the top that leaves the reserve, at the bottom that does, and at the very top.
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
    forced_kw, need_kw = (
        _between(here["on_units"], before["on_units"], part),
        _between(here["need"], before["need"], part),
    )
    above_kw, below_kw = _between(here["above"], before["above"], part), _between(here["below"], before["below"], part)
    used_kw = _between(here["used"], before["used"], part)
    return (
        used_kw + max_kw - _room_kw(forced_kw, need_kw - up_kw, above_kw),
        used_kw + min_kw + _room_kw(forced_kw, need_kw - down_kw, below_kw),
        used_kw + max_kw - _room_kw(forced_kw, 0.0, above_kw),
    )


@inlined
def _wish(power_kw: Floats, way: int, rooms: Rows, stores: Stores, t: int, hours: float) -> float:
    """Set each store's power to begin with, and return their sum."""
    supplied_kw = 0.0
    for s in range(len(rooms)):
        room, wish_kw = rooms[s], stores.planned_kw[s, t]
        if way == _BACK_TO_PLAN:
            wish_kw += room["strayed_kwh"] / hours
        elif way == (_BATTERIES_IDLE if stores.droop_gain_kw[s] > 0 else _BATTERIES_FILL_FROM_HEAT):
            wish_kw = 0.0
        power_kw[way, s] = min(max(wish_kw, room["low_kw"]), room["high_kw"])
        supplied_kw += power_kw[way, s]
    return supplied_kw


@inlined
def _move(power_kw: Floats, way: int, rooms: Rows, wanted_kw: float) -> float:
    """Have the stores supply so much more, as far as they can. Returns how much more they do."""
    left_kw = wanted_kw
    for turn in range(len(rooms)):
        s = len(rooms) - 1 - turn if way >= _BATTERIES_FILL else turn
        moved_kw = min(max(left_kw, rooms[s]["low_kw"] - power_kw[way, s]), rooms[s]["high_kw"] - power_kw[way, s])
        power_kw[way, s] += moved_kw
        left_kw -= moved_kw
    return wanted_kw - left_kw


@inlined
def _repeated(power_kw: Floats, way: int) -> bool:
    for earlier in range(way):
        apart_kw = 0.0
        for s in range(power_kw.shape[1]):
            apart_kw += abs(power_kw[way, s] - power_kw[earlier, s])
        if apart_kw < 1e-3:
            return True
    return False


@inlined
def _curtail(
    levels: Rows, net_kw: float, min_kw: float, max_kw: float, range_kw: float, up_kw: float, down_kw: float
) -> tuple[float, float, float, float]:
    """As little as leaves the least reserve missing. Between two levels all is linear.

    Returns the wind and solar used, the reserve needed, the share of it that is used, and how much is missing.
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
        back = 1.0
        if last_over_kw > 0 >= over_kw:
            back = over_kw / (over_kw - last_over_kw)
        if last_under_kw > 0 >= under_kw:
            back = min(back, under_kw / (under_kw - last_under_kw))
        if back >= 1:  # Nothing was put right since the last level: stay on this one.
            back = 0.0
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
def _merit_cost_per_h(offers: Offers, t: int, mask: int, above_min_kw: float) -> float:
    cost_per_h = 0.0
    for k in range(len(offers.unit_bit)):
        piece = offers.merit_order[t, k]
        if above_min_kw > 0 and not offers.unit_bit[piece] & ~mask:
            cost_per_h += offers.cost_per_kwh[t, piece] * min(above_min_kw, offers.width_kw[t, piece])
            above_min_kw -= offers.width_kw[t, piece]
    return cost_per_h


@inlined
def _stray(
    strayed_kwh: Floats, rooms: Rows, stores: Stores, power_kw: Floats, way: int, t: int, hours: float
) -> tuple[float, float, float]:
    """Set how far each store ends from its plan. Returns the wear an hour, and the batteries' and the others' gain."""
    wear_per_h = gained_kwh = gained_heat_kwh = 0.0
    for s in range(len(rooms)):
        kw = power_kw[way, s]
        cell_kw = kw / stores.discharge_efficiency[s] if kw > 0 else kw * stores.charge_efficiency[s]
        strayed_kwh[s] = rooms[s]["idle_kwh"] - hours * cell_kw - stores.planned_kwh[s, t]
        wear_per_h += stores.wear_per_kwh[s] * abs(cell_kw)
        if stores.droop_gain_kw[s] > 0:
            gained_kwh += strayed_kwh[s]
        else:
            gained_heat_kwh += strayed_kwh[s]
    return wear_per_h, gained_kwh, gained_heat_kwh


@compiled
def _dispatch(
    arrivals: _Candidates,
    table: Combinations,
    outlook: Outlook,
    stores: Stores,
    price: float,
    t: int,
    hours: float,
    slots: Ints,
) -> _Candidates:
    """Run each arrival through step `t` in a few ways, and keep the cheapest for each combination and band."""
    number, offers, is_battery = len(stores.min_kw), outlook.offers, stores.droop_gain_kw > 0
    ways = _WAYS if is_battery.any() and not is_battery.all() else _WAYS - 2 if number else 1
    found, count = _no_candidates(ways * len(arrivals.mask), number), 0
    levels, rooms = np.empty(outlook.renewable_kw.shape[1], _LEVEL), np.empty(number, _ROOM)
    power_kw, strayed_kwh = np.empty((ways, number)), np.empty(number)
    load_kw, lasts, stores_gain_kw = outlook.load_kw[t], outlook.reserve_lasts[t], stores.droop_gain_kw.sum()
    battery_kwh, heat_kwh = stores.capacity_kwh[is_battery].sum(), stores.capacity_kwh[~is_battery].sum()
    heat_bands = _HEAT_BANDS if battery_kwh > 0 else _BANDS
    losses = (1 / stores.discharge_efficiency - stores.charge_efficiency) / 2
    use_per_kwh = ((stores.wear_per_kwh + price * losses) * stores.droop_gain_kw).sum() / max(stores_gain_kw, 1e-9)

    for i, mask in enumerate(arrivals.mask):
        min_kw, max_kw = table.min_kw[mask] - offers.width_kw[t, -2], table.max_kw[mask] + offers.width_kw[t, -1]
        range_kw = np.inf if outlook.tie_holds_reserve else table.max_kw[mask] - table.min_kw[mask]
        lacking_kvar = max(outlook.reactive_kvar[t] - table.max_kvar[mask], 0.0)
        _fill_levels(levels, table, outlook, t, mask, stores_gain_kw)
        _fill_rooms(rooms, stores, arrivals.strayed_kwh, i, t, hours)
        holding_kw = bottom_kw = top_kw = 0.0
        for way in range(ways):
            net_kw = load_kw - _wish(power_kw, way, rooms, stores, t, hours)
            if way >= _HOLD_RESERVE:
                aim_kw = holding_kw if way == _HOLD_RESERVE else bottom_kw if way == _UNITS_LOW else top_kw
                net_kw -= _move(power_kw, way, rooms, net_kw - aim_kw)
            if _repeated(power_kw, way):
                continue
            up_kw, down_kw = _held_kw(rooms, stores, power_kw, way, lasts)
            if way == _AS_PLANNED:
                holding_kw, bottom_kw, top_kw = _aims_kw(levels, min_kw, max_kw, up_kw, down_kw)
            used_kw, need_kw, use, missing_kw = _curtail(levels, net_kw, min_kw, max_kw, range_kw, up_kw, down_kw)
            rate, gained_kwh, gained_heat_kwh = _stray(strayed_kwh, rooms, stores, power_kw, way, t, hours)

            output_kw = net_kw - used_kw
            on_batteries_kw = max(need_kw - max(max_kw - output_kw, 0.0), 0.0)
            on_batteries_kw += max(need_kw - max(output_kw - min_kw, 0.0), 0.0)
            rate += table.idle_cost_per_h[mask] + _merit_cost_per_h(offers, t, mask, output_kw - min_kw)
            rate += (
                outlook.curtailment_cost_per_kwh * (levels[0]["used"] - used_kw) + use_per_kwh * use * on_batteries_kw
            )
            rate += outlook.shortfall_cost_per_kwh * (missing_kw + lacking_kvar)
            rate += outlook.shed_cost_per_kwh * max(output_kw - max_kw, 0.0)

            cost = arrivals.cost[i] + hours * rate
            merit = cost - price * (gained_kwh + gained_heat_kwh)
            band = _band(gained_kwh, battery_kwh, _BANDS) * (2 * _BANDS + 1) + _band(
                gained_heat_kwh, heat_kwh, heat_bands
            )
            k = slots[mask, band]
            if k < 0:
                k = slots[mask, band] = count
                count += 1
            elif merit >= found.merit[k]:
                continue
            found.parent[k], found.mask[k], found.band[k] = arrivals.parent[i], mask, band
            found.cost[k], found.merit[k] = cost, merit
            for s in range(number):
                found.strayed_kwh[k, s] = strayed_kwh[s]
    return _close(found, count, slots)


@compiled
def _promising(found: _Candidates, table: Combinations, price: float) -> _Candidates:
    """The paths least far behind the leader, allowing for what it would pay to get their units and energy."""
    parent, mask, band, cost, merit, strayed_kwh = found
    leader, gained_kwh = np.argmin(merit), strayed_kwh.sum(axis=1)
    behind = merit - 0.1 * price * np.maximum(gained_kwh - gained_kwh[leader], 0.0)
    for i in range(len(mask)):
        behind[i] -= table.start_cost[mask[i] & ~mask[leader]] + table.stop_cost[mask[leader] & ~mask[i]]
    # Each of the best combinations keeps its cheapest path, or variants of the leader would crowd them out.
    cheapest = np.full(len(table.allowed), -1)
    for i in range(len(mask)):
        if cheapest[mask[i]] < 0 or merit[i] < merit[cheapest[mask[i]]]:
            cheapest[mask[i]] = i
    champions = cheapest[cheapest >= 0]
    behind[champions[np.argsort(behind[champions], kind="mergesort")[: _MOST_PATHS // 3]]] = -np.inf
    behind[leader] = -np.inf
    kept = np.argsort(behind, kind="mergesort")[:_MOST_PATHS]
    return _Candidates(parent[kept], mask[kept], band[kept], cost[kept], merit[kept], strayed_kwh[kept])
