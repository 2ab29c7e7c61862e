"""What the day may bring: the tree's scenarios, which the commitment sees, and random outcomes, which it does not."""

import math
from itertools import product

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.records import Forecast, Terms
from models.signals.forecasts import error_std
from models.signals.noise import autoregressive, stream
from models.signals.world import World
from models.specs.dayahead import Scenarios
from models.specs.uncertainty import SOURCES


def _scaled(world: World, steps: int, factors: Floats) -> Forecast:
    """`factors` has a row for each source. Heat shares the load's."""
    power_kw = np.minimum(world.mean_kw[:, :steps] * factors, np.c_[list(world.capacity_kw)])
    terms = world.terms and Terms(*(series[:steps] for series in vars(world.terms).values()))
    return Forecast(power_kw[0], power_kw[1], power_kw[2], world.ets_heat_kw[:steps] * factors[0], tie=terms)


def as_forecast(world: World, steps: int) -> Forecast:
    return _scaled(world, steps, np.ones((len(SOURCES), 1)))


def tree(case: Case, world: World) -> tuple[list[Forecast], Floats]:
    """Every combination of the sources' states, and its probability (3-6, 3-7)."""
    scenarios = case.ems.scenarios or Scenarios()
    branches = list(product(*(getattr(scenarios, source).items() for source in SOURCES)))
    probabilities = np.array([math.prod(chance for _, chance in branch) for branch in branches])
    factors = [1 + np.c_[[deviation for deviation, _ in branch]] for branch in branches]
    return [_scaled(world, case.steps, one) for one in factors], probabilities / probabilities.sum()


def unseen(case: Case, world: World) -> list[Forecast]:
    """With the errors of a forecast made at the first midnight, which are correlated in time and grow with the lead."""
    step_min, count = case.ems.step_min, case.ems.day_ahead.replays
    lead_min = step_min * (1 + np.arange(case.steps))
    errors = np.empty((count, len(SOURCES), case.steps))
    for k, (name, source) in enumerate(zip(SOURCES, case.uncertainty.sources, strict=True)):
        random, memory = (
            stream(case.day, case.seed, f"{name}/replay"),
            np.exp(-step_min / source.forecast_error_memory_min),
        )
        errors[:, k] = [error_std(source, lead_min) * autoregressive(random, case.steps, memory) for _ in range(count)]
    return [_scaled(world, case.steps, np.maximum(1 + one, 0)) for one in errors]
