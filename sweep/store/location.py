"""What every place that can hold an output folder offers: a disk, or an S3 bucket behind a local copy."""

import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from sweep.errors import InputError

Folder = str | os.PathLike[str]
LOCK_NAME = ".lock"
TABLES = ("cases", "cache", "traces")


class Location(Protocol):
    """The storage that holds an output folder, and the local folder through which it is read and written."""

    folder: Path
    """The local folder in which the files are read and written."""
    remote: bool

    def place(self, name: str = "") -> str:
        """The folder or one of its files, as the user would name it."""

    def locked(self) -> AbstractContextManager[None]:
        """Hold the folder's lock, as its one writer.

        On entry, `folder` has all that is stored, though each trace may be an empty file.
        """

    def fetch(self, *names: str) -> None:
        """Bring these files and tables up to date in `folder`, for a reader. The name "" is all the loose files."""

    def publish(self) -> None:
        """Store for good what the writer has changed in `folder`."""

    def publish_trace(self, path: Path) -> None: ...


def busy(place: str) -> InputError:
    return InputError(f"{place}: another run is writing here. Wait for it, or use another --out.")
