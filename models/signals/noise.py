"""Common random numbers: streams that depend on the day, the seed and their purpose, and on nothing else."""

import hashlib

import numpy as np
from scipy.signal import lfilter

from models.arrays import Floats, Ints


def stream(day: str, seed: int, purpose: str) -> np.random.Generator:
    digest = hashlib.sha256(f"{day}/{seed}/{purpose}".encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "big")))


def autoregressive(random: np.random.Generator, length: int, correlation: float) -> Floats:
    """A stationary first-order process with unit variance. A longer draw begins with the shorter one."""
    shocks = random.standard_normal(length)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return np.asarray(lfilter([1.0], [1.0, -correlation], shocks), dtype=np.float64)


def std_of_sum(lengths: Ints, correlation: float) -> Floats:
    """Of so many values in a row of that process. Each adds its variance, and twice its covariance with the rest."""
    added = 2 * np.cumsum(correlation ** np.arange(lengths.max())) - 1
    return np.asarray(np.sqrt(np.cumsum(added)[lengths - 1]))
