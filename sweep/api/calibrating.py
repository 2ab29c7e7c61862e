"""`calibrate`: measuring a study's `uncertainty` section, and writing it to a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from sweep.analyses.calibrate import Calibration, measure
from sweep.errors import InputError
from sweep.inputs.text import read_text
from sweep.store.files import atomically
from sweep.study.document import MOST_STUDY_MB, parse


def calibrate(
    file: str | os.PathLike[str],
    *,
    source: str | None = None,
    column: str | None = None,
    forecasts: Mapping[int, str] | None = None,
    out: str | os.PathLike[str] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Calibration:
    """Measure the fluctuations of a column of power, or the errors of forecasts of it.

    `source` is load, wind or solar; by default the column's name decides. `forecasts` are columns by lead time
    in minutes, each on the row of the time that it is for. `options` are a file's keys as in a study.
    `out` is a YAML file to hold the section: what it already has for other sources and keys is kept.
    """
    found = measure(file, source, column, forecasts, options)
    if out is not None:
        _write(Path(out), found.source, found.uncertainty[found.source])
    return found


def _write(path: Path, source: str, section: dict[str, Any]) -> None:
    earlier = parse(read_text(path, MOST_STUDY_MB), str(path)).data if path.exists() else None
    sources = earlier.get("uncertainty") if isinstance(earlier, dict) and len(earlier) == 1 else None
    if earlier is not None and not (
        isinstance(sources, dict) and all(isinstance(one, dict) for one in sources.values())
    ):
        raise InputError(
            f"{path}: holds more than an uncertainty section, and is left as it is. Give a new file to --out."
        )
    sources = (sources or {}) | {source: (sources or {}).get(source, {}) | section}
    with atomically(path) as partial:
        partial.write_text(section_text(sources), encoding="utf-8")


def section_text(uncertainty: dict[str, Any]) -> str:
    """An `uncertainty` section as YAML, ready to paste into a study."""
    return yaml.safe_dump({"uncertainty": uncertainty}, sort_keys=False, default_flow_style=None)
