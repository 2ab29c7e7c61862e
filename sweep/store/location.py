"""Where an output folder lives: on a disk, or in an S3 bucket behind a local copy."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from sweep.errors import InputError

Folder = str | os.PathLike[str]
LOCK_NAME = ".lock"
TABLES = ("cases", "cache", "traces")


class Home(Protocol):
    folder: Path
    """The files are read and written here."""
    remote: bool

    def place(self, name: str = "") -> str:
        """The folder or one of its files, as the user would name it."""

    def locked(self) -> AbstractContextManager[None]:
        """For the one writer. On entry, `folder` has all that is stored, though each trace may be an empty file."""

    def fetch(self, *names: str) -> None:
        """For a reader: bring these files and tables up to date in `folder`. The name "" is all the loose files."""

    def publish(self) -> None:
        """For the writer: make what has changed in `folder` last."""

    def publish_trace(self, path: Path) -> None: ...


def busy(place: str) -> InputError:
    return InputError(f"{place}: another run is writing here. Wait for it, or use another --out.")


class Disk:
    """The system frees a dead process's lock, on NFS too."""

    remote = False

    def __init__(self, folder: Folder) -> None:
        self.folder = Path(folder)

    def place(self, name: str = "") -> str:
        return str(self.folder / name)

    @contextmanager
    def locked(self) -> Iterator[None]:
        lock = FileLock(self.folder / LOCK_NAME, timeout=0)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise busy(self.place()) from None
        except (OSError, NotImplementedError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{self.folder}: cannot be an output folder ({reason}). Use another --out.") from None
        try:
            yield
        finally:
            lock.release()

    def fetch(self, *names: str) -> None:
        """They are here."""

    def publish(self) -> None:
        """Every write is already atomic and synced."""

    def publish_trace(self, path: Path) -> None:
        """As `publish`."""


def home_of(folder: Folder) -> Home:
    text = os.fspath(folder)
    if text.startswith("s3://"):
        from sweep.store.bucket import Bucket

        return Bucket(text)
    if "://" in text or text.startswith("s3:"):
        raise InputError(f"{text}: is not a place for results. Give a folder, or s3://bucket/prefix as text.")
    return Disk(folder)
