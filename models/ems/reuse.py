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
    """It is built from only what the key holds, so a result cannot depend on which case came first.

    A model with feeders remembers its last plan, and is never shared.
    """
    if case.ems.network != "none":
        return EmsModel(case)
    given, nothing = case.profiles, np.zeros(0)
    wind, solar, connected = np.array([[given.wind_kw.any()], [given.solar_kw.any()], [given.connected.all()]], float)
    profiles = Profiles(nothing, wind, solar, nothing, connected=connected, smart_caps_kw=given.smart_caps_kw)
    specs = [spec.model_dump_json() for spec in (case.site, case.ems, case.uncertainty)]
    steps = timeline and [timeline.minutes.tolist(), timeline.applied, timeline.reserve_steps]
    text = repr([specs, [values.tolist() for values in vars(profiles).values()], steps])
    return compiled_model(_Design(text, Case(case.site, case.ems, case.uncertainty, profiles, day=""), timeline))


@lru_cache(maxsize=4)
def compiled_model(design: _Design) -> EmsModel:
    return EmsModel(design.case, design.timeline)
