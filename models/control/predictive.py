"""Model-predictive control: plan the whole horizon, and order its first step."""

from collections.abc import Callable

from models.case import Case
from models.ems.reuse import model_for
from models.records import Dispatch, Forecast, State
from models.solve.exact import ExactSolver
from models.solve.fast import FastSolver
from models.solve.problem import Solver, Structure

_SOLVERS: dict[str, Callable[[Structure, float], Solver]] = {"exact": ExactSolver, "fast": FastSolver}


class Predictive:
    def __init__(self, case: Case) -> None:
        self.ems = model_for(case)
        self.solver = _SOLVERS[case.ems.solver](self.ems.structure, case.ems.mip_gap)

    @property
    def fallbacks(self) -> int:
        return self.solver.fallbacks

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        return self.ems.dispatch(self.solver.solve(self.ems.step(state, forecast)))
