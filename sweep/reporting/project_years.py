"""The sections of a sizing's report on how the project's years differ, and on who pays."""

from functools import partial

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.analyses.sizing.answers import Design, ProjectYear, Sizing
from sweep.analyses.sizing.lifetime import LEAST_STAKE
from sweep.reporting.page import MOST_ROWS, Cell, Chart, Section, Table, amounts_form, number_cell, table_of
from sweep.reporting.saving import BLUE, GREY, RED, plain_numbers, svg
from sweep.study.labels import in_words, percent


def project_years_section(sizing: Sizing, unit: str) -> Section:
    title, first, today = "Over the project's life", sizing.designs[0], sizing.as_it_stands
    if not first.project_years:
        return Section(title, [])
    name = "The plant as it stands" if first is today else "The best design" if first.rank else "Design no. 1"
    drawn = {"The plant as it stands": today.project_years} | {name: first.project_years}
    about = (
        "Some years were simulated, and the others lie on straight lines between them. Elsewhere in this report, a "
        "year's figures are those of year 1."
    )
    chart = svg(partial(_draw, {name: years for name, years in drawn.items() if years}, unit), 3.4)
    caption = "Dots are simulated years, and crosses are years outside the limits. Costs are at today's prices."
    return Section(title, [about, Chart(chart, caption), _years_table(first.project_years, name, unit)])


def _years_table(years: list[ProjectYear], name: str, unit: str) -> Table:
    def numbers(field: str, form: str = ",.0f", times: float = 1) -> list[Cell]:
        return [number_cell(getattr(one, field), form, times=times) for one in years]

    columns = {
        "Year": [Cell(str(one.year), one.year) for one in years],
        "Figures": [Cell("Simulated" if one.screened else "Interpolated") for one in years],
        "Demand (kWh)": numbers("demand_kwh"),
        f"Operating cost ({unit})": numbers("operating_cost"),
        "Diesel (litres)": numbers("diesel_litres"),
        "Emissions (t)": numbers("emissions_t", amounts_form(one.emissions_t for one in years)),
        "Renewable share (%)": numbers("renewable_share", ".1f", 100),
        "Unserved load (%)": numbers("shed_fraction", ".2f", 100),
        "Limit-hit probability (%)": numbers("lhp", ".2f", 100),
        "Limits broken": [Cell(in_words(one.breaks)) for one in years],
    }
    return table_of(columns, f"{name}, year by year")


def _draw(plants: dict[str, list[ProjectYear]], unit: str, page: Figure) -> None:
    measures = (
        ("operating_cost", f"Operating cost ({unit})", 1),
        ("diesel_litres", "Diesel (litres)", 1),
        ("shed_fraction", "Unserved load (%)", 100),
    )
    panels = page.subplots(1, len(measures))
    for panel, (field, label, times) in zip(panels, measures, strict=True):
        for (name, years), colour in zip(plants.items(), (GREY, BLUE)[-len(plants) :], strict=True):
            x, y = [one.year for one in years], [round(times * getattr(one, field), 4) for one in years]
            dots = [k for k, one in enumerate(years) if one.screened]
            panel.plot(x, y, "o-", color=colour, markersize=4, markevery=dots, label=name)
            if outside := [k for k, one in enumerate(years) if one.breaks]:
                panel.plot(x, y, "x", color=RED, markersize=6, markevery=outside)
        panel.set(xlabel="Year of the project", ylabel=label)
        if min(getattr(one, field) for years in plants.values() for one in years) >= 0:
            panel.set_ylim(bottom=0)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        plain_numbers(panel.yaxis)
    page.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)


def lasting_cell(design: Design) -> Cell:
    """The cell of the first year in which a design breaks a limit."""
    if not design.project_years:
        return number_cell(None)
    never = Cell("none", len(design.project_years) + 1)
    return number_cell(design.fails_in_year) if design.fails_in_year else never


def funding_section(sizing: Sizing, unit: str) -> Section:
    title = "Who pays"
    funded = {k + 1: one for k, one in enumerate(sizing.designs[:MOST_ROWS]) if one.grants or one.loan}
    if not funded:
        return Section(title, [])

    def numbers(field: str, form: str = ",.0f", times: float = 1) -> list[Cell]:
        return [number_cell(getattr(one, field), form, times=times) for one in funded.values()]

    columns = {
        "No.": [Cell(str(number), number) for number in funded],
        f"Capital ({unit})": numbers("capital"),
        f"Grants ({unit})": numbers("grants"),
        f"Loan ({unit})": numbers("loan"),
        f"Own money at the start ({unit})": numbers("own_capital"),
        f"Net saving ({unit})": numbers("saving"),
        f"Without grants or loan ({unit})": numbers("saving_unfunded"),
        "Payback of own money (years)": numbers("own_payback_years", ".1f"),
        "Return on own money (% a year)": numbers("own_rate_of_return", ".1f", 100),
    }
    about = (
        "Net present costs and savings count the grants and the loan. Payback and return in the table of designs do "
        "not: they are for all of the capital. A return on own money rises as that money shrinks, so none is given "
        f"where it is under {percent(LEAST_STAKE)} of what is bought. A loan's payments are shown in today's money."
    )
    return Section(title, [about, table_of(columns, "Grants and the loan")])
