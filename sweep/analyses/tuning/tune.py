"""The course of one tuning: search for each target's setting, then check it on cases that the search has not seen."""

from sweep.analyses.tuning.answers import Answer
from sweep.analyses.tuning.database import TrialDatabase
from sweep.analyses.tuning.judging import answer_of_a_year, answer_of_days
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.rounds import Evaluate, run_rounds
from sweep.analyses.tuning.search import Search
from sweep.analyses.tuning.yearly import corrected_answers, validated
from sweep.analyses.year.days import Year
from sweep.analyses.year.rerunning import all_ok, run_groups
from sweep.engine.session import Session
from sweep.study.cases import PlannedCase, staged
from sweep.study.rows import Row
from sweep.study.space import Point


def tune_and_validate(
    session: Session, problem: Problem, year: Year | None, elsewhere: Point
) -> tuple[Search, list[Answer]]:
    """The finished search, and each target's answer. `elsewhere` moves a design onto its validation cases."""

    def evaluate(cases: list[PlannedCase]) -> list[Row]:
        return list(map(problem.study.as_usual_case, run_groups(session, [staged("tuning", cases)])[0]))

    with TrialDatabase(session.store.folder) as database:
        search = Search(problem, database, hints={})
        for _ in run_rounds([search], evaluate):
            session.table.count_trials(len(search.trials) - session.table.trials)
        if year:
            return search, _on_the_year(session, database, evaluate, search, year, elsewhere)
        return search, _on_days(session, search, elsewhere)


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
        answers.append(
            answer_of_days(search, target, list(map(problem.study.as_usual_case, rows)) if all_ok(rows) else [])
        )
    return answers


def _on_the_year(
    session: Session, database: TrialDatabase, evaluate: Evaluate, search: Search, year: Year, elsewhere: Point
) -> list[Answer]:
    """Each target's answer on the year, corrected by weeks in full detail and checked on other seeds.

    The search is told of the trials that correcting its answers adds.
    """
    found = corrected_answers(session, database, evaluate, search, year)
    for trial in (trial for one in found.values() for trial in one.trials):
        if all(trial.values != known.values for known in search.trials):
            search.tell(trial)
    checks = validated(session, [one for one in found.values() if one.is_met], elsewhere["simulation.seeds"])
    return [
        answer_of_a_year(search, target, found.get(target), checks.get(target)) for target in search.problem.targets
    ]
