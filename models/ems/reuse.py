"""The compiled model serves all of a design's days and seeds."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from models.case import Case, Profiles, Trip
from models.ems.model import EmsModel
from models.timeline import Timeline


@dataclass(frozen=True)
class _Design:
    text: str
    case: Case = field(compare=False)
    timeline: Timeline | None = field(compare=False)


def model_for(case: Case, timeline: Timeline | None = None) -> EmsModel:
    """Find or build the compiled model of a case's design.

    It is built from only what its key holds, so a result cannot depend on which case came first. Of the profiles, that
    is whether each source ever has power, whether the grid ever fails and whether there is any maintenance. Of the
    trips, it is what trips. A model with feeders remembers its last plan, and is never shared.
    """
    if case.ems.network != "none":
        return EmsModel(case)
    given = case.profiles
    marks = {source.profile: bool(given[source.profile].any()) for source in case.site.parts.sources}
    marks["connected"] = bool(given.connected.all())
    marks |= {"maintenance": True} if given.maintenance.size else {}
    trips = tuple(sorted({Trip(trip.key, 0, 0) for trip in case.trips}))
    profiles = Profiles.of({name: np.array([marks[name]] if name in marks else [], float) for name in given.series})
    specs = [spec.model_dump_json() for spec in (case.site, case.ems, case.uncertainty)]
    steps = timeline and [timeline.minutes.tolist(), timeline.applied, timeline.reserve_steps]
    text = repr([specs, {name: one.tolist() for name, one in profiles.series.items()}, steps, trips, case.can_break])
    bare = Case(case.site, case.ems, case.uncertainty, profiles, "", trips=trips, random_failures=case.random_failures)
    return compiled_model(_Design(text, bare, timeline))


@lru_cache(maxsize=4)
def compiled_model(design: _Design) -> EmsModel:
    return EmsModel(design.case, design.timeline)
