"""Rows of data as arrays. A year of seconds is 250 MB an array, so they are built in pieces and changed in place."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from models.arrays import Flags, Floats, Ints

Offsets = NDArray[np.float32]
_ARRAYS = ("lines", "values", "time_s", "offset_s", "ends_day")


class Growing:
    """An array that is added to. Unlike a list of pieces that are joined at the end, it is never held twice."""

    def __init__(self, kind: DTypeLike) -> None:
        self._kind, self._bytes = np.dtype(kind), bytearray()

    def __len__(self) -> int:
        return len(self._bytes) // self._kind.itemsize

    def add(self, values: NDArray[Any]) -> None:
        self._bytes += values.astype(self._kind).tobytes()

    def take(self) -> NDArray[Any]:
        """The whole array, which this then lets go of."""
        taken, self._bytes = self._bytes, bytearray()
        return np.frombuffer(taken, self._kind)


class Vocabulary:
    """A long column of few distinct texts, kept as those texts and each row's index among them."""

    def __init__(self) -> None:
        self.texts, self.index = pa.array([], pa.large_string()), Growing(np.int32)

    def add(self, cells: pa.Array) -> None:
        index = pc.index_in(cells, self.texts)
        if index.null_count:
            self.texts = pa.concat_arrays([self.texts, cells.filter(index.is_null()).unique()])
            index = pc.index_in(cells, self.texts)
        self.index.add(index.to_numpy())


@dataclass
class DataRows:
    """The rows of one file, or of several in turn. In a file with no times, the arrays of time are empty."""

    files: list[tuple[int, str]]
    """For each file, the number after which its lines are counted, and its name as in `load.csv, line`."""
    lines: NDArray[np.int32]
    values: Floats
    time_s: Floats
    """Seconds since 1970: on the file's clock at first, and running evenly once the offsets are taken off."""
    offset_s: Offsets
    """Each row's offset from UTC. NaN where none is known."""
    ends_day: Flags
    """Whether a time was written as 24:00, and so stays with the day before when its year is changed."""

    @property
    def is_timed(self) -> bool:
        return len(self.time_s) > 0

    def place(self, k: int) -> str:
        before, name = self.files[bisect_left(self.files, (int(self.lines[k]), "")) - 1]
        return f"{name} {self.lines[k] - before}"

    def keep(self, which: Flags | Ints | slice) -> None:
        for name in _ARRAYS:
            setattr(self, name, getattr(self, name)[which])

    def take_over(self, others: list["DataRows"]) -> None:
        """Move other files' rows to the end of these."""
        before = int(self.lines.max())
        for other in others:
            self.files.append((before, other.files[0][1]))
            other.lines += before
            before = int(other.lines.max())
        for name in _ARRAYS if others else ():
            setattr(self, name, np.concatenate([getattr(one, name) for one in (self, *others)]))
            for other in others:
                setattr(other, name, np.empty(0))
