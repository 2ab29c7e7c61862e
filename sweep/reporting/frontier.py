"""Cost against LHP, for every finished trial of a tuning."""

from pathlib import Path

from matplotlib.figure import Figure

from sweep.analyses.tuning.answers import FrontierPoint, Tuning, shown
from sweep.reporting.point_labels import label_points
from sweep.reporting.saving import BLUE, GREY, RED, figure_saved_to, plain_numbers
from sweep.study.labels import unit_of


def save_frontier_plot(tuning: Tuning, trials: list[FrontierPoint], path: Path, currency: str | None = None) -> None:
    with figure_saved_to(path, 8, 5) as figure:
        basis = "screened over the year" if tuning.year else "on the tuning days"
        figure.suptitle(f"{tuning.name}: cost against security, {basis}")
        draw_frontier(tuning, trials, f"Mean operating cost of a case ({unit_of('cost_total', currency)})", figure)


def draw_frontier(tuning: Tuning, trials: list[FrontierPoint], cost_label: str, figure: Figure) -> None:
    axes, in_hertz = figure.subplots(), any(point.noncompliance_s is not None for point in trials)
    scale, column = (1, "noncompliance_s") if in_hertz else (100, "lhp")
    for points, style, colour, label in (
        (trials, "o", GREY, "Trials"),
        (tuning.frontier, "o-", BLUE, "Best trade-offs"),
    ):
        axes.plot([scale * p.risk for p in points], [p.cost_total for p in points], style, color=colour, label=label)
    rings = []
    for answer in tuning.targets:
        if answer.column == column:
            axes.axvline(scale * answer.target, color=RED, linestyle=":", linewidth=1)
        for point in (point for point in trials if answer.met and point.parameters == answer.parameters):
            place = (scale * point.risk, point.cost_total)
            axes.plot(*place, "o", markersize=12, markerfacecolor="none", color=RED)
            rings.append((f"{shown(answer.column, answer.target)}{' s' * in_hertz}", *place))
    label_points(axes, rings, RED, gap_pt=8)
    axes.set(xlabel="Limit-hit probability (% of seconds)", ylabel=cost_label)
    if in_hertz:
        axes.set_xscale("symlog", linthresh=10)
        axes.set_xlabel("Time outside the frequency or RoCoF limit (s)")
    axes.set_xlim(left=0)
    axes.margins(y=0.12)
    plain_numbers(axes.xaxis, axes.yaxis)
    figure.legend(loc="outside lower center", ncols=2)
