"""Results against the keys that vary: curves for each key, and heat maps for pairs of keys."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.labels import describe, figure, label, noun, value_text
from sweep.reporting.page import Chart, Section, shortened, wrapped
from sweep.reporting.saving import BLUE, GREY, SERIES, plain_numbers, svg

_MOST_KEYS, _MOST_MAPS, _MOST_LINES, _MOST_LEVELS = 8, 3, 6, 12
MOST_DRAWN_AS_SHAPES = 500
"""More dots than this become one picture, which keeps the page light."""


@dataclass(frozen=True)
class Measure:
    column: str
    name: str
    unit: str
    times: float = 1

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


LHP = Measure("lhp", "Limit-hit probability", "% of seconds", 100)
NONCOMPLIANCE = Measure("noncompliance_s", "Time outside the limits", "s")


@dataclass(frozen=True)
class _Axis:
    """A key's values in at most a dozen groups."""

    group: pd.Series
    places: list[float]
    names: list[str]
    exact: pd.Series | None
    """Each design's own value, for a key that is a number."""

    @classmethod
    def of(cls, values: pd.Series) -> "_Axis":
        if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values) and values.notna().all():
            few = values.nunique() <= _MOST_LEVELS
            group = (values if few else pd.cut(values, _MOST_LEVELS, labels=False)).rank(method="dense").astype(int) - 1
            places = values.groupby(group).mean().tolist()
            return cls(group, places, [value_text(place) if few else figure(place) for place in places], values)
        codes, names = pd.factorize(values.map(value_text))
        shown = [shortened(name, 24) for name in names[:_MOST_LEVELS]]
        if len(names) > _MOST_LEVELS:
            shown[-1] = "others"
        return cls(pd.Series(np.minimum(codes, len(shown) - 1), values.index), [*range(len(shown))], shown, None)


def surfaces(designs: pd.DataFrame, keys: list[str], measures: list[Measure], currency: str | None) -> list[Section]:
    """`designs` has a row for each. If there are many keys, those that move the first measure most are drawn."""
    axes = {key: _Axis.of(designs[key]) for key in keys if designs[key].nunique(dropna=False) > 1}
    for first, second in combinations(list(axes), 2):  # Of keys that always move together, one stands for both.
        if first in axes and second in axes and len(designs) > 2 and _move_together(designs, first, second):
            del axes[second]
    spread = {key: np.ptp(designs[measures[0].column].groupby(axis.group).mean()) for key, axis in axes.items()}
    shown = sorted(axes, key=lambda key: -spread[key])[:_MOST_KEYS]
    charts = _Charts(designs, axes, measures, currency)
    pairs = [
        (one, other)
        for one, other in combinations(shown, 2)
        if 2 * len(set(zip(axes[one].group, axes[other].group, strict=True)))
        > len(axes[one].names) * len(axes[other].names)
    ]
    more = [f"These are the {_MOST_KEYS} of {len(axes)} that matter most."] if len(axes) > _MOST_KEYS else []
    return [
        Section("What each choice does", [*more, *map(charts.curves, shown)]),
        Section("Choices in pairs", [charts.heat_maps(*pair) for pair in pairs[:_MOST_MAPS]]),
    ]


def _move_together(designs: pd.DataFrame, first: str, second: str) -> bool:
    pairs = len(designs[[first, second]].drop_duplicates())
    return designs[first].nunique(dropna=False) == designs[second].nunique(dropna=False) == pairs <= _MOST_LEVELS


@dataclass(frozen=True)
class _Charts:
    designs: pd.DataFrame
    axes: dict[str, _Axis]
    measures: list[Measure]
    currency: str | None

    def curves(self, key: str) -> Chart:
        others = [other for other in self.axes if other != key]
        lines = {"": self.designs.index}
        if others and len(self.designs[others].drop_duplicates()) <= min(_MOST_LINES, len(self.designs) // 2):
            groups = self.designs.groupby(others, dropna=False)
            lines = {describe(dict(zip(others, values, strict=True))): rows.index for values, rows in groups}
        averaged = len(lines) == 1 and len(self.designs) > len(self.axes[key].names)
        caption = f"{' and '.join(one.name.lower() for one in self.measures).capitalize()} against {noun(key)}."
        caption += " Each grey dot is a design, and blue is their mean." if averaged else ""
        height_in = 3.3 + 0.2 * len(lines) * (len(lines) > 1) / (1 if len(others) > 1 else 3)
        return Chart(svg(partial(self._draw_curves, key, lines, averaged), height_in), caption)

    def _draw_curves(self, key: str, lines: dict[str, pd.Index], averaged: bool, page: Figure) -> None:
        axis = self.axes[key]
        for panel, measure in zip(page.subplots(1, len(self.measures)), self.measures, strict=True):
            values = measure.times * self.designs[measure.column]
            if averaged:
                across, many = axis.group if axis.exact is None else axis.exact, len(values) > MOST_DRAWN_AS_SHAPES
                panel.plot(across, values, ".", color=GREY, alpha=0.15 if many else 0.7, rasterized=many)
            style = "o" if axis.exact is None else "o-"
            for rows, colour in zip(lines.values(), SERIES, strict=False):
                means = values[rows].groupby(axis.group[rows]).mean()
                panel.plot([axis.places[k] for k in means.index], means, style, color=colour)
            panel.set(xlabel=wrapped(label(key, self.currency), 48), ylabel=f"{measure.name}\n({measure.unit})")
            plain_numbers(panel.xaxis, panel.yaxis)
            if axis.exact is None:
                _name_ticks(panel, axis.names)
                panel.margins(x=0.25)
            elif len(axis.places) <= 6 and np.diff(axis.places).min() > np.ptp(axis.places) / 8:
                panel.set_xticks(axis.places)
            if measure in (LHP, NONCOMPLIANCE):
                panel.set_ylim(bottom=0)
        if len(lines) > 1:
            names = [shortened(name, 110) for name in lines]
            page.legend(panel.lines, names, loc="outside upper center", ncols=max(110 // (max(map(len, names)) + 6), 1))

    def heat_maps(self, across: str, down: str) -> Chart:
        caption = f"By {noun(across)} and {noun(down)}. Lighter is lower."
        if len(self.designs) > len(self.axes[across].names) * len(self.axes[down].names):
            caption += " Each cell is the mean of the designs that fall in it."
        height_in = min(1.9 + 0.4 * len(self.axes[down].names), 4.6)
        return Chart(svg(partial(self._draw_heat_maps, across, down), height_in), caption)

    def _draw_heat_maps(self, across: str, down: str, page: Figure) -> None:
        columns, rows = self.axes[across], self.axes[down]
        for panel, measure in zip(page.subplots(1, len(self.measures)), self.measures, strict=True):
            values = measure.times * self.designs[measure.column]
            grid = values.groupby([rows.group.rename("row"), columns.group.rename("column")]).mean().unstack()
            cells, edges = grid.to_numpy(), [np.arange(count + 1) - 0.5 for count in grid.shape[::-1]]
            mesh = panel.pcolormesh(*edges, cells, cmap="Blues", edgecolors="white", linewidth=0.5)
            widest = max(len(figure(cell)) for cell in cells.flat)
            if widest * len(columns.names) <= 40:
                for (row, column), cell in np.ndenumerate(cells):
                    if not np.isnan(cell):
                        colour = "white" if mesh.norm(cell) > 0.6 else "black"
                        panel.text(column, row, figure(cell), ha="center", va="center", color=colour, fontsize=9)
            else:
                plain_numbers(page.colorbar(mesh, ax=panel).ax.yaxis)
            _name_ticks(panel, columns.names)
            panel.set_yticks(range(len(rows.names)), rows.names)
            panel.set(xlabel=wrapped(label(across, self.currency), 44), ylabel=wrapped(label(down, self.currency), 26))
            panel.set_title(measure.label, fontsize=10, color=BLUE)
            panel.spines[:].set_visible(False)


def _name_ticks(panel: Axes, names: list[str]) -> None:
    crowded = len(names) * (max(map(len, names)) + 1) > 40
    panel.set_xticks(range(len(names)), names, rotation=45 * crowded, ha="right" if crowded else "center")
