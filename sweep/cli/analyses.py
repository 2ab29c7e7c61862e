"""The answers of a sizing and of a sensitivity analysis, on a terminal."""

from typing import TYPE_CHECKING

from sweep.cli.display import command, console, key_headers, number, setting, show_failures, table
from sweep.labels import figure

if TYPE_CHECKING:
    from sweep import Sensitivity, Sizing

_MOST_DESIGNS = 15
_FULL_DETAIL = {"screened": "none", "full": "all"}


def show_sizing(sizing: "Sizing") -> None:
    out, keys = console(), list(sizing.designs[0].parameters)
    headers = ("Capital", "Net present\ncost", "Payback\nyears", "Diesel\nlitres", "LHP")
    screened = bool(sizing.year.stretches)
    title = f"{sizing.name}: {len(sizing.designs):,} designs, on {len(sizing.year.weights):,} days"
    title += " in a row" if screened else " of the year"
    lines = table(title, "No.", *key_headers(keys), *headers, *["Full\ndetail"] * screened, "")
    for k, design in enumerate(sizing.designs):
        if k < _MOST_DESIGNS or design.as_it_stands:
            marks = ["today"] * design.as_it_stands + ["tied"] * design.tied_with_best + ["front"] * design.on_front
            lines.add_row(
                str(k + 1),
                *(setting(design.parameters[key]) for key in keys),
                number(design.capital),
                number(design.net_present_cost),
                number(design.payback_years, ".1f"),
                number(design.diesel_litres),
                number(design.lhp, ".1%"),
                *[_FULL_DETAIL.get(design.basis, f"{design.weeks_in_full} wk")] * screened,
                " ".join([*marks, *(limit.upper() for limit in design.breaks)]),
            )
    out.print(lines)
    out.print(
        "tied: cannot be told apart from no. 1. front: none is both cheaper and burns less. CAPITALS: a broken limit."
    )
    out.print(sizing.basis, soft_wrap=True)
    out.print(f"\n{sizing.answer}", style="bold", soft_wrap=True)
    if sizing.between_years:
        out.print(sizing.between_years, soft_wrap=True)
    if sizing.confirmation:
        out.print(sizing.confirmation.verdict, style="bold", soft_wrap=True)
    for note in sizing.notes:
        out.print(note, style="yellow", soft_wrap=True)
    if sizing.failed:
        out.print(f"{sizing.failed} cases failed: {command('status', sizing.out)}", style="red", soft_wrap=True)
    files = "designs.csv, sizing.json" + (" and best.yaml" if sizing.study else "")
    out.print(f"{sizing.simulated:,} cases simulated now. In {sizing.out}: {files}.", soft_wrap=True)
    out.print(f"For the report: {command('report', sizing.out)}", soft_wrap=True)


def show_sensitivity(found: "Sensitivity") -> None:
    from sweep.intervals import Ends

    def estimate(value: float | None, ends: Ends) -> str:
        return "-" if value is None else figure(value) + (f" ({figure(ends[0])} to {figure(ends[1])})" if ends else "")

    out = console()
    headers = {"tornado": ("Value", "Change"), "morris": ("mu*", "mu", "sigma"), "sobol": ("Total", "First order")}
    for output in filter(lambda output: output.effects, found.outputs):
        centre = f"{figure(output.centre or 0)} {'at the base point' if found.method == 'tornado' else 'on average'}"
        lines = table(f"{output.name}: {centre}", "Factor", *headers[found.method], text_columns=1)
        for effect in output.effects:
            whole = estimate(effect.importance, effect.interval)
            for swing in effect.swings:
                lines.add_row(effect.factor, setting(swing.value), estimate(swing.change, swing.interval))
            if found.method == "morris":
                lines.add_row(effect.factor, whole, estimate(effect.mu, None), estimate(effect.sigma, None))
            if found.method == "sobol":
                lines.add_row(effect.factor, whole, estimate(effect.first_order, effect.first_order_interval))
        out.print(lines)
    out.print(found.answer, style="bold", soft_wrap=True)
    for note in found.notes:
        out.print(note, style="yellow", soft_wrap=True)
    show_failures(found.failures)
    out.print(f"{found.simulated:,} cases simulated now. In {found.out}: sensitivity.csv and .json.", soft_wrap=True)
    out.print(f"For the report: {command('report', found.out)}", soft_wrap=True)
