"""Sequential Monte Carlo: failures and repairs in continuous time, against a load that changes by steps.

The site's steps repeat without end. Each supplier draws from its own random numbers, so two designs meet the same
failures.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.adequacy.capacity import Capacity, serve
from models.arrays import Flags, Floats, Ints, compiled, inlined
from models.borrowing import borrowed

Keys = NDArray[np.uint64]
EVENTS, HOURS, KWH, DAYS = range(4)
"""The rows of a tally: losses that began, hours and kWh lost, and days with any loss."""
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MOST_PASSES = 1000


class _History(NamedTuple):
    """One run of failures and repairs, as far as it has gone."""

    up: Flags
    change_h: Floats
    """The time at which each supplier next fails or is repaired."""
    stored_kwh: Floats
    luck: Keys
    """The state of each supplier's random numbers."""


@inlined
def _mixed(bits: np.uint64) -> np.uint64:
    """Scramble 64 bits, as the generator SplitMix64 does."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def _uniform(luck: Keys, k: int) -> float:
    luck[k] += _GOLDEN
    return (float(_mixed(luck[k]) >> np.uint64(11)) + 0.5) / 2.0**53


@inlined
def _set(site: Capacity, history: _History, k: int, up: bool, now_h: float) -> None:
    """Put a supplier in or out of service, and draw when that ends."""
    per_h = site.failures_per_h[k] if up else site.repairs_per_h[k]
    history.up[k] = up
    history.change_h[k] = now_h - math.log(_uniform(history.luck, k)) / per_h if per_h > 0 else np.inf


@compiled
def _run_step(
    site: Capacity, history: _History, step: int, now_h: float, short: bool, until_whole: bool
) -> tuple[int, float, float, bool]:
    """Run from `now_h` to the end of a step, or only `until_whole`, when nothing is out. Returns what `serve` does."""
    site, history = borrowed((site, history))
    end_h, t, began, lost_h, lost_kwh = (step + 1) * site.step_h, step % len(site.load_kw), 0, 0.0, 0.0
    while True:
        k = int(history.change_h.argmin())
        span_h, now_h = min(history.change_h[k], end_h) - now_h, history.change_h[k]
        if span_h > 1e-9:
            more, hours, kwh, short = serve(site, t, history.up, history.stored_kwh, span_h, short)
            began, lost_h, lost_kwh = began + more, lost_h + hours, lost_kwh + kwh
        if now_h >= end_h:
            return began, lost_h, lost_kwh, short
        _set(site, history, k, not history.up[k], now_h)
        if until_whole and history.up.all():
            return began, lost_h, lost_kwh, short


@compiled
def without_failures(site: Capacity) -> tuple[Floats, Ints]:
    """The stores' energy as each step begins if nothing fails, and the steps from each until load is next lost.

    The steps are run twice, so that the stores begin as they end. With a long store they are run until that is so.
    """
    steps, up, stored_kwh = len(site.load_kw), np.ones(site.kw.shape[1], np.bool_), site.usable_kwh.copy()
    usual_kwh, calm = np.empty((steps, len(stored_kwh))), np.zeros(steps + 1, np.int64)
    for done in range(_MOST_PASSES if site.has_long_store else 2):
        for t in range(steps):
            usual_kwh[t] = stored_kwh
            calm[t] = serve(site, t, up, stored_kwh, site.step_h, False)[1] == 0
        if done and np.abs(stored_kwh - usual_kwh[0]).sum() < 1e-6:
            break
    for t in range(steps - 1, -1, -1):
        calm[t] *= 1 + calm[t + 1]
    return usual_kwh, calm


@compiled
def in_a_row(site: Capacity, usual_kwh: Floats, calm: Ints, passes: int, keys: Keys) -> Floats:
    """Go through the site's steps so many times in one history, and tally the mean loss on each of its days.

    `usual_kwh` and `calm` are from `without_failures`. Stretches that run just as they did there are skipped.
    """
    parts, steps, a_day = len(keys), len(site.load_kw), round(24 / site.step_h)
    history = _History(np.ones(parts, np.bool_), np.empty(parts), usual_kwh[0].copy(), keys.copy())
    for k in range(parts):
        out = site.failures_per_h[k] / (site.failures_per_h[k] + site.repairs_per_h[k])
        _set(site, history, k, _uniform(history.luck, k) >= out, 0.0)
    tally, step, short, last_day = np.zeros((4, steps // a_day)), 0, False, -1
    while step < passes * steps:
        t = step % steps
        as_usual = history.up.all()
        for b in range(len(history.stored_kwh)):
            as_usual &= abs(history.stored_kwh[b] - usual_kwh[t, b]) < 1e-6
        later = int(min(history.change_h.min() / site.step_h, step + calm[t]))
        if as_usual and later > step:
            step, short = later, False
            history.stored_kwh[:] = usual_kwh[step % steps]
            continue
        began, lost_h, lost_kwh, short = _run_step(site, history, step, step * site.step_h, short, False)
        if lost_h > 0:
            tally[EVENTS, t // a_day] += began
            tally[HOURS, t // a_day] += lost_h
            tally[KWH, t // a_day] += lost_kwh
            tally[DAYS, t // a_day] += step // a_day != last_day
            last_day = step // a_day
        step += 1
    return tally / passes


@compiled
def after_a_failure(site: Capacity, day: int, stored_kwh: Floats, failed: int, count: int, keys: Keys) -> Floats:
    """Tally the mean loss from one supplier's failure until nothing is out, over so many times spread through a day.

    `stored_kwh` has the stores' energy at even times through the day. Others may fail meanwhile.
    """
    parts, tally = len(keys), np.zeros(3)
    history = _History(np.ones(parts, np.bool_), np.empty(parts), stored_kwh[0].copy(), keys.copy())
    for number in range(count):
        of_the_day = (number + 0.5) * 0.6180339887498949 % 1  # The golden ratio spreads any number of times evenly.
        now_h = 24 * (day + of_the_day)
        step, history.up[:] = int(now_h / site.step_h), True
        history.stored_kwh[:] = stored_kwh[int(of_the_day * len(stored_kwh))]
        short = serve(site, step % len(site.load_kw), history.up, history.stored_kwh, 1e-6, False)[3]
        for k in range(parts):
            history.luck[k] = _mixed(keys[k] + np.uint64(number))
            _set(site, history, k, k != failed, now_h)
        while not history.up.all():
            began, lost_h, lost_kwh, short = _run_step(site, history, step, now_h, short, True)
            tally[EVENTS], tally[HOURS], tally[KWH] = (
                tally[EVENTS] + began,
                tally[HOURS] + lost_h,
                tally[KWH] + lost_kwh,
            )
            step, now_h = step + 1, (step + 1) * site.step_h
    return tally / count
