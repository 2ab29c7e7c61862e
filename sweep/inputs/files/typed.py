"""A table from a format that stores numbers as numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sweep.inputs.files.table import SAMPLE_ROWS, Batch, Table

BATCH_ROWS = 200_000


def typed_table(path: Path, form: str, data: pa.Table, units: Mapping[str, str], first_line: int = 1) -> Table:
    return batched_table(path, form, data.schema, lambda: data.to_batches(BATCH_ROWS), units, first_line)


def batched_table(
    path: Path,
    form: str,
    schema: pa.Schema,
    batches: Callable[[], Iterable[pa.RecordBatch]],
    units: Mapping[str, str],
    first_line: int = 1,
) -> Table:
    def read(columns: list[int]) -> Iterator[Batch]:
        line = first_line
        for batch in batches():
            yield Batch(line + np.arange(len(batch)), {k: _as_text(batch.column(k)) for k in columns})
            line += len(batch)

    first = next(iter(batches()), None)
    cells = [] if first is None else [_as_text(column[:SAMPLE_ROWS]).to_pylist() for column in first.columns]
    stated = {k: units[name] for k, name in enumerate(schema.names) if name in units}
    numeric = any(pa.types.is_floating(kind) for kind in schema.types)
    return Table(
        path, form, schema.names, list(zip(*cells, strict=True)), read, stated, decimal="." if numeric else None
    )


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return pa.array([""] * len(column), pa.large_string())
    return pc.utf8_trim_whitespace(column.cast(pa.large_string()).fill_null(""))
