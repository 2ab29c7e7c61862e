"""The one process that writes to an output folder."""

import os
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa
from filelock import FileLock, Timeout

from sweep.errors import InputError
from sweep.store.columns import RESULT_SCHEMA, TRACE_SCHEMA, Row, result_row
from sweep.store.parts import Parts, write_parquet
from sweep.store.record import RECORD_NAME, RunRecord
from sweep.store.shelf import Shelf
from workers.job import Job, Outcome


class Store:
    """Use it in a `with` block, which holds the folder's lock. The system frees a dead process's lock."""

    def __init__(self, folder: str | os.PathLike[str], record: RunRecord) -> None:
        if "://" in str(folder):
            raise InputError(f"{folder}: is not a local path. Give a folder on this machine or a mounted one.")
        self.folder, self._record = Path(folder), record
        self._lock = FileLock(self.folder / ".lock", timeout=0)

    def __enter__(self) -> Self:
        self._check_folder()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise InputError(
                f"{self.folder}: another run is writing here. Wait for it, or use another --out."
            ) from None
        except OSError as error:
            raise InputError(
                f"{self.folder}: cannot be an output folder ({error.strerror}). Use another --out."
            ) from None
        try:
            self._cache, self.cases = Parts(self.folder / "cache"), Parts(self.folder / "cases")
            self._rows = Shelf()
            self._rows.put((row["case_id"], row) for part in self._cache.salvage() for row in part.to_pylist())
            self._record.write(self.folder)
        except BaseException:
            self._lock.release()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._rows.close()
        self._lock.release()

    def _check_folder(self) -> None:
        if (self.folder / RECORD_NAME).exists():
            earlier = RunRecord.read(self.folder).command
            if self._record.command == "simulate" != earlier:
                raise InputError(f"{self.folder}: holds the results of `sweep {earlier}`. Use another --out.")
        elif taken := [name for name in ("cases", "cache", "traces") if (self.folder / name).exists()]:
            raise InputError(
                f"{self.folder}: has a '{taken[0]}' but no {RECORD_NAME}, so it is not ours. Use another --out."
            )

    def amend(self, **changes: int) -> None:
        """Change counts in the record that are known only as a run goes on."""
        if any(getattr(self._record, name) != value for name, value in changes.items()):
            self._record = self._record.model_copy(update=changes)
            self._record.write(self.folder)

    def lookup(self, job: Job) -> Row | None:
        """The stored result, unless the job wants a trace that was not kept."""
        row = self._rows.get(job.case_id)
        if row and row["status"] == "ok" and job.traced and not trace_path(self.folder, job.case_id).exists():
            return None
        return row

    def add(self, finished: list[tuple[Job, Outcome]]) -> list[Row]:
        for job, outcome in finished:
            if outcome.trace:
                write_parquet(_trace_table(job, outcome), trace_path(self.folder, job.case_id))
        rows = [result_row(job, outcome) for job, outcome in finished]
        self._cache.append(pa.Table.from_pylist(rows, RESULT_SCHEMA))
        self._rows.put((row["case_id"], row) for row in rows)
        return rows


def trace_path(folder: Path, case_id: str) -> Path:
    return folder / "traces" / f"{case_id}.parquet"


def _trace_table(job: Job, outcome: Outcome) -> pa.Table:
    """Long form, so that designs with different units share one schema."""
    series, steps = outcome.trace or {}, job.case.steps
    return pa.table(
        [
            [job.case_id] * (steps * len(series)),
            np.tile(job.case.ems.step_min * np.arange(steps), len(series)),
            np.repeat(list(series), steps),
            np.concatenate(list(series.values())),
        ],
        schema=TRACE_SCHEMA,
    )
