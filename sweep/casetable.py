"""Filling `cases/`: the rows that the current command stands for, each with its design."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from sweep.evaluator import Evaluator
from sweep.store.columns import CaseColumns, Row
from sweep.store.writer import Store
from sweep.study.study import PlannedCase


@dataclass(frozen=True)
class Progress:
    """How many of a run's cases are finished, the failed ones included. In tuning, the total grows."""

    done: int
    total: int
    failed: int
    trials: int = 0


OnProgress = Callable[[Progress], None] | None


class CaseTable:
    """Making one takes an earlier command's rows out of `cases/`. They stay in the cache."""

    def __init__(self, store: Store, evaluator: Evaluator, columns: CaseColumns, total: int, on_progress: OnProgress):
        self._store, self._evaluator, self._columns, self._on_progress = store, evaluator, columns, on_progress
        self._done, self._total, self.failed, self._trials = 0, total, 0, 0
        store.cases.replace(columns.table([]), never_doubled=True)

    def fill(self, plan: list[PlannedCase]) -> list[Row]:
        """Add these cases' rows as they become known, and return them in order."""
        self._total = max(self._total, self._done + len(plan))
        self._store.amend(cases=self._total)
        known, waiting = [], defaultdict(list)
        for planned in plan:
            if row := self._evaluator.known(planned.job):
                known.append(row | planned.point)
            else:
                waiting[planned.job.case_id].append(planned)
        self._add(known)
        # Of cases that are the same but for their trace, the traced one serves both.
        jobs = [max(same, key=lambda planned: planned.job.traced).job for same in waiting.values()]
        for batch in self._evaluator.compute(jobs):
            self._add([row | planned.point for row in batch for planned in waiting[row["case_id"]]])
        return self._rows(plan)

    def count_trials(self, trials: int) -> None:
        self._trials = trials
        self._store.amend(trials=trials)
        self._add([])

    def finish(self, plan: list[PlannedCase]) -> None:
        """Merge the parts into one, in the plan's order whatever the order in which its cases ended."""
        self._store.cases.replace(self._columns.table(self._rows(plan)), never_doubled=True)

    def _rows(self, plan: list[PlannedCase]) -> list[Row]:
        rows = self._evaluator.rows([planned.job for planned in plan])
        return [row | planned.point for row, planned in zip(rows, plan, strict=True)]

    def _add(self, rows: list[Row]) -> None:
        if rows:
            self._store.cases.append(self._columns.table(rows))
        self._done += len(rows)
        self.failed += sum(row["status"] == "failed" for row in rows)
        if self._on_progress:
            self._on_progress(Progress(self._done, self._total, self.failed, self._trials))
