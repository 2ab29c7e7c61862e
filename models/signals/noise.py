"""Common random numbers: streams that depend on the day, the seed and their purpose, and on nothing else."""

import hashlib

import numpy as np
from scipy.signal import lfilter

from models.arrays import Floats, Ints


def stream(day: str, seed: int, purpose: str) -> np.random.Generator:
    """The random generator for one purpose on one day, which is the same for every design."""
    digest = hashlib.sha256(f"{day}/{seed}/{purpose}".encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "big")))


def autoregressive(random: np.random.Generator, length: int, correlation: float) -> Floats:
    """A draw of a stationary AR(1) process with unit variance. A longer draw begins with the shorter one."""
    shocks = random.standard_normal(length)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return np.asarray(lfilter([1.0], [1.0, -correlation], shocks), dtype=np.float64)


def std_of_sum(lengths: Ints, correlation: float) -> Floats:
    """The standard deviation of the sum of consecutive values of a unit-variance AR(1) process, for each length.

    Each value adds its variance, and twice its covariance with those before it.
    """
    added = 2 * np.cumsum(correlation ** np.arange(lengths.max())) - 1
    return np.asarray(np.sqrt(np.cumsum(added)[lengths - 1]))
