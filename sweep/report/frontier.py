"""Cost against LHP, for every finished trial of a tuning."""

from pathlib import Path

from sweep.report.saving import figure_saved_to
from sweep.tuning.answers import FrontierPoint, Tuning


def save_frontier_plot(tuning: Tuning, trials: list[FrontierPoint], path: Path) -> None:
    with figure_saved_to(path, 8, 5) as figure:
        axes = figure.subplots()
        for points, style, colour, label in (
            (trials, "o", "#b0b0b0", "Trials"),
            (tuning.frontier, "o-", "#0072b2", "Frontier"),
        ):
            axes.plot([100 * p.lhp for p in points], [p.cost_total for p in points], style, color=colour, label=label)
        for answer in tuning.targets:
            if answer.column == "lhp":
                axes.axvline(100 * answer.target, color="#d55e00", linestyle=":", linewidth=1)
            if answer.met and answer.lhp is not None and answer.cost_total is not None:
                place = (100 * answer.lhp, answer.cost_total)
                axes.plot(*place, "o", markersize=12, markerfacecolor="none", color="#d55e00")
                axes.annotate(answer.name, place, xytext=(8, 8), textcoords="offset points", color="#d55e00")
        axes.set(title=f"{tuning.name}: cost against security, on the tuning days")
        axes.set(xlabel="Limit-hit probability (% of seconds)", ylabel="Mean cost of a case (study's currency)")
        axes.set_xlim(left=0)
        axes.margins(y=0.12)
        axes.legend(frameon=False)
