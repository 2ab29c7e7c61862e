"""One case's demand and weather: as forecast, and as they turn out."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.records import Flexibility, Forecast, Seconds, Terms
from models.signals.flexibility import flexibility
from models.signals.fluctuations import fluctuation_std, standard_fluctuations, within_limits
from models.signals.forecasts import error_factors, over_horizon
from models.signals.heat import split_demand
from models.signals.noise import stream
from models.specs.assets import Renewable
from models.specs.uncertainty import SOURCES
from models.timeline import Timeline


class World:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._timeline = Timeline.of(case.ems)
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
    def _tcl(self) -> list[Flexibility | None]:
        """As seen from each step. A long step of the horizon has the least of its parts' limits."""
        case = self._case
        if not case.site.tcl.homes:
            return [None] * case.steps
        limits = vars(flexibility(case, self.mean_kw[0])).values()
        return list(map(Flexibility, *(over_horizon(one, self._timeline, case.steps, np.min) for one in limits)))

    @cached_property
    def terms(self) -> Terms | None:
        """For each step of the profiles."""
        tie, profiles = self._case.site.grid, self._case.profiles
        if tie is None:
            return None
        limits_kw = (tie.import_kw * profiles.connected, tie.export_kw * profiles.connected)
        return Terms(*limits_kw, profiles.import_price, profiles.export_price)

    @cached_property
    def _tie(self) -> list[Terms | None]:
        """As seen from each step. A long step of the horizon that an outage touches has no tie."""
        if self.terms is None:
            return [None] * self._case.steps
        seen = partial(over_horizon, timeline=self._timeline, steps=self._case.steps)
        limits_kw = [seen(one, summary=np.min) for one in (self.terms.import_kw, self.terms.export_kw)]
        return list(map(Terms, *limits_kw, seen(self.terms.import_price), seen(self.terms.export_price)))

    def _smart_kw(self) -> list[Floats | None]:
        """As seen from each step."""
        case, by_cap_kw = self._case, self._case.profiles.smart_kw
        if not case.site.smart_homes.capped:
            return [None] * case.steps
        more_kw = case.site.smart_homes.capped * (by_cap_kw - by_cap_kw[-1])
        return list(np.stack([over_horizon(one, self._timeline, case.steps) for one in more_kw], axis=1))

    def forecasts(self) -> Iterator[Forecast]:
        """What the EMS is told at each step. Heat shares the load's error, whoever supplies it."""
        case, timeline = self._case, self._timeline
        errors = [
            error_factors(source, timeline, case.steps, stream(case.day, case.seed, f"{name}/forecast"))
            for name, source in zip(SOURCES, case.uncertainty.sources, strict=True)
        ]
        expected_kw = [
            np.minimum(over_horizon(mean_kw, timeline, case.steps) * error, capacity_kw)
            for mean_kw, error, capacity_kw in zip(self._foreseen_kw, errors, self.capacity_kw, strict=True)
        ]
        expected_kw[1][:, 0] = self.mean_kw[1, : case.steps]
        heat_kw = over_horizon(self.ets_heat_kw, timeline, case.steps) * errors[0]
        minutes = (case.ems.step_min * (step % case.steps_a_day) for step in range(case.steps))
        return map(Forecast, *expected_kw, heat_kw, self._tcl, self._tie, self._smart_kw(), minutes)

    def seconds(self) -> Iterator[Seconds]:
        """What happens during each step, made a day at a time."""
        case = self._case
        for day in range(case.duration_days):
            today = slice(day * case.steps_a_day, (day + 1) * case.steps_a_day)
            power_kw = []
            for index, (name, source) in enumerate(zip(SOURCES, case.uncertainty.sources, strict=True)):
                random = stream(case.day, case.seed, f"{name}/fluctuation/{day}")
                if replay := case.replays.get(name):
                    relative = replay.blocks[random.integers(len(replay.blocks), size=case.steps_a_day)]
                else:
                    relative = fluctuation_std(source, self._timeline.minutes)[0] * standard_fluctuations(
                        random, case.steps_a_day, 60 * case.ems.step_min, source.fluctuation_autocorrelation
                    )
                power_kw.append(within_limits(self.mean_kw[index, today], relative, self.capacity_kw[index]))
            errors = stream(case.day, case.seed, f"smart_homes/{day}").standard_normal(case.steps_a_day)
            errors_kw = case.site.smart_homes.capped * case.profiles.smart_error_kw.sum() * errors
            heat_kw = self.ets_heat_kw[today].tolist()
            yield from map(Seconds, *power_kw, heat_kw, self._tcl[today], self._tie[today], errors_kw.tolist())


def _capacity_kw(plant: Renewable | None) -> float:
    if plant is None:
        return 0.0
    return np.inf if plant.capacity_kw is None else plant.capacity_kw
