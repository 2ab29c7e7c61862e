"""`sweep size`: run the designs, rank them, and write the answer down."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, Unpack

from sweep.analyses.sizing.answers import Design, Sizing
from sweep.analyses.sizing.candidate import Candidate
from sweep.analyses.sizing.candidate_set import CandidateSet
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.sizing.size import size_plant
from sweep.analyses.year.continuous import to_draw
from sweep.engine.session import Options, open_session
from sweep.errors import InputError
from sweep.store.answers import write_answers, write_study
from sweep.store.exporting import flat_row, write_rows
from sweep.store.location import Folder, Location
from sweep.store.report_case import write_report_case
from sweep.study import keys
from sweep.study.study import Study, StudySource, load_study
from sweep.study.writing import written_out

_HEADER = "# Written by `sweep size`, and replaced when it runs here again. Copy it before you edit it.\n"


def size(
    study: StudySource,
    out: Folder,
    *,
    confirm: int = 0,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Sizing:
    """Find the design of least net present cost, at equal security and within the study's limits.

    Every design is screened on all of the data, and those that could be the best are checked in full detail. The best
    `confirm` designs are then run on a few days with the exact solver. The other arguments are those of `run`.
    """
    if confirm < 0:
        raise InputError(f"confirm is {confirm}. Give the number of designs to run again, such as 3.")
    loaded = load_study(study, overrides)
    problem = SizingProblem(loaded)
    candidates = CandidateSet(problem)
    with open_session("size", problem.study, candidates.columns, out, how) as session:
        sizing, best = size_plant(session, problem, candidates, confirm, str(out))
        folder = session.store.folder
        write_report_case(folder, to_draw(problem.year, best.cases(), best.rows))
        sizing = replace(sizing, study=_write_best(loaded, problem, best, session.store.location))
        write_answers(sizing, folder / "sizing.json")
        write_rows(list(map(_as_row, sizing.designs)), folder / "designs.csv")
    return sizing


def _as_row(design: Design) -> dict[str, Any]:
    parts = {f"present_{kind}": amount for kind, amount in design.breakdown.items()}
    years = {f"operating_cost_{one.year}": one.operating_cost for one in design.weather_years}
    left_out: dict[str, Any] = {name: {} for name in ("savings_by_year", "months", "cash_flow")}
    later = {
        f"{name}_in_year_{one.year}": getattr(one, name)
        for name in ("operating_cost", "diesel_litres", "shed_fraction")
        for one in design.project_years
    }
    cells = {"breakdown": parts, "weather_years": years, "project_years": {}, "fails_on": "; ".join(design.fails_on)}
    return flat_row(asdict(design) | left_out | cells) | later


def _write_best(study: Study, problem: SizingProblem, best: Candidate, location: Location) -> str | None:
    """Write the best design as best.yaml, and return its path.

    Today's plant is kept in `size.as_it_stands`, so that a sensitivity analysis of the file can give the saving.
    """
    path = location.folder / "best.yaml"
    if best.breaks:
        if path.is_file() and path.read_bytes().startswith(_HEADER.encode()):
            path.unlink()
        return None
    standing = study.resolve(problem.options.as_it_stands).model_dump(mode="json")
    today = dict(keys.entry_at(standing, key) for key in best.point if not key.startswith("economics."))
    today |= problem.options.as_it_stands
    values = best.point | best.tuned | {"size.as_it_stands": today}
    data = written_out(study, values, None if location.remote else location.folder)
    data["size"] = {
        key: value for key, value in data["size"].items() if key not in ("grid", "points", "sample", "search")
    }
    data.pop("sweep", None)
    write_study(data, _HEADER, path)
    return location.place(path.name)
