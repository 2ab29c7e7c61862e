"""`tune.year`: tuning on a screened year, then correcting each answer by weeks in full detail."""

from dataclasses import replace

from sweep.analyses.tuning.database import TrialDatabase
from sweep.analyses.tuning.estimates import Estimate, of_a_year, on_other_seeds
from sweep.analyses.tuning.retuning import TunedYear, retune
from sweep.analyses.tuning.rounds import Evaluate
from sweep.analyses.tuning.search import Search
from sweep.analyses.year.continuous import on_every_day
from sweep.analyses.year.corrected import CorrectedYear
from sweep.analyses.year.days import Year, every_day, why_not_screened
from sweep.analyses.year.rerunning import all_ok, run_groups
from sweep.analyses.year.sample import Sample, next_count
from sweep.analyses.year.spans import spans_of
from sweep.engine.session import Session
from sweep.study.cases import staged
from sweep.study.study import Study
from sweep.study.targets import Target

_NEAR = 1.25
"""A screened year that is over its limits by this factor could be within them in full detail."""


def on_its_year(study: Study) -> tuple[Study, Year]:
    options = study.analyses.tune
    if reason := why_not_screened([study.settings], [target.column for target in options.targets]):
        raise study.places.fault(
            "tune.year", f"the year cannot be screened: {reason}. Remove this, and list simulation.days."
        )
    if options.validation.days:
        raise study.places.fault("tune.validation.days", "tune.year tunes on every day, so none is left. Remove this.")
    year = every_day(study, [study.settings])
    return on_every_day(study, year), year


def corrected_answers(
    session: Session, database: TrialDatabase, evaluate: Evaluate, search: Search, year: Year
) -> dict[Target, TunedYear]:
    """Each target's setting and year, once weeks in full detail have corrected what the search found.

    A target that is far out of reach, or one of whose weeks failed, is left out.
    """
    problem, found = search.problem, {}
    for target in problem.targets:
        if (best := search.best(target)) and best.limit_ratio(problem, target) <= _NEAR:
            cases = problem.cases(best.values)
            rows = session.results(cases)
            screened = CorrectedYear(year, Sample(year, spans_of(year, rows, 1)), cases, rows)
            found[target] = TunedYear(problem, target, best.values, screened, list(search.trials))
    most = problem.options.max_weeks
    while True:
        short = {target: one for target, one in found.items() if not one.is_known and one.year.weeks < most}
        moves = [
            (one, wanted)
            for target, one in found.items()
            if one.year.weeks and (wanted := one.next_problem(closely=target not in short))
        ]
        if moves:
            for one in retune(session, database, evaluate, moves):
                found[one.target] = one.without_weeks() if one.has_moved_far else one
        elif short:
            groups = [one.year.week_cases(min(next_count(one.year.weeks), most)) for one in short.values()]
            for (target, one), rows in zip(short.items(), run_groups(session, groups), strict=True):
                if all_ok(rows):
                    found[target] = one.with_year(one.year.with_weeks(rows))
                else:
                    del found[target]
        else:
            return found


def validated(session: Session, answers: list[TunedYear], seeds: list[int]) -> dict[Target, Estimate]:
    """Each answer's screened year on other seeds, with the correction that its weeks gave."""
    groups = [staged("validation", one.problem.cases(one.values | {"simulation.seeds": seeds})) for one in answers]
    found = {}
    for one, cases, rows in zip(answers, groups, run_groups(session, groups), strict=True):
        if all_ok(rows):
            screened = one.without_weeks().year
            years = (one.year, screened, replace(screened, cases=cases, rows=rows))
            found[one.target] = on_other_seeds(*(of_a_year(year, one.problem.days_a_case) for year in years))
    return found
