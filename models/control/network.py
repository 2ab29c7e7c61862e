"""Predictive control with the network: integrated with the commitment (Solanki 3.1, 4.1), or after it (3.2.1)."""

from dataclasses import replace

import numpy as np

from models.arrays import Flags, Floats, Ints
from models.case import Case
from models.control.predictive import Predictive
from models.ems.model import EmsModel
from models.network.flow import PowerFlow
from models.records import Dispatch, Forecast, State
from models.solve.highs import Lp, Solution
from models.solve.problem import Step
from models.solve.program import Bounds
from models.solve.schedule import legal

_MOST_LINEARISATIONS = 6
_EXACT, _EXACT_PU = 2e-4, 2e-4
"""The mismatch in active power, as a share of the demand, and in any voltage, at which linearising stops."""
_OPF_MIN = 60
_NEGLIGIBLE = 1e-4
"""A violation that costs less than this share of the plan's cost is ignored."""


class _OptimalFlow:
    """The dispatch of a given commitment, linearised again about its own power flow until the two agree."""

    def __init__(self, ems: EmsModel) -> None:
        assert ems.network and ems.network.feeders
        self._ems, self.feeders = ems, ems.network.feeders
        self._lp, self._flow = Lp(ems.structure.program), PowerFlow(ems.network.layout)

    def solve(self, step: Step, forecast: Forecast, columns: Ints, on: Floats | Flags) -> Solution:
        bounds = step.bounds.copy()
        bounds.pin(columns, on)
        solution, before_pu = self._solved(bounds), np.zeros(1)
        for _ in range(_MOST_LINEARISATIONS):
            flow = self._flow.carry(self._ems.dispatch(solution), forecast.load_kw[0], forecast.terms)
            if abs(flow.active_error) < _EXACT and np.abs(flow.voltage_pu - before_pu).max() < _EXACT_PU:
                break
            self.feeders.correct(bounds, solution.values, flow)
            solution, before_pu = self._solved(bounds), flow.voltage_pu
        return solution

    def _solved(self, bounds: Bounds) -> Solution:
        return self._lp.optimum(bounds, "the commitment has no dispatch on the network")


class Integrated(Predictive):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._optimal_flow = _OptimalFlow(self.ems) if case.ems.network == "ac" else None

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        step, on = self.ems.step(state, forecast), self.ems.structure.on
        solution = self.solver.solve(step)
        if self._optimal_flow:
            solution = self._optimal_flow.solve(step, forecast, on[:, 0], solution.values[on[:, 0]].round())
        if self.ems.network and self.ems.network.feeders:
            self.ems.network.feeders.keep(solution.values)
        return self.ems.dispatch(solution)


class Decoupled(Predictive):
    """Commits with no network in the plan. While the step's flow breaks a limit, the next cheapest unit is added."""

    def __init__(self, case: Case) -> None:
        super().__init__(replace(case, ems=case.ems.model_copy(update={"network": "none"})))
        self._opf = EmsModel(case)
        self._optimal_flow, structure = _OptimalFlow(self._opf), self._opf.structure
        self._minutes = structure.timeline.minutes[structure.timeline.begin_min < _OPF_MIN]
        fleet = self._fleet = structure.fleet
        self._merit = fleet.cost_per_kwh + fleet.no_load_cost_per_h / fleet.max_kw
        assert self._opf.network is not None
        self._broken = np.array([structure.shed[0], *self._opf.network.distress(0)])

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        committed, steps = self.solver.solve(self.ems.step(state, forecast)), len(self._minutes)
        step, on = self._opf.step(state, forecast), self._opf.structure.on[:, :steps]
        plan, forced = committed.values[self.ems.structure.on[:, :steps]] > 0.5, 0
        best = self._optimal_flow.solve(step, forecast, on, plan)
        for unit in np.lexsort((self._merit, ~state.unit_on)).tolist():  # One that is running needs no start.
            if self._breaking(best) <= _NEGLIGIBLE * abs(best.cost):
                break
            rival = self._with(unit, plan, step)
            if rival[unit, 0] and not plan[unit, 0]:
                solution = self._optimal_flow.solve(step, forecast, on, rival)
                if self._breaking(solution) < self._breaking(best) - _NEGLIGIBLE * abs(best.cost):
                    best, plan, forced = solution, rival, forced + 1
        self._optimal_flow.feeders.keep(best.values)
        orders = self._opf.dispatch(best)
        return orders._replace(setpoints=orders.setpoints and replace(orders.setpoints, forced=forced))

    def _breaking(self, solution: Solution) -> float:
        return float(self._opf.structure.program.cost[self._broken] @ solution.values[self._broken])

    def _with(self, unit: int, plan: Flags, step: Step) -> Flags:
        """Add a unit to a commitment. If no more may run, it takes the place of the smallest."""
        wish = plan.copy()
        if plan[:, 0].sum() >= self._fleet.most_on:
            wish[np.argmin(np.where(plan[:, 0], self._fleet.max_kw, np.inf))] = False
        wish[unit] = True
        return legal(wish, step, self._minutes, self._fleet)
