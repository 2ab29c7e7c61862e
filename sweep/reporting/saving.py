"""Figures, as files or as part of a page."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
from markupsafe import Markup
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from sweep.reporting.point_labels import spread_labels
from sweep.store.files import atomically
from sweep.study.labels import value_text

BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#9aa0a6"
SERIES = (BLUE, ORANGE, GREEN, "#cc79a7", "#56b4e9", RED, "#4d4d4d", "#f0e442")
"""The colours of a chart's series: Okabe and Ito's, which colour-blind readers can tell apart."""
PAGE_WIDTH_IN = 9.6


@contextmanager
def _figure(width_in: float, height_in: float) -> Iterator[Figure]:
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcParams["text.parse_math"] = False  # A dollar sign in a study's names is only a dollar sign.
        mpl.rcParams["svg.fonttype"] = "none"
        mpl.rcParams["font.family"] = "sans-serif"
        mpl.rcParams["axes.spines.top"] = mpl.rcParams["axes.spines.right"] = mpl.rcParams["legend.frameon"] = False
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        yield Figure(figsize=(width_in, height_in), layout="constrained")


@contextmanager
def figure_saved_to(path: Path, width_in: float, height_in: float) -> Iterator[Figure]:
    with _figure(width_in, height_in) as figure, atomically(path) as partial:
        yield figure
        spread_labels(figure)
        figure.savefig(partial, format="png", dpi=120)


def svg(draw: Callable[[Figure], object], height_in: float) -> Markup:
    """A figure as SVG, to go into a page. Matplotlib escapes every text in it."""
    with _figure(PAGE_WIDTH_IN, height_in) as figure:
        draw(figure)
        spread_labels(figure)
        text = io.StringIO()
        figure.savefig(text, format="svg", dpi=150, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return Markup(text.getvalue()[text.getvalue().index("<svg") :])


def plain_numbers(*axes: Axis) -> None:
    """Give axes thousands separators, and never an offset or a power of ten in the corner."""
    for axis in axes:
        axis.set_major_formatter(FuncFormatter(lambda value, _: value_text(round(float(value), 10))))
