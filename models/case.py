"""A case: everything that one closed-loop simulation depends on."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.specs.ems import MINUTES_A_DAY, EmsSettings
from models.specs.site import Site
from models.specs.uncertainty import Uncertainty


def _unused() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True)
class Profiles:
    """True means for each EMS step, from the case's first midnight to `profile_steps` later.

    Those that have a default are empty unless the site needs them.
    """

    load_kw: Floats
    wind_kw: Floats
    solar_kw: Floats
    temperature_degc: Floats
    sunshine: Floats = field(default_factory=_unused)
    """On the controlled homes, in kW a square metre."""
    import_price: Floats = field(default_factory=_unused)
    export_price: Floats = field(default_factory=_unused)
    connected: Floats = field(default_factory=_unused)
    """Zero in a step that an outage touches, and otherwise one."""
    instruction_kw: Floats = field(default_factory=_unused)
    """By which the operator moves a firm level. Each is known only in its own step, as is the next."""
    wind_error_kw: Floats = field(default_factory=_unused)
    """By which the wind turns out above `wind_kw`."""
    smart_kw: Floats = field(default_factory=_unused)
    """One smart home's estimated load, by cap and step."""
    smart_caps_kw: Floats = field(default_factory=_unused)
    """Rising. The last stands for no cap."""
    smart_error_kw: Floats = field(default_factory=_unused)
    """One value: the estimate's standard error."""


@dataclass(frozen=True)
class Replay:
    """Measured fluctuations, relative to their mean: one row for each interval as long as an EMS step."""

    blocks: Floats

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.blocks.round(9).astype("<f8").tobytes()).hexdigest()


@dataclass(frozen=True)
class Case:
    site: Site
    ems: EmsSettings
    uncertainty: Uncertainty
    profiles: Profiles
    day: str
    """The first day's name. With the seed, it alone picks the random numbers."""
    seed: int = 0
    duration_days: int = 1
    replays: dict[str, Replay] = field(default_factory=dict)
    """By source, in place of made-up fluctuations."""
    transient_step_s: float | None = None
    """The transient plant's longest step, or None for the quasi-steady plant."""

    @property
    def steps_a_day(self) -> int:
        return MINUTES_A_DAY // self.ems.step_min

    @property
    def steps(self) -> int:
        return self.duration_days * self.steps_a_day


def profile_steps(ems: EmsSettings, duration_days: int) -> int:
    """Steps of data that a case needs: its days, then the horizon or one more day, whichever is longer."""
    return (duration_days * MINUTES_A_DAY + max(ems.horizon_min, MINUTES_A_DAY)) // ems.step_min
