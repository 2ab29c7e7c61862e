"""A study that is to run on another machine: checked here first, and copied with its data files."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sweep.analyses.adequacy.problem import AdequacyProblem
from sweep.analyses.plan import Plan
from sweep.analyses.sensitivity.experiment import Experiment
from sweep.analyses.sizing.candidate_set import CandidateSet
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.tuning.problem import Problem
from sweep.analyses.tuning.validation import validation_cases
from sweep.engine.session import Options, check_options
from sweep.errors import InputError
from sweep.inputs.files.reading import matching_paths
from sweep.store.answers import write_study
from sweep.study import keys
from sweep.study.space import Point
from sweep.study.study import StudySource, load_study

__all__ = ["Options", "PortableStudy", "StudySource", "check_options"]

_MOST_MB = 450
"""The most data that a study may take with it. Ray refuses a job's folder of 500 MiB."""


class PortableStudy:
    """A validated study that can be checked for a command, and copied with its data files."""

    def __init__(self, source: StudySource, overrides: Mapping[str, Any] | None) -> None:
        self._study = load_study(source, overrides)
        self.name = self._study.name

    def check_for(self, command: str) -> None:
        """Raise the `InputError` that the command of that name would raise for one of its designs."""
        study = self._study
        if command == "run":
            Plan(study, study.points)
        elif command == "tune":
            validation_cases(Problem(study, {}, study.analyses.tune.targets))
        elif command == "size":
            CandidateSet(SizingProblem(study))
        elif command == "adequacy":
            AdequacyProblem(study)
        else:
            Experiment(study)

    def copy_to(self, path: Path) -> Point:
        """Write the study to a file, with its data in a folder beside it. Returns the overrides, with the new paths."""
        study, sent = self._study, dict[Path, str]()

        def send(name: str) -> list[str]:
            files = [file.resolve() for file in matching_paths(study.inputs.folder, name) if file.is_file()]
            for file in files:
                sent.setdefault(file, f"data/{len(sent) + 1}-{file.name}")
            return [sent[file] for file in files] or [name]

        data, overrides = keys.with_files([study.places.document.data, study.places.overrides], send)
        megabytes = sum(file.stat().st_size for file in sent) / 1e6
        if megabytes > _MOST_MB:
            raise InputError(
                f"The data files come to {megabytes:,.0f} MB, and a job can carry {_MOST_MB}. Convert them to Parquet, "
                "or copy them to the head and run the study there with --address."
            )
        write_study(data | {"name": study.name}, "# As it was submitted.\n", path)
        (path.parent / "data").mkdir()
        for file, name in sent.items():
            shutil.copyfile(file, path.parent / name)
        renamed: Point = overrides
        return renamed
