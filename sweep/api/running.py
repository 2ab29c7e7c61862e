"""Running a study: one case in this process, or the whole sweep on Ray."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any, Unpack

from sweep.analyses.intervals import mean
from sweep.analyses.plan import Plan
from sweep.engine.case_table import OnProgress
from sweep.engine.session import Options, open_session
from sweep.store.location import Folder
from sweep.store.ranking import Summary, rank_key, sheds_too_much
from sweep.store.report_case import write_report_case
from sweep.store.results import Results
from sweep.study.cases import PlannedCase
from sweep.study.rows import Row
from sweep.study.study import StudySource, load_study
from sweep.study.unserved import DEMAND_COLUMNS, SHED_FRACTION, shed_fraction


def run(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Results:
    """Run a study's sweep into the folder `out`, computing only the cases that are not there yet.

    A private Ray starts with `workers` processes (by default one a core), unless `address` names a cluster.
    A case that fails, or is still running after `deadline_s`, is a row with its reason, and is run again only with
    `retry_failed`. `on_progress` is called with a `Progress`. `out` may be `s3://bucket/prefix`.
    """
    loaded = load_study(study, overrides)
    plan = Plan(loaded, loaded.points)
    with open_session("run", loaded, plan.columns, out, how) as session:
        plan.run(session)
        most_shed = loaded.analyses.tune.max_shed_fraction
        best = min(range(plan.designs), key=lambda design: rank_key(_summary(plan.rows(session, design), most_shed)))
        write_report_case(session.store.folder, plan.cases_of(best))
    return Results(out, simulated=session.evaluator.simulated)


def simulate(
    study: StudySource,
    out: Folder | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    on_progress: OnProgress = None,
) -> Row:
    """Run a study's base point on its first day and seed, in this process, and return its row.

    With `out`, that folder gets the row, the trace and `dispatch.png`. A base point with a security level
    is first tuned on all of the study's days. `on_progress` is called with a `Progress`, also after each day of a case
    of several.
    """
    loaded = load_study(study, overrides)

    def first_case(cases: list[PlannedCase]) -> list[PlannedCase]:
        return [replace(cases[0], job=replace(cases[0].job, traced=out is not None))]

    plan = Plan(loaded, lambda: [{}], select=first_case)
    how = Options(retry_failed=True, on_progress=on_progress)
    with (
        TemporaryDirectory() if out is None else nullcontext(out) as folder,
        open_session("simulate", loaded, plan.columns, folder, how) as session,
    ):
        plan.run(session)
        row: Row = plan.columns.table(plan.rows(session, 0)).to_pylist()[0]
        write_report_case(session.store.folder, plan.cases_of(0))
        if out is not None and row["status"] == "ok":
            from sweep.reporting.dispatch import save_dispatch_plot

            trace = Results(out).trace(row["case_id"])
            path, currency = session.store.folder / "dispatch.png", loaded.settings.economics.currency
            save_dispatch_plot(trace, f"{loaded.name}, {row['day']}", path, currency)
    return row


def _summary(rows: list[Row], most_shed: float | None) -> Summary:
    """As much of one design's row of `Results.summary` as ranking reads."""
    ok = [row for row in rows if row["status"] == "ok"]
    columns = ("cost_total", "shed_kwh", *DEMAND_COLUMNS)
    design: Summary = {column: mean(ok, column) if ok else 0 for column in columns}
    design |= {"ok": len(ok), "security_met": rows[0].get("security_met"), SHED_FRACTION: shed_fraction(design)}
    design["unstable_s"] = max(row["unstable_s"] or 0 for row in rows)
    return design | {"sheds_too_much": sheds_too_much(design, most_shed)}
