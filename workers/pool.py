"""Jobs run side by side on Ray."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any, Protocol, Self

from workers.cluster import ray_session
from workers.job import Job, Outcome, run_job, warm_up

_RETRIES = 2
"""For a worker that dies. An exception in a case would only happen again, and is not retried."""


class Runner(Protocol):
    def run(self, jobs: Iterable[Job]) -> Iterator[list[tuple[Job, Outcome]]]:
        """Each job's outcome, in batches as they finish. Jobs are drawn only as there is room for them."""


class InProcess:
    def run(self, jobs: Iterable[Job]) -> Iterator[list[tuple[Job, Outcome]]]:
        for job in jobs:
            yield [(job, run_job(job))]


class RayPool:
    """Ray starts with the first job, and stops when the `with` block ends.

    Jobs still running then end with the connection. They are not cancelled first: cancelling one just as it
    finishes can abort the driver.
    """

    def __init__(self, workers: int | None = None, address: str | None = None) -> None:
        if workers is not None and workers < 1:
            raise ValueError(f"workers is {workers}, but must be at least 1")
        self._workers, self._address = workers, address
        self._exit = ExitStack()
        self._task: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._task = None
        self._exit.close()

    def _start(self) -> None:
        if self._address is None:
            warm_up()  # Compiles once here, where each worker would otherwise do it.
        self._exit.enter_context(ray_session(self._workers, self._address))
        import ray

        self._task = ray.remote(num_cpus=1, max_retries=_RETRIES)(run_job)

    def _room(self) -> int:
        """Jobs to keep submitted. A spare for each core hides the hand-over and lets a cluster scale up."""
        if self._task is None:
            return 1
        import ray

        return self._workers or 2 * max(int(ray.cluster_resources().get("CPU", 0)), 1)

    def run(self, jobs: Iterable[Job]) -> Iterator[list[tuple[Job, Outcome]]]:
        waiting = iter(jobs)
        pending: dict[Any, Job] = {}
        while True:
            while len(pending) < self._room() and (job := next(waiting, None)):
                if self._task is None:
                    self._start()
                pending[self._task.remote(job)] = job
            if not pending:
                return
            yield [(pending.pop(reference), _outcome(reference)) for reference in _finished(list(pending))]


def _finished(references: list[Any]) -> list[Any]:
    import ray

    ray.wait(references, num_returns=1)
    return list(ray.wait(references, num_returns=len(references), timeout=0)[0])


def _outcome(reference: Any) -> Outcome:
    import ray

    try:
        outcome: Outcome = ray.get(reference)
    except ray.exceptions.RayError as error:
        return Outcome(error=f"{type(error).__name__}: {str(error).strip().splitlines()[0]}")
    return outcome
