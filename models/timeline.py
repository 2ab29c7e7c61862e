"""The look-ahead's steps, which keep their shape as the horizon rolls."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.arrays import Floats, Ints
from models.specs.ems import EmsSettings


@dataclass(frozen=True)
class Timeline:
    minutes: Ints
    """Length of each step."""
    begin_min: Ints
    """Time from now to the beginning of each step."""
    hours: Floats
    reserve_steps: int
    """Number of leading steps that hold reserves."""

    @classmethod
    def of(cls, ems: EmsSettings) -> Self:
        minutes = np.repeat([part.minutes for part in ems.look_ahead], [part.steps for part in ems.look_ahead])
        begin_min = np.cumsum(minutes) - minutes
        return cls(minutes, begin_min, minutes / 60, int(np.sum(begin_min < ems.reserve_horizon_min)))

    def __len__(self) -> int:
        return len(self.minutes)

    def steps_within(self, minutes: float) -> int:
        """Number of leading steps that begin within this time."""
        return int(np.sum(self.begin_min < minutes))

    @property
    def step_min(self) -> int:
        return int(self.minutes[0])

    @property
    def short_steps(self) -> int:
        """Number of leading steps that are as short as the EMS's own."""
        return int(np.cumprod(self.minutes == self.step_min).sum())
