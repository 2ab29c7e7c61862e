"""The limits on unserved load and outages that a year of a design is held to."""

from sweep.analyses.year.continuous import shed_limit_of
from sweep.analyses.year.totals import Totals
from sweep.study.study import Study
from sweep.study.unserved import shed_fraction

Excess = dict[str, float]
"""For each limit, the share by which it is overshot. At most zero is within it."""
YEARLY_LIMITS = ("security", "stability", "shedding", "outages")
LATER = "later"
"""The limit that a design breaks if it meets the yearly limits at first, but not for as long as it must."""
NEAR_THE_LIMIT = 0.25
"""A screened design that is this share over its level, or its limit on shedding, could be within it in full detail."""


def overshoot(value: float, limit: float) -> float:
    return (value - limit) / (limit or 1) - 1e-9


def excess_of(study: Study, year: Totals) -> Excess:
    """How far a year overshoots those of the limits on shedding and outages that the study has."""
    excess = {}
    if (most_shed := shed_limit_of(study)) is not None:
        excess["shedding"] = overshoot(shed_fraction(year), most_shed)
    if limits := study.analyses.size.outage_limits:
        excess["outages"] = max(overshoot(year.get(name, 0), most) for name, most in limits.items())
    return excess


def broken(excess: Excess) -> list[str]:
    return [limit for limit, over in excess.items() if over > 0]
