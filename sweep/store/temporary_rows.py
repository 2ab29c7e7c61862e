"""Rows by key, in a temporary file, so that the driver's memory does not grow with a run."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any

from sweep.errors import InputError
from sweep.study.rows import Row


class TemporaryRows:
    """Rows by key, kept in a temporary SQLite file.

    The file has no name, and goes with the process. Nothing from outside the process is ever unpickled.
    """

    def __init__(self) -> None:
        self._db = sqlite3.connect("", isolation_level=None)
        self._db.executescript("PRAGMA journal_mode=OFF; CREATE TABLE stored (key PRIMARY KEY, row BLOB); BEGIN")

    def put(self, rows: Iterable[tuple[Any, Row]]) -> None:
        try:
            self._db.executemany("REPLACE INTO stored VALUES (?, ?)", ((key, pickle.dumps(row)) for key, row in rows))
        except sqlite3.OperationalError as error:
            raise InputError(
                f"The temporary folder cannot be written ({error}). Free some space, or set TMPDIR to another place."
            ) from None

    def get(self, key: Any) -> Row | None:
        return next(self.between(key, key), None)

    def between(self, first: Any, last: Any) -> Iterator[Row]:
        """The rows from one key to another, both included, in the order of their keys."""
        found = self._db.execute("SELECT row FROM stored WHERE key BETWEEN ? AND ? ORDER BY key", (first, last))
        return (pickle.loads(row) for (row,) in found)

    def close(self) -> None:
        self._db.close()
