"""Trips and maintenance, as a study lists them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from models.arrays import Floats
from models.case import Trip
from models.specs.base import NonNegative, Positive, PositiveCount, Spec, as_list
from models.specs.failures import USUAL_REPAIR_H
from models.specs.site import NAMED_GROUPS, Site
from sweep.errors import near_miss
from sweep.inputs.periods import Minutes, Period

_MOST_NAMED = 4
LIMITED_COLUMNS = ("expected_interruptions", "expected_outage_hours")
Maintenance = dict[str, Annotated[tuple[Period, ...], BeforeValidator(as_list)]]


def _second_of_the_day(given: Any) -> int:
    if not (match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", str(given).strip())):
        raise ValueError(f'\'{given}\' is not a time of day; write it as "18:00" or "18:00:30"')
    return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)


def _time_of_day(given: Any) -> str:
    _second_of_the_day(given)
    return str(given)


class ListedTrip(Spec):
    """A trip that happens once in every case. The EMS learns of it only then."""

    unit: str
    """What trips: the name of a generator, a battery or a plant, or `wind`, `solar`, `hydro` or `grid`."""
    at: Annotated[str, BeforeValidator(_time_of_day)]
    """The time after midnight, such as `18:00` or `18:00:30`."""
    for_min: Annotated[Positive, Field(le=1e9)] | None = None
    """The time until it is back in service. By default, it does not come back."""
    day: PositiveCount = 1
    """The day of the case on which it trips, counted from 1."""

    def of(self, key: str) -> Trip:
        """The trip as the model takes it, for the part with this key."""
        begin_s = 86_400 * (self.day - 1) + _second_of_the_day(self.at)
        return Trip(key, begin_s, begin_s + max(round(60 * (self.for_min or 1e9)), 1))


class OutageLimits(Spec):
    """The limits on what failures may be expected to do in a year, which `tune` and `size` both have."""

    max_interruptions: NonNegative | None = None
    """Most interruptions a year that failures may be expected to cause."""
    max_outage_hours: NonNegative | None = None
    """Most hours a year that failures may be expected to leave some or all customers without power."""

    @property
    def outage_limits(self) -> dict[str, float]:
        """The limits that are set, by the result column that each is for."""
        limits = (self.max_interruptions, self.max_outage_hours)
        return {column: most for column, most in zip(LIMITED_COLUMNS, limits, strict=True) if most is not None}


def key_of(site: Site, name: str) -> str | None:
    """The key of the supplier that a study names, or None if this design has none of it. Raises ValueError."""
    named = {f"{group}.{own}": own for group in NAMED_GROUPS for own in getattr(site, group)}
    named |= {part.key: part.name for part in site.parts.suppliers}
    found = [key for key, own in named.items() if name == key] or [key for key, own in named.items() if name == own]
    if len(found) > 1:
        raise ValueError(f"'{name}' could be {' or '.join(found)}. Write one of those.")
    if not found and name not in ("grid", "hydro"):
        raise ValueError(f"the site has no '{name}'. {near_miss(name, named.values())}")
    return next((part.key for part in site.parts.suppliers if part.key in found), None)


def maintenance_profile(site: Site, periods: Mapping[str, Sequence[Period]], clock: Minutes) -> Floats:
    """`Profiles.maintenance` for a window. A step that maintenance touches is lost whole."""
    rows = [part.key for part in site.parts.suppliers]
    found = np.zeros((len(rows), len(clock.of_day) // clock.step_min))
    for name, own in periods.items():
        for period in own if (key := key_of(site, name)) else ():
            found[rows.index(str(key)), clock.by_step(period.covers(clock)) > 0] = 1
    return found


def cautions(site: Site, trips: Sequence[ListedTrip], duration_days: int) -> Iterator[str]:
    """Warnings of what was assumed about a design's failures, and of trips that cannot happen."""
    if unstated := [one.name for one in site.parts.suppliers if one.failing.can_fail and not one.failing.states_repair]:
        names = ", ".join(unstated[:_MOST_NAMED]) + f" and {len(unstated) - _MOST_NAMED} more" * (
            len(unstated) > _MOST_NAMED
        )
        yield f"A repair is taken to last {USUAL_REPAIR_H:g} hours on average for {names}. Give mttr_h."
    if idle := [one.name for one in site.parts.suppliers if one.failing.mttr_h and not one.failing.can_fail]:
        yield f"{idle[0]} has an mttr_h but never fails. Give its mttf_h or its forced_outage_rate."
    if late := [trip for trip in trips if trip.day > duration_days]:
        yield f"The trip on day {late[0].day} is after the end of a case. Raise simulation.duration_days."
