"""Forecasts: the truth, with errors that are correlated in time and shrink as the hour nears."""

from collections.abc import Callable
from typing import Any

import numpy as np

from models.arrays import Floats, Ints
from models.signals.noise import autoregressive, std_of_sum
from models.specs.uncertainty import SourceUncertainty
from models.timeline import Timeline


def error_std(source: SourceUncertainty, lead_min: Ints) -> Floats:
    """Relative forecast error at each lead time. The step about to be applied has none (Córdova 3.4.1)."""
    leads, stds = zip((0.0, 0.0), *sorted(source.forecast_error_std.items()), strict=True)
    return np.asarray(np.interp(lead_min, leads, stds))


def error_factors(source: SourceUncertainty, timeline: Timeline, steps: int, random: np.random.Generator) -> Floats:
    """Forecast over truth, by the step at which it is issued and the step of the horizon that it is for.

    Each minute of clock time has one error. A step takes all of its minutes', scaled to the standard deviation at its
    lead time. If one minute stood for a long step, the forecast would jump each time that the horizon slides.
    """
    begin_min = np.arange(steps)[:, None] * timeline.step_min + timeline.begin_min
    end_min, correlation = begin_min + timeline.minutes, np.exp(-1 / source.forecast_error_memory_min)
    so_far = np.append(0, np.cumsum(autoregressive(random, int(end_min.max()), correlation)))
    standard = (so_far[end_min] - so_far[begin_min]) / std_of_sum(timeline.minutes, correlation)
    return np.asarray(np.maximum(1 + error_std(source, timeline.begin_min) * standard, 0))


def over_horizon(profile: Floats, timeline: Timeline, steps: int, summary: Callable[..., Any] = np.mean) -> Floats:
    """The profile's mean, or other summary, over each step of the horizon, as seen from each of `steps` EMS steps."""
    found = np.empty((steps, len(timeline)))
    for t, (begin, width) in enumerate(zip(timeline.begin_min, timeline.minutes, strict=True)):
        windows = np.lib.stride_tricks.sliding_window_view(profile, width // timeline.step_min)
        found[:, t] = summary(windows[begin // timeline.step_min :][:steps], axis=1)
    return found
