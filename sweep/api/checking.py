"""`check`: looking a study over before any time is spent on it."""

from collections.abc import Mapping
from typing import Any

from sweep.analyses.check import Check, check_study
from sweep.study.study import StudySource, load_study


def check(study: StudySource, *, overrides: Mapping[str, Any] | None = None) -> Check:
    """Validate every design of a study, read its series and estimate its running time. Raises `InputError`."""
    return check_study(load_study(study, overrides))
