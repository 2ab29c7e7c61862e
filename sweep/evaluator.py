"""The one way to a case's result: from the store if it is there, and otherwise from a worker."""

from collections.abc import Iterable, Iterator

from sweep.store.columns import Row
from sweep.store.writer import Store
from workers.job import Job
from workers.pool import Runner


class Evaluator:
    def __init__(self, store: Store, runner: Runner, *, retry_failed: bool = False) -> None:
        self._store, self._runner, self._retry_failed = store, runner, retry_failed
        self._simulated: set[str] = set()

    @property
    def simulated(self) -> int:
        return len(self._simulated)

    def known(self, job: Job) -> Row | None:
        row = self._store.lookup(job)
        retry = self._retry_failed and job.case_id not in self._simulated
        return None if row and row["status"] == "failed" and retry else row

    def rows(self, jobs: list[Job]) -> list[Row]:
        """Each job's result, in order."""
        for _ in self.compute(jobs):
            pass
        return [row for job in jobs if (row := self.known(job))]

    def compute(self, jobs: Iterable[Job]) -> Iterator[list[Row]]:
        """Simulate the jobs that are not known, equal ones once. Each batch is on disk before it is yielded."""
        asked: set[str] = set()

        def missing() -> Iterator[Job]:
            for job in jobs:
                if job.case_id not in asked and self.known(job) is None:
                    asked.add(job.case_id)
                    yield job

        for finished in self._runner.run(missing()):
            self._simulated.update(job.case_id for job, _ in finished)
            yield self._store.add(finished)
