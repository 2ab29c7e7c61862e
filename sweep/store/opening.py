"""Choosing the kind of storage that an output folder's name asks for."""

import os

from sweep.errors import InputError
from sweep.store.disk import Disk
from sweep.store.location import Folder, Location


def open_location(folder: Folder) -> Location:
    """A bucket for a name that begins with `s3://`, and otherwise a folder on a disk."""
    text = os.fspath(folder)
    if text.startswith("s3://"):
        from sweep.store.bucket import Bucket

        return Bucket(text)
    if "://" in text or text.startswith("s3:"):
        raise InputError(f"{text}: is not a place for results. Give a folder, or s3://bucket/prefix as text.")
    return Disk(folder)
