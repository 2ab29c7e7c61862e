"""The feeders: losses at every step, and the voltage at each bus and the flow in each line for the first hour.

All are linear about an operating point for each step, which is the last plan's. A power flow of the step about to be
applied can correct that step's constants.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from models.arrays import Floats
from models.case import Case
from models.ems.bus import DIRECTIONS, Bus, Expression, rule
from models.ems.three_phase import ThreePhaseBlock
from models.network.flow import Flow
from models.network.layout import LOAD, Layout
from models.network.linear import LinearNetwork
from models.records import Forecast, State
from models.solve.program import Bounds, Entries, Program

_DETAILED_MIN = 60
_MOVES = (-0.5, -0.05, 0.05, 0.5)
"""Where a square has its tangents, as shares of a unit's reactive rating."""
_VIOLATION_AS_SHED = 0.05
"""A voltage 1 % outside its band costs what shedding this share of the mean load does."""


class FeederBlock:
    """Keeps voltages and line flows within limits. `power_kw` has the active entries of each step's operating point."""

    def __init__(
        self,
        bus: Bus,
        case: Case,
        layout: Layout,
        linear: LinearNetwork,
        site: ThreePhaseBlock,
        power_kw: list[list[Expression]],
    ) -> None:
        self._bus, self._layout, self._linear, self._site = bus, layout, linear, site
        steps = self._steps = range(int(np.sum(bus.timeline.begin_min < _DETAILED_MIN)))
        units, lines = range(len(layout.max_kvar)), range(len(layout.network.lines))
        nodes = range(len(linear.load_weights))
        b = self.block = bus.block("feeders")
        b.unit_kvar = pyo.Var(steps, units)
        b.unabsorbed_kvar = pyo.Var(steps, bounds=(0, None))
        b.mean_percent = pyo.Var(steps)
        b.offset_percent = pyo.Var(steps, nodes, bounds=(0, 0))
        b.outside_percent = pyo.Var(steps, bounds=(0, None))
        b.most_kw = pyo.Var(steps, lines, bounds=(0, 0))
        b.overload_kw = pyo.Var(steps, bounds=(0, None))
        b.losses_offset_kw = pyo.Var(bus.steps, bounds=(0, 0))
        b.unsupplied_kw = pyo.Var(bus.steps, bounds=(0, None))  # A dark site cannot shed its losses.
        self._point = [[*power_kw[t], *(b.unit_kvar[t, u] if t in steps else 0 for u in units)] for t in bus.steps]
        self._about_the_mean_percent = 100 * (linear.rise_pu - (linear.rise_pu @ linear.load_weights)[:, None])

        def total(weights: Floats, t: int) -> Expression:
            terms = zip(weights.tolist(), self._point[t], strict=True)
            return sum(weight * entry for weight, entry in terms if abs(weight) > 1e-9)

        @rule(b, steps)
        def units_supply_the_reactive_load(b: Any, t: int) -> Expression:
            missing_kvar = site.block.shortfall_kvar[t] - b.unabsorbed_kvar[t]
            return sum(b.unit_kvar[t, u] for u in units) + missing_kvar == site.block.need_kvar[t]

        @rule(b, DIRECTIONS, steps, units)
        def each_stays_within_its_rating(b: Any, direction: int, t: int, u: int) -> Expression:
            return direction * b.unit_kvar[t, u] <= site.able_kvar[t][u]

        @rule(b, DIRECTIONS, steps, nodes)
        def voltage_stays_within_its_band(b: Any, direction: int, t: int, n: int) -> Expression:
            """Equation 4.29."""
            limit_pu = layout.network.voltage_max_pu if direction > 0 else layout.network.voltage_min_pu
            percent = b.mean_percent[t] + total(self._about_the_mean_percent[:, n], t) + b.offset_percent[t, n]
            return direction * (percent - 100 * (limit_pu - 1)) <= b.outside_percent[t]

        @rule(b, DIRECTIONS, steps, lines)
        def lines_stay_within_their_ratings(b: Any, direction: int, t: int, k: int) -> Expression:
            """Equation 3.19, as the active power for which the rest of the current leaves room."""
            return direction * total(linear.line_kw[:, k], t) <= b.most_kw[t, k] + b.overload_kw[t]

        @rule(b, steps)
        def the_load_sees_the_mean_voltage(b: Any, t: int) -> Expression:
            """`update` multiplies the voltage by the forecast load."""
            return site.block.by_voltage_kw[t] - b.mean_percent[t] == 0

        @rule(b, bus.steps)
        def losses_follow_their_tangent(b: Any, t: int) -> Expression:
            """`update` subtracts the point times its marginal losses."""
            return site.block.losses_kw[t] + b.unsupplied_kw[t] - b.losses_offset_kw[t] == 0

        self._steady_the_reactive_power(case)
        shed_cost = case.site.shed_cost_per_kwh
        per_percent = _VIOLATION_AS_SHED * shed_cost * max(float(case.profiles.load_kw.mean()), 1)
        bus.costs += [bus.hours[t] * (per_percent * b.outside_percent[t] + shed_cost * b.overload_kw[t]) for t in steps]
        bus.costs += [bus.hours[t] * bus.shortfall_cost_per_kwh * b.unabsorbed_kvar[t] for t in steps]
        bus.costs += [bus.hours[t] * 2 * shed_cost * b.unsupplied_kw[t] for t in bus.steps]
        self._points: Floats | None = None

    def _steady_the_reactive_power(self, case: Case) -> None:
        """Price the losses' curvature. On their tangent alone, a far unit's kvar would leap from limit to limit."""
        bus, b, layout, steps = self._bus, self.block, self._layout, self._steps
        curvature = self._linear.curvature[layout.reactive].tolist()
        far = [u for u, one in enumerate(curvature) if one > 0]
        b.last_kvar = pyo.Var(steps, range(len(curvature)), bounds=(0, 0))
        b.curvature_kw = pyo.Var(steps, far, bounds=(0, None))

        @rule(b, steps, far, _MOVES)
        def a_move_loses_its_square(b: Any, t: int, u: int, share: float) -> Expression:
            move_kvar = share * float(layout.max_kvar[u])
            moved_kvar = b.unit_kvar[t, u] - b.last_kvar[t, u]
            return b.curvature_kw[t, u] >= curvature[u] * move_kvar * (2 * moved_kvar - move_kvar)

        prices = [unit.fuel.linear + 2 * unit.fuel.quadratic * unit.max_kw for unit in case.site.fleet.values()]
        price = max([*prices, float(case.profiles.import_price.max(initial=1e-2))])
        bus.costs += [price * bus.hours[t] * b.curvature_kw[t, u] for t in steps for u in far]

    def attach(self, program: Program) -> None:
        """Find the block's rows and columns, once the model is compiled."""
        self._program, self._reader = program, program.reader([entry for point in self._point for entry in point])
        self._terms = self._reader.tocoo()
        losses, voltages = self.block.losses_follow_their_tangent, self.block.the_load_sees_the_mean_voltage
        self._rows = np.append(program.rows(losses)[self._terms.row // len(self._point[0])], program.rows(voltages))
        self._columns = np.append(self._terms.col, program.columns(self.block.mean_percent)).astype(np.int64)

    def points(self, values: Floats) -> Floats:
        return np.asarray(self._reader @ values).reshape(len(self._point), -1)

    def keep(self, values: Floats) -> None:
        """Keep the applied plan as the next one's operating points. Their load is only what was shed or moved."""
        self._points, short = self.points(values), self._bus.timeline.short_steps
        self._points[:, LOAD] -= self._load_kw
        self._points[: short - 1] = self._points[1:short]

    def update(self, program: Program, bounds: Bounds, state: State, forecast: Forecast) -> None:
        b, linear, site, near = self.block, self._linear, self._site.block, len(self._steps)
        points = self._expected(forecast)
        unbalance_pu = linear.unbalance_pu(points, self._site.source_ohm)
        self._site.limit_voltage(program, bounds, forecast, points @ linear.rise_pu + unbalance_pu)
        self._mean_unbalance_pu = unbalance_pu @ linear.load_weights
        offset_pu = (unbalance_pu - self._mean_unbalance_pu[:, None])[:near]
        bounds.pin(program.columns(b.offset_percent), 100 * offset_pu)
        for columns in (program.columns(site.by_voltage_kw)[:near], program.columns(site.losses_kw)):
            bounds.lower[columns], bounds.upper[columns] = -np.inf, np.inf
        losses_kva, marginal = linear.losses_kva(points), linear.marginal_losses(points)
        self.expected_losses_kw = losses_kva.real
        bounds.pin(program.columns(b.losses_offset_kw), losses_kva.real - (marginal * points).sum(axis=1))
        bounds.pin(program.columns(b.last_kvar), points[:near, self._layout.reactive])
        bounds.pin(program.columns(site.other_kvar), losses_kva.imag)
        bounds.pin(program.columns(b.most_kw), self._most_kw(points[:near], linear.loading(points[:near])))
        slopes = np.append(marginal.ravel()[self._terms.row] * self._terms.data, forecast.load_kw[:near] / 100)
        bounds.entries = Entries(self._rows, self._columns, -slopes)

    def _expected(self, forecast: Forecast) -> Floats:
        """Guess the operating points. At first, the sources supply what they can, and the source bus the rest."""
        points = np.zeros((len(self._point), len(self._point[0])))
        sources, available_kw = self._layout.sources, forecast.source_kw.T
        if self._points is None:
            used = np.minimum(forecast.load_kw / np.maximum(available_kw.sum(axis=1), 1e-9), 1)
            points[:, sources] = available_kw * used[:, None]
        else:
            points[:, :] = self._points
            points[:, sources] = np.minimum(points[:, sources], available_kw)
        self._load_kw = forecast.load_kw
        points[:, LOAD] = np.maximum(points[:, LOAD] + forecast.load_kw, 0)
        return points

    def _most_kw(self, points: Floats, loading: Floats) -> Floats:
        room_kw = (1 - loading) * self._linear.line_rating_kva
        return np.asarray(np.maximum(np.abs(points @ self._linear.line_kw) + room_kw, 0))

    def source_pu(self, values: Floats) -> float:
        linear, mean_percent = self._linear, values[self._program.columns(self.block.mean_percent)[0]]
        rise_pu = self.points(values)[0] @ linear.rise_pu @ linear.load_weights + self._mean_unbalance_pu[0]
        return float(1 + mean_percent / 100 - rise_pu)

    def correct(self, bounds: Bounds, values: Floats, flow: Flow) -> None:
        """Make the first step exact at this plan's point."""
        b, columns, point = self.block, self._program.columns, self.points(values)[0]
        modelled_percent = values[columns(b.mean_percent)[0]] + point @ self._about_the_mean_percent
        bounds.pin(columns(b.offset_percent)[0], 100 * (flow.voltage_pu - 1) - modelled_percent)
        bounds.pin(columns(b.most_kw)[0], self._most_kw(point, flow.loading))
        active, reactive = columns(b.losses_offset_kw)[0], columns(self._site.block.other_kvar)[0]
        bounds.pin(active, values[active] + flow.slack_kva.real - values[columns(b.unsupplied_kw)[0]])
        bounds.pin(
            reactive, values[reactive] + flow.slack_kva.imag - values[columns(self._site.block.shortfall_kvar)[0]]
        )
