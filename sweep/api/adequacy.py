"""`sweep adequacy`: how often the lights go out."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Unpack

from sweep.analyses.adequacy.answers import Adequacy
from sweep.analyses.adequacy.assess import assess
from sweep.analyses.adequacy.problem import AdequacyProblem
from sweep.engine.session import Options, open_session
from sweep.store.answers import write_answers
from sweep.store.exporting import write_rows
from sweep.store.location import Folder
from sweep.store.report_case import REPORT_CASE_NAME
from sweep.study.study import StudySource, load_study


def adequacy(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Adequacy:
    """Find the loss of load and the interruptions to expect in a year of the study's base design.

    The arguments are those of `run`.
    """
    problem = AdequacyProblem(load_study(study, overrides))
    with open_session("adequacy", problem.study, problem.columns, out, how) as session:
        found, folder = assess(session, problem, str(out)), session.store.folder
        (folder / REPORT_CASE_NAME).unlink(missing_ok=True)  # An earlier command's day is not this study's.
        write_answers(found, folder / "adequacy.json")
        write_rows(list(map(asdict, found.months)), folder / "adequacy.csv")
    return found
