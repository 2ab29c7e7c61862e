"""What is sent to the cluster: the study, its data files and an order."""

import hashlib
import shutil
from pathlib import Path

from pydantic import BaseModel

from sweep.errors import InputError
from sweep.inputs.files.reading import matching_paths
from sweep.store.answers import write_study
from sweep.study import keys
from sweep.study.space import Point
from sweep.study.study import Study

ORDER_NAME, INPUTS, STUDY_NAME = "order.json", "inputs", "study.yaml"
_MOST_MB = 450
"""Ray refuses a job's folder of 500 MiB."""


class Order(BaseModel):
    release: str
    command: str
    out: str
    options: list[str]
    """The rest of the command line. It never passes through a shell."""


def pack_study(study: Study, parcel: Path) -> Point:
    """Write the study and its files into the parcel. Returns the overrides, with their files renamed likewise."""
    inputs, sent = parcel / INPUTS, dict[Path, str]()

    def send(name: str) -> list[str]:
        paths = [path.resolve() for path in matching_paths(study.folder, name) if path.is_file()]
        for path in paths:
            sent.setdefault(path, f"data/{len(sent) + 1}-{path.name}")
        return [sent[path] for path in paths] or [name]

    data, overrides = keys.with_files(list(study.as_given()), send)
    megabytes = sum(path.stat().st_size for path in sent) / 1e6
    if megabytes > _MOST_MB:
        raise InputError(
            f"The data files come to {megabytes:,.0f} MB, and a job can carry {_MOST_MB}. Convert them to Parquet, or "
            "copy them to the head and run the study there with --address."
        )
    write_study(data | {"name": study.name}, "# As it was submitted.\n", inputs / STUDY_NAME)
    (inputs / "data").mkdir()
    for path, name in sent.items():
        shutil.copyfile(path, inputs / name)
    renamed: Point = overrides
    return renamed


def keep_inputs(parcel: Path, out: Path) -> Path:
    """Copy them beside the results, since Ray deletes a job's folder and tuned studies refer to their data."""
    digest = hashlib.sha256()
    for path in sorted(path for path in (parcel / INPUTS).rglob("*") if path.is_file()):
        digest.update(path.name.encode() + path.read_bytes())
    kept = out / INPUTS / digest.hexdigest()[:12]
    try:
        if not kept.exists():
            partial = kept.with_name(f".{kept.name}.tmp")
            shutil.copytree(parcel / INPUTS, partial, dirs_exist_ok=True).rename(kept)
    except OSError as error:
        raise InputError(f"{out}: cannot be an output folder on the head ({error}). Use another --out.") from None
    return kept
