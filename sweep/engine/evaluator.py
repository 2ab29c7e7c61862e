"""The one way to a case's result: from the store if it is there, and otherwise from a worker."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sweep.store.writer import Store
from sweep.study.rows import Row
from workers.job import Job
from workers.pool import Runner

_Tag = TypeVar("_Tag")
_KNOWN_AT_ONCE = 2000


class Evaluator:
    """The source of every case's result: the store's cache, or else a worker, whose result is then stored."""

    def __init__(self, store: Store, runner: Runner, *, retry_failed: bool = False) -> None:
        self._store, self._runner, self._retry_failed = store, runner, retry_failed
        self._failed_now: set[str] = set()
        self.simulated = 0
        self.under_way: dict[tuple[str, bool], tuple[int, int]] = {}
        """Days done and days in all, of each case of several days that has begun and is not yet stored."""
        self.on_under_way: Callable[[], None] = lambda: None
        """The function to call when `under_way` has changed."""

    def count_days(self, counts: list[tuple[Job, int]]) -> None:
        """Record how many days each of these running jobs has done."""
        now = {(job.case_id, job.traced): (days_done, job.case.duration_days) for job, days_done in counts}
        if not now.items() <= self.under_way.items():
            self.under_way |= now
            self.on_under_way()

    def known(self, job: Job) -> Row | None:
        row = self._store.lookup(job)
        retry = self._retry_failed and job.case_id not in self._failed_now
        return None if row and row["status"] == "failed" and retry else row

    def rows(self, jobs: list[Job]) -> list[Row]:
        """Each job's result, in order."""
        found: dict[int, Row] = {}
        self.evaluate(enumerate(jobs), found.update)
        return [found[k] for k in range(len(jobs))]

    def evaluate(self, jobs: Iterable[tuple[_Tag, Job]], deliver: Callable[[list[tuple[_Tag, Row]]], None]) -> None:
        """Hand each job's result to `deliver` with its tag, in batches that are already stored.

        Jobs are drawn only as there is room for them, and equal ones are simulated once.
        """
        ready: list[tuple[_Tag, Row]] = []
        waiting: dict[tuple[str, bool], list[_Tag]] = {}

        def hand_over() -> None:
            if batch := ready.copy():
                ready.clear()
                deliver(batch)

        def missing() -> Iterator[Job]:
            for tag, job in jobs:
                if row := self.known(job):
                    ready.append((tag, row))
                    if len(ready) >= _KNOWN_AT_ONCE:
                        hand_over()
                elif (job.case_id, job.traced) in waiting:
                    waiting[job.case_id, job.traced].append(tag)
                else:
                    waiting[job.case_id, job.traced] = [tag]
                    yield job

        for finished in self._runner.run(missing()):
            were_under_way = len(self.under_way)
            for (job, _), row in zip(finished, self._store.add(finished), strict=True):
                ready.extend((tag, row) for tag in waiting.pop((job.case_id, job.traced)))
                self.under_way.pop((job.case_id, job.traced), None)
                if row["status"] == "failed":
                    self._failed_now.add(job.case_id)
            self.simulated += len(finished)
            hand_over()
            if len(self.under_way) < were_under_way:
                self.on_under_way()
        hand_over()
