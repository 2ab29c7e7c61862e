"""The folder that is sent to a cluster: the study, its data files and a request."""

import hashlib
import shutil
from pathlib import Path

from pydantic import BaseModel

from sweep.api.archives import INPUTS
from sweep.errors import InputError

REQUEST_NAME, STUDY_NAME = "order.json", "study.yaml"


class JobRequest(BaseModel):
    """What a job is asked to do: a command with its options, and the release that must run it."""

    release: str
    command: str
    out: str
    options: list[str]
    """The rest of the command line. It never passes through a shell."""


def keep_inputs(bundle: Path, out: Path) -> Path:
    """Copy a job's study and data beside its results, and return their folder.

    Ray deletes the job's own folder, and tuned studies refer to their data.
    """
    digest = hashlib.sha256()
    for path in sorted(path for path in (bundle / INPUTS).rglob("*") if path.is_file()):
        digest.update(path.name.encode() + path.read_bytes())
    kept = out / INPUTS / digest.hexdigest()[:12]
    try:
        if not kept.exists():
            partial = kept.with_name(f".{kept.name}.tmp")
            shutil.copytree(bundle / INPUTS, partial, dirs_exist_ok=True).rename(kept)
    except OSError as error:
        raise InputError(f"{out}: cannot be an output folder on the head ({error}). Use another --out.") from None
    return kept
