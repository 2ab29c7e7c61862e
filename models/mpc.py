"""The closed loop: forecast, solve, apply the first step, and carry the state on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from models.case import Case
from models.control.firming import Firmer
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


_CONTROLLERS: dict[str, Callable[[Case], Controller]] = {"firming": Firmer} | dict.fromkeys(RULES, RuleBased)


@dataclass(frozen=True)
class StepRecord:
    before: State
    forecast: Forecast
    orders: Dispatch
    delivery: Delivery
    after: State
    fallbacks: int


def closed_loop(case: Case) -> Iterator[StepRecord]:
    world, plant, controller = World(case), Plant(case), _CONTROLLERS.get(case.ems.model, Predictive)(case)
    state = plant.initial_state(world.daily_heat_kwh(0))
    for forecast, seconds in zip(world.forecasts(), world.seconds(), strict=True):
        fallbacks = controller.fallbacks
        orders = controller.orders(state, forecast)
        delivery, after = plant.run(state, orders, seconds)
        yield StepRecord(state, forecast, orders, delivery, after, controller.fallbacks - fallbacks)
        state = after
