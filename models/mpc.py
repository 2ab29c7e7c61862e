"""The closed loop: forecast, solve, apply the first step, and carry the state on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from models.case import Case
from models.ems.model import EmsModel
from models.plant.plant import Delivery, Plant
from models.records import Dispatch, Forecast, State
from models.signals.world import World
from models.solve.exact import ExactSolver
from models.solve.fast import FastSolver
from models.solve.problem import Solver, Structure

_SOLVERS: dict[str, Callable[[Structure, float], Solver]] = {"exact": ExactSolver, "fast": FastSolver}


@dataclass(frozen=True)
class StepRecord:
    before: State
    forecast: Forecast
    orders: Dispatch
    delivery: Delivery
    after: State
    fallbacks: int


def closed_loop(case: Case) -> Iterator[StepRecord]:
    world, ems, plant = World(case), EmsModel(case), Plant(case)
    solver = _SOLVERS[case.ems.solver](ems.structure, case.ems.mip_gap)
    state = plant.initial_state(world.daily_heat_kwh(0))
    for forecast, seconds in zip(world.forecasts(), world.seconds(), strict=True):
        fallbacks = solver.fallbacks
        orders = ems.dispatch(solver.solve(ems.step(state, forecast)))
        delivery, after = plant.run(state, orders, seconds)
        yield StepRecord(state, forecast, orders, delivery, after, solver.fallbacks - fallbacks)
        state = after
