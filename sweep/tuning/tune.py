"""`sweep tune`: search, validate, and write the answers down."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from sweep.session import Options, open_session
from sweep.store.columns import STAGE, CaseColumns, Row
from sweep.store.homes import Folder
from sweep.store.showcase import write_showcase
from sweep.study.space import Point
from sweep.study.study import PlannedCase, StudySource, load_study, staged
from sweep.tuning.answers import Tuning, answer, complete_points, frontier
from sweep.tuning.ledger import Ledger
from sweep.tuning.outputs import write_summary, write_tuned_studies
from sweep.tuning.problem import Problem
from sweep.tuning.rounds import run_rounds
from sweep.tuning.search import Search
from sweep.tuning.validation import validation_cases


def tune(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Tuning:
    """Tune a study's base point to each of its targets, and check the answers on other days and seeds.

    The arguments are those of `run`. Called again on the same folder, it goes on from where it was.
    """
    loaded = load_study(study, overrides)
    problem = Problem(loaded, {}, loaded.analyses.tune.targets)
    elsewhere = validation_cases(problem)
    columns = CaseColumns.for_points([*problem.parameters, STAGE], [problem.corners[0] | {STAGE: ""}])
    with open_session("tune", loaded, columns, out, how) as session, Ledger(session.store.folder) as ledger:
        store, table = session.store, session.table

        def evaluate(cases: list[PlannedCase], stage: str = "tuning") -> list[Row]:
            numbers = table.reserve(len(cases))
            table.fill(zip(numbers, staged(stage, cases), strict=True))
            return table.rows(numbers)

        search = Search(problem, ledger, hints={})
        for _ in run_rounds([search], evaluate):
            table.count_trials(len(search.trials) - table.trials)
        chosen = {
            target: best.values for target in problem.targets if search.is_met(target) and (best := search.best(target))
        }
        distinct = [trial.values for trial in search.trials if trial.values in chosen.values()]
        checks = evaluate(
            [planned for values in distinct for planned in problem.cases(values | elsewhere)], "validation"
        )
        write_showcase(store.folder, problem.cases(next(iter(chosen.values()), search.trials[-1].values)))

        answers = [answer(search, target, _rows_at(checks, chosen.get(target))) for target in problem.targets]
        paths = write_tuned_studies(loaded, answers, store.home)
        days = [str(day) for day in loaded.days(loaded.settings)]
        tuning = Tuning(
            name=loaded.name,
            targets=[replace(one, study=paths.get(one.name)) for one in answers],
            trials=len(search.trials),
            stopped_early=sum(trial.state == "stopped" for trial in search.trials),
            frontier=frontier(search),
            days=days,
            seeds=list(loaded.settings.simulation.seeds),
            validation_days=elsewhere["simulation.days"],
            validation_seeds=elsewhere["simulation.seeds"],
            failed=table.failed,
            simulated=session.evaluator.simulated,
            out=store.home.place(),
        )
        write_summary(tuning, complete_points(search), store.folder)
    return tuning


def _rows_at(rows: list[Row], values: Point | None) -> list[Row]:
    return [row for row in rows if values and all(row[key] == value for key, value in values.items())]
