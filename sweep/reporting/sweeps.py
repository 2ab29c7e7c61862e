"""The report of a sweep, or of any run that has not finished."""

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from sweep.intervals import Ends, ends
from sweep.labels import describe, figure, label, money, name_of, percent, unit_of
from sweep.reporting.charts import draw_front, draw_parts
from sweep.reporting.page import MOST_ROWS, Cell, Chart, Findings, Section, Table, number_cell, value_cell
from sweep.reporting.saving import svg
from sweep.reporting.surfaces import LHP, NONCOMPLIANCE, Measure, surfaces
from sweep.results import Results, missed_security
from sweep.store.columns import WEIGHT

_MOST_BARS = 8
_PARTS = {
    "cost_fuel": "Fuel",
    "cost_start_stop": "Starts and stops",
    "cost_degradation": "Battery wear",
    "cost_stored_energy": "Change in stored energy",
    "cost_curtailment": "Curtailment",
    "cost_shed": "Unserved load",
    "cost_grid": "Grid",
    "cost_reserve": "Spinning reserve",
}


def currency_of(results: Results) -> str | None:
    currency: str | None = results.study["economics"]["currency"]
    return currency


def span_of(results: Results) -> str:
    """How long a case is, to follow an amount."""
    days = results.study["simulation"]["duration_days"]
    return "a case" if "simulation.duration_days" in results.swept_keys else "a day" if days == 1 else f"in {days} days"


def operating_cost(results: Results) -> Measure:
    return Measure("cost_total", "Operating cost", f"{currency_of(results) or 'currency units'} {span_of(results)}")


def sweep_findings(results: Results) -> Findings:
    designs, keys, currency, cost = results.summary(), results.swept_keys, currency_of(results), operating_cost(results)
    whole = (designs["failed"] == 0) & (designs["ok"] >= (1 if results.record.finished else designs["ok"].max()))
    left_out, designs = int((~whole).sum()), designs[whole].reset_index(drop=True)
    if designs.empty:
        return Findings("sweep", "There is no answer yet: no design has a result for every one of its cases.", [])
    designs["eligible"] = ~pd.Series(missed_security(designs))
    listed: list[dict[Any, Any]] = designs.head(MOST_ROWS).to_dict("records")
    extra = _extra_cost(results, designs.head(MOST_ROWS))
    best, names = listed[0], [describe({key: one[key] for key in keys}) or "The plant" for one in listed]

    outcome = f"{money(best['cost_total'], currency)} {span_of(results)}"
    risk = NONCOMPLIANCE if designs["noncompliance_s"].notna().all() else LHP
    if pd.notna(best["cost_realised"]):
        outcome += (
            f" as planned, and {money(best['cost_realised'], currency)} on outcomes that the plan did not foresee."
        )
    elif risk is LHP:
        outcome += f", and hits a limit in {percent(best['lhp'])} of seconds."
    else:
        outcome += f", and is outside the frequency or RoCoF limit for {figure(best['noncompliance_s'])} s."
    answer, notes = f"This plant costs {outcome}", []
    if len(designs) > 1:
        answer = f"Of {len(designs):,} designs, the cheapest to run has {names[0]}. It costs {outcome}"
        if tied := sum(span is not None and span[0] <= 0 for span in extra[1:]):
            more = " or more" if len(designs) > len(listed) else ""
            answer += f" These days cannot tell it apart from {tied:,}{more} of the others."
        notes.append("These are running costs, without the price of equipment. `sweep size` adds that.")
        if not any(extra):
            notes.append("One day's cost is noisy. Run more days before trusting a difference of a few percent.")
    if left_out:
        notes.append(f"Designs left out because a case failed or is still to run: {left_out:,}.")
    if missed := int((~designs["eligible"]).sum()):
        notes.append(
            f"Designs that were unstable, or could not reach their security level: {missed:,}. They come last."
        )

    bars = [f"{k + 1}. {name}" for k, name in enumerate(names[:_MOST_BARS])]
    parts = {name: designs[column].head(_MOST_BARS).tolist() for column, name in _PARTS.items()}
    breakdown = svg(partial(draw_parts, bars, parts, cost.label), 1.4 + 0.56 * len(bars))
    secure_differently = designs[risk.column].nunique() > 1
    column, source = _main_energy(designs)
    energy = Measure(column, f"Energy {source.lower()}", f"kWh {span_of(results)}")
    sections = [
        *surfaces(designs, keys, [cost, risk if secure_differently else energy], currency),
        _front("Cost against security", designs, risk, cost),
        _front("Cost against emissions", designs, Measure("emissions_t", "Emissions", f"t {span_of(results)}"), cost),
        _table(results, listed, extra, len(designs)),
        _network_table(listed),
        Section("Where the money goes", [Chart(breakdown, "The parts of the operating cost, cheapest design first.")]),
    ]
    headlines = {
        f"Operating cost {span_of(results)}": money(best["cost_total"], currency),
        "Limit-hit probability": percent(best["lhp"]),
        f"{source} {span_of(results)}": f"{figure(best[column])} kWh",
        f"Unserved load {span_of(results)}": f"{figure(round(best['shed_kwh'], 1))} kWh",
    }
    return Findings("sweep" if len(designs) > 1 else "simulation", answer, sections, headlines, notes)


def _front(title: str, designs: pd.DataFrame, across: Measure, cost: Measure) -> Section:
    def draw(page: Figure) -> None:
        draw_front(page.subplots(), designs, across, cost)
        page.legend(loc="outside upper center", ncols=3)

    caption = "Lower and further left is better. No design beats one on the line in both. Numbers are the table's."
    return Section(title, [Chart(svg(draw, 4), caption)] if designs[across.column].nunique() > 1 else [])


def _network_table(listed: list[dict[str, Any]]) -> Section:
    forms = {"voltage_min_pu": ".3f", "voltage_max_pu": ".3f", "line_loading_max": ".2f", "active_error_max": ".4f"}
    forms |= {"reactive_error_max": ".4f", "losses_kwh": ",.0f", "forced_commitments": ",.0f"}
    rows = [
        [Cell(str(k + 1), k + 1), *(number_cell(one[column], form) for column, form in forms.items())]
        for k, one in enumerate(listed)
        if pd.notna(one["losses_kwh"])
    ]
    about = (
        "From a three-phase power flow of every step, as means over each design's days. An error is the power that "
        "the flow had to add to the plan's, as a share of the demand, in the day's worst step."
    )
    return Section("The network", [about, Table(["No.", *map(label, forms)], rows, sortable=True)] if rows else [])


def _main_energy(designs: pd.DataFrame) -> tuple[str, str]:
    """The column that says most about these designs, and its name."""
    if designs["commitment_shortfall_kwh"].notna().all():
        return "commitment_shortfall_kwh", "Short of the commitment"
    if designs["import_kwh"].sum() > designs["generator_kwh"].sum():
        return "import_kwh", "From the grid"
    return "generator_kwh", "From generators"


def _extra_cost(results: Results, designs: pd.DataFrame) -> list[Ends]:
    """The interval of each design's cost less the first one's, on paired days."""
    if len(designs) < 2:
        return [None]
    cases = results.cases.merge(designs[results.design_keys].assign(design=range(len(designs))))
    daily = cases.pivot_table("cost_total", "day", "design")
    weights = cases.groupby("day")[WEIGHT].first() if WEIGHT in cases else pd.Series(1, daily.index)
    found: list[Ends] = [None]
    for k in range(1, len(designs)):
        more = (daily[k] - daily[0]).dropna()
        centre = float(designs["cost_total"].iloc[k] - designs["cost_total"].iloc[0])
        found.append(ends(centre, more, weights[more.index]) if len(more) == daily[k].count() else None)
    return found


def _table(results: Results, listed: list[dict[str, Any]], extra: list[Ends], count: int) -> Section:
    keys, cost = [key for key in results.design_keys if key != "tuning_trials"], operating_cost(results)
    totals = dict([_main_energy(pd.DataFrame(listed))]) | {"curtailed_kwh": "Curtailed", "shed_kwh": "Unserved"}
    totals["emissions_t"] = "Emissions"
    if any(pd.notna(one["noncompliance_s"]) for one in listed):
        totals = {"shed_kwh": "Unserved"} | {name: name_of(name) for name in ("frequency_outside_s", "noncompliance_s")}
    headers = ["No.", *(label(key, currency_of(results)) for key in keys), cost.label, "More than no. 1", LHP.label]
    rows = [
        [
            Cell(str(k + 1), k + 1),
            *(value_cell(one[key]) for key in keys),
            number_cell(one["cost_total"]),
            number_cell(one["cost_total"] - listed[0]["cost_total"] if k else None, ends=span),
            number_cell(one["lhp"], ".2f", times=100),
            *(number_cell(one[column], ",.2f" if column == "emissions_t" else ",.0f") for column in totals),
        ]
        for k, (one, span) in enumerate(zip(listed, extra, strict=True))
    ]
    about = "Means over each design's days. Click a heading to sort."
    if any(extra):
        about += " Small print is a 95 % interval on paired days: if it reaches zero, the two cannot be told apart."
    if count > len(listed):
        about += f" These are the {len(listed)} cheapest of {count:,}; `sweep export` writes every case."
    headers += [f"{name} ({unit_of(column)} {span_of(results)})" for column, name in totals.items()]
    return Section("Designs", [about, Table(headers, rows, sortable=True, first_is_best=True)])
