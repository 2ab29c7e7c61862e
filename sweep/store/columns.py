"""The columns of the results tables."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import pyarrow as pa

from models.result import SCORE_COLUMNS, Score
from sweep.errors import InputError
from sweep.study.rows import WEIGHT, Row
from workers.job import Job, Outcome

FORMAT_VERSION = 1
FORMAT_KEY = b"microgrid_sweep_format"
_FORMAT = {FORMAT_KEY: str(FORMAT_VERSION)}
_IDENTITY = [("case_id", pa.string()), ("day", pa.string()), ("seed", pa.int64())]
_STATUS = [("status", pa.string()), ("error", pa.string())]
_KINDS: dict[Any, pa.DataType] = {int: pa.int64(), float: pa.float64(), float | None: pa.float64()}
_NUMBERS = [(one.name, _KINDS.get(one.type, pa.string())) for one in fields(Score)] + [("cpu_s", pa.float64())]

RESULT_SCHEMA = pa.schema(_IDENTITY + _STATUS + _NUMBERS, metadata=_FORMAT)
TRACE_SCHEMA = pa.schema(
    [("case_id", pa.string()), ("minute", pa.int64()), ("series", pa.string()), ("value", pa.float64())],
    metadata=_FORMAT,
)


class NewerFormatError(InputError):
    """The error for a file that a later release wrote, in a format that this one cannot read."""

    def __init__(self, place: str, found: object) -> None:
        known = f"this release reads up to {FORMAT_VERSION}"
        super().__init__(f"{place}: has format version {found}, and {known}. Upgrade microgrid-sweep.")


def result_row(job: Job, outcome: Outcome) -> Row:
    return {
        "case_id": job.case_id,
        "day": job.case.day,
        "seed": job.case.seed,
        "status": "ok" if outcome.score else "failed",
        "error": outcome.error,
        **{name: getattr(outcome.score, name, None) for name in SCORE_COLUMNS},
        "by_unit": _as_text(outcome.score and outcome.score.by_unit),
        "by_week": _as_text(outcome.score and outcome.score.by_week),
        "by_day": _as_text(outcome.score and outcome.score.by_day),
        "cpu_s": outcome.cpu_s,
    }


@dataclass(frozen=True)
class CaseColumns:
    """The columns of `cases/`. Every part has the same, since a reader takes the first file's schema for them all."""

    swept: dict[str, pa.DataType]
    tuned: dict[str, pa.DataType] = field(default_factory=dict)
    """The columns that tuning to a security level fills in."""
    weighted: bool = False

    @classmethod
    def for_points(cls, keys: list[str], points: Iterable[Mapping[str, Any]]) -> "CaseColumns":
        kinds: dict[str, set[type]] = {key: set() for key in keys}
        for point in points:
            for key in keys:
                if point[key] is not None:
                    kinds[key].add(type(point[key]))
        return cls({key: _column_type(found) for key, found in kinds.items()})

    @cached_property
    def schema(self) -> pa.Schema:
        design = [*self.swept.items(), *self.tuned.items(), *([(WEIGHT, pa.float64())] if self.weighted else [])]
        return pa.schema(_IDENTITY + _STATUS + design + _NUMBERS, metadata=_FORMAT)

    def table(self, rows: Iterable[Row]) -> pa.Table:
        texts = [key for key, kind in self.swept.items() if kind == pa.string()]
        return pa.Table.from_pylist([row | {key: _as_text(row[key]) for key in texts} for row in rows], self.schema)


def _column_type(kinds: set[type]) -> pa.DataType:
    if kinds == {bool}:
        return pa.bool_()
    if kinds == {int}:
        return pa.int64()
    return pa.float64() if kinds <= {int, float} else pa.string()


def _as_text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)
