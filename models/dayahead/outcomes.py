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


def _scaled(world: World, steps: int, factors: Floats) -> Forecast:
    """Scale the true day by `factors`, with a row for the load and each source. Buffers' needs take the load's."""
    power_kw = np.minimum(world.mean_kw[:, :steps] * factors, world.capacity_kw[:, None])
    terms = world.terms and Terms(*(series[:steps] for series in vars(world.terms).values()))
    own = {key: rows[:, :steps] for key, rows in world.own.items()}
    return Forecast(power_kw[0], power_kw[1:], world.need_kw[:, :steps] * factors[0], terms=terms, own=own)


def as_forecast(world: World, steps: int) -> Forecast:
    return _scaled(world, steps, np.ones((len(world.names), 1)))


def tree(case: Case, world: World) -> tuple[list[Forecast], Floats]:
    """Every combination of the sources' states, and its probability (3-6, 3-7)."""
    scenarios = case.ems.scenarios or Scenarios()
    kinds = list(dict.fromkeys(world.names))  # Sources of a kind are in the same state.
    branches = list(product(*(getattr(scenarios, kind).items() for kind in kinds)))
    probabilities = np.array([math.prod(chance for _, chance in branch) for branch in branches])
    factors = [1 + np.c_[[branch[kinds.index(name)][0] for name in world.names]] for branch in branches]
    return [_scaled(world, case.steps, one) for one in factors], probabilities / probabilities.sum()


def unseen(case: Case, world: World) -> list[Forecast]:
    """Draw outcomes with the errors of a forecast made at midnight, which are correlated and grow with the lead."""
    step_min, count = case.ems.step_min, case.ems.day_ahead.replays
    lead_min = step_min * (1 + np.arange(case.steps))
    errors = np.empty((count, len(world.names), case.steps))
    for k, (name, source) in enumerate(zip(world.names, case.true_uncertainties, strict=True)):
        random, memory = (
            stream(case.day, case.seed, f"{name}/replay"),
            np.exp(-step_min / source.forecast_error_memory_min),
        )
        errors[:, k] = [error_std(source, lead_min) * autoregressive(random, case.steps, memory) for _ in range(count)]
    return [_scaled(world, case.steps, np.maximum(1 + one, 0)) for one in errors]
