"""`sweep tune`: search, validate, and write the answers down."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from sweep.analyses.tuning.answers import Tuning
from sweep.analyses.tuning.judging import basis_of, complete_points, frontier
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.tune import tune_and_validate
from sweep.analyses.tuning.validation import validation_cases
from sweep.analyses.tuning.yearly import on_its_year
from sweep.analyses.year.continuous import to_draw
from sweep.api.tuning_files import write_summary, write_tuned_studies
from sweep.engine.session import Options, open_session
from sweep.store.columns import CaseColumns
from sweep.store.location import Folder
from sweep.store.report_case import write_report_case
from sweep.study.rows import STAGE
from sweep.study.study import StudySource, load_study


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
    with open_session("tune", loaded, columns, out, how) as session:
        store, table = session.store, session.table
        search, answers = tune_and_validate(session, problem, year, elsewhere)
        cases = problem.cases(next((one.parameters for one in answers if one.met), search.trials[-1].values))
        if year:
            cases = to_draw(year, cases, session.results(cases))
        write_report_case(store.folder, cases)

        paths = write_tuned_studies(loaded, answers, store.location)
        days = list(year.weights) if year else [str(day) for day in loaded.inputs.days(loaded.settings)]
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
            out=store.location.place(),
            year=year is not None,
            screened_trials=complete_points(search) if year else [],
            notes=year.notes if year else [],
        )
        tuning = replace(tuning, basis=basis_of(tuning))
        write_summary(tuning, complete_points(search), store.folder, loaded.settings.economics.currency)
    return tuning
