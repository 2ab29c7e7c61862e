"""The closed loop: forecast, solve, apply the first step, and carry the state on."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Protocol

import numpy as np

from models.billing.watch import PeakWatch
from models.case import Case
from models.control.firming import Firmer
from models.control.network import Decoupled, Integrated
from models.control.objective import as_planned
from models.control.predictive import Predictive
from models.control.rules import RuleBased
from models.failures.recovery import Recovery
from models.log import SimulatedDay, StepRecord
from models.plant.initial import initial_state
from models.plant.plant import Plant
from models.records import Dispatch, Forecast, State
from models.signals.world import World
from models.specs.ems import RULES
from models.timeline import Timeline


class Controller(Protocol):
    @property
    def fallbacks(self) -> int:
        """The number of times that its solver has had to fall back on a slower method."""

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        """Decide the orders for the next step. Steps must come in order."""


def _controller(case: Case) -> Controller:
    if case.ems.model in RULES:
        return RuleBased(case)
    if case.ems.model == "firming":
        return Firmer(case)
    if case.ems.network == "decoupled":
        return Decoupled(case)
    return Predictive(case) if case.ems.network == "none" else Integrated(case)


def closed_loop(case: Case) -> Iterator[StepRecord]:
    """Run a case's steps in full detail. Any lead-in must already have been turned into its `start`."""
    planned = as_planned(case)
    world, plant, controller = World(planned), Plant(case), _controller(planned)
    state, timeline, recovery = initial_state(case), Timeline.of(case.ems), Recovery(case) if case.can_break else None
    if watch := PeakWatch.of(planned, world, state):
        state = watch.noted(state)
    for step, (forecast, seconds) in enumerate(zip(world.forecasts(), world.seconds(), strict=True)):
        fallbacks, outages = controller.fallbacks, None
        if recovery:
            state, forecast = recovery.informed(step, state, forecast, timeline)
        if watch:
            forecast = watch.informed(forecast, timeline)
        orders = controller.orders(state, forecast)
        if watch:
            orders = watch.held(state, orders, seconds, recovery)
        if recovery is None:
            delivery, extras, after = plant.run(state, orders, seconds, forecast.terms)
        else:
            orders, delivery, extras, after = recovery.run(step, state, orders, seconds)
            outages = recovery.log(step, 1)
        if watch:
            after = watch.record(np.array([delivery.import_kw]), after)
        yield StepRecord(state, forecast, orders, delivery, extras, after, controller.fallbacks - fallbacks, outages)
        state = after


def by_day(case: Case, steps: Iterable[StepRecord]) -> Iterator[SimulatedDay]:
    remaining = iter(steps)
    while today := list(islice(remaining, case.steps_a_day)):
        yield SimulatedDay.of(today)
