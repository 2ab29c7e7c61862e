"""One step of the plant: orders and real power in; what was delivered, and the next state, out."""

from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Flags, Floats
from models.case import Case
from models.network.flow import Flow, PowerFlow
from models.network.layout import Layout
from models.plant import ets
from models.plant.ageing import move_through_segments, turning_points
from models.plant.response import Demand, Excursions, Responder, Response
from models.plant.steady import SteadyPlant
from models.plant.tie import Tie
from models.plant.transient import TransientPlant
from models.records import Dispatch, Seconds, State


@dataclass(frozen=True)
class Delivery:
    """Means over one step."""

    load_kw: float
    """Demand before shedding, with what the ETS homes drew for heat, and less the next two."""
    tcl_kw: float
    """By which the controlled homes drew less than usual."""
    relief_kw: float
    """By which the load fell with frequency and voltage."""
    generator_kw: Floats
    fuel_cost_per_h: float
    emissions_kg_per_h: float
    charge_kw: Floats
    discharge_kw: Floats
    battery_path_kwh: list[Floats]
    """Turning points of each battery's energy."""
    wind_kw: float
    solar_kw: float
    curtailed_kw: float
    emergency_curtailed_kw: float
    ets_kw: float
    shed_kw: float
    emergency_shed_kw: float
    dump_kw: float
    import_kw: float
    export_kw: float
    limit_hit: float
    """Share of the step's seconds."""
    flow: Flow | None
    excursions: Excursions | None
    tcl_seconds_kw: Floats | None
    """Kept only if the homes are to be tracked."""


class Plant:
    def __init__(self, case: Case) -> None:
        self._case, self._site, self._ems = case, case.site, case.ems
        self._generators, self._batteries = list(case.site.fleet.values()), list(case.site.bank.values())
        self._feeders = PowerFlow(Layout(case.site)) if case.ems.network != "none" else None
        self._emitted = [unit.emitted.curve for unit in self._generators]
        self._units: Responder = SteadyPlant(case) if case.transient_step_s is None else TransientPlant(case)

    def initial_state(self, daily_heat_kwh: float) -> State:
        """`daily_heat_kwh` is what the ETS homes need on the first day: nobody stores heat they cannot use."""
        segments, count = self._ems.ageing_segments, len(self._generators)
        return State(
            generator_on=np.array([unit.initially_on for unit in self._generators], dtype=bool),
            generator_locked_min=np.zeros(count),
            generator_setpoint_kw=np.full(count, np.nan),
            battery_kwh=np.outer([b.initial_kwh for b in self._batteries], np.full(segments, 1 / segments)),
            ets_kwh=self._site.ets.soc_initial * min(self._site.ets.capacity_kwh, daily_heat_kwh),
            tcl_kwh=0.0,
        )

    def run(self, state: State, orders: Dispatch, real: Seconds) -> tuple[Delivery, State]:
        hours, heaters = self._ems.step_min / 60, self._site.ets
        wind_kw, solar_kw = (_curtailed(real.wind_kw, orders.wind_kw), _curtailed(real.solar_kw, orders.solar_kw))
        renewable_kw = wind_kw + solar_kw
        load_kw = _moved(real.load_kw, orders.shift_kw + orders.smart_kw + real.smart_error_kw)
        demand_kw = load_kw + orders.ets_kw
        planned_shed_kw = _curtailed(demand_kw, orders.shed_kw)
        flow = self._feeders.carry(orders, float(real.load_kw.mean()), real.tie) if self._feeders else None
        served_kw = demand_kw - planned_shed_kw
        extra_kw, losses_kw = (max(flow.extra_kw, -_mean(served_kw)), flow.losses_kw) if flow else (0.0, 0.0)
        demand = Demand(_moved(served_kw, extra_kw) + orders.dump_kw, renewable_kw, real.tcl)
        response, tie_kw = self._respond(state, orders, demand, real)

        # Emergency control. A shortage stops dumping, then ETS charging, and only then sheds load.
        # A surplus curtails wind and solar, then restores load that was to be shed, and the rest is dumped.
        spare_ets_kw = ets.interruptible_kw(heaters, state.ets_kwh, orders.ets_kw, real.ets_heat_kw, hours)
        undumped_kw, ets_cut_kw, shed_kw = _in_turn(response.short_kw, orders.dump_kw, spare_ets_kw)
        spilled_kw, restored_kw, dumped_kw = _in_turn(response.surplus_kw, renewable_kw, planned_shed_kw)
        kept = 1 - np.divide(spilled_kw, renewable_kw, out=np.zeros_like(spilled_kw), where=renewable_kw > 0)
        ets_kw = orders.ets_kw - _mean(ets_cut_kw)

        generator_kw, battery_kw, energy_kwh = response.generator_kw, response.battery_kw, response.battery_kwh
        running = np.flatnonzero(orders.generator_on).tolist()
        moments = {k: (_mean(generator_kw[k]), _mean(generator_kw[k] ** 2)) for k in running}
        relief_kw = response.relief_kw + losses_kw - extra_kw
        delivery = Delivery(
            load_kw=_mean(load_kw) + ets_kw - _mean(response.tcl_kw) - relief_kw,
            tcl_kw=_mean(response.tcl_kw),
            relief_kw=relief_kw,
            generator_kw=generator_kw.mean(axis=1),
            fuel_cost_per_h=sum(self._generators[k].fuel.mean_per_h(*one) for k, one in moments.items()),
            emissions_kg_per_h=sum(self._emitted[k].mean_per_h(*one) for k, one in moments.items()),
            charge_kw=np.maximum(-battery_kw, 0).mean(axis=1),
            discharge_kw=np.maximum(battery_kw, 0).mean(axis=1),
            battery_path_kwh=[turning_points(path_kwh) for path_kwh in energy_kwh],
            wind_kw=_mean(wind_kw * kept),
            solar_kw=_mean(solar_kw * kept),
            curtailed_kw=_mean(real.wind_kw - wind_kw + real.solar_kw - solar_kw + spilled_kw),
            emergency_curtailed_kw=_mean(spilled_kw),
            ets_kw=ets_kw,
            shed_kw=_mean(planned_shed_kw - restored_kw + shed_kw),
            emergency_shed_kw=_mean(shed_kw),
            dump_kw=orders.dump_kw + _mean(dumped_kw - undumped_kw),
            import_kw=_mean(np.maximum(tie_kw, 0)),
            export_kw=_mean(np.maximum(-tie_kw, 0)),
            limit_hit=np.count_nonzero(response.hit) / len(response.hit),
            flow=flow,
            excursions=response.excursions,
            tcl_seconds_kw=response.tcl_kw.copy() if self._site.tcl.track_homes else None,
        )
        segments_kwh = map(
            move_through_segments, state.battery_kwh, energy_kwh[:, -1], [b.usable_kwh for b in self._batteries]
        )
        return delivery, State(
            generator_on=orders.generator_on,
            generator_locked_min=self._locked_min(state, orders.generator_on),
            generator_setpoint_kw=orders.generator_kw,
            battery_kwh=np.array(list(segments_kwh)).reshape(state.battery_kwh.shape),
            ets_kwh=ets.stored_after_kwh(heaters, state.ets_kwh, ets_kw, real.ets_heat_kw, hours),
            tcl_kwh=response.tcl_kwh,
            tie_kw=_mean(tie_kw),
            shift_owed_kwh=state.shift_owed_kwh - hours * orders.shift_kw,
            smart_owed_kwh=state.smart_owed_kwh - hours * orders.smart_kw,
        )

    def _respond(self, state: State, orders: Dispatch, demand: Demand, real: Seconds) -> tuple[Response, Floats]:
        """The units' response, and the flow into the site."""
        if real.tie is None:
            return self._units.respond(state, orders, demand), np.zeros(1)
        tie, planned_kw = Tie.of(self._case, orders, real.tie), orders.generator_kw.sum() + orders.battery_kw.sum()
        flow_kw = tie.before_the_units(demand.load_kw - demand.renewable_kw - planned_kw - orders.tcl_kw)
        response = self._units.respond(state, orders, replace(demand, load_kw=demand.load_kw - flow_kw))
        more_kw = tie.after_the_units(flow_kw, response.short_kw - response.surplus_kw)
        short_kw, surplus_kw = response.short_kw - np.maximum(more_kw, 0), response.surplus_kw + np.minimum(more_kw, 0)
        return replace(response, short_kw=short_kw, surplus_kw=surplus_kw), flow_kw + more_kw

    def _locked_min(self, state: State, on: Flags) -> Floats:
        after_switch_min = [
            unit.min_up_min if running else unit.min_down_min
            for unit, running in zip(self._generators, on, strict=True)
        ]
        locked_min = np.where(on != state.generator_on, after_switch_min, state.generator_locked_min)
        return np.asarray(np.maximum(locked_min - self._ems.step_min, 0.0))


def _mean(values: Floats) -> float:
    return float(values.sum()) / len(values)


def _moved(load_kw: Floats, more_kw: float) -> Floats:
    """What is added is steady. What is taken off takes its fluctuations with it."""
    if more_kw >= 0:
        return load_kw + more_kw if more_kw else load_kw
    return load_kw - _curtailed(load_kw, -more_kw)


def _curtailed(available_kw: Floats, ordered_kw: float) -> Floats:
    """The ordered share of a fluctuating power, which fluctuates in proportion (3.7)."""
    mean_kw = _mean(available_kw)
    return available_kw * (min(max(ordered_kw / mean_kw, 0), 1) if mean_kw > 0 else 0)


def _in_turn(amount: Floats, first: Floats | float, second: Floats | float) -> tuple[Floats, Floats, Floats]:
    """Split an amount between two limited remedies and a last resort."""
    by_first = np.minimum(amount, first)
    by_second = np.minimum(amount - by_first, second)
    return by_first, by_second, amount - by_first - by_second
