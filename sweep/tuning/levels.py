"""A sweep's designs, each tuned to its `ems.security_level`, if it has one, before it is scored."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from sweep.evaluator import Evaluator
from sweep.store.columns import CaseColumns
from sweep.study import keys
from sweep.study.space import Point
from sweep.study.study import PlannedCase, Study
from sweep.study.targets import Target
from sweep.tuning.problem import Problem

if TYPE_CHECKING:
    from sweep.tuning.search import Search

_LEVEL = "ems.security_level"
_LARGEST_WAVE = 256


class Designs:
    """Making one validates every design. `select` picks which of a design's cases get a row."""

    def __init__(
        self, study: Study, points: list[Point], select: Callable[[list[PlannedCase]], list[PlannedCase]] = list
    ) -> None:
        self._study, self._points, self._select = study, points, select
        self._cases = [select(list(study.cases_at(point))) for point in points]
        self.levels: dict[int, Target] = {k: level for k, cases in enumerate(self._cases) if (level := cases[0].level)}
        """By index of point."""
        self.trials = 0

        # Points that differ only in their level are one problem, and share their trials.
        alike = defaultdict(list)
        for k in self.levels:
            alike[json.dumps(sorted(_without_level(points[k]).items()))].append(k)
        self._groups = [
            (
                Problem(study, _without_level(points[group[0]]), list(dict.fromkeys(self.levels[k] for k in group))),
                group,
            )
            for group in alike.values()
        ]
        self._parameters = list(dict.fromkeys(key for problem, _ in self._groups for key in problem.parameters))
        swept = CaseColumns.for_points(study.swept_keys, (cases[0].point for cases in self._cases)).swept
        tuned = {key: pa.int64() if keys.is_whole(key) else pa.float64() for key in self._parameters}
        if tuned:
            tuned |= {"security_met": pa.bool_(), "tuning_trials": pa.int64()}
        self.tuned_keys = [key for key in tuned if key not in swept]
        self.columns = CaseColumns(swept | tuned)

    @property
    def plan(self) -> list[PlannedCase]:
        """Every case in the study's order: with its tuned values, once `settle` has come to it."""
        return [planned for cases in self._cases for planned in cases]

    @property
    def cases_to_tune(self) -> int:
        return sum(len(self._cases[k]) for k in self.levels)

    def settle(self, evaluator: Evaluator, folder: Path) -> Iterator[list[PlannedCase]]:
        """Yield the cases whose settings are final, a batch at a time."""
        as_given = [k for k in range(len(self._points)) if k not in self.levels]
        if not self._groups:
            yield self.plan
            return
        from sweep.tuning.ledger import Ledger
        from sweep.tuning.rounds import run_rounds
        from sweep.tuning.search import Search

        yield [planned for k in as_given for planned in self._settle(k, {}, None, 0)]
        searches: list[Search] = []
        members: dict[Problem, list[int]] = dict(self._groups)
        neighbours = _Neighbours([problem.point for problem in members])
        with Ledger(folder) as ledger:
            # Waves double in size, so that most designs can start from a finished neighbour's answers.
            while wave := self._groups[len(searches) : len(searches) + min(max(len(searches), 1), _LARGEST_WAVE)]:
                begun = [
                    Search(problem, ledger, neighbours.hints(problem, len(searches) + k, searches))
                    for k, (problem, _) in enumerate(wave)
                ]
                searches += begun
                for ended in run_rounds(begun, lambda cases: evaluator.rows([planned.job for planned in cases])):
                    self.trials = sum(len(search.trials) for search in searches)
                    yield [
                        planned
                        for search in ended
                        for k in members[search.problem]
                        for planned in self._tuned(k, search)
                    ]

    def _tuned(self, k: int, search: "Search") -> list[PlannedCase]:
        """If every trial failed, the last one's rows stand for the design, and show why."""
        best = search.best(self.levels[k]) or search.trials[-1]
        return self._settle(k, best.values, search.is_met(self.levels[k]), len(search.trials))

    def _settle(self, k: int, values: Point, met: bool | None, trials: int) -> list[PlannedCase]:
        point = self._points[k] | values
        resolved = self._study.resolve(point).model_dump(mode="json")
        untuned = {key: keys.value_at(resolved, keys.split(key)) for key in self._parameters}
        shown = {key: value if isinstance(value, int | float) else None for key, value in untuned.items()}
        shown |= values | {"security_met": met, "tuning_trials": trials}
        cases = self._select(list(self._study.cases_at(point)))
        self._cases[k] = [replace(planned, point=planned.point | shown) for planned in cases]
        return self._cases[k]


def _without_level(point: Point) -> Point:
    return {key: value for key, value in point.items() if not key.startswith(_LEVEL)}


class _Neighbours:
    """Distance is summed over the swept keys: a share of the range for numbers, and one for any other difference."""

    def __init__(self, points: list[Point]) -> None:
        columns = []
        for key in dict.fromkeys(key for point in points for key in point):
            values = [point.get(key) for point in points]
            if all(isinstance(value, int | float) for value in values):
                numbers = np.array(values, dtype=float)
                columns.append(numbers / (np.ptp(numbers) or 1))
            else:
                columns.append(np.unique([json.dumps(value) for value in values], return_inverse=True)[1])
        self._places = np.array(columns, dtype=float).reshape(len(columns), len(points)).T

    def hints(self, problem: Problem, index: int, finished: "list[Search]") -> dict[str, Point]:
        """For each target, the answer of the nearest finished design that met it with the same parameters."""
        distances = np.minimum(np.abs(self._places[: len(finished)] - self._places[index]), 1).sum(axis=1)
        hints = {}
        for target in problem.targets:
            for other in (finished[k] for k in np.argsort(distances, kind="stable")):
                alike = other.problem.parameters == problem.parameters and target in other.problem.targets
                if alike and other.is_met(target) and (best := other.best(target)):
                    hints[target.name] = best.values
                    break
        return hints
