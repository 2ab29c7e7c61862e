"""`status` and `export`: reading an output folder, during a run or after it."""

import os
from pathlib import Path

from sweep.store.exporting import write_table
from sweep.store.location import Folder
from sweep.store.results import Results, Status


def status(folder: Folder) -> Status:
    """How far the run in a folder has come, and which cases failed."""
    return Results(folder).status()


def export(folder: str | os.PathLike[str], to: str | os.PathLike[str]) -> Path:
    """Write a folder's cases to a .csv, .xlsx or .parquet file."""
    path = Path(to)
    write_table(Results(folder), path)
    return path
