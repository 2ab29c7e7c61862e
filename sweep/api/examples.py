"""The built-in example studies."""

import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from sweep.errors import InputError, near_miss
from sweep.store.files import atomically

if TYPE_CHECKING:
    from sweep.analyses.sizing.answers import Sizing
    from sweep.engine.session import Options
    from sweep.store.location import Folder
    from sweep.store.results import Results

_DEMO_SIZING = "sizing"
"""The folder, inside the demo's own, that holds its sizing."""


def _texts() -> dict[str, str]:
    entries = sorted((files("sweep") / "examples").iterdir(), key=lambda entry: entry.name)
    return {e.name.removesuffix(".yaml"): e.read_text(encoding="utf-8") for e in entries if e.name.endswith(".yaml")}


def list_examples() -> dict[str, str]:
    """Each example's name, and what it shows."""
    return {name: text.partition("\n")[0].removeprefix("# ") for name, text in _texts().items()}


def init(example: str = "starter", to: str | os.PathLike[str] | None = None) -> Path:
    """Write a commented example study, by default to study.yaml. A file with other content is never replaced."""
    texts, path = _texts(), Path(to or "study.yaml")
    if example not in texts:
        raise InputError(f"There is no example '{example}'. {near_miss(example, texts)}")
    content = texts[example].encode()
    if path.exists() and not (path.is_file() and path.read_bytes() == content):
        raise InputError(f"{path}: already exists. Move it, or give another name with --to.")
    with atomically(path) as partial:
        partial.write_bytes(content)
    return path


def demo(out: "Folder" = "sweep-demo", **how: "Unpack[Options]") -> "Results":
    """Run a small sweep in `out`, and size a small village over a year in its folder `sizing`. Returns the sweep.

    Each folder gets its report, and a copy of its study to edit.
    """
    from sweep.api.running import run
    from sweep.api.sizing import size
    from sweep.store.results import Results

    results = _with_its_report("demo", out, lambda study: run(study, out, **how))
    folder = results.location.place(_DEMO_SIZING)
    _with_its_report("village", folder, lambda study: Results(size(study, folder, **how).out))
    return results


def demo_sizing(results: "Results") -> "tuple[Results, Sizing]":
    """The results and the answer of the sizing that `demo` stored inside its sweep's folder."""
    from sweep.analyses.sizing.answers import Sizing
    from sweep.store.answers import read_answers
    from sweep.store.results import Results

    sized = Results(results.location.place(_DEMO_SIZING))
    return sized, read_answers(Sizing, sized.loose_file("sizing.json"))


def _with_its_report(example: str, out: "Folder", analyse: "Callable[[Path], Results]") -> "Results":
    from importlib.resources import as_file

    from sweep.api.reports import report

    with as_file(files("sweep") / "examples" / f"{example}.yaml") as study:
        results = analyse(study)
    if not (results.folder / "study.yaml").exists():
        init(example, results.folder / "study.yaml")
    report(out)
    return results
