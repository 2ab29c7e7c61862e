"""Filling `cases/`: the rows that the current command stands for, each with its design."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sweep.engine.evaluator import Evaluator
from sweep.store.columns import CaseColumns
from sweep.store.parts import ROWS_A_PART
from sweep.store.temporary_rows import TemporaryRows
from sweep.store.writer import Store
from sweep.study.cases import PlannedCase
from sweep.study.rows import Row
from sweep.study.space import Point


@dataclass(frozen=True)
class Progress:
    """How many of a run's cases are finished, the failed ones included. In tuning and searches, the total grows.

    `under_way` counts the running cases of more than one day, those of tuning trials included, which `total` leaves
    out. Together they have `days_total` days, of which `days_done` are done. A case leaves all three when it ends.
    """

    done: int
    total: int
    failed: int
    trials: int = 0
    under_way: int = 0
    days_done: int = 0
    days_total: int = 0


OnProgress = Callable[[Progress], None] | None


class CaseTable:
    """The table `cases/` of the current command, which gets a row for each case as its result becomes known."""

    def __init__(self, store: Store, evaluator: Evaluator, columns: CaseColumns, on_progress: OnProgress) -> None:
        self._store, self._evaluator, self._columns, self._on_progress = store, evaluator, columns, on_progress
        self._done, self._total, self.failed, self.trials = 0, 0, 0, 0
        self._rows = TemporaryRows()
        evaluator.on_under_way = self._report

    def reserve(self, count: int) -> range:
        """Set aside so many more rows, and return their numbers."""
        self._total += count
        self._store.amend(cases=self._total)
        self._report()
        return range(self._total - count, self._total)

    def fill(self, cases: Iterable[tuple[int, PlannedCase]]) -> None:
        """Add the rows of these numbers as they become known."""
        self._evaluator.evaluate((((number, one.point), one.job) for number, one in cases), self._add)

    def rows(self, numbers: range) -> list[Row]:
        return list(self._rows.between(numbers.start, numbers.stop - 1))

    def count_trials(self, more: int) -> None:
        self.trials += more
        self._store.amend(trials=self.trials)
        self._report()

    def finish(self) -> None:
        """Merge the parts into one, in the order of the rows' numbers whatever the order in which their cases ended."""
        chunks = (self.rows(range(first, first + ROWS_A_PART)) for first in range(0, self._total, ROWS_A_PART))
        self._store.cases.replace(self._columns.schema, map(self._columns.table, chunks))

    def close(self) -> None:
        self._rows.close()

    def _add(self, results: list[tuple[tuple[int, Point], Row]]) -> None:
        rows = {number: row | point for (number, point), row in results}
        self._rows.put(rows.items())
        self._store.cases.append(self._columns.table(rows.values()))
        self._store.location.publish()
        self._done += len(rows)
        self.failed += sum(row["status"] == "failed" for row in rows.values())
        self._report()

    def _report(self) -> None:
        if self._on_progress:
            days = self._evaluator.under_way.values()
            days_done, days_total = sum(done for done, _ in days), sum(total for _, total in days)
            self._on_progress(
                Progress(self._done, self._total, self.failed, self.trials, len(days), days_done, days_total)
            )
