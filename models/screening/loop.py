"""A screened case, day by day."""

from collections.abc import Iterator

from models.case import Case
from models.log import SimulatedDay
from models.mpc import by_day, closed_loop


def screened_days(case: Case) -> Iterator[SimulatedDay]:
    return by_day(case, closed_loop(case))
