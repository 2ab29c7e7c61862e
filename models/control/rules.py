"""Conventional controllers, which see only the present step. They show what predictive control is worth.

`load_following` and `cycle_charging` are after HOMER's dispatch strategies. The others are Syed's conventional schemes
(2.5, 3.6).
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.borrowing import borrowed
from models.case import Case
from models.control.combinations import Combinations, cheapest, share
from models.control.stores import SLOW, in_turn, together_kw
from models.ems.spinning import need_shares
from models.plant.buffers import drawing_limits_kw, size_of
from models.plant.equipment import Equipment, kept_share
from models.records import Availability, Conditions, Dispatch, Forecast, State
from models.specs.ems import MINUTES_A_DAY, RULES

_LOAD_FOLLOWING, _CYCLE_CHARGING, _PEAK_SHAVING, _STANDBY = map(
    RULES.index, ("load_following", "cycle_charging", "peak_shaving", "standby")
)
_NO_LIMITS = np.zeros((0, 3))
"""A rule reads no limits of virtual stores."""


class Rule(NamedTuple):
    """A conventional controller's settings, as its compiled loop takes them."""

    kind: int
    """The rule's place in `RULES`."""
    units: Combinations
    power_kw: Floats
    """The derated power that each store may draw, and then that which it may deliver."""
    setpoint_kwh: Floats
    """The energy to which each store is charged from the units or the grid. A long store waits for a surplus."""
    reserve_shares: Floats
    """The reserve that is held, as shares of the demand and then of each source's power."""
    extra_reserve_kw: float
    prices: Floats
    """The import price in each of the case's steps."""
    takes_turns: bool
    """Whether any store is long or slow."""

    @classmethod
    def of(cls, case: Case) -> "Rule":
        ems, bank = case.ems, case.site.bank.values()
        return cls(
            kind=[str(name) for name in RULES].index(ems.model),
            units=Combinations.of(case),
            power_kw=np.array([one.derated_kw(ems.derating) for one in bank], float).reshape(-1, 2),
            setpoint_kwh=np.array(
                [0 if b.is_long else min((ems.setpoint_soc - b.soc_min) * b.energy_kwh, b.usable_kwh) for b in bank],
                float,
            ),
            reserve_shares=need_shares(ems.spinning_reserve, case.site.parts),
            extra_reserve_kw=float(ems.extra_reserve_kw),
            prices=np.array(case.profiles.import_price, float),
            takes_turns=any(one.turn for one in bank),
        )

    def with_only(self, available: Availability | None) -> "Rule":
        """The same rule, for the stores that are in service now. A unit that is out is locked off in the state."""
        if available is None:
            return self
        units = self.units._replace(fewest_on=int(available.fewest_on[0]))
        return self._replace(units=units, power_kw=self.power_kw * ~available.store_out[:, :1])


class RuleBased:
    """A conventional controller in full detail."""

    fallbacks = 0

    def __init__(self, case: Case) -> None:
        self._rule, self._plant, self._step = Rule.of(case), Equipment.of(case), -1

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        terms, self._step = forecast.terms, self._step + 1
        grid = (terms.import_kw[0], terms.export_kw[0], terms.import_price[0]) if terms else (0.0, 0.0, 0.0)
        source_kw, need_kw = forecast.source_kw[:, 0].copy(), forecast.need_kw[:, 0].copy()
        now = Conditions(forecast.load_kw[0], grid[0], grid[1], grid[2], 0.0, source_kw, need_kw, _NO_LIMITS)
        return by_rule(self._rule.with_only(forecast.available), self._plant, state, now, self._step)


@compiled
def by_rule(rule: Rule, plant: Equipment, state: State, now: Conditions, step: int) -> Dispatch:
    """The orders for the case's step of that number. A rule leaves virtual stores and deferrable loads alone."""
    state = borrowed(state)
    cycling, units, sources = rule.kind == _CYCLE_CHARGING, len(state.unit_on), len(now.source_kw)
    each_out_kw, each_in_kw, to_setpoint_kw = _store_limits_kw(rule, plant, state)
    out_kw, in_kw = each_out_kw.sum(), each_in_kw.sum()
    quick_out_kw, quick_in_kw, wanted_kw = out_kw, in_kw, in_kw
    if rule.takes_turns:
        quick_out_kw, quick_in_kw = (
            together_kw(each_out_kw, plant.turn, SLOW),
            together_kw(each_in_kw, plant.turn, SLOW),
        )
        wanted_kw = together_kw(each_in_kw, plant.turn, 1) if cycling else in_kw  # Units run harder only for batteries.
    discharges, top_up_kw = _duty(rule, plant, state, now, step, wanted_kw, to_setpoint_kw)
    last, virtual, deferrables = units + sources + len(now.need_kw), len(state.virtual_kwh), len(state.owed_kwh)
    space = np.zeros(last + len(plant.max_kw) + virtual + deferrables)  # One allocation serves all of the orders.
    unit_kw, source_kw, buffer_kw = space[:units], space[units : units + sources], space[units + sources : last]
    nothing_kw = space[last:]
    _fill_buffers(plant, state, now, 0.0, buffer_kw)
    available_kw = now.source_kw.sum()
    usable_kw = 0.0 if rule.kind == _STANDBY and now.import_kw > 0 else available_kw
    net_kw, first_kw = now.load_kw + buffer_kw.sum() - usable_kw, out_kw * discharges
    reserve_kw = _reserve_kw(rule, now)
    backing_kw = quick_out_kw + discharges * min(out_kw - quick_out_kw, max(net_kw, 0.0))  # A slow one backs only load.
    on, low_kw, high_kw = cheapest(rule.units, state, now, net_kw - first_kw, net_kw + reserve_kw - backing_kw)

    # From the most that the stores may give, towards charging for as long as that suits the rule.
    least_kw, most_kw = low_kw.sum(), high_kw.sum() + now.import_kw
    lacking_kw = net_kw + reserve_kw - most_kw - quick_out_kw
    in_kw = min(in_kw, quick_in_kw + max(-lacking_kw, 0.0))  # A slow store takes nothing that is needed as reserve.
    supply_kw = max(net_kw - first_kw, 0.0)
    if top_up_kw and (not cycling or on.any()):
        supply_kw = max(net_kw + min(top_up_kw, in_kw), 0.0)
    elif cycling and on.any():
        supply_kw = max(supply_kw, min(net_kw + wanted_kw, high_kw.sum()))
    supply_kw = min(max(supply_kw, least_kw), most_kw)
    stores_kw = min(max(net_kw - supply_kw, -in_kw), out_kw)
    shed_kw, surplus_kw = max(net_kw - supply_kw - stores_kw, 0.0), max(supply_kw + stores_kw - net_kw, 0.0)
    surplus_kw = _fill_buffers(plant, state, now, surplus_kw, buffer_kw)
    sold_kw = min(surplus_kw, now.export_kw)
    curtailed_kw = min(surplus_kw - sold_kw, usable_kw)
    store_kw, slow_kw = each_out_kw, 0.0
    if rule.takes_turns:
        slow_kw = in_turn(stores_kw, lacking_kw, plant.turn, each_in_kw, store_kw)
    else:
        able_kw = out_kw if stores_kw > 0 else in_kw
        for b in range(len(store_kw)):
            store_kw[b] = stores_kw * (store_kw[b] if stores_kw > 0 else each_in_kw[b]) / able_kw if able_kw else 0.0

    # Foot-room is made by curtailing, and by supplying that much more.
    footroom_kw = supply_kw - least_kw + quick_in_kw + (stores_kw - slow_kw) + now.export_kw - sold_kw
    backed_off_kw = max(min(rule.extra_reserve_kw - footroom_kw, usable_kw - curtailed_kw, most_kw - supply_kw), 0.0)
    used = (usable_kw - curtailed_kw - backed_off_kw) / available_kw if available_kw else 0.0
    for k in range(sources):
        source_kw[k] = used * now.source_kw[k]
    bought_kw = share(rule.units, now, supply_kw + backed_off_kw, low_kw, high_kw, unit_kw)
    no_reserve_kw = nothing_kw[: len(plant.max_kw) + virtual]
    shortfall_kw = min(max(lacking_kw - slow_kw, 0.0), reserve_kw)
    return Dispatch(
        unit_on=on,
        unit_kw=unit_kw,
        store_kw=store_kw,
        source_kw=source_kw,
        buffer_kw=buffer_kw,
        virtual_kw=nothing_kw[:virtual],
        moved_kw=nothing_kw[:deferrables],
        exchange_kw=bought_kw - sold_kw,
        shed_kw=shed_kw,
        dump_kw=surplus_kw - sold_kw - curtailed_kw,
        regulation_up_kw=no_reserve_kw,
        regulation_down_kw=no_reserve_kw,
        reserve_shortfall_kw=shortfall_kw,
        reserve_kw=reserve_kw - shortfall_kw,
        firm=None,
        setpoints=None,
    )


@inlined
def _reserve_kw(rule: Rule, now: Conditions) -> float:
    """The spinning reserve that the rule asks for."""
    reserve_kw = rule.reserve_shares[0] * (now.load_kw + now.need_kw.sum())
    for k in range(len(now.source_kw)):
        reserve_kw += rule.reserve_shares[k + 1] * now.source_kw[k]
    return float(reserve_kw + rule.extra_reserve_kw)


@inlined
def _fill_buffers(plant: Equipment, state: State, now: Conditions, surplus_kw: float, drawn_kw: Floats) -> float:
    """Set `drawn_kw` to what each buffer must draw, with as much of a surplus as it can take. Returns what is left."""
    for b in range(len(drawn_kw)):
        size = size_of(plant.buffers, b)
        least_kw, most_kw = drawing_limits_kw(size, state.buffer_kwh[b], now.need_kw[b], plant.step_min / 60)
        stored_kw = min(surplus_kw, most_kw - least_kw)
        drawn_kw[b], surplus_kw = least_kw + stored_kw, surplus_kw - stored_kw
    return surplus_kw


@inlined
def _store_limits_kw(rule: Rule, plant: Equipment, state: State) -> tuple[Floats, Floats, float]:
    """What each store could give and take for a step, and what they would take together to reach the set-point."""
    hours, limits_kw = plant.step_min / 60, np.empty((3, len(rule.power_kw)))
    for b in range(len(rule.power_kw)):
        in_kw, out_kw = rule.power_kw[b, 0], rule.power_kw[b, 1]
        stored_kwh = kept_share(plant.leak_per_h[b], plant.step_min) * state.store_kwh[b].sum()
        limits_kw[0, b] = min(out_kw, stored_kwh * plant.discharge_efficiency[b] / hours)
        for row, full_kwh in ((1, plant.usable_kwh[b]), (2, rule.setpoint_kwh[b])):
            room_kwh = full_kwh - stored_kwh
            limits_kw[row, b] = min(room_kwh / plant.charge_efficiency[b] / hours, in_kw) if room_kwh > 1e-6 else 0.0
    return limits_kw[0], limits_kw[1], limits_kw[2].sum()


@inlined
def _duty(
    rule: Rule, plant: Equipment, state: State, now: Conditions, step: int, in_kw: float, to_setpoint_kw: float
) -> tuple[bool, float]:
    """Decide whether the stores discharge first, and how fast they are charged.

    If not first, before any unit or import, they discharge only as a last resort. They are charged from the grid, or
    from units that are running anyway.
    """
    if rule.kind == _CYCLE_CHARGING:
        unfinished = state.unit_on.sum() > rule.units.fewest_on and to_setpoint_kw > 0
        return (False, in_kw) if unfinished else (True, 0.0)
    if rule.kind == _LOAD_FOLLOWING or now.import_kw <= 0:
        return True, 0.0
    if rule.kind != _PEAK_SHAVING:
        return False, in_kw
    steps_a_day = round(MINUTES_A_DAY / plant.step_min)
    today, price = rule.prices[step - step % steps_a_day :][:steps_a_day], rule.prices[step]
    lowest, highest = today.min(), today.max()
    return price == highest, to_setpoint_kw if price == lowest < highest else 0.0
