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
_MOST_PATHS = 24
_SURPLUS_WORTH, _DEFICIT_COST = 0.7, 1.3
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
    allowed: Flags


class _Paths(NamedTuple):
    mask: Ints
    cost: Floats
    strayed_kwh: Floats
    """By path and store."""
    free_at_min: Floats
    """When each unit may next switch, by path and unit."""


class Proposer:
    def __init__(self, structure: Structure, depth: int) -> None:
        fleet = self._fleet = structure.fleet
        self._begin_min, self._hours = structure.timeline.begin_min[:depth], structure.timeline.hours[:depth]
        units = len(fleet.max_kw)
        self._bits = 1 << np.arange(units)
        running = (np.arange(1 << units)[:, None] & self._bits) > 0
        idle_cost_per_h = fleet.no_load_cost_per_h + fleet.cost_per_kwh * fleet.min_kw
        summed = (fleet.min_kw, fleet.max_kw, idle_cost_per_h, fleet.start_cost, fleet.stop_cost, fleet.droop_gain_kw)
        allowed = (fleet.fewest_on <= running.sum(axis=1)) & (running.sum(axis=1) <= fleet.most_on)
        self._table = _Combinations._make([*((running * values).sum(axis=1) for values in summed), allowed])
        self._merit_order = np.argsort(fleet.cost_per_kwh, kind="stable")
        at_once = range(1 + (3 if units <= 6 else 2))
        self._flips = np.array([sum(bits) for k in at_once for bits in combinations(self._bits, k)], dtype=np.int64)

    def propose(self, step: Step, outlook: Outlook, stores: list[Store], price: float, plan: Flags) -> Flags:
        """A commitment for the whole depth, or `plan` if no path gets through.

        `price` is the worth of a stored kWh. Paths may always take `plan`'s units, however many switches
        that needs.
        """
        columns = [np.array([store[k] for store in stores], dtype=float) for k in range(len(Store._fields))]
        columns[:2] = [by_step.reshape(len(stores), len(outlook.load_kw)) for by_step in columns[:2]]
        start = _Paths(np.array([self._bits @ step.on]), np.zeros(1), np.zeros((1, len(stores))), step.locked_min[None].copy())
        masks = _search(
            start, self._bits @ plan, self._flips, self._table, self._fleet, self._merit_order, outlook,
            _Stores._make(columns), price, self._begin_min, self._hours,
        )  # fmt: skip
        return (masks & self._bits[:, None]) > 0 if len(masks) else plan


@compiled
def _search(
    paths: _Paths,
    planned_masks: Ints,
    flips: Ints,
    table: _Combinations,
    fleet: Fleet,
    merit_order: Ints,
    outlook: Outlook,
    stores: _Stores,
    price: float,
    begin_min: Ints,
    hours: Floats,
) -> Ints:
    depth = len(hours)
    masks = np.zeros((depth, _MOST_PATHS), dtype=np.int64)
    parents = np.zeros((depth, _MOST_PATHS), dtype=np.int64)
    slots = np.full((len(table.allowed), 2 * _BANDS + 1), -1, dtype=np.int64)
    for t in range(depth):
        planned = planned_masks[min(t, len(planned_masks) - 1)]
        parent, mask, cost = _switch(paths, planned, flips, table, stores, price, begin_min[t], slots)
        if len(mask) == 0:
            return np.zeros(0, dtype=np.int64)
        parent, mask, cost, strayed_kwh = _dispatch(
            parent, mask, cost, paths.strayed_kwh, table, fleet, merit_order, outlook, stores, price, t, hours[t], slots
        )  # fmt: skip
        kept = _promising(mask, cost, strayed_kwh, table, price)
        free_at_min = np.empty((len(kept), len(merit_order)))
        for k, i in enumerate(kept):
            masks[t, k], parents[t, k] = mask[i], parent[i]
            for g in range(len(merit_order)):
                free_at_min[k, g] = paths.free_at_min[parent[i], g]
                if (mask[i] ^ paths.mask[parent[i]]) >> g & 1:
                    free_at_min[k, g] = begin_min[t] + (fleet.min_up_min[g] if mask[i] >> g & 1 else fleet.min_down_min[g])
        paths = _Paths(mask[kept], cost[kept], strayed_kwh[kept], free_at_min)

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
def _band(gained_kwh: float, capacity_kwh: float) -> int:
    away = min(int((_BANDS + 1) * np.sqrt(abs(gained_kwh) / max(capacity_kwh, 1e-9))), _BANDS)
    return _BANDS + away if gained_kwh > 0 else _BANDS - away


@compiled
def _switch(
    paths: _Paths, planned: int, flips: Ints, table: _Combinations, stores: _Stores, price: float, now_min: int, slots: Ints
) -> tuple[Ints, Ints, Floats]:
    """The cheapest way into each combination and band: its parent path, its mask and its cost so far.

    `slots` is a scratch table that is all -1 before and after.
    """
    most = len(paths.mask) * (len(flips) + 1)
    parent, mask, bands = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most, np.int64)
    cost, merit = np.empty(most), np.empty(most)
    count, capacity_kwh = 0, stores.capacity_kwh.sum()
    for i, old in enumerate(paths.mask):
        locked = 0
        for g in range(paths.free_at_min.shape[1]):
            if paths.free_at_min[i, g] > now_min:
                locked |= 1 << g
        gained_kwh = paths.strayed_kwh[i].sum()
        band = _band(gained_kwh, capacity_kwh)
        for f in range(len(flips) + 1):
            flip = flips[f] if f < len(flips) else old ^ planned
            new = old ^ flip
            if flip & locked or not table.allowed[new]:
                continue
            total = paths.cost[i] + table.start_cost[flip & new] + table.stop_cost[flip & old]
            k = slots[new, band]
            if k < 0:
                k = slots[new, band] = count
                count += 1
            elif total - price * gained_kwh >= merit[k]:
                continue
            parent[k], mask[k], bands[k], cost[k], merit[k] = i, new, band, total, total - price * gained_kwh
    for k in range(count):
        slots[mask[k], bands[k]] = -1
    return parent[:count], mask[:count], cost[:count]


@compiled
def _dispatch(
    parents: Ints,
    masks: Ints,
    costs: Floats,
    before_kwh: Floats,
    table: _Combinations,
    fleet: Fleet,
    merit_order: Ints,
    outlook: Outlook,
    stores: _Stores,
    price: float,
    t: int,
    hours: float,
    slots: Ints,
) -> tuple[Ints, Ints, Floats, Floats]:
    """Run each arrival through step `t` in a few ways, and keep the cheapest for each combination and band.

    The stores follow the LP's power; or move just enough for the units to hold the reserve; or put the
    units at their highest or lowest output; or head back to the LP's energy.
    """
    number, levels = len(stores.min_kw), outlook.renewable_kw.shape[1]
    most = 5 * len(masks)
    parent, mask, bands = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most, np.int64)
    cost, merit, after_kwh = np.empty(most), np.empty(most), np.empty((most, number))
    idle_kwh, low_kw, high_kw, usual_kw = np.empty(number), np.empty(number), np.empty(number), np.empty(number)
    strayed_kwh, shifts_kw = np.empty(number), np.empty(5)
    count, capacity_kwh, store_gain_kw = 0, stores.capacity_kwh.sum(), stores.droop_gain_kw.sum()
    load_kw, full_kw = outlook.load_kw[t], outlook.renewable_kw[t, 0]
    reserve_wear = 0.0
    for s in range(number):
        if stores.droop_gain_kw[s] > 0:
            lost = (1 / stores.discharge_efficiency[s] - stores.charge_efficiency[s]) / 2
            reserve_wear += (stores.wear_per_kwh[s] + price * lost) * stores.droop_gain_kw[s] / store_gain_kw

    for i, m in enumerate(masks):
        # What each store can do from where this path has left it.
        usual_total_kw = least_kw = most_kw = up_kw = down_kw = gained_kwh = 0.0
        for s in range(number):
            planned_kw, inward, outward = stores.planned_kw[s, t], stores.charge_efficiency[s], stores.discharge_efficiency[s]
            spent_kwh = hours * (planned_kw / outward if planned_kw > 0 else planned_kw * inward)
            idle_kwh[s] = stores.planned_kwh[s, t] + before_kwh[parents[i], s] + spent_kwh
            room_kwh = stores.capacity_kwh[s] - idle_kwh[s]
            high_kw[s] = min(stores.max_kw[s], idle_kwh[s] * (outward if idle_kwh[s] > 0 else 1 / inward) / hours)
            high_kw[s] = max(high_kw[s], stores.min_kw[s])
            low_kw[s] = min(max(stores.min_kw[s], -room_kwh / inward / hours), high_kw[s])
            usual_kw[s] = min(max(planned_kw, low_kw[s]), high_kw[s])
            usual_total_kw += usual_kw[s]
            least_kw += low_kw[s] - usual_kw[s]
            most_kw += high_kw[s] - usual_kw[s]
            gained_kwh += before_kwh[parents[i], s]
            if stores.droop_gain_kw[s] > 0:
                up_kw += high_kw[s] - usual_kw[s]
                down_kw += usual_kw[s] - low_kw[s]

        gain_kw = table.droop_gain_kw[m]
        droop_share = gain_kw / (gain_kw + store_gain_kw) if gain_kw > 0 else 0.0
        forced_kw, need_kw = droop_share * outlook.droop_reserve_kw[t, 0], outlook.reserve_kw[t, 0]
        net_kw = load_kw - full_kw - usual_total_kw
        over_kw = net_kw - table.max_kw[m] + max(forced_kw, need_kw - up_kw)
        under_kw = net_kw - table.min_kw[m] - max(forced_kw, need_kw - down_kw)
        shifts_kw[0] = 0.0
        shifts_kw[1] = over_kw
        shifts_kw[2] = net_kw - table.max_kw[m] + forced_kw
        shifts_kw[3] = under_kw
        shifts_kw[4] = gained_kwh / hours

        for a in range(5):
            shifts_kw[a] = left_kw = min(max(shifts_kw[a], least_kw), most_kw)
            repeated = False
            for b in range(a):
                repeated |= abs(shifts_kw[b] - left_kw) < 1e-3
            if repeated:
                continue
            rate = supplied_kw = up_kw = down_kw = gained_kwh = 0.0
            for s in range(number):
                power_kw = min(max(usual_kw[s] + left_kw, low_kw[s]), high_kw[s])
                left_kw -= power_kw - usual_kw[s]
                cell_kw = power_kw / stores.discharge_efficiency[s] if power_kw > 0 else power_kw * stores.charge_efficiency[s]
                strayed_kwh[s] = idle_kwh[s] - hours * cell_kw - stores.planned_kwh[s, t]
                gained_kwh += strayed_kwh[s]
                supplied_kw += power_kw
                rate += stores.wear_per_kwh[s] * abs(cell_kw)
                if stores.droop_gain_kw[s] > 0:
                    up_kw += high_kw[s] - power_kw
                    down_kw += power_kw - low_kw[s]

            # Curtail as little as leaves the least missing. Between two levels all is linear.
            demand_kw, min_kw, max_kw = load_kw - supplied_kw, table.min_kw[m], table.max_kw[m]
            level, part, fewest_kw, last_over_kw, last_under_kw = 0, 0.0, np.inf, 0.0, 0.0
            for k in range(levels if full_kw > 0 else 1):
                forced_kw, need_kw = droop_share * outlook.droop_reserve_kw[t, k], outlook.reserve_kw[t, k]
                output_kw = demand_kw - outlook.renewable_kw[t, k]
                over_kw = output_kw - max_kw + max(forced_kw, need_kw - up_kw)
                under_kw = min_kw + max(forced_kw, need_kw - down_kw) - output_kw
                back = 1.0
                if last_over_kw > 0 >= over_kw or last_under_kw > 0 >= under_kw:
                    if last_over_kw > 0 >= over_kw:
                        back = min(back, over_kw / (over_kw - last_over_kw))
                    if last_under_kw > 0 >= under_kw:
                        back = min(back, under_kw / (under_kw - last_under_kw))
                else:
                    back = 0.0
                missing_kw = max(over_kw + back * (last_over_kw - over_kw), 0.0)
                missing_kw += max(under_kw + back * (last_under_kw - under_kw), 0.0)
                if missing_kw < fewest_kw - 1e-6:
                    level, part, fewest_kw = k, back, missing_kw
                if fewest_kw < 1e-6:
                    break
                last_over_kw, last_under_kw = over_kw, under_kw
            above = max(level - 1, 0)
            used_kw = (1 - part) * outlook.renewable_kw[t, level] + part * outlook.renewable_kw[t, above]
            need_kw = (1 - part) * outlook.reserve_kw[t, level] + part * outlook.reserve_kw[t, above]
            output_kw = demand_kw - used_kw
            rate += table.idle_cost_per_h[m] + outlook.curtailment_cost_per_kwh * (full_kw - used_kw)
            rate += outlook.shortfall_cost_per_kwh * fewest_kw + outlook.shed_cost_per_kwh * max(output_kw - max_kw, 0.0)
            if need_kw > 0:
                on_stores_kw = max(need_kw - max(max_kw - output_kw, 0.0), 0.0) + max(need_kw - max(output_kw - min_kw, 0.0), 0.0)
                rate += reserve_wear * on_stores_kw * outlook.reserve_use_kw[t, level] / outlook.reserve_kw[t, level]
            output_kw -= min_kw
            for g in merit_order:
                if output_kw > 0 and m >> g & 1:
                    rate += fleet.cost_per_kwh[g] * min(output_kw, fleet.max_kw[g] - fleet.min_kw[g])
                    output_kw -= fleet.max_kw[g] - fleet.min_kw[g]

            total, band = costs[i] + hours * rate, _band(gained_kwh, capacity_kwh)
            k = slots[m, band]
            if k < 0:
                k = slots[m, band] = count
                count += 1
            elif total - price * gained_kwh >= merit[k]:
                continue
            parent[k], mask[k], bands[k], cost[k], merit[k] = parents[i], m, band, total, total - price * gained_kwh
            for s in range(number):
                after_kwh[k, s] = strayed_kwh[s]
    for k in range(count):
        slots[mask[k], bands[k]] = -1
    return parent[:count], mask[:count], cost[:count], after_kwh[:count]


@compiled
def _promising(mask: Ints, cost: Floats, strayed_kwh: Floats, table: _Combinations, price: float) -> Ints:
    """The paths least far behind the leader, allowing for what it would pay to get their units and energy."""
    gained_kwh = strayed_kwh.sum(axis=1)
    merit = cost - price * gained_kwh
    leader = np.argmin(merit)
    behind = merit - merit[leader]
    for i in range(len(mask)):
        behind[i] -= table.start_cost[mask[i] & ~mask[leader]] + table.stop_cost[mask[leader] & ~mask[i]]
        behind[i] -= 0.5 * price * max(gained_kwh[i] - gained_kwh[leader], 0.0)
    behind[leader] = -np.inf
    return np.argsort(behind, kind="mergesort")[:_MOST_PATHS]
