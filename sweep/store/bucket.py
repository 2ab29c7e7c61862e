"""An output folder in S3. It is worked on in a temporary copy, and each file that changes is uploaded whole."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sweep.store.files import atomically
from sweep.store.lease import Lease
from sweep.store.location import TABLES
from sweep.store.record import RECORD_NAME
from sweep.store.s3 import Prefix

_Mark = tuple[int, int, int]


def _is_ours(name: str) -> bool:
    """Whether an object's name is one that an output folder can have.

    Other objects may share the prefix, and an object's name need not be a safe path.
    """
    table, _, file = name.rpartition("/")
    return table in ("", *TABLES) and bool(file) and not file.startswith(".") and "\\" not in file


class Bucket:
    """The `Location` of an output folder in S3, which is worked on in a temporary local copy."""

    remote = True

    def __init__(self, url: str) -> None:
        self._prefix = Prefix(url)
        self._lease = Lease(self._prefix)
        self.folder = Path(tempfile.mkdtemp(prefix="sweep-s3-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self._etags: dict[str, str] = {}
        self._published: dict[str, _Mark] = {}

    def place(self, name: str = "") -> str:
        return f"{self._prefix.url}/{name}".rstrip("/")

    @contextmanager
    def locked(self) -> Iterator[None]:
        with self._lease:
            self.fetch("", "cases/", "cache/")
            for name in filter(_is_ours, self._prefix.names("traces/")):
                (self.folder / "traces").mkdir(exist_ok=True)
                (self.folder / name).touch()
            self._published = self._marks()
            yield

    def fetch(self, *names: str) -> None:
        for start in names:
            stored = {name: etag for name, etag in self._prefix.names(start, deep=False).items() if _is_ours(name)}
            for name, etag in stored.items():
                if self._etags.get(name) != etag and (found := self._prefix.get(name)):
                    with atomically(self.folder / name) as partial:
                        partial.write_bytes(found[0])
                    self._etags[name] = found[1]
            for name in [name for name in self._etags if start and name.startswith(start) and name not in stored]:
                (self.folder / name).unlink(missing_ok=True)
                del self._etags[name]

    def _marks(self) -> dict[str, _Mark]:
        """Each file's inode, time and size, which show when it has changed.

        They are in the order of upload: a row is in the cache before it is in `cases/`, and the record comes last.
        """
        paths = [path for table in ("cache", "cases", "") for path in sorted((self.folder / table).glob("*"))]
        found = {path.relative_to(self.folder).as_posix(): path.stat() for path in paths if path.is_file()}
        names = sorted(filter(_is_ours, found), key=lambda name: name == RECORD_NAME)
        return {name: (found[name].st_ino, found[name].st_mtime_ns, found[name].st_size) for name in names}

    def publish(self) -> None:
        marks = self._marks()
        for name in [name for name in self._published if name not in marks]:  # First, so that no row is ever doubled.
            self._lease.confirm()
            self._prefix.delete(name)
            del self._published[name]
        for name, mark in marks.items():
            if self._published.get(name) != mark:
                self._upload(name)
                self._published[name] = mark

    def publish_trace(self, path: Path) -> None:
        self._upload(path.relative_to(self.folder).as_posix())
        path.write_bytes(b"")

    def _upload(self, name: str) -> None:
        self._lease.confirm()
        self._prefix.put(name, (self.folder / name).read_bytes())
