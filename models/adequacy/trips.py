"""Interruptions that adequacy misses: load that is shed after a trip only until a spare arrives, or if it fails to.

Each supplier's trip is tried against each simulated step, with that step's mean load, and weighted by its rate. What
would be lost even if every spare came at once is taken off, since adequacy counts that. A slow store goes on as
it was until its next orders, which come half a step later on average.
"""

import math
from typing import NamedTuple

import numpy as np

from models.adequacy.capacity import NOTHING_KW, Capacity, discharge, firm_kw
from models.arrays import Flags, Floats, compiled
from models.borrowing import borrowed

_MOST_DOUBTFUL = 4
"""Failures to start are tried in every combination, for so many of the largest spares."""


class Spares(NamedTuple):
    """How each unit answers a call, and how long a dark site takes to restart."""

    delay_h: Floats
    start_failure_rate: Floats
    restart_h: float


class Steps(NamedTuple):
    """Some simulated steps in a row. The step is each array's first axis."""

    load_kw: Floats
    """The demand, less what the buffers could stop drawing."""
    was_on: Flags
    unit_on: Flags
    stored_kwh: Floats
    out: Flags
    discharge_kw: Floats


class _Moment(NamedTuple):
    """The site just after a loss."""

    t: int
    load_kw: float
    up: Flags
    """The suppliers that are giving power, or could at once."""
    ready_h: Floats
    """The time until each unit can run. It is infinite for one that cannot."""
    stored_kwh: Floats
    discharge_kw: Floats


@compiled
def tried(site: Capacity, spares: Spares, steps: Steps, first: int) -> Floats:
    """The interruptions, hours and kWh to expect in some steps, the first of which is the site's step `first`."""
    site, spares, steps = borrowed((site, spares, steps))
    units, parts = len(site.by_size), site.kw.shape[1]
    found, up, ready_h = np.zeros(3), np.empty(parts, np.bool_), np.empty(units)
    for s in range(len(steps.load_kw)):
        now = _Moment(first + s, steps.load_kw[s], up, ready_h, steps.stored_kwh[s], steps.discharge_kw[s])
        for lost in range(parts):
            if steps.out[s, lost] or site.kw[now.t, lost] <= 0 or (lost < units and not steps.unit_on[s, lost]):
                continue
            start_failure_rate = spares.start_failure_rate[lost] if lost < units and not steps.was_on[s, lost] else 0.0
            for at_its_start in (False, True):
                weight = start_failure_rate if at_its_start else site.step_h * site.failures_per_h[lost]
                if not weight:
                    continue
                for k in range(parts):
                    idle = k < units and not (steps.unit_on[s, k] or (at_its_start and steps.was_on[s, k]))
                    up[k] = not (idle or steps.out[s, k] or k == lost)
                    if k < units:
                        ready_h[k] = 0.0 if up[k] else np.inf if steps.out[s, k] or k == lost else spares.delay_h[k]
                supplied_kw, held = firm_kw(site, now.t, up)
                if not held or supplied_kw < now.load_kw - NOTHING_KW:
                    found += weight * _missed(site, spares, now, lost, at_its_start)
    return found


@compiled
def _missed(site: Capacity, spares: Spares, now: _Moment, lost: int, at_its_start: bool) -> Floats:
    """What one loss costs beyond what adequacy counts, over the ways in which spares may fail to start."""
    site, spares, now = borrowed((site, spares, now))
    may_fail = [g for g in site.by_size if spares.start_failure_rate[g] and not now.up[g] and now.ready_h[g] < np.inf]
    found, at_once_h = np.zeros(3), np.where(now.ready_h < np.inf, 0.0, np.inf)
    if at_its_start:  # Adequacy knows nothing of starts.
        at_once_h[lost] = 0
    for failing in range(1 << min(len(may_fail), _MOST_DOUBTFUL)):
        chance, repairs_per_h, ready_h = 1.0, site.repairs_per_h[lost], now.ready_h.copy()
        for place, g in enumerate(may_fail[:_MOST_DOUBTFUL]):
            if failing >> place & 1:
                repairs_per_h, ready_h[g] = repairs_per_h + site.repairs_per_h[g], np.inf
            chance *= spares.start_failure_rate[g] if failing >> place & 1 else 1 - spares.start_failure_rate[g]
        real = _until_a_repair(
            site, now, ready_h, repairs_per_h, spares.restart_h, site.is_slow.any() * site.step_h / 2
        )
        counted = _until_a_repair(site, now, at_once_h, repairs_per_h, 0.0, 0.0)
        for k in range(3):
            found[k] += chance * max(real[k] - counted[k], 0.0)
    return found


@compiled
def _until_a_repair(
    site: Capacity, now: _Moment, ready_h: Floats, repairs_per_h: float, restart_h: float, slow_h: float
) -> tuple[float, float, float]:
    """The chance of any loss of load, and its mean hours and kWh, as units arrive and stores empty.

    The first repair ends it all, so each moment counts by the chance that none has come yet. Slow stores get
    new orders after `slow_h`.
    """
    site, now = borrowed((site, now))
    up, stored_kwh, after_h, first_h, lost_h = now.up.copy(), now.stored_kwh.copy(), 0.0, np.inf, 0.0
    if not firm_kw(site, now.t, up)[1]:
        after_h = ready_h.min() if len(ready_h) else np.inf
        lost_h = -math.expm1(-repairs_per_h * after_h) / repairs_per_h + restart_h
        first_h = 0.0 if lost_h > 0 and now.load_kw > NOTHING_KW else np.inf
    lost_h, lost_kwh, dark_h = lost_h * (first_h == 0), lost_h * now.load_kw, restart_h * (lost_h > 0)
    while after_h < np.inf:
        next_h = np.inf
        for g in range(len(ready_h)):
            up[g] = ready_h[g] - dark_h <= after_h + 1e-12
            next_h = next_h if up[g] else min(next_h, ready_h[g] - dark_h)
        lacking_kw = now.load_kw - firm_kw(site, now.t, up)[0]
        if after_h < slow_h - 1e-12:
            next_h = min(next_h, slow_h)
        for b in range(len(stored_kwh)):
            row, waits = len(ready_h) + b, site.is_slow[b] and after_h < slow_h - 1e-12
            up[row], lacking_kw = now.up[row] and not waits, lacking_kw - (waits and now.up[row]) * now.discharge_kw[b]
        if lacking_kw <= NOTHING_KW:
            break
        left_kw, span_h = discharge(site, now.t, up, stored_kwh, lacking_kw, next_h - after_h)
        if left_kw > NOTHING_KW:
            hours = math.exp(-repairs_per_h * after_h) * -math.expm1(-repairs_per_h * span_h) / repairs_per_h
            first_h, lost_h, lost_kwh = min(first_h, after_h), lost_h + hours, lost_kwh + hours * left_kw
        after_h += span_h
    return math.exp(-repairs_per_h * first_h), lost_h, lost_kwh
