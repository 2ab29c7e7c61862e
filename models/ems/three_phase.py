"""The single-bus three-phase model: voltage-dependent load and reactive power (Solanki 4.29 to 4.32).

The phases' voltages differ by what the unbalanced load drives through the machines, so their limits are limits on the
mean. The load is its forecast times a voltage that the plan chooses; the variable is that product.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.ems.bus import Bus, Expression, rule
from models.network.layout import LOAD, Layout
from models.network.linear import LinearNetwork
from models.records import Forecast, State
from models.solve.problem import Outlook
from models.solve.program import Bounds, Program

_TIE_BREAK_PER_KWH = 1e-3
"""Of equal plans, the one with the lowest voltage wins, and so is the same from step to step."""


class ThreePhaseBlock:
    """The load's voltage and its reactive power. It is made before the balance, and completed after it."""

    def __init__(self, bus: Bus, layout: Layout, linear: LinearNetwork) -> None:
        self._bus, self._layout, self._linear = bus, layout, linear
        b = self.block = bus.block("three_phase")
        b.by_voltage_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.losses_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.extra_kw = pyo.Var(bus.steps)
        b.served_kw = pyo.Var(bus.steps)
        b.other_kvar = pyo.Var(bus.steps, bounds=(0, 0))
        b.tie_kvar = pyo.Var(bus.steps, bounds=(0, 0))
        b.need_kvar = pyo.Var(bus.steps)
        b.shortfall_kvar = pyo.Var(bus.steps, bounds=(0, None))
        for t in bus.steps:
            bus.supply_kw[t].append(-b.extra_kw[t])
            penalties = bus.shortfall_cost_per_kwh * b.shortfall_kvar[t] + _TIE_BREAK_PER_KWH * b.by_voltage_kw[t]
            bus.costs.append(bus.hours[t] * penalties)

    def complete(self, balance: Any, on: list[Any]) -> None:
        bus, b, layout, network = self._bus, self.block, self._layout, self._layout.network
        self.able_kvar = [
            [
                *(kvar * one[t] for kvar, one in zip(layout.max_kvar, on, strict=False)),
                *layout.max_kvar[len(on) : -1],
                b.tie_kvar[t],
            ]
            for t in bus.steps
        ]
        """The reactive power that can be supplied, by step and unit."""

        def raised_kw(t: int, exponent: float) -> Expression:
            """The tangent to the load at the usual voltage. What is shed or moved is taken at that voltage."""
            usual, load_kw = self._linear.usual_pu, balance.load_kw[t]
            slope = exponent * usual ** (exponent - 1)
            return (usual**exponent - 1) * b.served_kw[t] + slope * (b.by_voltage_kw[t] - (usual - 1) * load_kw)

        @rule(b, bus.steps)
        def load_is_what_is_left_of_it(b: Any, t: int) -> Expression:
            return b.served_kw[t] == balance.load_kw[t] - balance.shed_kw[t] + sum(bus.moved_kw[t])

        @rule(b, bus.steps)
        def active_load_follows_voltage(b: Any, t: int) -> Expression:
            return b.extra_kw[t] == raised_kw(t, network.active_exponent) + b.losses_kw[t]

        @rule(b, bus.steps)
        def reactive_load_follows_voltage(b: Any, t: int) -> Expression:
            load_kw = b.served_kw[t] + raised_kw(t, network.reactive_exponent)
            return b.need_kvar[t] == float(layout.load.imag.sum()) * load_kw + b.other_kvar[t]

        @rule(b, bus.steps)
        def running_units_can_supply_it(b: Any, t: int) -> Expression:
            return sum(self.able_kvar[t]) + b.shortfall_kvar[t] >= b.need_kvar[t]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        connected = forecast.terms.connected if forecast.terms else np.zeros(len(forecast.load_kw), dtype=bool)
        bounds.pin(program.columns(self.block.tie_kvar), np.where(connected, self._layout.tie_kvar, 0.0))
        self.source_ohm = self._layout.source_ohm(state.unit_on, connected=bool(connected[0]))
        points = np.outer(forecast.load_kw, np.arange(len(self._layout.injections)) == LOAD)
        self.limit_voltage(program, bounds, forecast, self._linear.unbalance_pu(points, self.source_ohm))

    def limit_voltage(self, program: Program, bounds: Bounds, forecast: Forecast, rise_pu: Floats) -> None:
        """Bound the mean voltage, given each node's rise by step. If the band is too narrow, centre them on it."""
        network, columns = self._layout.network, program.columns(self.block.by_voltage_kw)
        self._mean_rise_pu = rise_pu @ self._linear.load_weights
        low_pu = network.voltage_min_pu - 1 + self._mean_rise_pu - rise_pu.min(axis=1)
        high_pu = network.voltage_max_pu - 1 + self._mean_rise_pu - rise_pu.max(axis=1)
        self._load_kw, self._low_pu = forecast.load_kw, np.minimum(low_pu, (low_pu + high_pu) / 2)
        bounds.lower[columns] = forecast.load_kw * self._low_pu
        bounds.upper[columns] = forecast.load_kw * np.maximum(high_pu, self._low_pu)

    def sketched(self, program: Program, bounds: Bounds, outlook: Outlook, losses_kw: Floats | float) -> Outlook:
        """Adjust the proposals' sketch to the load and its reactive power at the lowest voltage."""
        network, layout, b, voltage_pu = self._layout.network, self._layout, self.block, 1 + self._low_pu
        need_kvar = layout.load.imag.sum() * outlook.load_kw * voltage_pu**network.reactive_exponent
        need_kvar += bounds.lower[program.columns(b.other_kvar)] - bounds.lower[program.columns(b.tie_kvar)]
        return outlook._replace(
            load_kw=outlook.load_kw * voltage_pu**network.active_exponent + losses_kw,
            reactive_kvar=need_kvar - layout.stores_kvar,
        )

    def source_pu(self, program: Program, values: Floats) -> float:
        by_voltage_kw, load_kw = values[program.columns(self.block.by_voltage_kw)[0]], self._load_kw[0]
        return float(1 + (by_voltage_kw / load_kw if load_kw > 1e-6 else self._low_pu[0]) - self._mean_rise_pu[0])
