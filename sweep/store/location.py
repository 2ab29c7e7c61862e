"""Where an output folder lives: on a disk, or in an S3 bucket behind a local copy."""

import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from sweep.errors import InputError

Folder = str | os.PathLike[str]
LOCK_NAME = ".lock"
TABLES = ("cases", "cache", "traces")


class Location(Protocol):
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
