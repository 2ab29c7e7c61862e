"""The chance that a site rides through an outage of the grid of each length, as REopt's outage simulator defines it.

An outage may begin in any step. Nothing is repaired during it, and what fails in a step is lost for all of that step.
"""

from itertools import product

import numpy as np

from models.adequacy.capacity import Capacity, serve
from models.arrays import Floats, Ints, compiled

_MOST_EXACT, _DRAWS = 1_000_000, 200_000
"""Every way of failing is tried from every start if that makes no more than so many runs. If not, so many are drawn."""


def survival(
    site: Capacity, stored_kwh: Floats, ready: Floats, starts: Ints, longest: int, random: np.random.Generator
) -> Floats:
    """The chance that no load is lost in an outage of one step, of two, and so on up to the `longest`.

    `stored_kwh` has the stores' energy as each step begins, and `ready` is each supplier's chance of being of any use:
    zero for the grid. The chances are means over outages that begin in each of the steps `starts`.
    """
    still_up = ready[:, None] * np.exp(-np.outer(site.failures_per_h, site.step_h * np.arange(1, longest + 1)))
    chances = -np.diff(still_up, prepend=1, append=0)  # By supplier, of lasting no step, exactly one, and so on.
    ways = [np.flatnonzero(one) for one in chances]
    if len(starts) * np.prod([float(len(one)) for one in ways]) <= _MOST_EXACT:
        lasts = np.array(list(product(*ways)))
        weights = np.tile(np.take_along_axis(chances, lasts.T, axis=1).prod(axis=0), len(starts)) / len(starts)
        lasts, starts = np.tile(lasts, (len(starts), 1)), np.repeat(starts, len(lasts))
    else:
        starts = np.repeat(starts, -(-_DRAWS // len(starts)))
        lasts = np.stack([random.choice(longest + 1, len(starts), p=one) for one in chances], axis=1)
        weights = np.full(len(starts), 1 / len(starts))
    survived = np.bincount(_steps_survived(site, stored_kwh, starts, lasts, longest), weights, longest + 1)
    return np.asarray(np.minimum(survived[::-1].cumsum()[::-1][1:], 1))


@compiled
def _steps_survived(site: Capacity, stored_kwh: Floats, starts: Ints, lasts: Ints, longest: int) -> Ints:
    """For each run, how many steps go by before load is lost, if each supplier `lasts` so many."""
    found, up, left_kwh = np.zeros(len(starts), np.int64), np.empty(lasts.shape[1], np.bool_), stored_kwh[0].copy()
    for run, start in enumerate(starts):
        left_kwh[:] = stored_kwh[start]
        while found[run] < longest:
            for k in range(len(up)):
                up[k] = lasts[run, k] > found[run]
            if serve(site, (start + found[run]) % len(site.load_kw), up, left_kwh, site.step_h, False)[0]:
                break
            found[run] += 1
    return found
