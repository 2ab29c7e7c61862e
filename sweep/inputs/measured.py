"""Fast measurements as relative fluctuations about each interval's mean."""

import numpy as np

from models.arrays import Floats
from models.case import Replay
from sweep.errors import InputError
from sweep.inputs import units
from sweep.inputs.files.reading import Reading
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.series import Series

DIM = 0.05
"""The least output that is measured, as a share of the highest mean. Below it, a ratio to the mean says nothing."""
_MOST_REPLAYED_S = 4 * 86_400
_MOST_IN_DOUBLE = 10_000_000


def as_measured(spec: FileSpec) -> FileSpec:
    """The same file, to be read as it was measured.

    Filling gaps or taking out spikes would smooth what is to be measured, so that is done only if asked.
    """
    untouched = {"max_gap_min": 0, "spikes": "keep"}
    return spec.model_copy(
        update={name: value for name, value in untouched.items() if name not in spec.model_fields_set}
    )


def power_like(reading: Reading) -> Series:
    if reading.unit in units.SPEED | units.TEMPERATURE | units.FLOW:
        raise InputError(f"{reading.series.origin}: is in {reading.unit}. Name a `column` of power or irradiance.")
    return reading.series


def relative_blocks(series: Series, interval_s: int) -> Floats:
    """The values' relative deviations from their interval's mean, for each whole interval with output and no gap."""
    length = interval_s // series.step_s
    if length < 2 or interval_s % series.step_s:
        return np.empty((0, 0))
    blocks = series.values[: len(series.values) // length * length].reshape(-1, length)
    means = blocks.mean(axis=1)
    useful = means > DIM * np.max(means[~np.isnan(means)], initial=0)
    # Four sets of a year of seconds are held at once, and single precision is ample for a spread.
    relative = blocks.astype(np.float32, copy=False)[useful] if blocks.size > _MOST_IN_DOUBLE else blocks[useful]
    relative /= means[useful, None]
    relative -= 1
    return np.asarray(relative)


def replay_of(reading: Reading, interval_s: int) -> Replay:
    """Measured fluctuations, for the plant to replay.

    Of a long record, intervals spread evenly over it stand for the whole, to keep cases small.
    """
    series = power_like(reading)
    blocks = relative_blocks(series, interval_s)
    if not len(blocks):
        raise InputError(
            f"{series.origin}: has no whole {interval_s // 60}-minute interval of finer measurements to replay. "
            "Give a longer record, at a step of seconds."
        )
    kept = np.linspace(0, len(blocks) - 1, min(len(blocks), max(_MOST_REPLAYED_S // interval_s, 1))).round().astype(int)
    return Replay(np.repeat(blocks[kept].astype(float), series.step_s, axis=1))
