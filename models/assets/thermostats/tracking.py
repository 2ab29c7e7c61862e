"""A simulation of every home: third-order houses (2.13) with thermostats, under a priority stack (Córdova 5.3.5).

This checks the virtual battery, and has no effect on the rest of the plant.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, compiled
from models.assets.thermostats.houses import Houses, baseline_terms, population, wall_weather_degc
from models.assets.thermostats.spec import Tcl
from models.case import Case
from models.signals.noise import stream


@dataclass(frozen=True)
class Tracking:
    error_kw: float
    """The most by which the homes' power missed what was asked of them."""
    outside_degc: float
    """The furthest that any home went beyond its deadband."""


class Relays(NamedTuple):
    """The switches of the homes' units, by home."""

    on: Flags
    locked_s: Floats
    """The time left until each may switch again."""
    lockout_s: float
    """The least time between two switches."""

    @classmethod
    def all_off(cls, homes: int, lockout_s: float = 0) -> "Relays":
        return cls(np.zeros(homes, dtype=bool), np.zeros(homes), float(lockout_s))


def steady_temperatures(houses: Houses, wall_weather: float) -> Floats:
    """The steady temperatures of the inside, the wall and the floor, by home."""
    setpoint = houses.setpoint_degc
    return np.array([setpoint, setpoint / 2 + wall_weather, (setpoint + houses.ground_degc) / 2])


class Tracker:
    """Follows every home through a case, whose steps must come in order."""

    def __init__(self, tcl: Tcl, case: Case) -> None:
        houses = self._houses = population(tcl, tcl.homes)
        air_degc, sun = case.profiles.temperature_degc, case.profiles.sunshine
        walls = wall_weather_degc(houses, air_degc, sun, case.ems.step_min / 60)
        self._weather, self._terms = zip(air_degc, sun, walls, strict=True), baseline_terms(houses)
        self._relays, self._begun = Relays.all_off(len(houses.unit_kw), tcl.lockout_s), False
        self._degc = steady_temperatures(houses, float(walls[0]))
        self._degc[0] += houses.deadband_degc * stream("", 0, "homes/phase").uniform(-1, 1, len(houses.unit_kw))

    def track(self, discharge_kw: Floats) -> Tracking:
        """Run the homes through one step. `discharge_kw` has what the virtual battery delivered in each second."""
        air_degc, sun, walls = next(self._weather)
        baseline_kw = np.clip([1, air_degc, sun, walls] @ self._terms, 0, self._houses.unit_kw).sum()
        wanted_kw = baseline_kw - discharge_kw
        if not self._begun and self._relays.lockout_s:
            # The units that the first second needs were running already. Started together, all would be locked on.
            follow(self._houses, self._degc.copy(), self._relays._replace(lockout_s=0.0), air_degc, sun, wanted_kw[:1])
        self._begun = True
        return Tracking(*follow(self._houses, self._degc, self._relays, air_degc, sun, wanted_kw).tolist())


@compiled
def follow(houses: Houses, degc: Floats, relays: Relays, air_degc: float, sun: float, wanted_kw: Floats) -> Floats:
    """Move `degc` and `relays` through the seconds, and return the two worst figures. NaN asks for no power level."""
    on, locked_s = relays.on, relays.locked_s
    worst, comfort, sign = np.zeros(2), np.empty(len(on)), np.sign(houses.heat_per_kw[0])
    for target_kw in wanted_kw:
        gap_kw = target_kw
        for n in range(len(on)):
            # From -1, where the thermostat switches the unit on, to 1, where it switches it off.
            comfort[n] = sign * (degc[0, n] - houses.setpoint_degc[n]) / houses.deadband_degc[n]
            locked_s[n] -= 1
            if locked_s[n] <= 0 and (comfort[n] >= 1 if on[n] else comfort[n] <= -1):
                on[n], locked_s[n] = not on[n], relays.lockout_s
            gap_kw -= on[n] * houses.unit_kw[n]
            worst[1] = max(worst[1], (abs(comfort[n]) - 1) * houses.deadband_degc[n])
        if not np.isnan(gap_kw):
            worst[0] = max(worst[0], abs(_switch(relays, comfort, houses.unit_kw, gap_kw)))
        _warm(houses, degc, on, air_degc, sun)
    return worst


@compiled
def _switch(relays: Relays, comfort: Floats, unit_kw: Floats, gap_kw: float) -> float:
    """Switch the units that their thermostats would switch soonest, until the gap is closed. Returns what is left."""
    more = gap_kw > 0
    free = np.flatnonzero((relays.on != more) & (np.abs(comfort) < 1) & (relays.locked_s <= 0))
    turn = comfort[free] if more else -comfort[free]
    enough = int(abs(gap_kw) / unit_kw.min()) + 1
    if enough < len(free):
        first = turn <= np.partition(turn, enough)[enough]
        free, turn = free[first], turn[first]
    for n in free[np.argsort(turn)]:
        if (gap_kw if more else -gap_kw) < unit_kw[n] / 2:
            break
        relays.on[n], relays.locked_s[n] = more, relays.lockout_s
        gap_kw -= unit_kw[n] if more else -unit_kw[n]
    return gap_kw


@compiled
def _warm(houses: Houses, degc: Floats, on: Flags, air_degc: float, sun: float) -> None:
    """Move every home's temperatures on by one second (2.13)."""
    for n in range(len(on)):
        inside, wall, floor = degc[0, n], degc[1, n], degc[2, n]
        inside_kw = on[n] * houses.unit_kw[n] * houses.heat_per_kw[n] + sun * houses.window_sun_m2[n]
        inside_kw += houses.window_kw_per_k[n] * (air_degc - inside)
        inside_kw += houses.wall_kw_per_k[n] * (wall - inside) + houses.floor_kw_per_k[n] * (floor - inside)
        wall_kw = sun * houses.wall_sun_m2[n] + houses.wall_kw_per_k[n] * (air_degc + inside - 2 * wall)
        floor_kw = houses.floor_kw_per_k[n] * (houses.ground_degc + inside - 2 * floor)
        degc[0, n] += inside_kw / (3600 * houses.inside_kwh_per_k[n])
        degc[1, n] += wall_kw / (3600 * houses.wall_kwh_per_k[n])
        degc[2, n] += floor_kw / (3600 * houses.floor_kwh_per_k[n])
