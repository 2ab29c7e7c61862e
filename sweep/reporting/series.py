"""The picture of a study's series: each one's whole span, and its mean day."""

from collections.abc import Mapping
from pathlib import Path

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from sweep.analyses.outlines import Outline
from sweep.reporting.saving import BLUE, PAGE_WIDTH_IN, figure_saved_to, plain_numbers

_ROW_HEIGHT_IN = 2.2


def plot_series(outlines: Mapping[str, Outline], title: str, path: Path) -> None:
    with figure_saved_to(path, 1.25 * PAGE_WIDTH_IN, 0.4 + _ROW_HEIGHT_IN * len(outlines)) as figure:
        figure.suptitle(f"{title}: means, shaded from lowest to highest, on the site's clock")
        rows = figure.subplots(len(outlines), 2, squeeze=False, sharey="row", width_ratios=(3, 1))
        for (name, outline), (whole, day) in zip(outlines.items(), rows, strict=True):
            _draw(whole, outline.over_time)
            locator = mdates.AutoDateLocator()  # type: ignore[no-untyped-call]
            formats = ["%Y" if outline.is_dated else "%b", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
            whole.xaxis.set_major_locator(locator)
            whole.xaxis.set_major_formatter(
                mdates.ConciseDateFormatter(  # type: ignore[no-untyped-call]
                    locator, formats=formats, zero_formats=[formats[0], *formats[:-1]], show_offset=outline.is_dated
                )
            )
            whole.set_title(name.replace("_", " ").capitalize(), loc="left")
            whole.set_ylabel(outline.unit.replace("degC", "°C").replace("_", " "))
            plain_numbers(whole.yaxis)
            _draw(day, outline.over_a_day)
            day.set_title("Mean day", loc="left")
            day.set_xticks(range(0, 25, 6), [f"{hour:02d}:00" for hour in range(0, 25, 6)])


def _draw(panel: Axes, spread: pd.DataFrame) -> None:
    """Draw each interval's mean and range, held until the next. The last row only ends the one before."""
    places = np.asarray(spread.index)
    panel.fill_between(places, spread["min"], spread["max"], step="post", color=BLUE, alpha=0.2, linewidth=0)
    panel.step(places, spread["mean"], where="post", color=BLUE, linewidth=1.2)
    panel.set_xlim(places[0], places[-1])
