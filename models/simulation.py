"""A case's result, by whichever kind of model it names."""

from collections.abc import Callable, Iterator

import numpy as np

from models.adequacy.batch import run_batch
from models.arrays import Floats
from models.case import Case
from models.dayahead.day import run_day_ahead
from models.log import SimulatedDay
from models.mpc import by_day, closed_loop
from models.result import Score
from models.score import score
from models.screening.loop import screened_days
from models.start import begun
from models.trace import trace


def simulated_days(case: Case) -> Iterator[SimulatedDay]:
    """A closed-loop case's days, at its detail, once any lead-in has been run."""
    case = begun(case)
    return screened_days(case) if case.detail == "screening" else by_day(case, closed_loop(case))


def simulate(
    case: Case, *, traced: bool, on_day: Callable[[int], None] | None = None
) -> tuple[Score, dict[str, Floats] | None]:
    """Run a case, and give its result and any trace. `on_day` is told the number of days done, after each."""
    if case.detail == "adequacy":
        return run_batch(case), None
    if case.ems.model == "day_ahead":
        result, series = run_day_ahead(case)
        return result, series if traced else None
    traces = []

    def watched() -> Iterator[SimulatedDay]:
        for k, day in enumerate(simulated_days(case)):
            if traced:
                traces.append(trace(case.part(k, 1), day))
            yield day
            if on_day:
                on_day(k + 1)

    result = score(case, watched())
    return result, {name: np.concatenate([day[name] for day in traces]) for name in traces[0]} if traced else None
