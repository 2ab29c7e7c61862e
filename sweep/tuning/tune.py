"""`sweep tune`: search, validate, and write the answers down."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sweep.casetable import CaseTable, OnProgress
from sweep.evaluator import Evaluator
from sweep.store.columns import CaseColumns, Row
from sweep.store.record import RunRecord
from sweep.store.writer import Store
from sweep.study.plausibility import announce
from sweep.study.space import Point
from sweep.study.study import PlannedCase, StudySource, load_study
from sweep.tuning.answers import Answer, Tuning, answer, frontier
from sweep.tuning.ledger import Ledger
from sweep.tuning.outputs import write_summary, write_tuned_studies
from sweep.tuning.problem import Problem
from sweep.tuning.rounds import run_rounds
from sweep.tuning.search import Search
from sweep.tuning.validation import validation_cases
from workers.pool import RayPool


def tune(
    study: StudySource,
    out: str | os.PathLike[str],
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    on_progress: OnProgress = None,
) -> Tuning:
    """Tune a study's base point to each of its targets, and check the answers on other days and seeds.

    The arguments are those of `run`. Called again on the same folder, it goes on from where it was.
    """
    loaded = load_study(study, overrides)
    problem = Problem(loaded, {}, loaded.analyses.tune.targets)
    elsewhere = validation_cases(problem)
    design_keys = [*problem.parameters, "stage"]
    columns = CaseColumns.for_points(design_keys, [problem.corners[0] | {"stage": ""}])
    record = RunRecord(
        command="tune", name=loaded.name, cases=0, swept_keys=design_keys, notes=announce(loaded), study=loaded.record()
    )
    with RayPool(workers, address) as pool, Store(out, record) as store, Ledger(store.folder) as ledger:
        evaluator = Evaluator(store, pool, retry_failed=retry_failed)
        table = CaseTable(store, evaluator, columns, 0, on_progress)
        plan: list[PlannedCase] = []

        def evaluate(cases: list[PlannedCase], stage: str = "tuning") -> list[Row]:
            staged = [replace(planned, point=planned.point | {"stage": stage}) for planned in cases]
            plan.extend(staged)
            return table.fill(staged)

        search = Search(problem, ledger, hints={})
        for _ in run_rounds([search], evaluate):
            table.count_trials(len(search.trials))
        chosen = {
            target: best.values for target in problem.targets if search.is_met(target) and (best := search.best(target))
        }
        distinct = [trial.values for trial in search.trials if trial.values in chosen.values()]
        checks = evaluate(
            [planned for values in distinct for planned in problem.cases(values | elsewhere)], "validation"
        )
        table.finish(plan)

        answers = [answer(search, target, _rows_at(checks, chosen.get(target))) for target in problem.targets]
        paths = write_tuned_studies(loaded, answers, store.folder)
        days = [str(day) for day in loaded.days(loaded.settings)]
        tuning = Tuning(
            name=loaded.name,
            targets=[_with_study(one, paths.get(one.name)) for one in answers],
            trials=len(search.trials),
            stopped_early=sum(trial.state == "stopped" for trial in search.trials),
            frontier=frontier(search.trials),
            days=days,
            seeds=list(loaded.settings.simulation.seeds),
            validation_days=elsewhere["simulation.days"],
            validation_seeds=elsewhere["simulation.seeds"],
            failed=table.failed,
            simulated=evaluator.simulated,
            out=str(store.folder),
        )
        write_summary(tuning, search.trials, store.folder)
    return tuning


def _rows_at(rows: list[Row], values: Point | None) -> list[Row]:
    return [row for row in rows if values and all(row[key] == value for key, value in values.items())]


def _with_study(one: Answer, path: os.PathLike[str] | None) -> Answer:
    return replace(one, study=str(path)) if path else one
