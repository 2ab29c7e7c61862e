"""The look-ahead's steps, which keep their shape as the horizon rolls."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from models.arrays import Floats, Ints
from models.specs.ems import MINUTES_A_DAY, EmsSettings


def longest_dividing_a_day(unit_min: int, most_min: int) -> int:
    """The longest multiple of a step, up to `most_min`, of which a day has a whole number. At least the step itself."""
    return max((m for m in range(unit_min, most_min + 1, unit_min) if not MINUTES_A_DAY % m), default=unit_min)


@dataclass(frozen=True)
class Timeline:
    minutes: Ints
    """Length of each step."""
    begin_min: Ints
    """Time from now to the beginning of each step."""
    hours: Floats
    reserve_steps: int
    """Number of leading steps that hold reserves."""
    applied: int
    """Number of leading steps that are carried out before the next plan: one, but for screening."""
    ems_step_min: int
    """The length of the plant's and the profiles' step. In screening, an applied step stands for several."""
    lead_min: Ints
    """How far ahead each step is forecast. What is applied is known."""

    @classmethod
    def of(cls, ems: EmsSettings) -> Self:
        minutes = [part.minutes for part in ems.look_ahead for _ in range(part.steps)]
        return cls.with_steps(minutes, 1, minutes[0], ems.reserve_horizon_min)

    @classmethod
    def with_steps(cls, lengths_min: Sequence[int], applied: int, ems_step_min: int, reserve_min: float) -> Self:
        minutes = np.array(lengths_min, dtype=np.int64)
        begin_min = np.cumsum(minutes) - minutes
        lead_min = np.maximum(begin_min - begin_min[applied - 1], 0)
        return cls(
            minutes, begin_min, minutes / 60, int(np.sum(lead_min < reserve_min)), applied, ems_step_min, lead_min
        )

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
        """Number of leading steps that are as short as the first."""
        return int(np.cumprod(self.minutes == self.step_min).sum())

    @property
    def is_coarser(self) -> bool:
        """Whether a plan is applied for longer than one EMS step."""
        return self.applied * self.step_min > self.ems_step_min

    @property
    def held_min(self) -> Ints:
        """For how long each step's set-points and reserves must hold before the EMS can change them."""
        return np.where(np.arange(len(self)) < self.applied, self.ems_step_min, self.minutes)
