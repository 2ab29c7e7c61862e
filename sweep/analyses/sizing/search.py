"""Searching a large space of designs with Optuna.

The designs tried are kept in searched.json under a fingerprint that leaves prices and limits out. With other prices the
same designs are therefore priced again, and only a higher `trials` simulates more.
"""

import hashlib
import json
import math
from collections.abc import Callable
from pathlib import Path

import optuna
from optuna.trial import TrialState
from pydantic import TypeAdapter

from sweep.analyses.sizing.candidate import Candidate
from sweep.analyses.sizing.problem import SizingProblem
from sweep.errors import InputError
from sweep.store.files import atomically
from sweep.study import keys
from sweep.study.analyses import SizeSearch, Steps
from sweep.study.space import Point, Sample, distinct

_AT_ONCE = 4
"""The number of designs in a round. It is fixed, so that the number of workers changes nothing."""
_TRIED = TypeAdapter(dict[str, list[Point]])
_ATTEMPTS = 20
"""The suggestions allowed for each design of a round.

A sampler that finds nothing new in so many has used its space up.
"""


def search(
    problem: SizingProblem, options: SizeSearch, folder: Path, run: Callable[[list[Point]], list[Candidate]]
) -> None:
    path, fingerprint = folder / "searched.json", _fingerprint(problem, options)
    try:
        kept = _TRIED.validate_json(path.read_bytes()) if path.exists() else {}
    except ValueError:
        raise InputError(f"{path}: is damaged. Move it away: the search starts over, from the stored cases.") from None
    tried = kept.setdefault(fingerprint, [])
    results = run(tried[: options.trials])
    while len(results) < options.trials:
        wanted = _next_round(options, list(zip(tried, results, strict=True))) if tried else _opening(options)
        if not wanted:
            break
        wanted = wanted[: options.trials - len(tried)]
        tried += wanted
        with atomically(path) as partial:
            partial.write_bytes(_TRIED.dump_json(kept))
        results += run(wanted)


def _fingerprint(problem: SizingProblem, options: SizeSearch) -> str:
    cases = [planned.job.case_id for corner in problem.corners for planned in problem.study.cases_at(corner)]
    described = [cases, str(problem.level), options.model_dump(mode="json", exclude={"trials"})]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()[:12]


def _value(key: str, steps: Steps, share: float) -> float:
    """The size that lies `share` of the way through a range."""
    if steps.step is None:
        value = steps.at(share, keys.is_whole(key))
        return value if keys.is_whole(key) else min(max(float(f"{value:.3g}"), steps.low), steps.high)
    count = math.floor((steps.high - steps.low) / steps.step + 1e-9) + 1
    value = float(f"{steps.low + steps.step * min(int(share * count), count - 1):.12g}")
    return round(value) if keys.is_whole(key) else value


def _opening(options: SizeSearch) -> list[Point]:
    """The designs that a search tries first: the largest, and a Latin hypercube."""
    unit = dict.fromkeys(options.parameters, Steps(low=0, high=1))
    count = max(min(2 + 3 * len(unit), options.trials // 2), 1)
    shares = [
        dict.fromkeys(unit, 1.0),
        *Sample(count=count, seed=options.seed, parameters=unit).points(lambda _: False),
    ]
    points = [{key: _value(key, steps, one[key]) for key, steps in options.parameters.items()} for one in shares]
    return list(distinct(points))


def _next_round(options: SizeSearch, known: list[tuple[Point, Candidate]]) -> list[Point]:
    """The designs to try next, which depend only on the results so far, so that a search can be resumed."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        sampler = optuna.samplers.TPESampler(seed=options.seed + len(known), n_startup_trials=1, constant_liar=True)
        study = optuna.create_study(sampler=sampler)
        for point, candidate in known:
            study.enqueue_trial({key: steps.share_of(point[key]) for key, steps in options.parameters.items()})
            trial = study.ask()
            _suggest(trial, options)
            for limit, over in candidate.excess.items():
                trial.set_constraint(limit, over)
            if candidate.appraisal:
                study.tell(trial, candidate.cost)
            else:
                study.tell(trial, state=TrialState.FAIL)
        wanted: list[Point] = []
        for _ in range(_AT_ONCE * _ATTEMPTS):
            point = _suggest(study.ask(), options)
            if point not in wanted and all(point != other for other, _ in known):
                wanted.append(point)
            if len(wanted) == _AT_ONCE:
                break
        return wanted
    finally:
        optuna.logging.set_verbosity(verbosity)


def _suggest(trial: optuna.Trial, options: SizeSearch) -> Point:
    return {key: _value(key, steps, trial.suggest_float(key, 0, 1)) for key, steps in options.parameters.items()}
