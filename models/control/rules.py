"""Conventional controllers, which see only the present step. They show what predictive control is worth.

`load_following` and `cycle_charging` are after HOMER's dispatch strategies. The others are Syed's conventional schemes
(2.5, 3.6).
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, compiled, inlined
from models.case import Case
from models.control.combinations import Combinations, cheapest, share
from models.ems.spinning import need_shares
from models.plant.equipment import Equipment
from models.plant.ets import drawing_limits_kw
from models.records import Conditions, Dispatch, Forecast, State
from models.specs.ems import MINUTES_A_DAY, RULES

_LOAD_FOLLOWING, _CYCLE_CHARGING, _PEAK_SHAVING, _STANDBY = map(
    RULES.index, ("load_following", "cycle_charging", "peak_shaving", "standby")
)


class Rule(NamedTuple):
    kind: int
    """Its place in `RULES`."""
    units: Combinations
    power_kw: Floats
    """By battery, and derated."""
    setpoint_kwh: Floats
    """By battery."""
    reserve_shares: tuple[float, float, float]
    """Of the demand, the wind and the solar."""
    extra_reserve_kw: float
    prices: Floats
    """Of import, for each of the case's steps."""

    @classmethod
    def of(cls, case: Case) -> "Rule":
        ems, bank = case.ems, case.site.bank.values()
        return cls(
            kind=[str(name) for name in RULES].index(ems.model),
            units=Combinations.of(case),
            power_kw=np.array([one.power_kw for one in bank], float) * (1 - ems.derating),
            setpoint_kwh=np.array(
                [min((ems.setpoint_soc - b.soc_min) * b.energy_kwh, b.usable_kwh) for b in bank], float
            ),
            reserve_shares=need_shares(ems.spinning_reserve),
            extra_reserve_kw=float(ems.extra_reserve_kw),
            prices=np.array(case.profiles.import_price, float),
        )


class RuleBased:
    fallbacks = 0

    def __init__(self, case: Case) -> None:
        self._rule, self._plant, self._step = Rule.of(case), Equipment.of(case), -1

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        series, tie = [forecast.load_kw, forecast.wind_kw, forecast.solar_kw, forecast.ets_heat_kw], forecast.tie
        series += [tie.import_kw, tie.export_kw, tie.import_price] if tie else []
        self._step += 1
        return by_rule(self._rule, self._plant, state, Conditions(*(float(one[0]) for one in series)), self._step)


@compiled
def by_rule(rule: Rule, plant: Equipment, state: State, now: Conditions, step: int) -> Dispatch:
    """The orders for the case's step of that number."""
    hours, cycling = plant.step_min / 60, rule.kind == _CYCLE_CHARGING
    each_out_kw, each_in_kw, to_setpoint_kw = _battery_limits_kw(rule, plant, state)
    out_kw, in_kw = each_out_kw.sum(), each_in_kw.sum()
    discharges, top_up_kw = _duty(rule, plant, state, now, step, in_kw, to_setpoint_kw)
    heat_kw, most_heat_kw = drawing_limits_kw(plant.heaters, state.ets_kwh, now.ets_heat_kw, hours)
    available_kw = now.wind_kw + now.solar_kw
    usable_kw = 0.0 if rule.kind == _STANDBY and now.import_kw > 0 else available_kw
    net_kw, first_kw = now.load_kw + heat_kw - usable_kw, out_kw * discharges

    of_demand, of_wind, of_solar = rule.reserve_shares
    reserve_kw = of_demand * (now.load_kw + now.ets_heat_kw) + of_wind * now.wind_kw + of_solar * now.solar_kw
    reserve_kw += rule.extra_reserve_kw
    on, low_kw, high_kw = cheapest(rule.units, state, now, net_kw - first_kw, net_kw + reserve_kw - out_kw)

    # From the most that the batteries may give, towards charging for as long as that suits the rule.
    least_kw, most_kw = low_kw.sum(), high_kw.sum() + now.import_kw
    supply_kw = max(net_kw - first_kw, 0.0)
    if top_up_kw and (not cycling or on.any()):
        supply_kw = max(net_kw + top_up_kw, 0.0)
    elif cycling and on.any():
        supply_kw = max(supply_kw, min(net_kw + in_kw, high_kw.sum()))
    supply_kw = min(max(supply_kw, least_kw), most_kw)
    battery_kw = min(max(net_kw - supply_kw, -in_kw), out_kw)
    shed_kw, surplus_kw = max(net_kw - supply_kw - battery_kw, 0.0), max(supply_kw + battery_kw - net_kw, 0.0)
    stored_heat_kw = min(surplus_kw, most_heat_kw - heat_kw)
    sold_kw = min(surplus_kw - stored_heat_kw, now.export_kw)
    curtailed_kw = min(surplus_kw - stored_heat_kw - sold_kw, usable_kw)

    # Foot-room is made by curtailing, and by supplying that much more.
    footroom_kw = supply_kw - least_kw + in_kw + battery_kw + now.export_kw - sold_kw
    backed_off_kw = max(min(rule.extra_reserve_kw - footroom_kw, usable_kw - curtailed_kw, most_kw - supply_kw), 0.0)
    used = (usable_kw - curtailed_kw - backed_off_kw) / available_kw if available_kw else 0.0
    generator_kw = np.empty(len(on))
    bought_kw = share(rule.units, now, supply_kw + backed_off_kw, low_kw, high_kw, generator_kw)
    each_kw, able_kw = (each_out_kw, out_kw) if battery_kw > 0 else (each_in_kw, in_kw)
    for b in range(len(each_kw)):
        each_kw[b] = battery_kw * each_kw[b] / able_kw if able_kw else 0.0
    no_reserve_kw = np.zeros(len(plant.max_kw) + plant.has_tcl)
    shortfall_kw = min(max(net_kw + reserve_kw - most_kw - out_kw, 0.0), reserve_kw)
    return Dispatch(
        generator_on=on,
        generator_kw=generator_kw,
        battery_kw=each_kw,
        wind_kw=used * now.wind_kw,
        solar_kw=used * now.solar_kw,
        ets_kw=heat_kw + stored_heat_kw,
        tcl_kw=0.0,
        shed_kw=shed_kw,
        dump_kw=surplus_kw - stored_heat_kw - sold_kw - curtailed_kw,
        regulation_up_kw=no_reserve_kw,
        regulation_down_kw=no_reserve_kw,
        reserve_shortfall_kw=shortfall_kw,
        tie_kw=bought_kw - sold_kw,
        shift_kw=0.0,
        smart_kw=0.0,
        reserve_kw=reserve_kw - shortfall_kw,
        firm=None,
        cap_kw=None,
        setpoints=None,
    )


@inlined
def _battery_limits_kw(rule: Rule, plant: Equipment, state: State) -> tuple[Floats, Floats, float]:
    """What each battery could give and take for a step, and what they would take together to reach the set-point."""
    hours, limits_kw = plant.step_min / 60, np.empty((3, len(rule.power_kw)))
    for b, power_kw in enumerate(rule.power_kw):
        stored_kwh = state.battery_kwh[b].sum()
        limits_kw[0, b] = min(power_kw, stored_kwh * plant.discharge_efficiency[b] / hours)
        for row, full_kwh in ((1, plant.usable_kwh[b]), (2, rule.setpoint_kwh[b])):
            room_kwh = full_kwh - stored_kwh
            limits_kw[row, b] = min(room_kwh / plant.charge_efficiency[b] / hours, power_kw) if room_kwh > 1e-6 else 0.0
    return limits_kw[0], limits_kw[1], limits_kw[2].sum()


@inlined
def _duty(
    rule: Rule, plant: Equipment, state: State, now: Conditions, step: int, in_kw: float, to_setpoint_kw: float
) -> tuple[bool, float]:
    """Whether the batteries discharge before any generator or import, and not only as a last resort; and how fast
    they are to be charged from the grid, or from generators that are running anyway.
    """
    if rule.kind == _CYCLE_CHARGING:
        unfinished = state.generator_on.sum() > rule.units.fewest_on and to_setpoint_kw > 0
        return (False, in_kw) if unfinished else (True, 0.0)
    if rule.kind == _LOAD_FOLLOWING or now.import_kw <= 0:
        return True, 0.0
    if rule.kind != _PEAK_SHAVING:
        return False, in_kw
    steps_a_day = round(MINUTES_A_DAY / plant.step_min)
    today, price = rule.prices[step - step % steps_a_day :][:steps_a_day], rule.prices[step]
    lowest, highest = today.min(), today.max()
    return price == highest, to_setpoint_kw if price == lowest < highest else 0.0
