"""An Optuna sampler that finds the least value of one parameter that meets some limits.

LHP against a reserve is nearly straight on a probit scale, so a line through the two trials that bracket
the target lands close to it. Positions are shares of the parameter's range.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import NormalDist
from typing import Any

from optuna import Study
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial

from sweep.analyses.tuning.problem import Limits
from sweep.analyses.tuning.trials import limit_ratio
from sweep.study.space import Interval
from sweep.study.unserved import SHED_FRACTION

MEASURED = "measured"
"""The user attribute that holds a trial's results by column. A failed trial has none."""

_RESOLUTION = 1 / 250
_NEAR = 1 / 4
"""A value is known to be the least only when one this near below it has failed."""
_FINEST_SCAN = 1 / 16
_USUAL_SLOPE = -4.0
"""The slope that is assumed until two trials give one: on the straightened scale, over the whole range."""
_JUST_OVER = 1.3
_TRUSTED_LINES = 3
"""After this many trials of its own, a search trusts the line less and keeps nearer the bracket's middle."""


@dataclass(frozen=True)
class _Seen:
    """A finished trial: its position in the range, its results, and their worst ratio to a limit."""

    share: float
    measured: dict[str, float]
    limit_ratio: float


class BracketSampler(BaseSampler):
    """A sampler that closes in on the least value of one parameter that meets the limits.

    A `sparing` one takes a value that is just within the limits without trying a lower one, where it has other grounds
    to believe that the curve is not flat there: its own slope, or that `first` is a neighbour's answer.
    """

    def __init__(
        self,
        key: str,
        interval: Interval,
        limits: Limits,
        tolerance: float,
        first: float,
        *,
        sparing: bool = False,
        from_neighbour: bool = False,
    ) -> None:
        self._key, self._interval, self._limits = key, interval, limits
        self._tolerance, self._first = tolerance, first
        self._sparing, self._from_neighbour = sparing, from_neighbour
        self._aim = 1 - tolerance / 3
        self._asked = 0

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return {}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> float:
        value = self.next_value(study)
        self._asked += 1
        return self._interval.high if value is None else value

    def next_value(self, study: Study) -> float | None:
        """The value to try next, or None when no further trial is worth its time."""
        tried = {
            trial.params[self._key]: trial for trial in study.get_trials(deepcopy=False) if trial.state.is_finished()
        }
        seen = []
        for value, trial in sorted(tried.items()):
            measured = trial.user_attrs.get(MEASURED) or dict.fromkeys(self._limits, math.inf)
            seen.append(_Seen(self._interval.share_of(value), measured, limit_ratio(measured, self._limits)))
        share = self._next_share(seen) if seen else self._interval.share_of(self._first)
        if share is None:
            return None
        low, high = self._interval.low, self._interval.high
        inside = min(max(float(f"{self._interval.at(min(max(share, 0), 1), whole=False):.4g}"), low), high)
        value = low if share <= _RESOLUTION else high if share >= 1 - _RESOLUTION else inside
        return None if value in tried else value

    def _next_share(self, seen: list[_Seen]) -> float | None:
        first_met = next((k for k, one in enumerate(seen) if one.limit_ratio <= 1), None)
        if first_met is None:
            return self._explore(seen)
        good = seen[first_met]
        close = good.limit_ratio >= 1 - self._tolerance
        if first_met == 0:
            falls = seen[1].limit_ratio < good.limit_ratio / _JUST_OVER if len(seen) > 1 else self._from_neighbour
            if close and falls and self._sparing:
                return None
            return None if good.share == 0 else self._extrapolate(seen[:2], _JUST_OVER if close else self._aim, -1)
        bad = seen[first_met - 1]
        width = good.share - bad.share
        if width <= _RESOLUTION or (close and width <= _NEAR):
            return None
        guess = self._crossing([bad, good], self._aim) if all(self._limits.values()) else None
        margin = width * (0.05 if self._asked < _TRUSTED_LINES else 0.25)
        return bad.share + width / 2 if guess is None else min(max(guess, bad.share + margin), good.share - margin)

    def _explore(self, seen: list[_Seen]) -> float | None:
        """The next position while no trial has met the limits: up while that helps, then where there may be a dip."""
        best = min(reversed(seen), key=lambda one: one.limit_ratio)
        if seen[-1].share < 1:
            return self._extrapolate(seen[:-3:-1], self._aim, 1) if best is seen[-1] else 1
        if seen[0].share > _NEAR:
            return 0
        gaps = [
            (high.share - low.share, (high.share + low.share) / 2)
            for low, high in pairwise(seen)
            if high.share - low.share > (_FINEST_SCAN if best in (low, high) and best.share < 1 else 1.1 * _NEAR)
        ]
        return max(gaps)[1] if gaps else None

    def _extrapolate(self, nearest: Sequence[_Seen], aim: float, direction: int) -> float:
        """Step on from the outermost trial, which comes first; to the end of the range if the curve is flat."""
        guess = self._crossing(nearest, aim)
        if guess is None:
            return max(direction, 0)
        return nearest[0].share + direction * max(direction * (guess - nearest[0].share), 2 * _RESOLUTION)

    def _crossing(self, points: Sequence[_Seen], aim: float) -> float | None:
        """Where lines through one or two trials come down to `aim` times their limits, all of them."""
        crossings = []
        for column, limit in self._limits.items():
            if column == SHED_FRACTION and not any(point.measured[column] for point in points):
                continue
            if limit == 0 or any(math.isinf(point.measured[column]) for point in points):
                return None
            heights = [_straightened(column, max(point.measured[column], limit / 100)) for point in points]
            slope = (
                _USUAL_SLOPE if len(points) == 1 else (heights[1] - heights[0]) / (points[1].share - points[0].share)
            )
            if slope < 0:
                crossings.append(points[0].share + (_straightened(column, aim * limit) - heights[0]) / slope)
        return max(crossings, default=None)


def _straightened(column: str, value: float) -> float:
    return NormalDist().inv_cdf(min(value, 0.999)) if column == "lhp" else math.log(value) / 2
