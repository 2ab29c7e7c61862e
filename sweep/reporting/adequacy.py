"""The report of an adequacy study."""

from calendar import month_abbr, month_name
from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from sweep.analyses.adequacy.answers import Adequacy
from sweep.analyses.adequacy.wording import adequacy_figures, method_in_words
from sweep.reporting.page import Cell, Chart, Findings, Section, Table, amounts_form, number_cell, table_of
from sweep.reporting.saving import BLUE, RED, plain_numbers, svg
from sweep.store.answers import read_answers
from sweep.store.results import Results
from sweep.study.labels import figure, percent
from sweep.study.unserved import hours_in_words

_MONTHLY = {"lolh": "Loss-of-load hours", "lole_days": "Loss-of-load days", "eue_kwh": "Unserved energy (kWh)"}


def adequacy_findings(results: Results) -> Findings:
    found = read_answers(Adequacy, results.loose_file("adequacy.json"))
    sections = [_figures(found), _by_month(found), _survival(found)]
    return Findings("adequacy study", found.answer, sections, _headlines(found), found.notes, method_in_words(found))


def _headlines(found: Adequacy) -> dict[str, str]:
    events, hours, kwh = found.interruptions, found.outage_hours, found.outage_kwh
    if events is None or hours is None or kwh is None or found.lolh > hours:
        events, hours, kwh = max(found.loss_events, events or 0), found.lolh, max(found.eue_kwh, kwh or 0)
    share = f" ({percent(float(f'{kwh / found.demand_kwh:.2g}'))})" if kwh and found.demand_kwh else ""
    return {
        "Interruptions a year": figure(float(f"{events:.2g}")),
        "Without power a year": hours_in_words(hours) if hours else "never",
        "Unserved load a year": f"{figure(kwh)} kWh{share}",
    }


def _figures(found: Adequacy) -> Section:
    about = (
        "Load is lost when all the equipment that is in service cannot meet it. That is the usual measure of adequacy: "
        "every spare is there at once, and any battery is kept for such times."
    )
    if found.interruptions is not None:
        about += (
            " The figures for the plant as it is run take each failure as the controller would meet it, with the "
            "batteries at their charge of the moment and the spares still to start. They count only what failures add."
        )
    rows = [
        [Cell(name), number_cell(value, amounts_form([value]) if value >= 0.01 else ".2g", ends)]
        for name, value, ends in adequacy_figures(found)
    ]
    return Section("What to expect in a year", [about, Table(["Figure", "A year"], rows)])


def _by_month(found: Adequacy) -> Section:
    title = "Loss of load by month"
    if not found.lolh:
        return Section(title, [])

    def draw(page: Figure) -> None:
        panel = page.subplots()
        panel.bar([month_abbr[one.month] for one in found.months], [one.lolh for one in found.months], color=RED)
        panel.set_ylabel(_MONTHLY["lolh"])
        plain_numbers(panel.yaxis)

    columns = {"Month": [*(Cell(month_name[one.month]) for one in found.months), Cell("Year")]}
    for name, heading in _MONTHLY.items():
        values = [getattr(one, name) for one in (*found.months, found)]
        columns[heading] = [
            number_cell(one, amounts_form(values[:-1]) if max(values) > 0.1 else ".2g") for one in values
        ]
    table = replace(table_of(columns), last_is_total=True)
    return Section(title, [Chart(svg(draw, 3), "The hours in each month in which load is expected to be lost."), table])


def _survival(found: Adequacy) -> Section:
    caption = (
        "The chance that no load is lost, for an outage that may begin at any hour of the year. Nothing is repaired "
        "during it, and fuel does not run out."
    )
    charts = [Chart(svg(partial(_draw_survival, found), 3.2), caption)] if found.survival else []
    return Section("Outages of the grid", [*charts])


def _draw_survival(found: Adequacy, page: Figure) -> None:
    panel, hours = page.subplots(), [one.hours for one in found.survival]
    panel.plot(hours, [100 * one.chance for one in found.survival], ".-", color=BLUE)
    panel.set(xlabel="Length of the outage (h)", ylabel="Chance of riding through (%)", ylim=(0, 102), xlim=(0, None))
