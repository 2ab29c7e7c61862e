"""One case's demand and weather: as forecast, and as they turn out."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.assets.registry import ASSETS
from models.case import Case, day_after
from models.records import Day, Flexibility, Forecast, Seconds, Terms
from models.signals.fluctuations import fluctuation_std, sampled, standard_fluctuations, within_limits
from models.signals.forecasts import error_factors, over_horizon
from models.signals.noise import stream
from models.signals.seconds import seconds_of
from models.specs.ems import MINUTES_A_DAY
from models.timeline import Timeline

_SAMPLE_S, _FEWEST_SAMPLES = 30, 10
"""Screening looks at one second in so many, and at so many in a step at least."""


class World:
    """Gives a case's forecasts and its true seconds. Arrays of power have a row for the load, then for each source."""

    def __init__(self, case: Case) -> None:
        self._case, self._timeline, self._parts = case, Timeline.of(case.ems), case.site.parts
        profiles, sources = case.profiles, self._parts.sources
        self.names = ("load", *(source.key for source in sources))
        """The name of each row of power, which picks its random numbers."""
        self._uncertainties = case.uncertainties
        self._fluctuation_stds = [float(fluctuation_std(one, self._timeline.minutes)[0]) for one in self._uncertainties]
        load_kw = profiles.load_kw
        for asset in ASSETS:
            load_kw = asset.load_kw(case.site, profiles, load_kw)
        self.need_kw = np.reshape([buffer.need_kw(profiles) for buffer in self._parts.buffers], (-1, len(load_kw)))
        """What is taken out of each buffer in each step."""
        self.capacity_kw = np.array([np.inf, *(source.capacity_kw for source in sources)])
        power_kw = [load_kw, *(profiles[source.profile] for source in sources)]
        self._foreseen_kw = np.minimum(power_kw, self.capacity_kw[:, None])
        self.mean_kw = self._foreseen_kw.copy()
        """The true mean power in each step."""
        self._surprising = []
        for k, source in enumerate(sources, 1):
            if (surprise_kw := source.surprise_kw(profiles)).size:
                self.mean_kw[k] = np.clip(self.mean_kw[k] + surprise_kw, 0, self.capacity_kw[k])
                self._surprising.append(k)

    @cached_property
    def _virtual_limits(self) -> Floats:
        """The virtual stores' limits, by store, field of `Flexibility` and step of the profiles."""
        limits = [store.limits(self._case, self.mean_kw[0]) for store in self._parts.virtual_stores]
        return np.reshape(limits, (-1, len(Flexibility._fields), self.mean_kw.shape[1]))

    @cached_property
    def terms(self) -> Terms | None:
        """What the grid offers in each step of the profiles, or None for an isolated site."""
        if self._parts.exchange is None:
            return None
        tie, profiles = self._parts.exchange.spec, self._case.profiles
        limits_kw = (tie.import_kw * profiles.connected, tie.export_kw * profiles.connected)
        return Terms(*limits_kw, profiles.import_price, profiles.export_price)

    @cached_property
    def own(self) -> dict[str, Floats]:
        """Each part's `own_series`, by its key."""
        return {one.key: rows for one in self._parts if (rows := one.own_series(self._case.profiles)) is not None}

    def _stream(self, day: int, purpose: str) -> np.random.Generator:
        """Make random numbers from the day's own name, so that it has the same luck alone as within a longer case."""
        return stream(day_after(self._case.day, day), self._case.seed, purpose)

    def forecasts(self) -> Iterator[Forecast]:
        """What the EMS is told at each step."""
        for day in range(self._case.duration_days):
            yield from map(self.forecaster(day, self._timeline), range(self._case.steps_a_day))

    def forecaster(self, day: int, timeline: Timeline) -> Callable[[int], Forecast]:
        """Make a day's forecasts, as a function of the number of the timeline's first steps since midnight.

        A buffer's need shares the load's error. A long step has the least of its parts' limits, so one that an outage
        touches has no grid.
        """
        case, plans = self._case, MINUTES_A_DAY // timeline.step_min

        def seen(profile: Floats, *, least: bool = False) -> Floats:
            return over_horizon(profile[day * case.steps_a_day :], timeline, plans, least=least)

        def each_seen(rows: Floats, *, least: bool = False) -> Floats:
            found = np.empty((plans, len(rows), len(timeline)))
            for k, profile in enumerate(rows):
                found[:, k] = seen(profile, least=least)
            return found

        factors = [
            error_factors(uncertainty, timeline, plans, self._stream(day, f"{name}/forecast"))
            for name, uncertainty in zip(self.names, self._uncertainties, strict=True)
        ]
        power_kw = np.minimum(each_seen(self._foreseen_kw) * np.stack(factors, axis=1), self.capacity_kw[:, None])
        for k in self._surprising:
            power_kw[:, k, 0] = seen(self.mean_kw[k])[:, 0]
        need_kw = each_seen(self.need_kw) * factors[0][:, None]
        virtual = [each_seen(limits, least=True) for limits in self._virtual_limits]
        terms = [seen(one, least=k < 2) for k, one in enumerate(vars(self.terms).values())] if self.terms else []
        own = {key: each_seen(rows) for key, rows in self.own.items()}

        def forecast(k: int) -> Forecast:
            return Forecast(
                *(power_kw[k, 0], power_kw[k, 1:], need_kw[k]),
                tuple(Flexibility(*limits[k]) for limits in virtual),
                Terms(*(one[k] for one in terms)) if terms else None,
                {key: rows[k] for key, rows in own.items()},
                k * timeline.step_min,
            )

        return forecast

    def seconds(self) -> Iterator[Seconds]:
        """What happens during each step."""
        for day in map(self.day, range(self._case.duration_days)):
            yield from (seconds_of(day, step) for step in range(self._case.steps_a_day))

    def day(self, day: int) -> Day:
        """What happens in one of the case's days."""
        steps = self._case.steps_a_day
        today, means = slice(day * steps, (day + 1) * steps), np.zeros((steps, 5))
        means[:, 0] = self.mean_kw[0, today]
        if terms := self.terms:
            means[:, 1:4] = np.transpose([one[today] for one in (terms.import_kw, terms.export_kw, terms.import_price)])
        for load in self._parts.deferrables:
            if error_kw := load.error_kw(self._case.profiles):
                means[:, 4] += error_kw * self._stream(day, f"{load.key}/0").standard_normal(steps)
        load_kw, *source_kw = (
            within_limits(mean_kw[today], self._fluctuations(day, k), float(self.capacity_kw[k]))
            for k, mean_kw in enumerate(self.mean_kw)
        )
        by_part = (self.mean_kw[1:, today].T, self.need_kw[:, today].T)
        limits = self._virtual_limits[..., today].transpose(2, 0, 1)
        return Day(load_kw, np.stack(source_kw, axis=1), means, *(one.copy() for one in (*by_part, limits)))

    def _fluctuations(self, day: int, index: int) -> Floats:
        """Draw one row of power's fluctuations, as shares of its mean, by step and second."""
        case, name = self._case, self.names[index]
        random, seconds = self._stream(day, f"{name}/fluctuation/0"), 60 * case.ems.step_min
        samples = max(seconds // _SAMPLE_S, _FEWEST_SAMPLES) if case.detail == "screening" else None
        if replay := case.replays.get(name):
            blocks = replay.blocks[random.integers(len(replay.blocks), size=case.steps_a_day)]
            return sampled(blocks, samples) if samples else blocks
        if not (std := self._fluctuation_stds[index]) or not self.capacity_kw[index]:
            return np.zeros((case.steps_a_day, samples or seconds))
        correlation = self._uncertainties[index].fluctuation_autocorrelation
        return std * standard_fluctuations(random, case.steps_a_day, seconds, correlation, samples)
