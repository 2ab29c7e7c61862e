"""Results against the keys that vary: curves for each key, and heat maps for pairs of keys.

Every point and every cell is one design. A line or a map joins only designs that are alike in all the other keys.
"""

import textwrap
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.reporting.page import Chart, Section, shortened, wrapped
from sweep.reporting.saving import BLUE, RED, SERIES, plain_numbers, svg
from sweep.study.labels import describe, figure, in_words, label, noun, value_text

_MOST_KEYS, _MOST_MAPS, _MOST_LINES, _MOST_LEVELS = 8, 3, 6, 12
_FEWEST_DOTS = 8
"""Fewer designs than this, all unlike, show no trend."""
MOST_DRAWN_AS_SHAPES = 500
"""More dots than this become one picture, which keeps the page light."""
OUTSIDE = "Outside the limits"
_LINE_COLOURS = [colour for colour in SERIES if colour != RED]


@dataclass(frozen=True)
class Measure:
    """A result as a chart shows it: its column, its name, its unit, and the factor that gives that unit."""

    column: str
    name: str
    unit: str
    times: float = 1

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


LHP = Measure("lhp", "Limit-hit probability", "% of seconds", 100)
NONCOMPLIANCE = Measure("noncompliance_s", "Time outside the limits", "s")


def surfaces(
    designs: pd.DataFrame, keys: list[str], measures: list[Measure], currency: str | None, about: str = ""
) -> list[Section]:
    """The sections that chart some results against the keys that vary.

    `designs` has a row for each, the best first, with its keys, its measures and whether it is `eligible`.

    `about` is said before the charts, if there are any.
    """
    designs = designs.reset_index(drop=True)
    measures = _changing(designs, measures)
    codes = pd.DataFrame({key: pd.factorize(designs[key], use_na_sentinel=False)[0] for key in keys})
    followers = _followers(codes.loc[:, codes.nunique() > 1]) if measures and keys else {}
    charts = _Charts(designs, codes[list(followers)], followers, measures, currency)
    shown = list(followers)
    if len(shown) > _MOST_KEYS:
        about += f" These are the {_MOST_KEYS} of {len(shown)} choices that matter most."
        shown = sorted(shown, key=charts.influence, reverse=True)[:_MOST_KEYS]
    curves = [chart for key in shown if (chart := charts.curves(key))]
    maps = [(pair, rows) for pair in combinations(shown, 2) if (rows := charts.plane(*pair)) is not None]
    return [
        Section("What each choice does", [*[about.strip()] * bool(about and curves), *curves]),
        Section("Choices in pairs", [charts.heat_maps(*pair, rows) for pair, rows in maps[:_MOST_MAPS]]),
    ]


def _changing(designs: pd.DataFrame, measures: list[Measure]) -> list[Measure]:
    """The measures that differ between these designs. The others have nothing to show."""
    return [one for one in measures if designs[one.column].round(6).nunique() > 1]


def _followers(codes: pd.DataFrame) -> dict[str, list[str]]:
    """The keys that vary freely, each with those that always change with it.

    Keys that have another value in every design, as in a sample, only seem to be paired.
    """
    found: dict[str, list[str]] = {key: [] for key in codes}  # type: ignore[misc]
    for first, second in combinations(list(found), 2):
        paired = codes[first].equals(codes[second]) and codes[first].nunique() < len(codes)
        if paired and first in found and second in found:
            found[first].append(second)
            del found[second]
    return found


def _is_a_number(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values) and not values.hasnans


def _places(values: pd.Series) -> tuple[pd.Series, list[str]]:
    """Each value's place among the distinct ones, and their names. Numbers are in order."""
    codes, distinct = pd.factorize(values, sort=_is_a_number(values), use_na_sentinel=False)
    return pd.Series(codes, values.index), [shortened(value_text(one), 24) for one in distinct.tolist()]


@dataclass(frozen=True)
class _Charts:
    """The curves and heat maps of a set of designs."""

    designs: pd.DataFrame
    codes: pd.DataFrame
    """For each key that varies freely, a number that is the same for designs that have the same value of it."""
    followers: dict[str, list[str]]
    measures: list[Measure]
    currency: str | None

    def influence(self, key: str) -> float:
        """How closely the first measure rises or falls with a key."""
        return abs(_places(self.designs[key])[0].corr(self.designs[self.measures[0].column].rank()))

    def _alike_but_for(self, *keys: str) -> list[pd.Index]:
        """The groups of two designs or more that differ only in these keys, in the order of their best designs."""
        others = [other for other in self.followers if other not in keys]
        if not others:
            return [self.designs.index]
        repeated = self.codes[self.codes.duplicated(others, keep=False)]
        groups = [np.asarray(rows) for rows in repeated.groupby(others).indices.values()]
        return [repeated.index[rows] for rows in sorted(groups, key=lambda rows: int(rows.min()))]

    def _held(self, rows: pd.Index, *varied: str) -> str:
        """In words, the values that a group of designs shares."""
        (first,) = self.designs.loc[rows[:1]].to_dict("records")
        return describe({key: first[key] for key in self.followers if key not in varied}, self.currency)

    def _with_followers(self, *keys: str) -> str:
        names = [(noun(key), in_words(list(map(noun, self.followers[key])))) for key in keys if self.followers[key]]
        return "".join(f" The {key} changes together with the {others}." for key, others in names)

    def curves(self, key: str) -> Chart | None:
        if not _is_a_number(self.designs[key]) and self.codes[key].nunique() > _MOST_LEVELS:
            return None
        groups = self._alike_but_for(key)
        alike = len(self.designs) < _FEWEST_DOTS or 2 * sum(map(len, groups)) >= len(self.designs)
        lines = (
            [(self._held(rows, key), rows) for rows in groups[:_MOST_LINES]] if alike else [("", self.designs.index)]
        )
        drawn = self.designs.loc[[row for _, rows in lines for row in rows]]
        if not (measures := _changing(drawn, self.measures)):
            return None
        draw = partial(self._draw_curves, key, drawn, measures, lines, alike)
        caption = f"{in_words([one.name.lower() for one in measures]).capitalize()} against {noun(key)}."
        if not alike:
            caption += " Each dot is one design. The designs differ in other choices too, so this is not the effect of "
            return Chart(svg(draw, 3.3), caption + "this choice alone.")
        caption += self._with_followers(key)
        if len(self.followers) > 1:
            caption += " Designs of one colour differ in nothing else."
        if len(groups) > len(lines):
            caption += f" Of {len(groups):,} such sets, these are the {len(lines)} with the best designs."
        height_in = 3.3 + 0.2 * len(lines) / (1 if len(self.followers) > 2 else 3)
        return Chart(svg(draw, height_in), caption)

    def _draw_curves(
        self,
        key: str,
        drawn: pd.DataFrame,
        measures: list[Measure],
        lines: list[tuple[str, pd.Index]],
        alike: bool,
        page: Figure,
    ) -> None:
        numeric, many = _is_a_number(self.designs[key]), len(drawn) > MOST_DRAWN_AS_SHAPES
        across, names = (drawn[key], []) if numeric else _places(drawn[key])
        style, outside = ("." if many else "o") + "-" * (alike and numeric), drawn.index[~drawn["eligible"]]
        for panel, measure in zip(page.subplots(1, len(measures), squeeze=False)[0], measures, strict=True):
            values = measure.times * drawn[measure.column]
            for (name, rows), colour in zip(lines, _LINE_COLOURS, strict=False):
                order, name = across[rows].sort_values().index, shortened(name[:1].upper() + name[1:], 110)
                panel.plot(across[order], values[order], style, color=colour, rasterized=many, label=name)
            if len(outside):
                size = 3 if many else 10
                panel.plot(across[outside], values[outside], "x", color=RED, ms=size, rasterized=many, label=OUTSIDE)
            panel.set(xlabel=wrapped(label(key, self.currency), 48), ylabel=f"{measure.name}\n({measure.unit})")
            plain_numbers(panel.xaxis, panel.yaxis)
            if not numeric:
                _name_ticks(panel, names)
                panel.margins(x=0.25)
            elif 1 < len(levels := np.unique(across)) <= 6 and np.diff(levels).min() > np.ptp(levels) / 6:
                panel.set_xticks(levels)
            else:
                panel.locator_params(axis="x", nbins=5)
            if measure in (LHP, NONCOMPLIANCE):
                panel.set_ylim(0, 1.08 * values.max() or 1)
        handles, names = panel.get_legend_handles_labels()
        if names:
            page.legend(handles, names, loc="outside upper center", ncols=max(110 // (max(map(len, names)) + 6), 1))

    def plane(self, across: str, down: str) -> pd.Index | None:
        """The best group of designs that differ only in two keys and fill most of a small grid of them."""
        for rows in self._alike_but_for(across, down)[:_MOST_LINES]:
            wide, high = self.codes.loc[rows, [across, down]].nunique()
            if min(wide, high) > 1 and max(wide, high) <= _MOST_LEVELS and len(rows) >= max(4, 0.6 * wide * high):
                return rows
        return None

    def heat_maps(self, across: str, down: str, rows: pd.Index) -> Chart:
        held, designs = self._held(rows, across, down), self.designs.loc[rows]
        caption = f"By {noun(across)} and {noun(down)}{f', with {held}' * bool(held)}."
        caption += f"{self._with_followers(across, down)} Each cell is one design, and lighter is lower."
        caption += " A star marks a design that is outside the limits." * (not designs["eligible"].all())
        height_in = min(1.9 + 0.4 * designs[down].nunique(dropna=False), 4.6)
        return Chart(svg(partial(self._draw_heat_maps, across, down, designs), height_in), caption)

    def _draw_heat_maps(self, across: str, down: str, designs: pd.DataFrame, page: Figure) -> None:
        (columns, column_names), (rows, row_names) = _places(designs[across]), _places(designs[down])
        for panel, measure in zip(page.subplots(1, len(self.measures), squeeze=False)[0], self.measures, strict=True):
            values = measure.times * designs[measure.column]
            cells = np.full((len(row_names), len(column_names)), np.nan)
            cells[rows, columns] = values
            edges = [np.arange(count + 1) - 0.5 for count in cells.shape[::-1]]
            mesh = panel.pcolormesh(*edges, cells, cmap="Blues", edgecolors="white", linewidth=0.5)
            texts = values.map(figure)
            if (texts.str.len().max() + 2) * len(column_names) > 44:
                plain_numbers(page.colorbar(mesh, ax=panel).ax.yaxis)
                texts[:] = ""
            texts = texts.where(designs["eligible"], texts + "*")
            for column, row, value, text in zip(columns, rows, values, texts, strict=True):
                colour = "white" if mesh.norm(value) > 0.6 else "black"
                panel.text(column, row, text, ha="center", va="center", color=colour, fontsize=9)
            _name_ticks(panel, column_names)
            panel.set_yticks(range(len(row_names)), row_names)
            panel.set(xlabel=wrapped(label(across, self.currency), 44), ylabel=wrapped(label(down, self.currency), 22))
            panel.set_title(measure.label, fontsize=10, color=BLUE)
            panel.spines[:].set_visible(False)


def _name_ticks(panel: Axes, names: list[str]) -> None:
    width = 40 // len(names) - 1
    crowded = any(len(word) > width for name in names for word in name.split())
    names = names if crowded else [textwrap.fill(name, width) for name in names]
    panel.set_xticks(range(len(names)), names, rotation=45 * crowded, ha="right" if crowded else "center")
