"""Tuning each of many designs to its `ems.security_level`."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.trials import trial_rows
from sweep.engine.session import Session
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.study.targets import Target

if TYPE_CHECKING:
    from sweep.analyses.tuning.search import Search

_LEVEL = "ems.security_level"
_WAVE, _WAVE_OF_LONG_CASES = (1, 256), (4, 64)
"""The fewest and the most designs that are tuned side by side. One long case at a time would leave workers idle."""


@dataclass(frozen=True)
class Tuned:
    """The setting that one design was tuned to, and whether it met its level."""

    values: Point
    met: bool | None
    trials: int
    tried: tuple[Point, ...] = ()
    """The settings that were run on every case. Kept only where cases are long, for a search to go on from."""
    at_lower_bound: bool = False


@dataclass(frozen=True)
class _Finished:
    """What a later search may learn from one that has ended."""

    problem: Problem
    answers: dict[Target, Point]


class Levels:
    """The searches that tune each of many designs to its security level.

    `designs` has each one's point and level, by its number. Searches also learn from those of `earlier`.
    """

    def __init__(self, study: Study, designs: dict[int, tuple[Point, Target]], earlier: "Levels | None") -> None:
        self._study, self.designs = study, designs
        self._finished: list[_Finished] = earlier._finished if earlier else []
        # Points that differ only in their level are one problem, and share their trials.
        alike = defaultdict(list)
        for k, (point, _) in designs.items():
            alike[json.dumps(sorted(_without_level(point).items()))].append(k)
        self._members = {
            Problem(study, _without_level(designs[ks[0]][0]), list(dict.fromkeys(designs[k][1] for k in ks))): ks
            for ks in alike.values()
        }
        self.parameters = list(dict.fromkeys(key for problem in self._members for key in problem.parameters))

    def tune(self, session: Session) -> Iterator[dict[int, Tuned]]:
        """Yield the designs whose searches have ended, a batch at a time."""
        if not self.designs:
            return
        from sweep.analyses.tuning.database import TrialDatabase
        from sweep.analyses.tuning.rounds import run_rounds
        from sweep.analyses.tuning.search import Search

        evaluate = partial(trial_rows, session, self._study)
        finished, (fewest, most) = self._finished, _WAVE_OF_LONG_CASES if self._study.has_long_cases else _WAVE
        problems = [*(one.problem for one in finished), *self._members]
        neighbours = _Neighbours([problem.point for problem in problems])
        with TrialDatabase(session.store.folder) as database:
            # Waves double in size, so that most designs can start from a finished neighbour's answers.
            while wave := problems[len(finished) : len(finished) + min(max(len(finished), fewest), most)]:
                searches = [
                    Search(problem, database, neighbours.hints(problem, len(finished) + k, finished))
                    for k, problem in enumerate(wave)
                ]
                counted = 0
                for ended in run_rounds(searches, evaluate):
                    trials = sum(len(search.trials) for search in searches)
                    session.table.count_trials(trials - counted)
                    counted = trials
                    yield {k: self._tuned(k, search) for search in ended for k in self._members[search.problem]}
                finished += map(_as_finished, searches)

    def _tuned(self, design: int, search: "Search") -> Tuned:
        """A design's setting, once its search has ended.

        If every trial failed, the last one's rows stand for the design, and show why.
        """
        level = self.designs[design][1]
        best = search.best(level) or search.trials[-1]
        tried = [one.values for one in search.trials if one.state == "complete" and self._study.has_long_cases]
        lowest = search.problem.reserve_key is not None and best.values == search.problem.corners[0]
        return Tuned(best.values, search.is_met(level), len(search.trials), tuple(tried), lowest)


def _as_finished(search: "Search") -> _Finished:
    met = filter(search.is_met, search.problem.targets)
    return _Finished(search.problem, {target: best.values for target in met if (best := search.best(target))})


def _without_level(point: Point) -> Point:
    return {key: value for key, value in point.items() if not key.startswith(_LEVEL)}


class _Neighbours:
    """The designs' distances from each other, so that a search can start from the nearest finished design's answer.

    Distance is summed over the swept keys: a share of the range for numbers, and one for any other difference.
    """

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

    def hints(self, problem: Problem, index: int, finished: list[_Finished]) -> dict[str, Point]:
        """For each target, the answer of the nearest finished design that met it with the same parameters."""
        distances = np.minimum(np.abs(self._places[: len(finished)] - self._places[index]), 1).sum(axis=1)
        hints = {}
        for target in problem.targets:
            for other in (finished[k] for k in np.argsort(distances, kind="stable")):
                if other.problem.parameters == problem.parameters and target in other.answers:
                    hints[target.name] = other.answers[target]
                    break
        return hints
