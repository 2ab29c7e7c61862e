"""Running a study: one case in this process, or the whole sweep on Ray."""

import os
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sweep.errors import InputError
from sweep.evaluator import Evaluator
from sweep.results import Results
from sweep.store.columns import CaseColumns, Row, result_row
from sweep.store.record import RunRecord
from sweep.store.writer import Store
from sweep.study.study import PlannedCase, Study, StudySource, load_study
from workers.job import run_job
from workers.pool import InProcess, RayPool, Runner

Folder = str | os.PathLike[str]


@dataclass(frozen=True)
class Progress:
    """How many of a run's cases are finished, the failed ones included."""

    done: int
    total: int
    failed: int


def run(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
) -> Results:
    """Run a study's sweep into the folder `out`, computing only the cases that are not there yet.

    A private Ray starts with `workers` processes (by default one a core), unless `address` names a cluster.
    A case that fails is a row with its reason, and is run again only with `retry_failed`.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}, but must be at least 1.")
    loaded = load_study(study, overrides)
    with RayPool(workers, address) as pool:
        return _run_cases(loaded, list(loaded.cases()), "run", out, pool, retry_failed, on_progress)


def simulate(study: StudySource, out: Folder | None = None, *, overrides: Mapping[str, Any] | None = None) -> Row:
    """Run a study's base point on its first day and seed, in this process, and return its row.

    With `out`, that folder gets the row, the trace and `dispatch.png`.
    """
    loaded = load_study(study, overrides)
    base = next(loaded.cases_at({}))
    if out is None:
        rows = [result_row(base.job, run_job(base.job)) | base.point]
        row: Row = CaseColumns.for_points(loaded.swept_keys, [base.point]).table(rows).to_pylist()[0]
        return row
    traced = replace(base, job=replace(base.job, traced=True))
    results = _run_cases(loaded, [traced], "simulate", out, InProcess(), retry_failed=True, on_progress=None)
    row = results.table().to_pylist()[0]
    if row["status"] == "ok":
        from sweep.report.dispatch import save_dispatch_plot

        title = f"{loaded.name}, {row['day']}"
        save_dispatch_plot(results.trace(row["case_id"]), title, results.folder / "dispatch.png")
    return row


def _run_cases(
    study: Study,
    plan: list[PlannedCase],
    command: str,
    out: Folder,
    runner: Runner,
    retry_failed: bool,
    on_progress: Callable[[Progress], None] | None,
) -> Results:
    columns = CaseColumns.for_points(study.swept_keys, (planned.point for planned in plan))
    record = RunRecord(
        command=command, name=study.name, cases=len(plan), swept_keys=study.swept_keys, study=study.record()
    )
    with Store(out, record) as store:
        evaluator = Evaluator(store, runner, retry_failed=retry_failed)

        def known_rows() -> list[Row]:
            return [row | planned.point for planned in plan if (row := evaluator.known(planned.job))]

        def report(rows: list[Row], before: Progress) -> Progress:
            failed = sum(row["status"] == "failed" for row in rows)
            progress = Progress(before.done + len(rows), before.total, before.failed + failed)
            if on_progress:
                on_progress(progress)
            return progress

        # Rows of an earlier version of the study leave `cases/` here. They stay in the cache.
        rows = known_rows()
        store.cases.replace(columns.table(rows), never_doubled=True)
        progress = report(rows, Progress(0, len(plan), 0))
        waiting = defaultdict(list)
        for planned in plan:
            if evaluator.known(planned.job) is None:
                waiting[planned.job.case_id].append(planned)
        for batch in evaluator.compute([max(same, key=lambda p: p.job.traced).job for same in waiting.values()]):
            rows = [row | planned.point for row in batch for planned in waiting[row["case_id"]]]
            store.cases.append(columns.table(rows))
            progress = report(rows, progress)
        if waiting:
            store.cases.replace(columns.table(known_rows()), never_doubled=True)
    return Results(out, simulated=evaluator.simulated)
