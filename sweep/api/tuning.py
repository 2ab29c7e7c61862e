"""`sweep tune`: search, validate, and write the answers down."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from sweep.analyses.tuning.answers import Answer, Tuning, complete_points, frontier
from sweep.analyses.tuning.database import Ledger
from sweep.analyses.tuning.judging import answer_of_a_year, answer_of_days, basis_of
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.rounds import Evaluate, run_rounds
from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.validation import validation_cases
from sweep.analyses.tuning.yearly import corrected_answers, on_its_year, validated
from sweep.analyses.year.continuous import to_draw
from sweep.analyses.year.days import Year
from sweep.analyses.year.rerunning import all_ok, run_groups
from sweep.api.tuning_files import write_summary, write_tuned_studies
from sweep.engine.session import Options, Session, open_session
from sweep.store.columns import STAGE, CaseColumns, Row
from sweep.store.location import Folder
from sweep.store.report_case import write_showcase
from sweep.study.space import Point
from sweep.study.study import PlannedCase, StudySource, load_study, staged


def tune(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Tuning:
    """Tune a study's base point to each of its targets, on its days or on its whole year, and check the answers.

    The arguments are those of `run`. Called again on the same folder, it goes on from where it was.
    """
    loaded = load_study(study, overrides)
    tuned_on, year = on_its_year(loaded) if loaded.analyses.tune.year else (loaded, None)
    problem = Problem(tuned_on, {}, loaded.analyses.tune.targets)
    elsewhere = validation_cases(problem)
    columns = CaseColumns.for_points([*problem.parameters, STAGE], [problem.corners[0] | {STAGE: ""}])
    columns = replace(columns, weighted=year is not None)
    with open_session("tune", loaded, columns, out, how) as session, Ledger(session.store.folder) as ledger:
        store, table = session.store, session.table

        def evaluate(cases: list[PlannedCase]) -> list[Row]:
            return list(map(tuned_on.as_usual_case, run_groups(session, [staged("tuning", cases)])[0]))

        search = Search(problem, ledger, hints={})
        for _ in run_rounds([search], evaluate):
            table.count_trials(len(search.trials) - table.trials)
        if year:
            answers = _on_the_year(session, ledger, evaluate, search, year, elsewhere)
        else:
            answers = _on_days(session, search, elsewhere)
        cases = problem.cases(next((one.parameters for one in answers if one.met), search.trials[-1].values))
        if year:
            cases = to_draw(year, cases, session.evaluator.rows([planned.job for planned in cases]))
        write_showcase(store.folder, cases)

        paths = write_tuned_studies(loaded, answers, store.home)
        days = list(year.weights) if year else [str(day) for day in loaded.days(loaded.settings)]
        tuning = Tuning(
            name=loaded.name,
            targets=[replace(one, study=paths.get(one.name)) for one in answers],
            trials=len(search.trials),
            stopped_early=sum(trial.state == "stopped" for trial in search.trials),
            frontier=frontier(search),
            days=days,
            seeds=list(loaded.settings.simulation.seeds),
            validation_days=elsewhere.get("simulation.days", days),
            validation_seeds=elsewhere["simulation.seeds"],
            failed=table.failed,
            simulated=session.evaluator.simulated,
            out=store.home.place(),
            year=year is not None,
            screened_trials=complete_points(search) if year else [],
            notes=year.notes if year else [],
        )
        tuning = replace(tuning, basis=basis_of(tuning))
        write_summary(tuning, complete_points(search), store.folder, loaded.settings.economics.currency)
    return tuning


def _on_days(session: Session, search: Search, elsewhere: Point) -> list[Answer]:
    problem = search.problem
    chosen = {
        target: best.values for target in problem.targets if search.is_met(target) and (best := search.best(target))
    }
    distinct = [trial.values for trial in search.trials if trial.values in chosen.values()]
    checks = run_groups(session, [staged("validation", problem.cases(values | elsewhere)) for values in distinct])
    answers = []
    for target in problem.targets:
        rows = checks[distinct.index(chosen[target])] if target in chosen else []
        answers.append(answer_of_days(search, target, rows if all_ok(rows) else []))
    return answers


def _on_the_year(
    session: Session, ledger: Ledger, evaluate: Evaluate, search: Search, year: Year, elsewhere: Point
) -> list[Answer]:
    """The search is told of the trials that correcting its answers adds."""
    found = corrected_answers(session, ledger, evaluate, search, year)
    for trial in (trial for one in found.values() for trial in one.trials):
        if all(trial.values != known.values for known in search.trials):
            search.tell(trial)
    checks = validated(session, [one for one in found.values() if one.is_met], elsewhere["simulation.seeds"])
    return [
        answer_of_a_year(search, target, found.get(target), checks.get(target)) for target in search.problem.targets
    ]
