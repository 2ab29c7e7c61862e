"""One case's demand and weather: as forecast, and as they turn out."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.case import Case, day_after
from models.records import Conditions, Day, Flexibility, Forecast, Seconds, Terms, seconds_of
from models.signals.flexibility import flexibility
from models.signals.fluctuations import fluctuation_std, sampled, standard_fluctuations, within_limits
from models.signals.forecasts import error_factors, over_horizon
from models.signals.heat import split_demand
from models.signals.noise import stream
from models.specs.assets import Renewable
from models.specs.ems import MINUTES_A_DAY
from models.specs.uncertainty import SOURCES
from models.timeline import Timeline

_SAMPLE_S, _FEWEST_SAMPLES = 30, 10
"""Screening looks at one second in so many, and at so many in a step at least."""


class World:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._timeline = Timeline.of(case.ems)
        self._fluctuation_stds = [
            float(fluctuation_std(one, self._timeline.minutes)[0]) for one in case.uncertainty.sources
        ]
        profiles = case.profiles
        load_kw, self.ets_heat_kw = split_demand(case.site, profiles.load_kw, profiles.temperature_degc)
        if (smart := case.site.smart_homes).homes and not smart.included_in_load:
            load_kw = load_kw + smart.homes * profiles.smart_kw[-1]
        self.capacity_kw = (np.inf, _capacity_kw(case.site.wind), _capacity_kw(case.site.solar))
        self._foreseen_kw = np.minimum([load_kw, profiles.wind_kw, profiles.solar_kw], np.c_[list(self.capacity_kw)])
        self.mean_kw = self._foreseen_kw.copy()
        """True means, by source and step."""
        if profiles.wind_error_kw.size:
            self.mean_kw[1] = np.clip(self.mean_kw[1] + profiles.wind_error_kw, 0, self.capacity_kw[1])

    def daily_heat_kwh(self, day: int) -> float:
        """Heat that the ETS homes need on a day of the case, or on the day after its last."""
        steps = self._case.steps_a_day
        return 24 * float(self.ets_heat_kw[day * steps : (day + 1) * steps].mean())

    @cached_property
    def _tcl(self) -> Flexibility | None:
        """For each step of the profiles, as is the next."""
        return flexibility(self._case, self.mean_kw[0]) if self._case.site.tcl.homes else None

    @cached_property
    def terms(self) -> Terms | None:
        tie, profiles = self._case.site.grid, self._case.profiles
        if tie is None:
            return None
        limits_kw = (tie.import_kw * profiles.connected, tie.export_kw * profiles.connected)
        return Terms(*limits_kw, profiles.import_price, profiles.export_price)

    def _stream(self, day: int, purpose: str) -> np.random.Generator:
        """By the day's own name, so that it has the same luck alone as within a longer case."""
        return stream(day_after(self._case.day, day), self._case.seed, purpose)

    def forecasts(self) -> Iterator[Forecast]:
        """What the EMS is told at each step."""
        for day in range(self._case.duration_days):
            yield from map(self.forecaster(day, self._timeline), range(self._case.steps_a_day))

    def forecaster(self, day: int, timeline: Timeline) -> Callable[[int], Forecast]:
        """A day's forecasts, by the number of the timeline's first steps since midnight.

        Heat shares the load's error, whoever supplies it. A long step has the least of its parts' limits, so one that
        an outage touches has no tie.
        """
        case, plans = self._case, MINUTES_A_DAY // timeline.step_min

        def seen(profile: Floats, *, least: bool = False) -> Floats:
            return over_horizon(profile[day * case.steps_a_day :], timeline, plans, least=least)

        errors = [
            error_factors(source, timeline, plans, self._stream(day, f"{name}/forecast"))
            for name, source in zip(SOURCES, case.uncertainty.sources, strict=True)
        ]
        load_kw, wind_kw, solar_kw = (
            np.minimum(seen(mean_kw) * error, capacity_kw)
            for mean_kw, error, capacity_kw in zip(self._foreseen_kw, errors, self.capacity_kw, strict=True)
        )
        if case.profiles.wind_error_kw.size:
            wind_kw[:, 0] = seen(self.mean_kw[1])[:, 0]
        heat_kw = seen(self.ets_heat_kw) * errors[0]
        tcl = [seen(limit, least=True) for limit in vars(self._tcl).values()] if self._tcl else []
        tie = [seen(one, least=k < 2) for k, one in enumerate(vars(self.terms).values())] if self.terms else []
        by_cap_kw = [seen(one) for one in case.profiles.smart_kw] if (capped := case.site.smart_homes.capped) else []

        def forecast(k: int) -> Forecast:
            return Forecast(
                *(load_kw[k], wind_kw[k], solar_kw[k], heat_kw[k]),
                Flexibility(*(one[k] for one in tcl)) if tcl else None,
                Terms(*(one[k] for one in tie)) if tie else None,
                capped * np.array([one[k] - by_cap_kw[-1][k] for one in by_cap_kw]) if capped else None,
                k * timeline.step_min,
            )

        return forecast

    def seconds(self) -> Iterator[Seconds]:
        """What happens during each step."""
        for day in map(self.day, range(self._case.duration_days)):
            yield from (seconds_of(day, step) for step in range(self._case.steps_a_day))

    def day(self, day: int) -> Day:
        """What happens in one of the case's days."""
        case, steps = self._case, self._case.steps_a_day
        today = slice(day * steps, (day + 1) * steps)
        known = dict(zip(("load_kw", "wind_kw", "solar_kw"), self.mean_kw, strict=True), ets_heat_kw=self.ets_heat_kw)
        known |= vars(self.terms) if self.terms else {}
        known |= {f"tcl_{name}": limit for name, limit in vars(self._tcl).items()} if self._tcl else {}
        columns = {name: values[today] for name, values in known.items()}
        if error_kw := case.site.smart_homes.capped * case.profiles.smart_error_kw.sum():
            columns["smart_error_kw"] = error_kw * self._stream(day, "smart_homes/0").standard_normal(steps)
        load_kw, wind_kw, solar_kw = (
            within_limits(mean_kw[today], self._fluctuations(day, k), self.capacity_kw[k])
            for k, mean_kw in enumerate(self.mean_kw)
        )
        means = np.array([columns.get(name, np.zeros(steps)) for name in Conditions._fields]).T.copy()
        return Day(load_kw, wind_kw, solar_kw, means)

    def _fluctuations(self, day: int, index: int) -> Floats:
        """Of one source, as shares of its mean, by step and second."""
        case, name, source = self._case, SOURCES[index], self._case.uncertainty.sources[index]
        random, seconds = self._stream(day, f"{name}/fluctuation/0"), 60 * case.ems.step_min
        samples = max(seconds // _SAMPLE_S, _FEWEST_SAMPLES) if case.detail == "screening" else None
        if replay := case.replays.get(name):
            blocks = replay.blocks[random.integers(len(replay.blocks), size=case.steps_a_day)]
            return sampled(blocks, samples) if samples else blocks
        if not (std := self._fluctuation_stds[index]) or not self.capacity_kw[index]:
            return np.zeros((case.steps_a_day, samples or seconds))
        correlation = source.fluctuation_autocorrelation
        return std * standard_fluctuations(random, case.steps_a_day, seconds, correlation, samples)


def _capacity_kw(plant: Renewable | None) -> float:
    if plant is None:
        return 0.0
    return np.inf if plant.capacity_kw is None else float(plant.capacity_kw)
