"""`check`: looking a study over before any time is spent on it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep.analyses.check import Check, check_study
from sweep.analyses.outlines import outlines
from sweep.errors import InputError
from sweep.study.study import StudySource, load_study


def check(
    study: StudySource, *, overrides: Mapping[str, Any] | None = None, plot: str | os.PathLike[str] | None = None
) -> Check:
    """Validate every design of a study, read its series and estimate its running time. Raises `InputError`.

    `plot` is a PNG file in which to draw each series: its whole span, and its mean day. It is drawn as soon as the
    series are read, so it is there to look at even if a day or a design is then refused.
    """
    if plot is not None and Path(plot).suffix.lower() != ".png":
        raise InputError(f"{plot}: the picture is a PNG. Give a name that ends in .png.")
    loaded = load_study(study, overrides)
    if plot is None:
        return check_study(loaded)
    from sweep.reporting.series import plot_series

    plot_series(outlines(loaded), loaded.name, Path(plot))
    return replace(check_study(loaded), plot=str(plot))
