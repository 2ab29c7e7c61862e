"""The tornado, Morris and Sobol methods: which points each needs, and what it makes of their results.

Morris and Sobol sample the unit cube, and each factor maps its share to a value. That is what lets whole numbers and
choices take part.
"""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from sweep.analyses.intervals import Ends
from sweep.analyses.sensitivity.answers import Effect, Output, Swing
from sweep.study import keys
from sweep.study.analyses import SensitivityOptions
from sweep.study.space import Point

_ROUNDING = 1e-9


class Measure(Protocol):
    """One result at one point."""

    @property
    def value(self) -> float: ...

    def interval_above(self, other: Any) -> Ends: ...


class Tornado:
    """The one-at-a-time method: the base point, then each factor at both its ends or at each of its choices."""

    def __init__(self, options: SensitivityOptions) -> None:
        self._moves = [
            (key, value)
            for key, factor in options.factors.items()
            for value in factor.values or [factor.at(share, keys.is_whole(key)) for share in (0, 1)]
        ]
        self.points: list[Point] = [{}, *({key: value} for key, value in self._moves)]

    def analyse(self, name: str, measures: Sequence[Measure | None]) -> Output:
        """Each factor's swings in one result. A factor with a failed case is left out."""
        base, *moved = measures
        if base is None:
            return Output(name, None, [])
        effects = []
        for factor in dict.fromkeys(key for key, _ in self._moves):
            own = [(value, one) for (key, value), one in zip(self._moves, moved, strict=True) if key == factor]
            swings = [Swing(value, one.value - base.value, one.interval_above(base)) for value, one in own if one]
            changes = [0, *(swing.change for swing in swings)]
            if len(swings) == len(own):
                effects.append(Effect(factor, max(changes) - min(changes), swings=tuple(swings)))
        moves = any(effect.importance > _ROUNDING * abs(base.value) for effect in effects)
        return _output(name, base.value, effects if moves else [])


class _Sampled:
    """A method that SALib samples and analyses."""

    def __init__(self, options: SensitivityOptions) -> None:
        self._options, self._seed = options, options.seed + 1  # SALib takes a seed of 0 for none.
        names = list(options.factors)
        self._problem = {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}
        self._shares = self._sample()
        factors = [(key, factor, keys.is_whole(key)) for key, factor in options.factors.items()]
        self.points: list[Point] = [
            {key: factor.at(share, whole) for (key, factor, whole), share in zip(factors, row, strict=True)}
            for row in self._shares.tolist()
        ]

    def _sample(self) -> Any:
        raise NotImplementedError

    def _effects(self, values: Any) -> list[Effect]:
        raise NotImplementedError

    def analyse(self, name: str, measures: Sequence[Measure | None]) -> Output:
        """Each factor's indices for one result.

        The estimators pair rows by their places in the sample, so with one missing there are no indices.
        """
        values = np.array([one.value for one in measures if one])
        if len(values) < len(measures):
            return Output(name, None, [])
        varies = np.ptp(values) > _ROUNDING * np.abs(values).max()
        return _output(name, float(values.mean()), self._effects(values) if varies else [])


class Morris(_Sampled):
    """Morris's screening by elementary effects."""

    @property
    def _levels(self) -> int:
        """The number of levels in Morris's grid: even, and enough to visit every choice."""
        most = max(len(factor.values or ()) for factor in self._options.factors.values())
        return max(4, most + most % 2)

    def _sample(self) -> Any:
        from SALib.sample import morris

        return morris.sample(self._problem, self._options.base_sample, self._levels, seed=self._seed)

    def _effects(self, values: Any) -> list[Effect]:
        from SALib.analyze import morris

        found = morris.analyze(self._problem, self._shares, values, 1000, num_levels=self._levels, seed=self._seed)
        return [
            Effect(
                key,
                float(found["mu_star"][k]),
                _about(found["mu_star"][k], found["mu_star_conf"][k]),
                mu=None if factor.values else float(found["mu"][k]),
                sigma=float(found["sigma"][k]),
            )
            for k, (key, factor) in enumerate(self._options.factors.items())
        ]


class Sobol(_Sampled):
    """Sobol's first-order and total shares of the variance."""

    def _sample(self) -> Any:
        from SALib.sample import sobol

        return sobol.sample(self._problem, self._options.base_sample, calc_second_order=False, seed=self._seed)

    def _effects(self, values: Any) -> list[Effect]:
        from SALib.analyze import sobol

        with np.errstate(invalid="ignore", divide="ignore"):
            found = sobol.analyze(self._problem, values, calc_second_order=False, num_resamples=500, seed=self._seed)
        return [
            Effect(
                key,
                float(found["ST"][k]),
                _about(found["ST"][k], found["ST_conf"][k]),
                first_order=float(found["S1"][k]),
                first_order_interval=_about(found["S1"][k], found["S1_conf"][k]),
            )
            for k, key in enumerate(self._options.factors)
        ]


def _about(centre: float, half: float) -> Ends:
    return (float(centre - half), float(centre + half)) if np.isfinite(half) else None


def _output(name: str, centre: float, effects: list[Effect]) -> Output:
    return Output(name, centre, sorted(effects, key=lambda effect: -effect.importance))


def method_of(options: SensitivityOptions) -> Tornado | Morris | Sobol:
    if options.method == "tornado":
        return Tornado(options)
    return Morris(options) if options.method == "morris" else Sobol(options)
