"""The days and seeds on which a tuned setting is checked."""

from sweep.analyses.tuning.problem import Problem
from sweep.errors import InputError
from sweep.inputs.days import Day
from sweep.study.space import Point

_FEWEST_DAYS = 8
_DISTANCES = (7, 14, 21, 28, 3, 4, 2, 5, 1, 6, *range(8, 183))
"""How far from a tuning day to look for a validation day.

Whole weeks come first, for the same season and day of the week with other weather.
"""


def validation_cases(problem: Problem) -> Point:
    """Overrides that move a design onto cases which tuning has not seen."""
    study, given = problem.study, problem.options.validation
    settings = study.resolve(problem.point)
    days, seeds = study.inputs.days(settings), settings.simulation.seeds
    new_seeds = given.seeds or tuple(max(seeds) + 1 + k for k in range(len(seeds)))
    if problem.options.year and study.has_long_cases:
        if both_seeds := set(new_seeds) & set(seeds):
            raise study.places.fault("tune.validation.seeds", f"seed {min(both_seeds)} is tuned on. Use other seeds.")
        return {"simulation.seeds": list(new_seeds)}
    new_days = given.days or tuple(map(str, _other_days(problem, days, settings.simulation.duration_days) or days))
    both = [day for day in new_days if day in map(str, days)]
    if both and set(new_seeds) & set(seeds):
        raise study.places.fault(
            "tune.validation", f"day {both[0]} was tuned on with the same seed. Use other days or seeds."
        )
    elsewhere = {"simulation.days": list(new_days), "simulation.seeds": list(new_seeds)}
    try:
        problem.cases(elsewhere)
    except InputError as error:
        raise study.places.fault("tune.validation.days", str(error.__context__ or error)) from None
    return elsewhere


def _other_days(problem: Problem, days: list[Day], duration: int) -> list[Day]:
    """Days in the data whose cases overlap neither the tuning days' nor each other's."""
    taken = {day.shifted(k) for day in days for k in range(duration)}
    others = []
    for shift in (sign * distance for distance in _DISTANCES for sign in (1, -1)):
        for day in days:
            other = day.shifted(shift)
            span = {other.shifted(k) for k in range(duration)}
            if not span & taken and _is_in_the_data(problem, other):
                taken |= span
                others.append(other)
        if len(others) >= max(_FEWEST_DAYS, len(days)):
            break
    return sorted(others, key=lambda day: day.date)


def _is_in_the_data(problem: Problem, day: Day) -> bool:
    try:
        next(problem.study.cases_at(problem.point | {"simulation.days": [str(day)]}))
    except InputError:
        return False
    return True
