"""The files that a tuning leaves for people."""

import json
from dataclasses import asdict
from pathlib import Path

import pyarrow as pa
import yaml

from sweep.exporting import write_csv
from sweep.report.frontier import save_frontier_plot
from sweep.store.columns import FORMAT_VERSION
from sweep.store.files import atomically
from sweep.study import keys
from sweep.study.document import Tree
from sweep.study.space import Point
from sweep.study.study import Study
from sweep.tuning.answers import Answer, Tuning, complete_points
from sweep.tuning.trials import Trial

_HEADER = "# Written by `sweep tune`, and replaced when it runs here again. Copy it before you edit it.\n"


def write_tuned_studies(study: Study, answers: list[Answer], folder: Path) -> dict[str, Path]:
    """One for each target that was met. An earlier tuning's go, so that none is taken for a current answer."""
    paths = {answer.name: folder / f"tuned-{answer.name}.yaml" for answer in answers if answer.met}
    for stale in set(folder.glob("tuned-*.yaml")) - set(paths.values()):
        if stale.read_bytes().startswith(_HEADER.encode()):
            stale.unlink()
    for answer in answers:
        if answer.met:
            text = yaml.safe_dump(
                _tuned(study, answer.parameters, folder), sort_keys=False, allow_unicode=True, default_flow_style=None
            )
            with atomically(paths[answer.name]) as partial:
                partial.write_bytes((_HEADER + text).encode())
    return paths


def _tuned(study: Study, values: Point, folder: Path) -> Tree:
    """Nothing is left in it that would tune or sweep the tuned keys again."""
    data: Tree = {"name": study.name} | study.written_out(values, folder)
    settled = {*values, "ems.security_level"}
    (data.get("ems") or {}).pop("security_level", None)
    data.pop("tune", None)
    swept = [keys.value_at(data, ("sweep", "grid")), keys.value_at(data, ("sweep", "sample", "parameters"))]
    for by_key in filter(None, [*swept, *(keys.value_at(data, ("sweep", "points")) or [])]):
        for key in settled:
            by_key.pop(key, None)
    if swept[1] == {}:
        del data["sweep"]["sample"]
    return data


def write_summary(tuning: Tuning, trials: list[Trial], folder: Path) -> None:
    with atomically(folder / "tuning.json") as partial:
        partial.write_text(json.dumps({"format_version": FORMAT_VERSION} | asdict(tuning), indent=2) + "\n", "utf-8")
    rows = [
        point.parameters | {"lhp": point.lhp, "cost_total": point.cost_total, "shed_kwh": point.shed_kwh}
        for point in tuning.frontier
    ]
    with atomically(folder / "frontier.csv") as partial:
        write_csv(pa.Table.from_pylist(rows), partial)
    save_frontier_plot(tuning, complete_points(trials), folder / "frontier.png")
