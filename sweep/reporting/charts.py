"""Charts that more than one kind of report draws."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.analyses.fronts import undominated
from sweep.reporting.page import wrapped
from sweep.reporting.point_labels import label_points
from sweep.reporting.saving import BLUE, GREY, RED, SERIES, plain_numbers
from sweep.reporting.surfaces import MOST_DRAWN_AS_SHAPES, OUTSIDE, Measure
from sweep.study.labels import figure

_MOST_NUMBERED = 24


def _front(designs: pd.DataFrame, across: Measure, up: Measure) -> list[int]:
    eligible = np.flatnonzero(designs["eligible"])
    # Rounding keeps the last digits of two equal sums from passing for a trade-off.
    pairs = designs[[across.column, up.column]].iloc[eligible].astype(float).round(6)
    return [int(eligible[k]) for k in undominated(list(pairs.itertuples(index=False, name=None)))]


def has_trade_off(designs: pd.DataFrame, across: Measure, up: Measure) -> bool:
    """Whether there is a trade-off to draw.

    Not if one design is best in both measures, or none is within the limits.
    """
    return len(_front(designs, across, up)) > 1


def draw_front(panel: Axes, designs: pd.DataFrame, across: Measure, up: Measure) -> None:
    """Draw every design by two measures, with a line through the best trade-offs.

    `designs` is in the order of the table of designs. Those that are not `eligible` cannot be on the front.
    """
    x, y = (measure.times * designs[measure.column].to_numpy(float) for measure in (across, up))
    eligible, many = designs["eligible"].to_numpy(bool), len(designs) > MOST_DRAWN_AS_SHAPES
    panel.plot(x[eligible], y[eligible], "." if many else "o", color=GREY, rasterized=many, label="Design")
    if not eligible.all():
        panel.plot(x[~eligible], y[~eligible], "x", color=RED, rasterized=many, label=OUTSIDE)
    front = _front(designs, across, up)
    panel.plot(x[front], y[front], "o-", color=BLUE, label="Best trade-offs")
    numbered = range(len(designs)) if len(designs) <= _MOST_NUMBERED else sorted(front[:: len(front) // 8 + 1])
    label_points(panel, [(str(k + 1), x[k], y[k]) for k in numbered])
    panel.set(xlabel=across.label, ylabel=f"{up.name}\n({up.unit})")
    panel.margins(0.08)
    panel.locator_params(axis="x", nbins=5)
    plain_numbers(panel.xaxis, panel.yaxis)


def draw_parts(names: Sequence[str], parts: Mapping[str, Sequence[float]], axis_label: str, page: Figure) -> None:
    """Draw a bar for each name, stacked from its parts. Credits go to the left of zero."""
    panel, places = page.subplots(), np.arange(len(names))
    right, left = np.zeros(len(names)), np.zeros(len(names))
    for (part, amounts), colour in zip(parts.items(), cycle((*SERIES, "#bdbdbd", "#332288", "#999933", "#882255"))):
        widths = np.array(amounts)
        if np.abs(widths).max() > 1e-6:
            panel.barh(places, widths, 0.6, np.where(widths < 0, left, right), color=colour, label=part)
            right, left = right + np.maximum(widths, 0), left + np.minimum(widths, 0)
    for place, end, total in zip(places, right, right + left, strict=True):
        panel.annotate(figure(total), (end, place), xytext=(4, 0), textcoords="offset points", va="center")
    panel.set_yticks(places, [wrapped(name, 52) for name in names])
    panel.set(xlabel=axis_label, xlim=(1.1 * left.min(), 1.16 * right.max() or 1), ylim=(len(names) - 0.5, -0.5))
    panel.locator_params(axis="x", nbins=5)
    plain_numbers(panel.xaxis)
    if right.any() or left.any():
        page.legend(loc="outside upper center", ncols=4)
