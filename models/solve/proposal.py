"""A forward dynamic programme that proposes a commitment. It only proposes: the LP prices it and decides.

A path's state is its set of running units, as a bit mask, and how far its stores have strayed from the
LP's schedule. Of the paths with the same units and about the same stored energy only the cheapest goes on,
carrying its own minimum times. A step's cost is merit-order dispatch under a rough form of the reserve rules.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Ints, compiled
from models.solve.problem import Fleet, Outlook, Step, Store, Structure

MOST_UNITS = 14
"""The tables have a row for every combination of units."""

_BANDS = 4
"""Bands of stored energy on each side of the LP's schedule, narrowest near it."""
_HEAT_BANDS = 2
"""The same for heat, where there is a battery too."""
_MOST_PATHS = 32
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


class _Stores(NamedTuple):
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


class _Combinations(NamedTuple):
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


class Proposer:
    def __init__(self, structure: Structure, depth: int) -> None:
        fleet = self._fleet = structure.fleet
        self._begin_min, self._hours = structure.timeline.begin_min[:depth], structure.timeline.hours[:depth]
        units = len(fleet.max_kw)
        self._bits = 1 << np.arange(units)
        running = (np.arange(1 << units)[:, None] & self._bits) > 0
        idle_cost_per_h = fleet.no_load_cost_per_h + fleet.cost_per_kwh * fleet.min_kw
        summed = [fleet.min_kw, fleet.max_kw, idle_cost_per_h, fleet.start_cost, fleet.stop_cost, fleet.droop_gain_kw]
        summed += [fleet.ramp_kw_per_s, fleet.overload_kw, fleet.underload_kw, fleet.max_kvar]
        allowed = (fleet.fewest_on <= running.sum(axis=1)) & (running.sum(axis=1) <= fleet.most_on)
        self._table = _Combinations._make([*((running * values).sum(axis=1) for values in summed), allowed])
        self._slots = np.full((1 << units, (2 * _BANDS + 1) ** 2), -1, dtype=np.int64)
        at_once = range(1 + (3 if units <= 6 else 2))
        self._flips = np.array([sum(bits) for k in at_once for bits in combinations(self._bits, k)], dtype=np.int64)

    def propose(self, step: Step, outlook: Outlook, stores: list[Store], price: float, plan: Flags) -> Flags:
        """A commitment for the whole depth, or `plan` if no path gets through.

        `price` is the worth of a stored kWh. Paths may always take `plan`'s units, however many switches
        that needs.
        """
        columns = [np.array([store[k] for store in stores], dtype=float) for k in range(len(Store._fields))]
        columns[:2] = [by_step.reshape(len(stores), len(outlook.load_kw)) for by_step in columns[:2]]
        masks = _search(
            int(self._bits @ step.on),
            step.locked_min,
            self._bits @ plan,
            self._flips,
            self._table,
            self._fleet,
            outlook,
            _Stores._make(columns),
            price,
            self._begin_min,
            self._hours,
            self._slots,
        )
        proposal: Flags = (masks & self._bits[:, None]) > 0
        return proposal


@compiled
def _search(
    running: int,
    locked_min: Floats,
    planned: Ints,
    flips: Ints,
    table: _Combinations,
    fleet: Fleet,
    outlook: Outlook,
    stores: _Stores,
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
        arrivals = _switch(paths, free_at_min, begin_min[t], planned[t], flips, table, slots)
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


@compiled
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
    paths: _Candidates, free_at_min: Floats, now_min: int, planned: int, flips: Ints, table: _Combinations, slots: Ints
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
            if flip & locked or not table.allowed[new]:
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


@compiled
def _reserve_kw(by_power_kw: float, by_energy_kw: float, brief_kw: float) -> float:
    return max(min(by_power_kw, by_energy_kw + min(by_energy_kw, brief_kw)), 0.0)


@compiled
def _between(by_level: Floats, level: int, part: float) -> float:
    """The value a `part` of the way from one level of curtailment back to the level before it."""
    return float((1 - part) * by_level[level] + part * by_level[max(level - 1, 0)])


@compiled
def _room_kw(forced_kw: float, wanted_kw: float, transient_kw: float) -> float:
    """The room that the generators need within their steady limits, for what they must hold and the stores do not."""
    return max(max(forced_kw, wanted_kw) - transient_kw, 0.0)


@compiled
def _dispatch(
    arrivals: _Candidates,
    table: _Combinations,
    outlook: Outlook,
    stores: _Stores,
    price: float,
    t: int,
    hours: float,
    slots: Ints,
) -> _Candidates:
    """Run each arrival through step `t` in a few ways, and keep the cheapest for each combination and band."""
    number, offers = len(stores.min_kw), outlook.offers
    is_battery = stores.droop_gain_kw > 0
    ways = _WAYS if is_battery.any() and not is_battery.all() else _WAYS - 2
    found, count = _no_candidates(ways * len(arrivals.mask), number), 0
    idle_kwh, empty_kw, fill_kw, low_kw, high_kw, strayed_kwh = np.empty((6, number))
    power_kw = np.empty((ways, number))
    hertz_kw, limit = outlook.hertz_reserve_kw[t], outlook.frequency_limit
    on_units_kw, overload_kw, underload_kw, sluggish_kw = np.empty((4, len(hertz_kw)))
    renewable_kw, reserve_kw, droop_kw = (outlook.renewable_kw[t], outlook.reserve_kw[t], outlook.droop_reserve_kw[t])
    load_kw, brief_kw, battery_gain_kw = (outlook.load_kw[t], outlook.brief_reserve_kw[t], stores.droop_gain_kw.sum())
    battery_kwh, heat_kwh = stores.capacity_kwh[is_battery].sum(), stores.capacity_kwh[~is_battery].sum()
    width_kw, cost_per_kwh, merit_order = offers.width_kw[t], offers.cost_per_kwh[t], offers.merit_order[t]
    heat_bands = _HEAT_BANDS if battery_kwh > 0 else _BANDS
    losses = (1 / stores.discharge_efficiency - stores.charge_efficiency) / 2
    use_cost_per_kwh = ((stores.wear_per_kwh + price * losses) * stores.droop_gain_kw).sum() / max(
        battery_gain_kw, 1e-9
    )

    for i, mask in enumerate(arrivals.mask):
        min_kw, max_kw, gain_kw = (
            table.min_kw[mask] - width_kw[-2],
            table.max_kw[mask] + width_kw[-1],
            table.droop_gain_kw[mask],
        )
        droop_share = gain_kw / (gain_kw + battery_gain_kw) if gain_kw > 0 else 0.0

        # By level: the reserve that must be on these units, how much of it may pass their steady limits, and how far
        # their droop or their inertia falls short.
        for k in range(len(hertz_kw)):
            on_units_kw[k] = max(droop_share * droop_kw[k], hertz_kw[k] - limit * battery_gain_kw)
            overload_kw[k] = min(table.overload_kw[mask], hertz_kw[k])
            underload_kw[k] = min(table.underload_kw[mask], hertz_kw[k])
            beyond_kw = hertz_kw[k] - limit * (gain_kw + battery_gain_kw)
            sluggish_kw[k] = (
                max(beyond_kw, outlook.ramp_kw_per_s[t, k] - table.ramp_kw_per_s[mask]) if limit else -np.inf
            )

        # What each store can do from where this path has left it.
        up_kw = down_kw = 0.0
        for s in range(number):
            inward, outward = stores.charge_efficiency[s], stores.discharge_efficiency[s]
            planned_kw = stores.planned_kw[s, t]
            spent_kwh = hours * (planned_kw / outward if planned_kw > 0 else planned_kw * inward)
            idle_kwh[s] = stores.planned_kwh[s, t] + arrivals.strayed_kwh[i, s] + spent_kwh
            empty_kw[s] = idle_kwh[s] * (outward if idle_kwh[s] > 0 else 1 / inward) / hours
            fill_kw[s] = (idle_kwh[s] - stores.capacity_kwh[s]) / inward / hours
            high_kw[s] = max(min(stores.max_kw[s], empty_kw[s]), stores.min_kw[s])
            low_kw[s] = min(max(stores.min_kw[s], fill_kw[s]), high_kw[s])
            if is_battery[s]:
                usual_kw = min(max(planned_kw, low_kw[s]), high_kw[s])
                up_kw += _reserve_kw(stores.max_kw[s] - usual_kw, empty_kw[s] - usual_kw, brief_kw)
                down_kw += _reserve_kw(usual_kw - stores.min_kw[s], usual_kw - fill_kw[s], brief_kw)

        # The ways aim at the most wind and solar for which these units could hold the reserve at all.
        level, part, last_excess_kw = 0, 0.0, 0.0
        for level in range(len(renewable_kw)):
            units_kw = droop_share * droop_kw[level]
            excess_kw = _room_kw(on_units_kw[level], reserve_kw[level] - up_kw, overload_kw[level])
            excess_kw += _room_kw(on_units_kw[level], reserve_kw[level] - down_kw, underload_kw[level])
            excess_kw = max(excess_kw - (max_kw - min_kw + 1e-6), sluggish_kw[level])
            if droop_kw[level] > units_kw:
                excess_kw = max(excess_kw, droop_kw[level] - units_kw - min(up_kw, down_kw))
            if excess_kw <= 0:
                part = excess_kw / (excess_kw - last_excess_kw) if level else 0.0
                break
            last_excess_kw = excess_kw
        forced_kw, aimed_kw = _between(on_units_kw, level, part), _between(reserve_kw, level, part)
        above_kw, below_kw = _between(overload_kw, level, part), _between(underload_kw, level, part)
        net_kw = load_kw - _between(renewable_kw, level, part)

        for way in range(ways):
            # Each store's power to begin with; then the total is brought to what leaves the units an output.
            supplied_kw = 0.0
            for s in range(number):
                wish_kw = stores.planned_kw[s, t]
                if way == _BACK_TO_PLAN:
                    wish_kw += arrivals.strayed_kwh[i, s] / hours
                elif way == (_BATTERIES_IDLE if is_battery[s] else _BATTERIES_FILL_FROM_HEAT):
                    wish_kw = 0.0
                power_kw[way, s] = min(max(wish_kw, low_kw[s]), high_kw[s])
                supplied_kw += power_kw[way, s]
            if way == _HOLD_RESERVE:
                left_kw = net_kw - supplied_kw - max_kw + _room_kw(forced_kw, aimed_kw - up_kw, above_kw)
            elif way == _UNITS_LOW:
                left_kw = net_kw - supplied_kw - min_kw - _room_kw(forced_kw, aimed_kw - down_kw, below_kw)
            elif way == _UNITS_HIGH or way >= _BATTERIES_FILL:
                left_kw = net_kw - supplied_kw - max_kw + _room_kw(forced_kw, 0.0, above_kw)
            else:
                left_kw = 0.0
            for turn in range(number):
                s = number - 1 - turn if way >= _BATTERIES_FILL else turn
                moved_kw = min(max(left_kw, low_kw[s] - power_kw[way, s]), high_kw[s] - power_kw[way, s])
                power_kw[way, s] += moved_kw
                supplied_kw += moved_kw
                left_kw -= moved_kw
            repeated = False
            for earlier in range(way):
                apart_kw = 0.0
                for s in range(number):
                    apart_kw += abs(power_kw[way, s] - power_kw[earlier, s])
                repeated |= apart_kw < 1e-3
            if repeated:
                continue

            rate = stores_up_kw = stores_down_kw = gained_kwh = gained_heat_kwh = 0.0
            for s in range(number):
                kw = power_kw[way, s]
                cell_kw = kw / stores.discharge_efficiency[s] if kw > 0 else kw * stores.charge_efficiency[s]
                strayed_kwh[s] = idle_kwh[s] - hours * cell_kw - stores.planned_kwh[s, t]
                rate += stores.wear_per_kwh[s] * abs(cell_kw)
                if is_battery[s]:
                    gained_kwh += strayed_kwh[s]
                    stores_up_kw += _reserve_kw(stores.max_kw[s] - kw, empty_kw[s] - kw, brief_kw)
                    stores_down_kw += _reserve_kw(kw - stores.min_kw[s], kw - fill_kw[s], brief_kw)
                else:
                    gained_heat_kwh += strayed_kwh[s]

            # Curtail as little as leaves the least reserve missing. Between two levels all is linear.
            level, part, missing_kw, last_over_kw, last_under_kw = 0, 0.0, np.inf, 0.0, 0.0
            for k in range(len(renewable_kw) if renewable_kw[0] > 0 else 1):
                units_kw = droop_share * droop_kw[k]
                output_kw, batteries_kw = load_kw - supplied_kw - renewable_kw[k], droop_kw[k] - units_kw
                head_kw = _room_kw(on_units_kw[k], reserve_kw[k] - stores_up_kw, overload_kw[k])
                foot_kw = _room_kw(on_units_kw[k], reserve_kw[k] - stores_down_kw, underload_kw[k])
                over_kw, under_kw = output_kw - max_kw + head_kw, max(min_kw - output_kw + foot_kw, sluggish_kw[k])
                if not outlook.tie_holds_reserve:
                    under_kw = max(under_kw, head_kw + foot_kw - table.max_kw[mask] + table.min_kw[mask])
                if batteries_kw > 0:
                    over_kw = max(over_kw, batteries_kw - stores_up_kw)
                    under_kw = max(under_kw, batteries_kw - stores_down_kw)
                back = 1.0
                if last_over_kw > 0 >= over_kw:
                    back = over_kw / (over_kw - last_over_kw)
                if last_under_kw > 0 >= under_kw:
                    back = min(back, under_kw / (under_kw - last_under_kw))
                back %= 1.0  # Nothing was put right since the last level: stay on this one.
                lacking_kw = max(over_kw + back * (last_over_kw - over_kw), 0.0)
                lacking_kw += max(under_kw + back * (last_under_kw - under_kw), 0.0)
                if lacking_kw < missing_kw - 1e-6:
                    level, part, missing_kw = k, back, lacking_kw
                if missing_kw < 1e-6:
                    break
                last_over_kw, last_under_kw = over_kw, under_kw
            used_kw, need_kw = _between(renewable_kw, level, part), _between(reserve_kw, level, part)

            output_kw = load_kw - supplied_kw - used_kw
            rate += table.idle_cost_per_h[mask] + outlook.curtailment_cost_per_kwh * (renewable_kw[0] - used_kw)
            missing_kw += max(outlook.reactive_kvar[t] - table.max_kvar[mask], 0.0)
            rate += outlook.shortfall_cost_per_kwh * missing_kw + outlook.shed_cost_per_kwh * max(
                output_kw - max_kw, 0.0
            )
            if reserve_kw[level] > 0:
                on_batteries_kw = max(need_kw - max(max_kw - output_kw, 0.0), 0.0)
                on_batteries_kw += max(need_kw - max(output_kw - min_kw, 0.0), 0.0)
                rate += use_cost_per_kwh * on_batteries_kw * outlook.reserve_use_kw[t, level] / reserve_kw[level]
            output_kw -= min_kw
            for g in merit_order:
                if output_kw > 0 and not offers.unit_bit[g] & ~mask:
                    rate += cost_per_kwh[g] * min(output_kw, width_kw[g])
                    output_kw -= width_kw[g]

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
def _promising(found: _Candidates, table: _Combinations, price: float) -> _Candidates:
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
