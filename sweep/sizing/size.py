"""`sweep size`: run the designs, rank them, and write the answer down."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any, Unpack

from sweep.errors import InputError
from sweep.exporting import flat_row, write_rows
from sweep.labels import noun, percent
from sweep.session import Options, open_session
from sweep.sizing.answers import Design, Sizing
from sweep.sizing.brief import Brief, is_a_size
from sweep.sizing.field import Entrant, Field
from sweep.sizing.ranking import answer, confirmation, in_order, ranked
from sweep.sizing.search import search
from sweep.store.answers import write_answers, write_study
from sweep.store.homes import Folder, Home
from sweep.store.showcase import write_showcase
from sweep.study import keys
from sweep.study.document import Tree
from sweep.study.study import Study, StudySource, load_study

_WORTH_A_WORD = 0.1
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

    The best `confirm` designs are run again with the exact solver. The other arguments are those of `run`.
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
        order, designs = in_order(field.entrants), ranked(brief, field.entrants)
        finalists = [one for one in order[:confirm] if not one.breaks]
        checked = confirmation(field.rerun_exactly(session, finalists)) if finalists else None
        write_showcase(folder, list(brief.study.cases_at(order[0].point | order[0].tuned)))
        sizing = Sizing(
            name=loaded.name,
            answer=answer(designs, loaded.settings.economics),
            designs=designs,
            security_level=brief.level.name if brief.level else None,
            year=brief.year,
            confirmation=checked,
            notes=_notes(brief, designs) + brief.notes(),
            study=_write_best(loaded, brief, order[0], session.store.home),
            failed=session.table.failed,
            simulated=session.evaluator.simulated,
            out=str(out),
        )
        write_answers(sizing, folder / "sizing.json")
        write_rows(list(map(_as_row, designs)), folder / "designs.csv")
    return sizing


def _as_row(design: Design) -> dict[str, Any]:
    parts = {f"present_{kind}": amount for kind, amount in design.breakdown.items()}
    return flat_row(asdict(design) | {"breakdown": parts, "savings_by_year": {}})


def _notes(brief: Brief, designs: list[Design]) -> list[str]:
    best, notes = designs[0], []
    if failed := sum("failed" in design.breaks for design in designs):
        notes.append(f"Designs left out because a case failed: {failed}. One of them may be better than the best.")
    if best.rank and best.net_present_cost_interval is None:
        notes.append("These days are too few for an interval, so the order may be luck. Raise size.days.")
    today = next(design for design in designs if design.as_it_stands)
    if "security" in today.breaks:
        notes.append("The plant as it stands cannot reach the level. Savings are against its nearest setting.")
    if best.rank and best.saving and best.saving > 0:
        share = (today.breakdown["penalties"] - best.breakdown["penalties"]) / best.saving
        if share > _WORTH_A_WORD:
            notes.append(
                f"{percent(round(min(share, 1), 2))} of the saving is not cash, but the price put on unserved load and "
                "curtailment. economics.count_penalties: false leaves that out."
            )
    for key in filter(is_a_size, brief.keys if best.rank and not best.as_it_stands else []):
        sizes = [design.parameters[key] for design in designs]
        numbers = [one for one in sizes if isinstance(one, int | float)]
        homes = key == "site.ets.count" and brief.standing.heating and brief.standing.heating.homes
        if numbers and min(numbers) < best.parameters[key] == max(numbers) != homes:
            notes.append(
                f"The best design has the largest {noun(key)} that was tried. A larger one may be better still."
            )
    return notes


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
