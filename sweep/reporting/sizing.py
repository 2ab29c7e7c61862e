"""The report of a sizing."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.labels import day_in_words, figure, in_words, label, money, percent
from sweep.reporting.charts import draw_front, draw_parts
from sweep.reporting.page import MOST_ROWS, Cell, Chart, Findings, Section, Table, number_cell
from sweep.reporting.saving import BLUE, GREEN, RED, plain_numbers, svg
from sweep.reporting.surfaces import Measure, surfaces
from sweep.reporting.sweeps import currency_of
from sweep.reporting.year import basis_in_words, weather_section, year_section
from sweep.results import Results
from sweep.sizing.answers import Confirmation, Design, Sizing
from sweep.sizing.finance import BORROWED
from sweep.sizing.wording import BREAKS
from sweep.store.answers import read_answers

_MOST_BARS = 6
_KINDS = {
    "fuel": "Fuel",
    "capital": "New equipment",
    "replacement": "Replacements",
    "upkeep": "Upkeep",
    "start_stop": "Starts and stops",
    "penalties": "Unserved load and curtailment",
    "salvage": "Value left at the end",
    "grid": "Grid and reserve",
    BORROWED: "Correction from other designs",
}


def sizing_findings(results: Results) -> Findings:
    sizing, currency = read_answers(Sizing, results.loose_file("sizing.json")), currency_of(results)
    unit, economics = currency or "currency units", results.study["economics"]
    priced = [design for design in sizing.designs if design.net_present_cost is not None]
    if not priced:
        return Findings("sizing", sizing.answer, [], notes=sizing.notes)
    cost, diesel = Measure("net_present_cost", "Net present cost", unit), Measure("diesel", "Diesel", "litres a year")
    frame = pd.DataFrame(
        design.parameters
        | {cost.column: design.net_present_cost, "diesel": design.diesel_litres, "capital": design.capital}
        | {"eligible": not design.breaks}
        for design in priced
    )

    def draw_fronts(page: Figure) -> None:
        left, right = page.subplots(1, 2)
        draw_front(left, frame, diesel, cost)
        draw_front(right, frame, Measure("capital", "Capital needed", unit), cost)
        page.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)

    fronts = (
        "Lower and further left is better. On the left, what it costs to burn less diesel; on the right, the best that "
        "each budget can buy. Numbers are the table's."
    )
    barred = [(k, one) for k, one in enumerate(priced) if k < _MOST_BARS or one.as_it_stands]
    parts = {name: [design.breakdown.get(kind, 0) for _, design in barred] for kind, name in _KINDS.items()}
    names = [f"{k + 1}. {_name(design)}" for k, design in barred]
    breakdown = svg(partial(draw_parts, names, parts, cost.label), 1.5 + 0.52 * len(names))
    meaning = (
        f"Net present cost is everything paid over {economics['years']} years, in today's money at a discount rate of "
        f"{percent(economics['discount_rate'])}. Equipment that already stands is not paid for again."
    )
    keys = [key for key in priced[0].parameters if not key.startswith("economics.")]
    frame[keys] = frame[keys].map(lambda value: str(value) if isinstance(value, dict | list) else value)
    sections = [
        Section(
            "Designs", [f"{meaning}{_about_security(sizing)} {sizing.basis}".strip(), *_table(sizing.designs, unit)]
        ),
        _confirmation(sizing.confirmation, sizing.designs, unit),
        _cash_flow(sizing.best, unit),
        Section("Where the money goes", [Chart(breakdown, "The best designs, and the plant as it stands.")]),
        Section("Trade-offs", [Chart(svg(draw_fronts, 3.8), fronts)] if len(priced) > 1 else []),
        *surfaces(frame, keys, [cost, diesel], currency),
        weather_section(sizing, unit),
        year_section(sizing, unit),
    ]
    notes = [sizing.confirmation.verdict] if sizing.confirmation else []
    return Findings("sizing", sizing.answer, sections, _headlines(sizing, currency), notes + sizing.notes)


def _name(design: Design) -> str:
    return design.label[0].upper() + design.label[1:] if design.changes else "The plant as it stands"


def _about_security(sizing: Sizing) -> str:
    level = sizing.security_level
    return f" Every design's reserves were tuned to the same security level ({level})." if level else ""


def _headlines(sizing: Sizing, currency: str | None) -> dict[str, str]:
    best, today = sizing.best, sizing.as_it_stands
    if best is None:
        return {}
    found = {"Capital needed": money(best.capital or 0, currency)}
    if best.payback_years:
        found["Pays back in"] = f"{best.payback_years:.1f} years"
    if best.rate_of_return is not None:
        found["Return a year"] = f"{100 * best.rate_of_return:.0f} %"
    if best.cost_of_energy is not None:
        was = f", from {figure(today.cost_of_energy)}" if today.cost_of_energy and best is not today else ""
        found[f"Cost of a kWh{was}"] = money(best.cost_of_energy, currency)
    if today.diesel_litres and best.diesel_litres is not None and best is not today:
        saved = today.diesel_litres - best.diesel_litres
        found[f"Diesel {'saved' if saved >= 0 else 'added'} a year"] = money(abs(saved), "litres")
    return found | {"Renewable share": f"{100 * (best.renewable_share or 0):.0f} %"}


def _table(designs: list[Design], unit: str) -> list[str | Chart | Table]:
    def remark(design: Design) -> str:
        if design.breaks:
            return in_words([BREAKS[limit] for limit in design.breaks]).capitalize()
        return "Cannot be told apart from no. 1" if design.tied_with_best else ""

    screened = designs[0].basis != "days"
    shown = [(k, design) for k, design in enumerate(designs) if k < MOST_ROWS or design.as_it_stands]
    tuned = list(dict.fromkeys(key for _, design in shown for key in design.tuned))
    money_rows = [
        [
            Cell(str(k + 1), k + 1),
            Cell(_name(design), aside=remark(design)),
            *[Cell(basis_in_words(design))] * screened,
            number_cell(design.capital),
            number_cell(design.net_present_cost),
            number_cell(design.above_best, ends=design.above_best_interval),
            number_cell(design.saving, ends=design.saving_interval),
            Cell("never") if design.saving is not None and design.payback_years is None else _payback(design),
            number_cell(design.rate_of_return, ".1f", times=100),
        ]
        for k, design in shown
    ]
    running_rows = [
        [
            Cell(str(k + 1), k + 1),
            Cell(_name(design), aside=basis_in_words(design)),
            number_cell(design.cost_of_energy, ".3f"),
            number_cell(design.diesel_litres),
            number_cell(design.emissions_t),
            number_cell(design.renewable_share, ".1f", times=100),
            number_cell(design.shed_kwh),
            number_cell(design.lhp, ".2f", design.lhp_interval, times=100),
            *(number_cell(design.tuned.get(key), ".3g") for key in tuned),
        ]
        for k, design in shown
    ]
    amounts = [f"{name} ({unit})" for name in ("Capital", "Net present cost", "More than no. 1", "Net saving")]
    running = [f"Cost of energy ({unit}/kWh)", "Diesel (litres a year)", "Emissions (t a year)"]
    running += ["Renewable share (%)", "Unserved (kWh a year)"]
    sample = "the weeks that were run both ways" if screened else "paired days; more days narrow it"
    about = f"Small print under a number is its 95 % interval, on {sample}. Click a heading to sort."
    if len(shown) < len(designs):
        about += f" These are the best {MOST_ROWS} of {len(designs):,}; designs.csv has them all."
    has_best = designs[0].rank is not None
    return [
        about,
        Table(
            ["No.", "Design", *["Figures"] * screened, *amounts, "Payback (years)", "Return (% a year)"],
            money_rows,
            "Money",
            True,
            has_best,
        ),
        Table(
            ["No.", "Design", *running, "Limit-hit probability (%)", *map(label, tuned)],
            running_rows,
            "Energy and security",
            True,
            has_best,
        ),
    ]


def _payback(design: Design) -> Cell:
    return number_cell(design.payback_years, ".1f")


def _confirmation(checked: Confirmation | None, designs: list[Design], unit: str) -> Section:
    title = "Check with the exact solver"
    if checked is None:
        return Section(title, [])
    headers = ["No.", "Design", f"Net present cost, fast solver ({unit})", f"Exact ({unit})", "Place"]
    rows = [
        [
            Cell(str(rerun.rank), rerun.rank),
            Cell(_name(design)),
            number_cell(design.net_present_cost),
            number_cell(rerun.net_present_cost),
            number_cell(rerun.exact_rank),
            number_cell(rerun.above_first, ends=rerun.above_first_interval),
            number_cell(rerun.lhp, ".2f", times=100),
        ]
        for rerun, design in zip(checked.designs, designs, strict=False)
    ]
    table = Table([*headers, f"More than no. 1 ({unit})", "Limit-hit probability (%)"], rows)
    days = f" Both solvers ran {in_words(list(map(day_in_words, checked.days)))}." if checked.days else ""
    return Section(title, [checked.verdict + days, table])


def _cash_flow(best: Design | None, unit: str) -> Section:
    if best is None or not best.savings_by_year:
        return Section("Cash flow", [])
    savings = np.array(best.savings_by_year)

    def draw(page: Figure) -> None:
        panel, years = page.subplots(), np.arange(len(savings))
        panel.bar(years, np.maximum(savings, 0), color=GREEN, label="Saved that year")
        panel.bar(years, np.minimum(savings, 0), color=RED, label="Spent that year")
        panel.plot(years, savings.cumsum(), "o-", color=BLUE, markersize=4, label="Running total")
        panel.axhline(0, color="black", linewidth=0.8)
        panel.set(xlabel="Time from the start (years)", ylabel=f"Against the plant as it stands\n({unit})")
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        plain_numbers(panel.yaxis)
        page.legend(loc="outside upper center", ncols=3)

    caption = (
        "The best design against the plant as it stands, not discounted. A dip is a replacement, and the last year "
        "includes what the equipment is still worth."
    )
    return Section("Cash flow", [Chart(svg(draw, 3.6), caption)])
