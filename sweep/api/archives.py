"""An output folder as one zip archive, to copy a job's results from a cluster's head to another machine."""

import hashlib
import io
import zipfile
from pathlib import Path

from sweep.errors import InputError
from sweep.store.disk import Disk
from sweep.store.files import atomically
from sweep.store.location import TABLES
from sweep.store.record import RECORD_NAME
from sweep.store.results import Results

INPUTS = "inputs"
"""The folder in which a job keeps its study and data files, beside its results."""
_RECEIPT = ".fetched"
_MOST_MB = 500


def archive_of(out: str) -> bytes:
    """A zip archive of a folder's results so far. Of a run that has not finished, only the tables are whole."""
    results = Results(out)
    results.location.fetch("", *(f"{table}/" for table in TABLES))
    folder, packed = results.folder, io.BytesIO()
    paths = [path for table in (*TABLES, INPUTS) for path in (folder / table).rglob("*")]
    paths += folder.glob("*") if results.record.finished else [folder / RECORD_NAME]
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in paths:
            name = path.relative_to(folder)
            if path.is_file() and not any(part.startswith(".") for part in name.parts):
                archive.writestr(name.as_posix(), path.read_bytes())
            if packed.tell() > _MOST_MB * 1e6:
                raise InputError(f"{out}: is over {_MOST_MB} MB. Copy it from the head, or use an s3:// --out.")
    return packed.getvalue()


def check_may_receive(folder: Path) -> None:
    """Refuse to unpack into a folder unless it is new, or as an earlier fetch left it."""
    if folder.is_file() or (folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir())):
        receipt = folder / _RECEIPT
        if not receipt.is_file() or receipt.read_text(encoding="utf-8") not in ("", _record_digest(folder)):
            raise InputError(f"{folder}: already holds other work. Give a new folder with --to.")


def _record_digest(folder: Path) -> str:
    path = folder / RECORD_NAME
    return hashlib.sha256(path.read_bytes() if path.is_file() else b"").hexdigest()


def unpack(packed: bytes, folder: Path) -> None:
    """Unpack an archive of results into a folder, in place of what an earlier fetch left there."""
    with Disk(folder).locked(), zipfile.ZipFile(io.BytesIO(packed)) as archive:
        (folder / _RECEIPT).write_text("", encoding="utf-8")  # Until the end, so that a broken fetch can be repeated.
        for path in (folder / "cases").glob("part-*"):
            path.unlink()
        for name in archive.namelist():
            if (folder / name).resolve().is_relative_to(folder.resolve()):
                with atomically(folder / name) as partial:
                    partial.write_bytes(archive.read(name))
        (folder / _RECEIPT).write_text(_record_digest(folder), encoding="utf-8")
