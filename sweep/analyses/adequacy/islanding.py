"""The chance of surviving an outage of the grid, from the charge that the year's operation leaves in the batteries."""

import numpy as np
import pandas as pd

from models.adequacy.capacity import Capacity
from models.adequacy.survival import survival
from models.arrays import Floats
from models.case import Case
from models.signals.noise import stream
from models.timeline import longest_dividing_a_day
from sweep.analyses.adequacy.answers import Survival
from sweep.analyses.adequacy.problem import AdequacyProblem


def survival_of(problem: AdequacyProblem, traces: list[pd.DataFrame] | None) -> list[Survival]:
    """The chance for each length of outage. `traces` are those of the year's stretches; without, batteries are full."""
    if not problem.site.grid:
        return []
    step_min, by_stretch = longest_dividing_a_day(problem.cases[0].ems.step_min, 60), []
    longest = max(round(60 * problem.options.longest_outage_h / step_min), 1)
    for k, case in enumerate(problem.cases):
        site = Capacity.of(case, case.duration_days, step_min)
        ready = 1 - site.unavailability
        ready[: len(site.by_size)] *= [1 - unit.start_failure_rate for unit in case.site.fleet.values()]
        ready[-1] = 0
        stored_kwh = _stored_kwh(case, traces[k], step_min) if traces else np.tile(site.usable_kwh, (len(site.kw), 1))
        random = stream(case.day, case.seed, "survival")
        by_stretch.append(survival(site, stored_kwh, ready, np.arange(len(site.kw)), longest, random))
    ends = np.cumsum([case.duration_days for case in problem.cases])
    chances = np.average(by_stretch, axis=0, weights=[one.sum() for one in np.split(problem.weights, ends[:-1])])
    return [Survival((k + 1) * step_min / 60, round(chance, 9)) for k, chance in enumerate(chances.tolist())]


def _stored_kwh(case: Case, trace: pd.DataFrame, step_min: int) -> Floats:
    """Each battery's energy as each step begins. A screened year begins as it ends."""
    stores = case.site.parts.stores
    at_ends = [(trace[f"{one.key}.soc"].to_numpy() - one.spec.soc_min) * one.spec.energy_kwh for one in stores]
    return np.maximum(np.roll(np.transpose(at_ends), 1, axis=0)[:: step_min // case.ems.step_min], 0).copy()
