"""The grid tie's flow in one second, which is positive for import, and its bill."""

from models.arrays import Floats, inlined
from models.case import Case
from models.records import Conditions


@inlined
def within_the_tie_kw(wanted_kw: float, means: Conditions) -> float:
    return min(max(wanted_kw, -means.export_kw), means.import_kw)


def bill(case: Case, first: int, import_kw: Floats, export_kw: Floats) -> float:
    """For the mean flows of the case's steps from the `first` on."""
    profiles, steps = case.profiles, slice(first, first + len(import_kw))
    per_h = profiles.import_price[steps] @ import_kw - profiles.export_price[steps] @ export_kw
    return float(per_h) * case.ems.step_min / 60
