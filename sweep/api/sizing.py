"""`sweep size`: run the designs, rank them, and write the answer down."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any, Unpack

from sweep.analyses.sizing.answers import Design, Sizing
from sweep.analyses.sizing.candidate import Entrant, in_order
from sweep.analyses.sizing.candidate_set import Field
from sweep.analyses.sizing.confirming import confirmation
from sweep.analyses.sizing.notes import basis_of, between_years, notes_on
from sweep.analyses.sizing.problem import Brief
from sweep.analyses.sizing.ranking import ranked
from sweep.analyses.sizing.search import search
from sweep.analyses.sizing.selection import contest
from sweep.analyses.sizing.wording import answer, security_of
from sweep.analyses.year.continuous import to_draw
from sweep.analyses.year.months import daily_charge
from sweep.engine.session import Options, open_session
from sweep.errors import InputError
from sweep.store.answers import write_answers, write_study
from sweep.store.exporting import flat_row, write_rows
from sweep.store.location import Folder, Home
from sweep.store.report_case import write_showcase
from sweep.study import keys
from sweep.study.document import Tree
from sweep.study.study import Study, StudySource, load_study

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
    brief = Brief(loaded)
    field = Field(brief)
    with open_session("size", brief.study, field.columns, out, how) as session:
        folder = session.store.folder
        field.run_listed(session)
        if brief.options.search:
            search(brief, brief.options.search, folder, partial(field.run, session))
        outcome = contest(brief, session, field.entrants)
        order, designs = in_order(outcome.entrants), ranked(brief, outcome.entrants)
        finalists = [one for one in order[:confirm] if not one.breaks]
        checked = confirmation(brief, session, finalists) if finalists else None
        write_showcase(folder, to_draw(brief.year, order[0].cases(), order[0].rows))
        sizing = Sizing(
            name=loaded.name,
            answer=answer(designs, loaded.settings.economics),
            designs=designs,
            security_level=brief.level.name if brief.level else None,
            year=brief.year,
            confirmation=checked,
            notes=[*notes_on(brief, designs, outcome), *brief.notes()],
            study=_write_best(loaded, brief, order[0], session.store.home),
            failed=session.table.failed,
            simulated=session.evaluator.simulated,
            out=str(out),
            basis=basis_of(brief, designs),
            sampled_weeks=list(outcome.weeks),
            settled=outcome.settled,
            between_years=between_years(designs, loaded.settings.economics.currency),
            security=security_of(designs[0]),
            charge=daily_charge(order[0].finest_rows) if brief.year.stretches and designs[0].rank else None,
        )
        write_answers(sizing, folder / "sizing.json")
        write_rows(list(map(_as_row, designs)), folder / "designs.csv")
    return sizing


def _as_row(design: Design) -> dict[str, Any]:
    parts = {f"present_{kind}": amount for kind, amount in design.breakdown.items()}
    years = {f"operating_cost_{one.year}": one.operating_cost for one in design.weather_years}
    left_out: dict[str, Any] = {name: {} for name in ("savings_by_year", "months", "cash_flow")}
    return flat_row(asdict(design) | left_out | {"breakdown": parts, "weather_years": years})


def _write_best(study: Study, brief: Brief, best: Entrant, home: Home) -> str | None:
    """With today's plant kept in `size.as_it_stands`, so that a sensitivity analysis of it can give the saving."""
    path = home.folder / "best.yaml"
    if best.breaks:
        if path.is_file() and path.read_bytes().startswith(_HEADER.encode()):
            path.unlink()
        return None
    standing = study.resolve(brief.options.as_it_stands).model_dump(mode="json")
    today = dict(keys.entry_at(standing, key) for key in best.point if not key.startswith("economics."))
    today |= brief.options.as_it_stands
    data: Tree = {"name": study.name} | study.written_out(best.point | best.tuned | {"size.as_it_stands": today}, home)
    data["size"] = {
        key: value for key, value in data["size"].items() if key not in ("grid", "points", "sample", "search")
    }
    data.pop("sweep", None)
    write_study(data, _HEADER, path)
    return home.place(path.name)
