"""The closed loop: forecast, solve, apply the first step, and carry the state on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from models.case import Case
from models.control.firming import Firmer
from models.control.network import Decoupled, Integrated
from models.control.objective import as_planned
from models.control.predictive import Predictive
from models.control.rules import RuleBased
from models.plant.plant import Delivery, Plant
from models.records import Dispatch, Forecast, State
from models.signals.world import World
from models.specs.ems import RULES


class Controller(Protocol):
    @property
    def fallbacks(self) -> int:
        """So far."""

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        """Steps must come in order."""


def _controller(case: Case) -> Controller:
    if case.ems.model in RULES:
        return RuleBased(case)
    if case.ems.model == "firming":
        return Firmer(case)
    if case.ems.network == "decoupled":
        return Decoupled(case)
    return Predictive(case) if case.ems.network == "none" else Integrated(case)


@dataclass(frozen=True)
class StepRecord:
    before: State
    forecast: Forecast
    orders: Dispatch
    delivery: Delivery
    after: State
    fallbacks: int


def closed_loop(case: Case) -> Iterator[StepRecord]:
    planned = as_planned(case)
    world, plant, controller = World(planned), Plant(case), _controller(planned)
    state = plant.initial_state(world.daily_heat_kwh(0))
    for forecast, seconds in zip(world.forecasts(), world.seconds(), strict=True):
        fallbacks = controller.fallbacks
        orders = controller.orders(state, forecast)
        delivery, after = plant.run(state, orders, seconds)
        yield StepRecord(state, forecast, orders, delivery, after, controller.fallbacks - fallbacks)
        state = after
