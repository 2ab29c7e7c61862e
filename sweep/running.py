"""Running a study: one case in this process, or the whole sweep on Ray."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any

from sweep.casetable import CaseTable, OnProgress
from sweep.evaluator import Evaluator
from sweep.results import Results
from sweep.store.columns import Row
from sweep.store.record import RunRecord
from sweep.store.writer import Store
from sweep.study.plausibility import announce
from sweep.study.study import PlannedCase, Study, StudySource, load_study
from sweep.tuning.levels import Designs
from workers.pool import InProcess, RayPool, Runner

Folder = str | os.PathLike[str]


def run(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    on_progress: OnProgress = None,
) -> Results:
    """Run a study's sweep into the folder `out`, computing only the cases that are not there yet.

    A private Ray starts with `workers` processes (by default one a core), unless `address` names a cluster.
    A case that fails is a row with its reason, and is run again only with `retry_failed`.
    """
    loaded = load_study(study, overrides)
    designs = Designs(loaded, list(loaded.points()))
    with RayPool(workers, address) as pool:
        return _run(loaded, designs, "run", out, pool, retry_failed, on_progress)


def simulate(study: StudySource, out: Folder | None = None, *, overrides: Mapping[str, Any] | None = None) -> Row:
    """Run a study's base point on its first day and seed, in this process, and return its row.

    With `out`, that folder gets the row, the trace and `dispatch.png`. A base point with a security level
    is first tuned on all of the study's days.
    """
    loaded = load_study(study, overrides)

    def first_case(cases: list[PlannedCase]) -> list[PlannedCase]:
        return [replace(cases[0], job=replace(cases[0].job, traced=out is not None))]

    designs = Designs(loaded, [{}], select=first_case)
    with TemporaryDirectory() if out is None else nullcontext(out) as folder:
        results = _run(loaded, designs, "simulate", folder, InProcess(), retry_failed=True, on_progress=None)
        row: Row = results.table().to_pylist()[0]
    if out is not None and row["status"] == "ok":
        from sweep.report.dispatch import save_dispatch_plot

        title = f"{loaded.name}, {row['day']}"
        save_dispatch_plot(results.trace(row["case_id"]), title, results.folder / "dispatch.png")
    return row


def _run(
    study: Study,
    designs: Designs,
    command: str,
    out: Folder,
    runner: Runner,
    retry_failed: bool,
    on_progress: OnProgress,
) -> Results:
    record = RunRecord(
        command=command,
        name=study.name,
        cases=len(designs.plan),
        swept_keys=study.swept_keys,
        tuned_keys=designs.tuned_keys,
        notes=announce(study),
        study=study.record(),
    )
    with Store(out, record) as store:
        evaluator = Evaluator(store, runner, retry_failed=retry_failed)
        table = CaseTable(store, evaluator, designs.columns, record.cases, on_progress)
        for ready in designs.settle(evaluator, store.folder):
            table.fill(ready)
            if designs.trials:
                table.count_trials(designs.trials)
        table.finish(designs.plan)
    return Results(out, simulated=evaluator.simulated)
