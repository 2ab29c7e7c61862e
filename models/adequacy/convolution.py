"""Exact adequacy for a site that stores no energy, from a table of capacity outages."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from models.adequacy.capacity import NOTHING_KW, Capacity
from models.arrays import Floats

_MOST_LEVELS = 2**17
"""A table with more levels of capacity than this is rounded to so many."""


class Losses(NamedTuple):
    """The loss of load that is to be expected in each step or day."""

    events: Floats
    """The number of losses that begin in it."""
    hours: Floats
    kwh: Floats


def losses(site: Capacity) -> Losses:
    """Find each step's expected loss. A loss begins when the load rises past the capacity, or something fails."""
    out = site.unavailability
    chance, short_kw = _shortage(site, out)
    events, alike = _rises(chance), dict[tuple[bytes, float], Floats]()
    for k in np.flatnonzero(out).tolist():
        kind = (site.kw[:, k].tobytes() + bytes([k < len(site.by_size), bool(site.holds[k])]), float(out[k]))
        if kind not in alike:
            alike[kind] = _shortage(site, np.where(np.arange(len(out)) == k, 1.0, out))[0]
        events += site.step_h * site.failures_per_h[k] * (alike[kind] - chance)
    return Losses(events, site.step_h * chance, site.step_h * short_kw)


def losses_while_something_is_out(site: Capacity) -> Losses:
    """The same, less what is lost while nothing has failed."""
    chance, short_kw = (site.whole_share * one for one in _shortage(site, 0 * site.unavailability))
    whole = (_rises(chance), site.step_h * chance, site.step_h * short_kw)
    return Losses._make(np.maximum(every - less, 0) for every, less in zip(losses(site), whole, strict=True))


def _rises(chance: Floats) -> Floats:
    return np.maximum(chance - np.roll(chance, 1), 0)


def _shortage(site: Capacity, out: Floats) -> tuple[Floats, Floats]:
    """The chance of a shortage in each step, and its mean in kW, if each supplier is `out` with so much chance."""
    units, found = len(site.by_size), np.zeros((2, len(site.load_kw)))
    groups = np.flatnonzero(np.append(True, np.diff(site.kw[:, :units], axis=0).any(axis=1)))
    others = [[(1.0, 1 - chance), (0.0, chance)][: 1 + (chance > 0)] for chance in out[units:].tolist()]
    for steps in map(slice, groups, [*groups[1:], None]):  # The units' table changes only with their maintenance.
        fleet = zip(site.kw[steps.start, site.by_size].tolist(), out[site.by_size].tolist(), strict=True)
        kw, below, moment = _table(tuple(unit for unit in fleet if unit[0]), site.most_on)
        none_runs = below[np.searchsorted(kw, NOTHING_KW)]
        for states in product(*others):
            up, chances = np.array(states).T
            given_kw, load_kw = site.kw[steps, units:] * up, site.load_kw[steps]
            net_kw = load_kw - given_kw.sum(axis=1)
            level = np.searchsorted(kw, net_kw - NOTHING_KW)
            chance, short_kw = below[level], below[level] * net_kw - moment[level]
            if site.holds.any():  # With no unit and nothing else to hold the grid, wind and solar are lost too.
                unheld = none_runs * ~(given_kw[:, site.holds[units:]] > 0).any(axis=1)
                chance = chance + unheld * ((load_kw > NOTHING_KW) & (net_kw <= NOTHING_KW))
                short_kw = short_kw + unheld * (load_kw - np.maximum(net_kw, 0))
            found[:, steps] += chances.prod() * np.array([chance, short_kw])
    return found[0], found[1]


@lru_cache(maxsize=64)
def _table(fleet: tuple[tuple[float, float], ...], most_on: int) -> tuple[Floats, Floats, Floats]:
    """The levels of capacity that some units can have, rising, from each one's rating and chance of being out.

    The units come largest first. Also returned, for each level and one past the last: the chance of less than it, and
    the sum of those lower levels times their chances.
    """
    kw, running, chance = np.zeros(1), np.zeros(1), np.ones(1)
    counted, total_kw = most_on < len(fleet), sum(rated_kw for rated_kw, _ in fleet)
    for rated_kw, out in fleet:
        room = running < most_on
        kw, running = np.append(kw, kw + room * rated_kw), np.append(running, running + (room & counted))
        grain_kw = total_kw / _MOST_LEVELS if len(kw) > 2 * _MOST_LEVELS else NOTHING_KW / 100
        # A complex number holds both, so that one sort finds the levels that are alike in both.
        levels, place = np.unique(np.round(kw / grain_kw) * grain_kw + 1j * running, return_inverse=True)
        kw, running = levels.real, levels.imag
        chance = np.bincount(place, np.append(out * chance, (1 - out) * chance)).astype(float)
    return kw, np.append(0, chance.cumsum()), np.append(0, (chance * kw).cumsum())
