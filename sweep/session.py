"""What every command that simulates has open: the workers, the output folder and its table of cases."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass

from sweep.casetable import CaseTable, OnProgress
from sweep.evaluator import Evaluator
from sweep.store.columns import CaseColumns
from sweep.store.record import RunRecord
from sweep.store.writer import Store
from sweep.study.plausibility import announce
from sweep.study.study import Study
from workers.pool import InProcess, RayPool

Folder = str | os.PathLike[str]


@dataclass(frozen=True)
class Execution:
    """How cases are run. None of it has a bearing on a result."""

    workers: int | None = None
    address: str | None = None
    retry_failed: bool = False
    on_progress: OnProgress = None
    in_process: bool = False


@dataclass(frozen=True)
class Session:
    store: Store
    evaluator: Evaluator
    table: CaseTable


@contextmanager
def open_session(command: str, study: Study, columns: CaseColumns, out: Folder, how: Execution) -> Iterator[Session]:
    """If the block ends without an error, the table is put in order and the run is recorded as finished."""
    record = RunRecord(
        command=command,
        name=study.name,
        swept_keys=list(columns.swept),
        tuned_keys=list(columns.tuned),
        notes=announce(study),
        study=study.record(),
    )
    pool = nullcontext(InProcess()) if how.in_process else RayPool(how.workers, how.address)
    with pool as runner, Store(out, record) as store:
        evaluator = Evaluator(store, runner, retry_failed=how.retry_failed)
        with closing(CaseTable(store, evaluator, columns, how.on_progress)) as table:
            yield Session(store, evaluator, table)
            table.finish()
        store.amend(finished=True)
