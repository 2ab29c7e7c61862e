"""The report of a sensitivity analysis."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.analyses.intervals import Ends
from sweep.analyses.sensitivity.answers import Effect, Output, Sensitivity
from sweep.reporting.basis import currency_of, unit_of_output
from sweep.reporting.page import (
    Cell,
    Chart,
    Findings,
    Section,
    Table,
    amounts_form,
    number_cell,
    shortened,
    value_cell,
    wrapped,
)
from sweep.reporting.saving import BLUE, ORANGE, SERIES, plain_numbers, svg
from sweep.reporting.shortage import unserved_at_points
from sweep.store.answers import read_answers
from sweep.store.results import Results
from sweep.study.labels import figure, label, name_of, noun, value_text

_MOST_BARS = 15
_NAMES = {"tornado": "one input at a time", "morris": "Morris", "sobol": "Sobol"}
_CAPTIONS = {
    "tornado": "Each bar is the change when that one input takes the value beside it, and the others stay as usual. "
    "A thin black line, if there is one, is its 95 % interval.",
    "morris": "How far the result moves, on average, when an input goes from its lowest value to its highest. The "
    "thin black line is the 95 % interval. A large spread means that the effect is uneven, or depends on other inputs.",
    "sobol": "The share of the result's variation (its variance) that is due to each input. Thin black lines are 95 % "
    "intervals. The gap between the two bars is what the input does together with others. In a small sample, "
    "noise can put the bar for the input alone above the other.",
}


def sensitivity_findings(results: Results) -> Findings:
    found = read_answers(Sensitivity, results.loose_file("sensitivity.json"))
    sections = [_section(found, output, results) for output in found.outputs]
    answer = f"{found.answer} {unserved_at_points(results)}".strip()
    return Findings(f"sensitivity ({_NAMES[found.method]})", answer, sections, notes=found.notes)


def _section(found: Sensitivity, output: Output, results: Results) -> Section:
    title, currency, method = name_of(output.name), currency_of(results), found.method
    if not output.effects:
        return Section(
            title, [] if found.failed or output.centre is None else ["No input that was varied changes this."]
        )
    unit, times = unit_of_output(output.name, results)
    centre = f"{'With every input at its usual value' if method == 'tornado' else 'The mean over the sample'}: "
    centre += f"{figure(times * (output.centre or 0))} {unit}."
    effects, change = output.effects[:_MOST_BARS], "percentage points" if unit == "%" else unit
    axis = "Share of the variance (%)" if method == "sobol" else f"Change in {noun(output.name)} ({change})"
    times = 100 if method == "sobol" else times
    bars = sum(max(len(effect.swings), 2) for effect in effects)
    chart = svg(partial(_draw, method, effects, times, axis, currency), min(1.3 + 0.3 * bars, 11))
    return Section(title, [centre, Chart(chart, _CAPTIONS[method]), _table(method, output, times, change, results)])


def _bars(
    panel: Axes, places: Sequence[float], values: Sequence[float], spans: Sequence[Ends], **style: object
) -> None:
    panel.barh(places, values, **style)  # type: ignore[arg-type]
    for place, span in zip(places, spans, strict=True):
        if span:
            panel.plot(span, [place, place], "|-", color="black", linewidth=0.9, markersize=5)


def _draw(method: str, effects: list[Effect], times: float, axis: str, currency: str | None, page: Figure) -> None:
    def scaled(span: Ends) -> Ends:
        return span and (times * span[0], times * span[1])

    panel, places = page.subplots(), np.arange(len(effects))
    if method == "tornado":
        for place, effect in enumerate(effects):
            height = 0.8 / len(effect.swings)
            for k, swing in enumerate(effect.swings):
                at, width, span = place - 0.4 + (k + 0.5) * height, times * swing.change, scaled(swing.interval)
                _bars(panel, [at], [width], [span], height=0.9 * height, color=SERIES[k % len(SERIES)])
                sign = 1 if width >= 0 else -1
                end = sign * max(sign * one for one in (width, *(span or ())))
                text, side = shortened(value_text(swing.value), 20), "left" if sign > 0 else "right"
                panel.annotate(text, (end, at), (5 * sign, 0), textcoords="offset points", ha=side, va="center")
        panel.use_sticky_edges = False
        panel.margins(x=0.15)
    else:
        names = ("With others (total)", "Alone (first order)") if method == "sobol" else ("Mean effect", "Spread")
        firsts = [times * effect.importance for effect in effects]
        seconds = [times * ((one.first_order if method == "sobol" else one.sigma) or 0) for one in effects]
        spans = [scaled(one.interval) for one in effects], [scaled(one.first_order_interval) for one in effects]
        for shift, values, ends, name, colour in zip(
            (-0.2, 0.2), (firsts, seconds), spans, names, (BLUE, ORANGE), strict=True
        ):
            _bars(panel, (places + shift).tolist(), values, ends, height=0.36, color=colour, label=name)
        page.legend(loc="outside upper center", ncols=2)
    panel.axvline(0, color="black", linewidth=0.8)
    panel.set_yticks(places, [wrapped(label(effect.factor, currency), 36, 2) for effect in effects])
    panel.set(xlabel=axis, ylim=(len(effects) - 0.5, -0.5))
    panel.locator_params(axis="x", nbins=6)
    plain_numbers(panel.xaxis)


def _range_text(factor: dict[str, Any]) -> str:
    if factor["values"]:
        return shortened(", ".join(map(value_text, factor["values"])), 80)
    return f"{value_text(factor['low'])} to {value_text(factor['high'])}"


def _table(method: str, output: Output, times: float, unit: str, results: Results) -> Table:
    currency, factors = currency_of(results), results.study["sensitivity"]["factors"]
    form = ".0f" if method == "sobol" else amounts_form([times * output.effects[0].importance])
    rows = []
    for effect in output.effects:
        name, whole = Cell(label(effect.factor, currency)), number_cell(effect.importance, form, effect.interval, times)
        tried = Cell(_range_text(factors[effect.factor]))
        if method == "tornado":
            rows += [
                [name, value_cell(one.value), number_cell(one.change, form, one.interval, times)]
                for one in effect.swings
            ]
        elif method == "morris":
            rows.append(
                [name, tried, whole, *(number_cell(one, form, times=times) for one in (effect.mu, effect.sigma))]
            )
        else:
            rows.append([name, tried, whole, number_cell(effect.first_order, form, effect.first_order_interval, times)])
    headers = {
        "tornado": ["Value", f"Change ({unit})"],
        "morris": [f"{name} ({unit})" for name in ("Mean effect", "Mean effect with its sign", "Spread")],
        "sobol": ["With others (%)", "Alone (%)"],
    }
    return Table(["Input", *(["Range tried"] if method != "tornado" else []), *headers[method]], rows)
