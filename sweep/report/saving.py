"""Figures to files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from sweep.store.files import atomically


@contextmanager
def figure_saved_to(path: Path, width_in: float, height_in: float) -> Iterator[Figure]:
    # With math parsing off, a dollar sign in a study's names is only a dollar sign.
    with mpl.rc_context({"text.parse_math": False}), atomically(path) as partial:
        figure = Figure(figsize=(width_in, height_in), layout="constrained")
        yield figure
        figure.savefig(partial, format="png", dpi=120)
