"""Cleaning a series of missing-value codes, spikes, running totals and gaps. Every change is noted."""

from dataclasses import replace

import numpy as np

from models.arrays import Floats
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.series import SECONDS_A_DAY, Series, runs

_CODES = (
    -99,
    -99.9,
    -99.99,
    -999,
    -999.9,
    -999.99,
    -6999,
    -7999,
    -9900,
    -9999,
    -9999.9,
    -9999.99,
    -99999,
    -32767,
    -32768,
)
_HIGH_CODES = (99.9, 999, 999.9, 9999, 9999.9, 32767, 65535, 99999, 999999)
_APART = 3
"""A high code or a spike is this many times the largest ordinary value."""
_SPIKE = 10
"""A spike is also this many times the 95th percentile."""
_LONGEST_SPIKE = 2


def without_codes(values: Floats, spec: FileSpec) -> tuple[Floats, list[str]]:
    """The values with codes for missing ones made NaN, and a note of them.

    A high code such as 9999 may be a real value, so it counts only when nothing else comes near it.
    """
    high = np.isin(values, _HIGH_CODES)
    ordinary = values[~high & ~np.isnan(values)]
    coded = np.isin(values, _CODES + spec.missing)
    if 2 * len(ordinary) > len(values):
        coded |= high & (values > _APART * ordinary.max()) & (ordinary.max() > 0)
    if not coded.any():
        return values, []
    codes = ", ".join(f"{code:g}" for code in np.unique(values[coded]))
    return np.where(coded, np.nan, values), [f"Values taken as missing: {coded.sum():,} of {codes}."]


def looks_cumulative(values: Floats) -> bool:
    """Whether values are a running total: they all but never fall, for a day's worth of rows or more."""
    moves = np.diff(values[~np.isnan(values)])
    falls, rises = int((moves < 0).sum()), int((moves > 0).sum())
    return len(moves) >= 23 and rises >= max(len(moves) / 5, 50 * falls)


def from_running_total(series: Series, spec: FileSpec) -> Series:
    """The energy in each step, from a meter's running total.

    Energy across a short gap is spread evenly over it, and so kept. A step in which the meter fell is missing.
    """
    readings = _bridged(series.values, spec.max_gap_min * 60 / series.step_s if spec.gaps == "refuse" else np.inf)
    amounts = np.diff(readings)
    resets = np.repeat(np.diff(series.values[known := np.flatnonzero(~np.isnan(series.values))]) < 0, np.diff(known))
    amounts[known[0] : known[-1]][resets] = np.nan
    notes = [] if spec.cumulative is True else ["Read as a meter's running total. `cumulative: false` says otherwise."]
    if bridged := np.isnan(series.values).sum() - np.isnan(readings).sum():
        notes.append(f"Missing readings whose energy was spread evenly: {bridged:,}.")
    if resets.any():
        notes.append(
            f"The meter fell, first at {series.when(int(known[0] + np.argmax(resets)))}; that step is taken as missing."
        )
    return series.with_values(amounts, *notes)


def without_spikes(series: Series) -> Series:
    values = series.values
    positive = values[values > 0]
    if len(positive) < 20:
        return series
    high = values > _SPIKE * np.quantile(positive, 0.95, method="lower")
    if not high.any():
        return series
    spikes = values > _APART * np.nanmax(values[~high])
    spikes &= high
    for first, end in runs(spikes):
        spikes[first:end] = end - first <= _LONGEST_SPIKE
    if not spikes.any():
        return series
    first = int(np.argmax(spikes))
    note = (
        f"Spikes taken as missing: {spikes.sum():,}, the first {values[first]:g} at {series.when(first)}. "
        "`spikes: keep` keeps them."
    )
    return series.with_values(np.where(spikes, np.nan, values), note)


def _bridged(values: Floats, longest: float) -> Floats:
    """Gaps of up to `longest` steps, filled by a straight line; at either end, by the nearest value."""
    missing = np.isnan(values)
    if not missing.any() or missing.all():
        return values
    gaps = runs(missing)
    lengths = gaps[:, 1] - gaps[:, 0]
    short = np.flatnonzero(missing)[np.repeat(lengths <= longest, lengths)]
    filled = values.copy()
    filled[short] = np.interp(short, np.flatnonzero(~missing), values[~missing])
    return filled


def with_gaps_filled(series: Series, spec: FileSpec) -> Series:
    missing = np.isnan(series.values)
    if not missing.any():
        return series
    if spec.gaps == "zero":
        return series.with_values(np.nan_to_num(series.values), f"Missing values taken as zero: {missing.sum():,}.")
    values = _bridged(series.values, spec.max_gap_min * 60 / series.step_s)
    short = missing & ~np.isnan(values)
    notes = (
        [f"Values filled in short gaps: {short.sum():,}, from {series.when(int(np.argmax(short)))}."]
        if short.any()
        else []
    )
    left = replace(series, values=values)
    if np.isnan(values).any() and spec.gaps != "refuse":
        notes.append(f"Long gaps filled ({spec.gaps}) on {left.gap_days_text()}.")
        if spec.gaps == "previous_day":
            values, day = values.copy(), SECONDS_A_DAY // series.step_s
            for first in range(day, len(values), day):
                today = values[first : first + day]
                np.copyto(today, values[first - day : first - day + len(today)], where=np.isnan(today))
        else:
            values = _bridged(values, np.inf)
    return replace(series.with_values(values, *notes), filled=int(missing.sum() - np.isnan(values).sum()))
