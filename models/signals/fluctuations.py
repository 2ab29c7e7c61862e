"""Second-by-second movement of power about each step's mean (Córdova 3.1)."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats, Ints
from models.signals.noise import autoregressive
from models.specs.uncertainty import SourceUncertainty

_MOST_CORRELATION = 0.9999


def fluctuation_std(source: SourceUncertainty, step_min: Ints) -> Floats:
    """Relative standard deviation about the mean, for steps of each length."""
    lengths, stds = zip(*sorted(source.fluctuation_std.items()), strict=True)
    return np.asarray(np.interp(step_min, lengths, stds))


def standard_fluctuations(random: np.random.Generator, steps: int, seconds: int, correlation: float) -> Floats:
    """Fluctuations by step and second, with zero mean in each step and a pooled standard deviation of one."""
    values = autoregressive(random, steps * seconds, _before_centring(correlation, seconds))
    centred = values.reshape(steps, seconds)
    centred -= centred.mean(axis=1, keepdims=True)
    return centred / float(centred.std())


@cache
def _before_centring(correlation: float, seconds: int) -> float:
    """The process's correlation that leaves `correlation` once each step's mean has been taken out.

    Centring takes away variance but leaves the 1-s ramps, which sets a ceiling of about 1 - 3 / seconds.
    """
    lags = np.arange(1, seconds)

    def excess(raw: float) -> float:
        variance_of_mean = (1 + 2 * np.sum((1 - lags / seconds) * raw**lags)) / seconds
        return float(1 - (1 - raw) / (1 - variance_of_mean) - correlation)

    if excess(_MOST_CORRELATION) <= 0:
        return _MOST_CORRELATION
    return float(brentq(excess, 0, _MOST_CORRELATION))


def within_limits(mean_kw: Floats, relative: Floats, capacity_kw: float) -> Floats:
    """Power by step and second, between zero and the capacity, with each step's mean kept.

    Where clipping has moved a step's mean, its values are drawn towards the limit on the other side.
    """
    power_kw = np.clip(mean_kw[:, None] * (1 + relative), 0, capacity_kw)
    clipped_mean_kw = power_kw.mean(axis=1)
    high = clipped_mean_kw > mean_kw + 1e-9
    power_kw[high] *= (mean_kw[high] / clipped_mean_kw[high])[:, None]
    low = clipped_mean_kw < mean_kw - 1e-9
    if np.isfinite(capacity_kw):
        room = (capacity_kw - mean_kw[low]) / (capacity_kw - clipped_mean_kw[low])
        power_kw[low] = capacity_kw - (capacity_kw - power_kw[low]) * room[:, None]
    return power_kw
