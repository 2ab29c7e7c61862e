"""Bringing results home through a job's log, which is the one way out that a cluster's Jobs port always has."""

import base64
import hashlib
import io
import zipfile
from pathlib import Path

from sweep.errors import InputError
from sweep.jobs.bundle import INPUTS
from sweep.store.files import atomically
from sweep.store.location import TABLES, Disk
from sweep.store.record import RECORD_NAME
from sweep.store.results import Results

_MARK, _RECEIPT = "sweep-results:", ".fetched"
_MOST_MB = 500


def as_text(out: str) -> str:
    """The results so far. Of a run that has not finished, only the tables are whole."""
    results = Results(out)
    results.home.fetch("", *(f"{table}/" for table in TABLES))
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
    return f"\n{_MARK}{base64.b64encode(packed.getvalue()).decode()}\n"


def check_may_receive(folder: Path) -> None:
    """It must be new, or as an earlier fetch left it."""
    if folder.is_file() or (folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir())):
        receipt = folder / _RECEIPT
        if not receipt.is_file() or receipt.read_text(encoding="utf-8") not in ("", _record_digest(folder)):
            raise InputError(f"{folder}: already holds other work. Give a new folder with --to.")


def _record_digest(folder: Path) -> str:
    path = folder / RECORD_NAME
    return hashlib.sha256(path.read_bytes() if path.is_file() else b"").hexdigest()


def unpack(log: str, folder: Path) -> None:
    packed = base64.b64decode(log.partition(_MARK)[2].partition("\n")[0])
    with Disk(folder).locked(), zipfile.ZipFile(io.BytesIO(packed)) as archive:
        (folder / _RECEIPT).write_text("", encoding="utf-8")  # Until the end, so that a broken fetch can be repeated.
        for path in (folder / "cases").glob("part-*"):
            path.unlink()
        for name in archive.namelist():
            if (folder / name).resolve().is_relative_to(folder.resolve()):
                with atomically(folder / name) as partial:
                    partial.write_bytes(archive.read(name))
        (folder / _RECEIPT).write_text(_record_digest(folder), encoding="utf-8")
