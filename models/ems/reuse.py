"""The compiled model serves all of a design's days and seeds."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from models.case import Case, Profiles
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
    is whether each source ever has power and whether the grid ever fails. A model with feeders remembers its last plan,
    and is never shared.
    """
    if case.ems.network != "none":
        return EmsModel(case)
    given = case.profiles
    marks = {source.profile: getattr(given, source.profile).any() for source in case.site.parts.sources}
    marks["connected"] = given.connected.all()
    profiles = Profiles(**{name: np.array([marks[name]] if name in marks else [], float) for name in vars(given)})
    specs = [spec.model_dump_json() for spec in (case.site, case.ems, case.uncertainty)]
    steps = timeline and [timeline.minutes.tolist(), timeline.applied, timeline.reserve_steps]
    text = repr([specs, [values.tolist() for values in vars(profiles).values()], steps])
    return compiled_model(_Design(text, Case(case.site, case.ems, case.uncertainty, profiles, day=""), timeline))


@lru_cache(maxsize=4)
def compiled_model(design: _Design) -> EmsModel:
    return EmsModel(design.case, design.timeline)
