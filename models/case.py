"""A case: everything that one closed-loop simulation depends on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple, cast

import numpy as np

from models.arrays import Floats
from models.records import State
from models.specs.ems import MINUTES_A_DAY, EmsSettings
from models.specs.site import Site
from models.specs.uncertainty import SourceUncertainty, Uncertainty

Detail = Literal["full", "screening", "adequacy"]
"""How a case is run. For `adequacy` it has no EMS: its days are gone through many times, with other failures."""
_NOT_BY_STEP = ("smart_caps_kw", "smart_error_kw")
INTERVAL, FORECAST, DAILY_FORECAST = ".interval_min", ".forecast.kw", ".daily_forecast.kw"
"""The endings that follow `load` or a source's key in the names of these series of `Profiles.named`:

- two values: the length of its data's intervals, and the minute of the day at which the first begins. It is there
  only if the steps within an interval are to vary;
- the study's own forecast of it;
- a forecast that is made from the days before, and so is known only for a day ahead.
"""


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
    """The irradiance on the controlled homes, in kW a square metre."""
    import_price: Floats = field(default_factory=_unused)
    export_price: Floats = field(default_factory=_unused)
    connected: Floats = field(default_factory=_unused)
    """Zero in a step that an outage touches, and otherwise one."""
    instruction_kw: Floats = field(default_factory=_unused)
    """How far the operator moves a firm level. Each value is known only in its own step."""
    wind_error_kw: Floats = field(default_factory=_unused)
    """How far the wind turns out above `wind_kw`. Each value is known only in its own step."""
    maintenance: Floats = field(default_factory=_unused)
    """One in a step that a supplier's maintenance touches, and otherwise zero, by `Parts.suppliers` and step."""
    smart_kw: Floats = field(default_factory=_unused)
    """One smart home's estimated load, by cap and step."""
    smart_caps_kw: Floats = field(default_factory=_unused)
    """The caps on a smart home, rising. The last stands for no cap."""
    smart_error_kw: Floats = field(default_factory=_unused)
    """The standard error of a smart home's estimated load, as one value."""
    named: Mapping[str, Floats] = field(default_factory=dict)
    """Any other series that a part needs, under a name that begins with the part's key. The step is the last axis."""

    @classmethod
    def of(cls, series: Mapping[str, Floats]) -> "Profiles":
        """Make profiles from series by name. Those that are no field go into `named`."""
        own = {one.name for one in fields(cls)}
        named = {name: series[name] for name in sorted(series) if name not in own}
        return cls(**{name: values for name, values in series.items() if name in own}, named=named)

    @property
    def series(self) -> dict[str, Floats]:
        """Every series by name, as `of` takes them."""
        return {name: values for name, values in vars(self).items() if name != "named"} | dict(self.named)

    def __getitem__(self, name: str) -> Floats:
        return self.named[name] if name in self.named else cast(Floats, getattr(self, name))

    def part(self, first: int, steps: int) -> "Profiles":
        cut = slice(first, first + steps)
        whole = (*_NOT_BY_STEP, INTERVAL)
        return self.of({name: one if name.endswith(whole) else one[..., cut] for name, one in self.series.items()})


@dataclass(frozen=True)
class LeadIn:
    """Days that are screened before a case and not scored. The case begins in the state that they lead to."""

    day: str
    days: int
    profiles: Profiles
    kept: tuple[str, ...] = ()
    """The `Part.start_name` of each part that begins as the site states it all the same."""


class Trip(NamedTuple):
    """An outage that a study lists and the EMS does not foresee, in seconds from the case's first midnight."""

    key: str
    """The `Part.key` of what trips."""
    begin_s: int
    end_s: int

    def from_days_later(self, days: int) -> "Trip":
        """The same trip, for a case that begins so many days later."""
        later_s = 60 * MINUTES_A_DAY * days
        return Trip(self.key, self.begin_s - later_s, self.end_s - later_s)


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
    """The first day's name. A day's name and the seed alone pick its random numbers."""
    seed: int = 0
    duration_days: int = 1
    replays: dict[str, Replay] = field(default_factory=dict)
    """Measured fluctuations that stand in for made-up ones, for `load` or by the kind of source."""
    transient_step_s: float | None = None
    """The transient plant's longest step, or None for the quasi-steady plant."""
    detail: Detail = "full"
    start: State | None = None
    lead_in: LeadIn | None = None
    """The days that lead to the case's start. With neither this nor `start`, it begins as its site states."""
    trips: tuple[Trip, ...] = ()
    random_failures: bool = True
    """Whether what can fail does. What to expect of failures is worked out either way."""

    @property
    def can_break(self) -> bool:
        """Whether anything may be out of service at some time."""
        return bool(self.trips or self.profiles.maintenance.size or (self.random_failures and self.site.can_fail))

    @property
    def steps_a_day(self) -> int:
        return MINUTES_A_DAY // self.ems.step_min

    @property
    def steps(self) -> int:
        return self.duration_days * self.steps_a_day

    @property
    def true_uncertainties(self) -> list[SourceUncertainty]:
        """The uncertainty of the load, and then of each of the site's sources. Sources of a kind err together."""
        return [self.uncertainty.load, *(getattr(self.uncertainty, one.kind) for one in self.site.parts.sources)]

    @property
    def uncertainties(self) -> list[SourceUncertainty]:
        """The same as reserves are sized on them, which is as if all were independent.

        So that sources of a kind count as one, each one's figures are divided by the root of its share of their
        capacity. The root of their sum of squares is then their plain sum while they give in proportion to their
        capacities, and otherwise more.
        """
        found, sources = [self.uncertainty.load], self.site.parts.sources
        for source in sources:
            own = getattr(self.uncertainty, source.kind)
            total_kw = sum(one.capacity_kw for one in sources if one.kind == source.kind)
            is_one_of_several = 0 < source.capacity_kw < total_kw
            found.append(own.times((total_kw / source.capacity_kw) ** 0.5) if is_one_of_several else own)
        return found

    def part(self, first: int, days: int) -> "Case":
        """The same design on some of its days, with nothing said of how it begins."""
        profiles = self.profiles.part(first * self.steps_a_day, profile_steps(self.ems, days))
        day, trips = day_after(self.day, first), tuple(trip.from_days_later(first) for trip in self.trips)
        return replace(self, profiles=profiles, day=day, duration_days=days, start=None, lead_in=None, trips=trips)


def day_after(name: str, days: int) -> str:
    """The name of a later day. A month and day belongs to a typical year, which wraps round."""
    if not days:
        return name
    if name.count("-") == 2:
        return (date.fromisoformat(name) + timedelta(days)).isoformat()
    new_year = date(2001, 1, 1)
    since = (date.fromisoformat(f"2001-{name}") - new_year).days
    return (new_year + timedelta((since + days) % 365)).strftime("%m-%d")


def profile_steps(ems: EmsSettings, duration_days: int) -> int:
    """Steps of data that a case needs: its days, then the horizon or one more day, whichever is longer."""
    return (duration_days * MINUTES_A_DAY + max(ems.horizon_min, MINUTES_A_DAY)) // ems.step_min
