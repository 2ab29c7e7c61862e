"""The virtual battery of a population of homes: lower bounds on its limits, over errors in the weather (5.12, 5.13)."""

import numpy as np

from models.arrays import Floats, compiled
from models.assets.thermostats.houses import baseline_terms, leak_per_h, population, wall_weather_degc
from models.assets.thermostats.spec import Tcl
from models.case import Case
from models.records import Flexibility
from models.signals.forecasts import error_std
from models.signals.noise import stream

_MOST_SAMPLED = 2000
"""A larger population's limits are those of its first so many homes, scaled up."""


def virtual_leak_per_h(tcl: Tcl) -> float:
    return float(leak_per_h(population(tcl, min(tcl.homes, _MOST_SAMPLED))).mean())


def flexibility(tcl: Tcl, case: Case, load_kw: Floats) -> Flexibility:
    """The virtual battery's limits in every step of the profiles. The homes cannot give up more than `load_kw`."""
    profiles = case.profiles
    houses = population(tcl, min(tcl.homes, _MOST_SAMPLED))
    air_degc, sun = profiles.temperature_degc, profiles.sunshine
    walls = wall_weather_degc(houses, air_degc, sun, case.ems.step_min / 60)
    errors = stream(case.day, case.seed, "homes/weather").standard_normal((tcl.weather_samples, 2)).T
    sun_factors = np.maximum(1 + error_std(case.uncertainty.solar, np.array([60])) * errors[1], 0)
    leak = leak_per_h(houses)
    room_kwh = houses.inside_kwh_per_k * houses.deadband_degc / np.abs(houses.heat_per_kw)
    room_kwh /= 1 + np.abs(leak.mean() - leak) / leak
    weather, samples = np.array([air_degc, sun, walls]), np.array([tcl.temperature_error_degc * errors[0], sun_factors])
    least = _least_limits(baseline_terms(houses), houses.unit_kw, room_kwh, weather, samples)
    discharge_kw, charge_kw, energy_kwh = least * (tcl.homes / len(leak))
    return Flexibility(np.minimum(discharge_kw, load_kw), charge_kw, energy_kwh)


@compiled
def _least_limits(terms: Floats, unit_kw: Floats, room_kwh: Floats, weather: Floats, samples: Floats) -> Floats:
    """Each home takes a share of any departure in proportion to its baseline, so the tightest home sets each limit."""
    least = np.full((3, weather.shape[1]), np.inf)
    per_unit, per_room = 1 / unit_kw, 1 / room_kwh
    for t in range(weather.shape[1]):
        for i in range(samples.shape[1]):
            air, sun, walls = weather[0, t] + samples[0, i], weather[1, t] * samples[1, i], weather[2, t]
            total_kw = busiest = tightest = 0.0
            for n in range(len(unit_kw)):
                kw = terms[0, n] + terms[1, n] * air + terms[2, n] * sun + terms[3, n] * walls
                kw = min(max(kw, 0.0), unit_kw[n])
                total_kw += kw
                busiest, tightest = max(busiest, kw * per_unit[n]), max(tightest, kw * per_room[n])
            least[0, t] = min(least[0, t], total_kw)
            least[1, t] = min(least[1, t], total_kw * max(1 / busiest - 1, 0.0) if total_kw else 0.0)
            least[2, t] = min(least[2, t], total_kw / tightest if total_kw else 0.0)
    return least
