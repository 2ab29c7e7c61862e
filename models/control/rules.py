"""Conventional controllers, which see only the present step. They show what predictive control is worth.

`load_following` and `cycle_charging` are after HOMER's dispatch strategies. The others are Syed's conventional schemes
(2.5, 3.6).
"""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, fill
from models.case import Case
from models.control.combinations import Combinations
from models.ems.spinning import need_kw
from models.plant.ets import Heaters, drawing_limits_kw
from models.records import Dispatch, Forecast, State


@dataclass(frozen=True)
class _Duty:
    """What a rule wants of the batteries in one step."""

    discharge: bool
    """Before any generator or import, and not only as a last resort."""
    fill_to_soc: float = 0
    """From the grid, or from generators that are running anyway."""


class RuleBased:
    fallbacks = 0

    def __init__(self, case: Case) -> None:
        self._case, self._hours, self._step = case, case.ems.step_min / 60, 0
        self._combinations, bank = Combinations(case), case.site.bank.values()
        self._power_kw, self._usable_kwh, self._energy_kwh, self._soc_min, self._inward, self._outward = (
            np.array([getattr(battery, name) for battery in bank], dtype=float)
            for name in ("power_kw", "usable_kwh", "energy_kwh", "soc_min", "charge_efficiency", "discharge_efficiency")
        )
        self._power_kw *= 1 - case.ems.derating

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        ems, tie = self._case.ems, forecast.tie
        import_kw, export_kw = (tie.import_kw[0], tie.export_kw[0]) if tie else (0.0, 0.0)
        duty, self._step = self._duty(state, connected=import_kw > 0), self._step + 1
        stored_kwh = state.battery_kwh.sum(axis=1)
        out_kw = np.minimum(self._power_kw, stored_kwh * self._outward / self._hours)
        in_kw, top_up_kw = self._charging_kw(stored_kwh, 1), self._charging_kw(stored_kwh, duty.fill_to_soc).sum()
        heat_kw, heat_room_kw = self._heating_kw(state, forecast)
        available_kw = forecast.wind_kw[0] + forecast.solar_kw[0]
        usable_kw = 0.0 if ems.model == "standby" and import_kw else available_kw
        net_kw = forecast.load_kw[0] + heat_kw - usable_kw

        reserve_kw = need_kw(ems.spinning_reserve, forecast)[0] + ems.extra_reserve_kw
        first_kw = out_kw.sum() * duty.discharge
        price = float(tie.import_price[0]) if tie else 0.0
        on, low_kw, high_kw = self._combinations.cheapest(
            state, net_kw - first_kw, net_kw + reserve_kw - out_kw.sum(), import_kw, price
        )

        # From the most that the batteries may give, towards charging for as long as that suits the rule.
        least_kw, most_kw = low_kw.sum(), high_kw.sum() + import_kw
        supply_kw = max(net_kw - first_kw, 0.0)
        if top_up_kw and (ems.model != "cycle_charging" or on.any()):
            supply_kw = max(net_kw + top_up_kw, 0.0)
        elif ems.model == "cycle_charging" and on.any():
            supply_kw = max(supply_kw, min(net_kw + in_kw.sum(), high_kw.sum()))
        supply_kw = min(max(supply_kw, least_kw), most_kw)
        battery_kw = float(np.clip(net_kw - supply_kw, -in_kw.sum(), out_kw.sum()))
        shed_kw = max(net_kw - supply_kw - battery_kw, 0)
        surplus_kw = max(supply_kw + battery_kw - net_kw, 0)
        stored_heat_kw, sold_kw, curtailed_kw, dump_kw = fill(
            surplus_kw, np.array([heat_room_kw, export_kw, usable_kw, np.inf])
        ).tolist()

        # Foot-room is made by curtailing, and by supplying that much more.
        footroom_kw = supply_kw - least_kw + in_kw.sum() + battery_kw + export_kw - sold_kw
        backed_off_kw = max(min(ems.extra_reserve_kw - footroom_kw, usable_kw - curtailed_kw, most_kw - supply_kw), 0)
        supply_kw += backed_off_kw
        used = (usable_kw - curtailed_kw - backed_off_kw) / available_kw if available_kw else 0.0
        generator_kw, bought_kw = self._combinations.share(supply_kw, low_kw, high_kw, import_kw, price)
        able_kw = out_kw if battery_kw > 0 else in_kw
        no_reserve_kw = np.zeros(len(on) + len(able_kw) + bool(forecast.tcl))
        return Dispatch(
            generator_on=on,
            generator_kw=generator_kw,
            battery_kw=battery_kw * able_kw / (able_kw.sum() or 1),
            wind_kw=used * forecast.wind_kw[0],
            solar_kw=used * forecast.solar_kw[0],
            ets_kw=heat_kw + stored_heat_kw,
            tcl_kw=0.0,
            shed_kw=shed_kw,
            dump_kw=dump_kw,
            regulation_up_kw=no_reserve_kw,
            regulation_down_kw=no_reserve_kw,
            reserve_shortfall_kw=min(max(net_kw + reserve_kw - most_kw - out_kw.sum(), 0), reserve_kw),
            tie_kw=bought_kw - sold_kw,
        )

    def _duty(self, state: State, *, connected: bool) -> _Duty:
        case, model, setpoint = self._case, self._case.ems.model, self._case.ems.setpoint_soc
        if model == "cycle_charging":
            running = state.generator_on.sum() > case.site.min_generators_on
            unfinished = running and self._charging_kw(state.battery_kwh.sum(axis=1), setpoint).any()
            return _Duty(False, 1) if unfinished else _Duty(True)
        if model == "load_following" or not connected:
            return _Duty(True)
        if model != "peak_shaving":
            return _Duty(False, 1)
        midnight = self._step - self._step % case.steps_a_day
        prices, now = case.profiles.import_price[midnight:][: case.steps_a_day], case.profiles.import_price[self._step]
        return _Duty(bool(now == prices.max()), setpoint * bool(now == prices.min() < prices.max()))

    def _charging_kw(self, stored_kwh: Floats, soc: float) -> Floats:
        room_kwh = np.minimum((soc - self._soc_min) * self._energy_kwh, self._usable_kwh) - stored_kwh
        return np.asarray(np.clip((room_kwh > 1e-6) * room_kwh / self._inward / self._hours, 0, self._power_kw))

    def _heating_kw(self, state: State, forecast: Forecast) -> tuple[float, float]:
        """What the storage heaters must draw once their heat is used up, and how much more they could take."""
        least_kw, most_kw = drawing_limits_kw(
            Heaters.of(self._case.site.ets), state.ets_kwh, forecast.ets_heat_kw[0], self._hours
        )
        return least_kw, most_kw - least_kw
