"""The worker processes of one run, as Ray actors of one core each.

Actors, and not tasks, because the driver then knows when each case began and can kill it safely. Cancelling a task just
as it finishes can abort the driver.
"""

import logging
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from typing import Any

import ray

from workers.cluster import ClusterError
from workers.job import Job, Outcome
from workers.progress import DayCounter
from workers.remote import Work, pack, this_build, worker_class

log = logging.getLogger(__name__)

_MOST_SERIES = 8192
"""The object store and each worker cache this many time series. Beyond that, a series may be sent again."""
_MOST_FAILED_STARTS = 5
"""The run is given up after this many attempts in a row to start workers have given none."""
_IDLE_S = 60
"""A worker that is not needed is stopped after this long."""
_PATIENCE_S = 90
"""The user is warned when no worker has started in this long."""


@dataclass
class _Worker:
    """One actor, with the time at which its present state began and the names of the series that it has cached."""

    actor: Any
    since_s: float = field(default_factory=time.monotonic)
    series: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class _Task:
    """A job that a worker is running."""

    worker: _Worker
    job: Job
    deadline_s: float
    counter: DayCounter | None


@dataclass(frozen=True)
class Ended:
    """A job that is no longer running, with its outcome and whether its worker crashed."""

    job: Job
    outcome: Outcome
    crashed: bool = False


class ActorPool:
    """A pool of Ray actors that grows and shrinks with demand, and runs one job at a time on each.

    Actors that are asked for and not yet placed make a cluster scale up, and take any node that joins.
    """

    def __init__(self, work: Work) -> None:
        self._actor_class: Any = ray.remote(num_cpus=1)(worker_class())
        self._work = ray.cloudpickle.dumps(work)  # type: ignore[no-untyped-call]
        self._starting: dict[Any, _Worker] = {}
        self._idle: list[_Worker] = []
        self._tasks: dict[Any, _Task] = {}
        self._series: OrderedDict[str, Any] = OrderedDict()
        self._failed_starts, self._told = 0, False

    @property
    def busy(self) -> int:
        return len(self._tasks)

    @property
    def has_idle(self) -> bool:
        return bool(self._idle)

    def scale_to(self, wanted: int) -> None:
        """Start workers until there are `wanted`, and stop any beyond that number that have long been idle."""
        while self.busy + len(self._idle) + len(self._starting) < wanted:
            actor = self._actor_class.remote()
            self._starting[actor.start.remote(str(this_build()))] = _Worker(actor)
        long_ago_s = time.monotonic() - _IDLE_S
        while self._idle and self.busy + len(self._idle) > wanted and self._idle[0].since_s < long_ago_s:
            ray.kill(self._idle.pop(0).actor)
        for reference in list(self._starting)[max(wanted - self.busy - len(self._idle), 0) :]:
            if self._starting[reference].since_s < long_ago_s:
                ray.kill(self._starting.pop(reference).actor)

    def submit(self, job: Job, deadline_s: float, *, count_days: bool = False) -> None:
        """Start a job on an idle worker, and send it only the series that it has not cached."""
        worker, (packed, series) = self._idle.pop(), pack(job)
        if forget := len(worker.series) > _MOST_SERIES:
            worker.series.clear()
        names = [name for name in series if name not in worker.series]
        stored = [self._stored(name, series[name]) for name in names]
        worker.series.update(names)
        worker.since_s = time.monotonic()
        counter = DayCounter() if count_days else None
        reference = worker.actor.run.remote(self._work, packed, forget, counter, names, *stored)
        self._tasks[reference] = _Task(worker, job, deadline_s, counter)

    def days_done(self) -> list[tuple[Job, int]]:
        """The number of days simulated so far by each running job that was submitted with `count_days`."""
        return [(task.job, task.counter.read()) for task in self._tasks.values() if task.counter]

    def _take(self, reference: Any) -> _Task:
        """Remove a task that has ended, and its count of days, which a cluster would otherwise keep."""
        task = self._tasks.pop(reference)
        if task.counter:
            task.counter.discard()
        return task

    def _stored(self, name: str, values: Any) -> Any:
        """The reference to a series in Ray's object store, where it is put on first use."""
        if name not in self._series:
            self._series[name] = ray.put(values)
            if len(self._series) > _MOST_SERIES:
                self._series.popitem(last=False)
        self._series.move_to_end(name)
        return self._series[name]

    def wait(self, most_s: float) -> list[Ended]:
        """Wait up to `most_s` for a worker to start or a job to end, and return the jobs that ended, for any reason."""
        references = [*self._tasks, *self._starting]
        ready = ray.wait(references, num_returns=1, timeout=most_s)[0]
        if ready and len(references) > 1:
            ready = ray.wait(references, num_returns=len(references), timeout=0)[0]
        ended = [self._collect(reference) for reference in ready if reference in self._tasks]
        self._register_started([reference for reference in ready if reference in self._starting])
        now_s = time.monotonic()
        for reference, task in list(self._tasks.items()):
            if now_s - task.worker.since_s > task.deadline_s:
                ray.kill(task.worker.actor)
                self._take(reference)
                error = f"Killed at its deadline of {task.deadline_s:,g} s. --deadline allows more."
                ended.append(Ended(task.job, Outcome(error=error)))
        alone = not (self._tasks or self._idle or ended or self._told)
        if alone and any(now_s - worker.since_s > _PATIENCE_S for worker in self._starting.values()):
            log.warning("Still waiting for a free core in the cluster. `ray status` shows what it has.")
            self._told = True
        return ended

    def _collect(self, reference: Any) -> Ended:
        task = self._take(reference)
        try:
            outcome = ray.get(reference)
        except ray.exceptions.RayError as error:
            ray.kill(task.worker.actor)
            return Ended(task.job, Outcome(error=_reason(error)), crashed=True)
        self._mark_idle(task.worker)
        return Ended(task.job, outcome)

    def _mark_idle(self, worker: _Worker) -> None:
        worker.since_s = time.monotonic()
        self._idle.append(worker)

    def _register_started(self, references: list[Any]) -> None:
        """Make the workers that have started available, and raise if one has another build or none can start."""
        reason = None
        for reference in references:
            worker = self._starting[reference]
            try:
                refusal = ray.get(reference)
            except ray.exceptions.RayError as error:
                reason = _reason(error)
                ray.kill(worker.actor)
            else:
                if refusal:
                    raise ClusterError(f"A worker was refused: {refusal}. Install the same release on every node.")
                self._mark_idle(worker)
            del self._starting[reference]
        if self._tasks or self._idle:
            self._failed_starts = 0
        elif reason:
            self._failed_starts += 1
            if self._failed_starts >= _MOST_FAILED_STARTS + len(self._starting):
                raise ClusterError(f"No worker can be started. {reason}. Each needs about 400 MB of memory.")

    def shut_down(self) -> None:
        for worker in (*self._starting.values(), *self._idle, *(task.worker for task in self._tasks.values())):
            ray.kill(worker.actor)
        for reference in list(self._tasks):
            self._take(reference)


def _reason(error: Exception) -> str:
    """The cause of a worker's failure, in words for the user."""
    if isinstance(error, ray.exceptions.OutOfMemoryError) or "low on memory" in str(error):
        return "The worker was killed because its node ran out of memory"
    if isinstance(error, ray.exceptions.RayActorError):
        return "The worker died: it crashed, was killed (often for lack of memory) or lost its node"
    return f"{type(error).__name__}: {str(error).strip().splitlines()[-1]}"
