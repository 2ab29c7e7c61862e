"""A case's result, by whichever kind of model it names."""

from models.arrays import Floats
from models.case import Case
from models.dayahead.day import run_day_ahead
from models.mpc import closed_loop
from models.result import Score
from models.score import score
from models.trace import trace


def simulate(case: Case, *, traced: bool) -> tuple[Score, dict[str, Floats] | None]:
    if case.ems.model == "day_ahead":
        result, series = run_day_ahead(case)
        return result, series if traced else None
    steps = list(closed_loop(case))
    return score(case, steps), trace(case, steps) if traced else None
