"""The controlled homes' equations in the EMS: a virtual battery whose limits follow the weather (5.14-5.17)."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.assets.thermostats.flexibility import virtual_leak_per_h
from models.assets.thermostats.spec import Tcl
from models.ems.bus import DIRECTIONS, Bus, Expression, Leftover, Provider, rule
from models.ems.products import REGULATION
from models.records import Forecast, State
from models.solve.problem import Store
from models.solve.program import Bounds, Program

_TIE_BREAK_PER_KWH = 1e-4


class TclBlock:
    def __init__(self, bus: Bus, row: int, tcl: Tcl) -> None:
        self._bus, self._row, self._tcl, self._leak_per_h = bus, row, tcl, virtual_leak_per_h(tcl)
        b = self.block = bus.block("tcl")
        b.most_kw = pyo.Var(DIRECTIONS, bus.steps, bounds=(0, 0))
        b.most_kwh = pyo.Var(bus.steps, bounds=(0, 0))
        b.gain_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.initial_kwh = pyo.Var(bounds=(0, 0))
        b.discharge_kw = pyo.Var(bus.steps)
        b.reserve_kw = pyo.Var(bus.reserve_index, bounds=(0, None))
        self._limit_power(b)
        self._track_energy(b, max((unit.fuel_cost_per_kwh for unit in bus.site.fleet.values()), default=0))
        for t in bus.steps:
            bus.move_load(t, -b.discharge_kw[t])
        bus.providers.append(Provider(lambda *key: b.reserve_kw[key], None, 0, 0, b.gain_kw, droops=False))
        left_kwh = b.stored_kwh[bus.steps[-1]] + b.owed_kwh[bus.steps[-1]]
        bus.leftovers.append(Leftover(left_kwh, lambda state: max(state.virtual_kwh[row], 0), self._useful_kwh))

    def _useful_kwh(self, forecast: Forecast) -> float:
        return self._tcl.usable_fraction * float(forecast.virtual[self._row].energy_kwh[-1])

    def _limit_power(self, b: Any) -> None:
        """Keep the power and the reserves within what the homes can give or take (5.14c, 5.14d)."""
        bus = self._bus

        @rule(b, DIRECTIONS, bus.steps)
        def power_and_reserves_fit_the_homes(b: Any, direction: int, t: int) -> Expression:
            held_kw = sum(b.reserve_kw[product.name, direction, t] for product in bus.held(t))
            return direction * b.discharge_kw[t] + held_kw <= b.most_kw[direction, t]

        # Sharing by droop needs a fixed gain, so there the homes' share is a margin that is not counted on.
        for product in bus.products:
            for t in (t for t in product.steps if product.name == REGULATION and t < product.droop_steps):
                for direction in DIRECTIONS:
                    b.reserve_kw[REGULATION, direction, t].setub(0)

    def _track_energy(self, b: Any, fuel_cost_per_kwh: float) -> None:
        """Carry the energy from step to step, with the leak integrated exactly (5.14a, 5.14b, 5.15 to 5.17)."""
        bus, leak = self._bus, self._leak_per_h
        kept = np.exp(-leak * bus.timeline.hours).tolist()
        held = (bus.timeline.held_min / bus.timeline.minutes).tolist()
        b.stored_kwh = pyo.Var(bus.steps)
        b.owed_kwh = pyo.Var(bus.steps, bounds=(0, None))
        b.overrun_kwh = pyo.Var(bus.steps, bounds=(0, None))

        def after_kwh(t: int, power_kw: Expression) -> Expression:
            return kept[t] * (b.stored_kwh[t - 1] if t else b.initial_kwh) - (1 - kept[t]) / leak * power_kw

        @rule(b, bus.steps)
        def energy_carries_over(b: Any, t: int) -> Expression:
            return b.stored_kwh[t] == after_kwh(t, b.discharge_kw[t] + bus.expected_rise_kw(b.reserve_kw, t))

        @rule(b, DIRECTIONS, bus.steps)
        def energy_lasts_with_reserves_called(b: Any, direction: int, t: int) -> Expression:
            called_kw = direction * held[t] * sum(p.lasts * b.reserve_kw[p.name, direction, t] for p in bus.held(t))
            return -direction * after_kwh(t, b.discharge_kw[t] + called_kw) <= b.most_kwh[t] + b.overrun_kwh[t]

        @rule(b, bus.steps)
        def homes_below_their_setpoints_are_owed_heat(b: Any, t: int) -> Expression:
            return b.owed_kwh[t] >= -b.stored_kwh[t]

        # A cold home loses less heat. That is comfort given up and no saving, or the plan would keep them all cold.
        owed_per_kwh = [(1.05 * fuel_cost_per_kwh * leak + _TIE_BREAK_PER_KWH) * hours for hours in bus.hours]
        owed_per_kwh[-1] += bus.shortfall_cost_per_kwh
        bus.costs += [owed_per_kwh[t] * b.owed_kwh[t] for t in bus.steps]
        # An overrun must cost more than the reserve that it would fake.
        bus.costs += [4 * bus.shortfall_cost_per_kwh * b.overrun_kwh[t] for t in bus.steps]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, limits = self.block, forecast.virtual[self._row]
        self._most_kw = np.array([limits.discharge_kw, limits.charge_kw])
        self._most_kwh = self._tcl.usable_fraction * limits.energy_kwh
        bounds.pin(program.columns(b.most_kw), self._most_kw)
        bounds.pin(program.columns(b.most_kwh), self._most_kwh)
        bounds.pin(program.columns(b.gain_kw), np.array(list(map(self._tcl.droop_gain_kw, *self._most_kw))))
        bounds.pin(program.columns(b.initial_kwh), state.virtual_kwh[self._row])

    def power_kw(self, program: Program, values: Floats) -> Floats:
        return values[program.columns(self.block.discharge_kw)]

    def store(self, program: Program, values: Floats) -> Store:
        """Describe the homes to the proposals, with the limits of the step about to be applied."""
        discharge_kw, charge_kw = self._most_kw[:, 0].tolist()
        return Store(
            planned_kw=self.power_kw(program, values),
            planned_kwh=values[program.columns(self.block.stored_kwh)] + self._most_kwh[0],
            min_kw=-charge_kw,
            max_kw=discharge_kw,
            capacity_kwh=2 * float(self._most_kwh[0]),
            charge_efficiency=1.0,
            discharge_efficiency=1.0,
            wear_per_kwh=0.0,
            droop_gain_kw=max(self._tcl.droop_gain_kw(discharge_kw, charge_kw), 1e-6),
        )
