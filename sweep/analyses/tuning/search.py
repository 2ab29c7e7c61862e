"""One design's search: an Optuna study for each target, all sharing their trials."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import NormalDist

import optuna
from optuna.trial import TrialState

from sweep.analyses.intervals import mean
from sweep.analyses.tuning.bracket import MEASURED, BracketSampler
from sweep.analyses.tuning.database import TrialDatabase
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.trials import Trial, limit_ratio
from sweep.study import keys
from sweep.study.space import Point, Sample
from sweep.study.targets import Target

_TRIALS_A_PARAMETER = 12
_SCAN_POINTS = 5
_AT_ONCE = 2
"""The number of trials that the constrained sampler asks for in a round.

It is fixed, so that the number of workers changes nothing.
"""


class Search:
    """One design's search for its settings: `ask` for a round of them, `tell` their trials, until none is asked for.

    `hints` are a neighbouring design's answers, by target name. `known` are trials of this design that it goes on from.
    """

    def __init__(
        self, problem: Problem, database: TrialDatabase, hints: dict[str, Point], known: Iterable[Trial] = ()
    ) -> None:
        self.problem, self._database = problem, database
        self.trials: list[Trial] = []
        self._hints = database.first_hints(problem, hints)
        self._studies = {target: optuna.create_study(sampler=self._sampler(target)) for target in problem.targets}
        budget = problem.options.max_trials or _TRIALS_A_PARAMETER * len(problem.parameters)
        self._budget = dict.fromkeys(problem.targets, budget)
        self._running: dict[tuple[Target, str], list[optuna.Trial]] = defaultdict(list)
        for trial in known:
            self.tell(trial)

    def _sampler(self, target: Target) -> optuna.samplers.BaseSampler:
        problem, key = self.problem, self.problem.reserve_key
        if key is None:
            return optuna.samplers.TPESampler(seed=problem.options.seed, n_startup_trials=1, constant_liar=True)
        interval = problem.parameters[key]
        first = interval.at(0.5, whole=False)
        if target.name in self._hints:
            first = self._hints[target.name][key]
        elif problem.near_monotone and target.column == "lhp" and target.at_most > 0:
            first = -NormalDist().inv_cdf(target.at_most)  # Right if one limit binds and fluctuations are normal.
        first = min(max(first, interval.low), interval.high)
        return BracketSampler(
            key,
            interval,
            problem.limits(target),
            problem.options.tolerance,
            first,
            sparing=problem.study.has_long_cases and problem.near_monotone,
            from_neighbour=target.name in self._hints,
        )

    def _opening(self) -> list[Point]:
        """The settings to try first, which look over the whole range where nothing is known of its shape."""
        problem, key = self.problem, self.problem.reserve_key
        if key is None:
            sample = Sample(count=4 * len(problem.parameters), seed=problem.options.seed, parameters=problem.parameters)
            return [*problem.corners, *self._hints.values(), *sample.points(keys.is_whole)]
        if problem.near_monotone:
            return []
        return [{key: problem.parameters[key].at(k / (_SCAN_POINTS - 1), whole=False)} for k in range(_SCAN_POINTS)]

    def ask(self) -> list[Point]:
        """The next round's settings, none of which has been tried. There are none when the search is over."""
        asked = [] if self.trials else self._opening()
        while not asked and (wanted := self._sample()):
            tried = {_text(trial.values): trial for trial in self.trials}
            for text, values in wanted.items():
                if text in tried:
                    self._record(tried[text], again=True)
                else:
                    asked.append(values)
        return list({_text(values): values for values in asked}.values())

    def _sample(self) -> dict[str, Point]:
        wanted = {}
        for target, study in self._studies.items():
            count = _AT_ONCE
            if isinstance(study.sampler, BracketSampler):
                count = int(study.sampler.next_value(study) is not None)
            for _ in range(min(count, self._budget[target])):
                self._budget[target] -= 1
                running = study.ask()
                values = self._suggest(running)
                wanted[_text(values)] = values
                self._running[target, _text(values)].append(running)
        return wanted

    def _suggest(self, running: optuna.Trial) -> Point:
        values: Point = {}
        low, high = self.problem.corners
        for key, interval in self.problem.parameters.items():
            if keys.is_whole(key):
                values[key] = running.suggest_int(key, int(low[key]), int(high[key]), log=interval.log)
            else:
                values[key] = running.suggest_float(key, interval.low, interval.high, log=interval.log)
        return values

    def tell(self, trial: Trial) -> None:
        self.trials.append(trial)
        self._record(trial, again=False)

    def _record(self, trial: Trial, *, again: bool) -> None:
        problem = self.problem
        for target, study in self._studies.items():
            waiting = self._running.pop((target, _text(trial.values)), [])
            if not waiting and not again:
                study.enqueue_trial(trial.values)
                waiting = [study.ask()]
                self._suggest(waiting[0])
            for running in waiting:
                self._database.keep(problem, target, self._finish(study, running, trial, target))

    def _finish(
        self, study: optuna.Study, running: optuna.Trial, trial: Trial, target: Target
    ) -> optuna.trial.FrozenTrial:
        if trial.state == "failed":
            return study.tell(running, state=TrialState.FAIL)
        measured = trial.measured(self.problem, target)
        running.set_user_attr(MEASURED, measured)
        for column in ("cost_total", "lhp", "shed_kwh"):
            running.set_user_attr(column, mean(trial.rows, column))
        for column, limit in self.problem.limits(target).items():
            running.set_constraint(column, limit_ratio(measured, {column: limit}) - 1)
        if trial.state == "stopped":
            return study.tell(running, state=TrialState.PRUNED)
        return study.tell(running, self._objective(trial))

    def _objective(self, trial: Trial) -> float:
        key = self.problem.reserve_key
        return float(trial.values[key]) if key else mean(trial.rows, "cost_total")

    def _complete(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.state == "complete"]

    def is_hopeless(self, begun: Trial) -> bool:
        """Whether a trial can meet no target, nor come nearer than a finished one, whatever its other cases give."""
        if begun.state == "failed":
            return True
        for target in self.problem.targets:
            nearest = min((trial.limit_ratio(self.problem, target) for trial in self._complete()), default=float("inf"))
            if begun.least_limit_ratio(self.problem.limits(target)) <= max(nearest, 1):
                return False
        return True

    def best(self, target: Target) -> Trial | None:
        """The best trial that meets the target or, failing that, the nearest. None if every trial failed."""
        return min(
            self._complete(),
            key=lambda trial: (max(trial.limit_ratio(self.problem, target), 1), self._objective(trial)),
            default=None,
        )

    def is_met(self, target: Target) -> bool:
        best = self.best(target)
        return best is not None and best.limit_ratio(self.problem, target) <= 1


def _text(values: Point) -> str:
    return repr(sorted((key, float(value)) for key, value in values.items()))
