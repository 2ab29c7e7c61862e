"""A table kept as a folder of numbered Parquet files."""

import logging
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from sweep.errors import InputError
from sweep.store.files import atomically

log = logging.getLogger(__name__)
_READ_ATTEMPTS = 5


def write_parquet(table: pa.Table, path: Path) -> None:
    with atomically(path) as partial:
        pq.write_table(table, partial, compression="zstd")


class Parts:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._last = max((int(path.stem.removeprefix("part-")) for path in self.paths()), default=0)

    def paths(self) -> list[Path]:
        return sorted(self._folder.glob(f"part-{'[0-9]' * 8}.parquet"))

    def _next_path(self) -> Path:
        self._last += 1
        return self._folder / f"part-{self._last:08d}.parquet"

    def append(self, table: pa.Table) -> None:
        write_parquet(table, self._next_path())

    def replace(self, table: pa.Table, *, never_doubled: bool) -> None:
        """Make this the whole table. A crash in between leaves rows missing if `never_doubled`, else doubled."""
        old = self.paths()
        with atomically(self._next_path()) as partial:
            pq.write_table(table, partial, compression="zstd")
            if never_doubled:
                for path in old:
                    path.unlink()
        for path in old:
            path.unlink(missing_ok=True)

    def read(self) -> list[pa.Table]:
        """Oldest first. Safe while another process writes."""
        for _ in range(_READ_ATTEMPTS):
            try:
                return [self._read(path) for path in self.paths()]
            except FileNotFoundError:
                continue  # The parts were merged under us.
        raise InputError(f"{self._folder}: keeps changing. Try again in a moment.")

    def salvage(self) -> list[pa.Table]:
        """As `read`, for the folder's writer: a damaged part is named and set aside."""
        tables = []
        for path in self.paths():
            try:
                tables.append(self._read(path))
            except InputError:
                aside = path.rename(path.with_name(f".{path.name}.damaged"))
                log.warning("%s is damaged. It is now %s, and its cases will be computed again.", path, aside.name)
        return tables

    @staticmethod
    def _read(path: Path) -> pa.Table:
        with pa.OSFile(str(path)) as file:
            content = file.read_buffer()  # Not Python's bytes: an Arrow thread that frees those at exit aborts.
        try:
            return pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        except (pa.ArrowException, OSError):
            raise InputError(f"{path}: is damaged. Run the study into this folder again to repair it.") from None
