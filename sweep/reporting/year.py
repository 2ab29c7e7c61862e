"""The sections of a sizing's report that say how its year was run, and how the data's years differ."""

from sweep.analyses.sizing.answers import Design, Sizing
from sweep.analyses.year.days import Year
from sweep.reporting.page import Cell, Section, Table, number_cell
from sweep.study.labels import counted, day_in_words, in_words

_MOST_DAYS_LISTED, _MOST_DESIGNS = 40, 5


def basis_in_words(design: Design) -> str:
    """Where a design's figures come from, in a word or a few.

    Empty where every design was run on the same sampled days.
    """
    weeks = counted(design.weeks_in_full, "week")
    return {"screened": "Screened", "corrected": f"Corrected by {weeks}", "full": "Full detail"}.get(design.basis, "")


def year_section(sizing: Sizing, unit: str) -> Section:
    if not sizing.year.stretches:
        return _sampled_days(sizing.year)
    about = (
        "Screening runs the same controller and plant more coarsely, with what is stored carried from each day to the "
        "next."
    )
    if any(design.basis == "corrected" for design in sizing.designs):
        about += " A corrected design was also run in full detail on some weeks, and its year moved by the difference."
    if sizing.sampled_weeks:
        weeks = in_words([day_in_words(day) for day in sorted(set(sizing.sampled_weeks))])
        about += f" The sampled weeks begin on {weeks}."
    rows = [
        [
            Cell(str(k + 1), k + 1),
            Cell(basis_in_words(design)),
            number_cell(design.screened_operating_cost),
            number_cell(design.operating_cost),
            number_cell(design.screened_lhp, ".2f", times=100),
            number_cell(design.lhp, ".2f", design.lhp_interval, times=100),
        ]
        for k, design in enumerate(sizing.designs)
        if design.weeks_in_full
    ]
    headers = ["No.", "Figures", f"Operating cost, screened ({unit} a year)", f"With full detail ({unit} a year)"]
    headers += ["Limit-hit probability, screened (%)", "With full detail (%)"]
    return Section("How the year was run", [about, *[Table(headers, rows, "What full detail changed")] * bool(rows)])


def weather_section(sizing: Sizing, unit: str) -> Section:
    title = "From year to year"
    if not sizing.between_years:
        return Section(title, [])
    rows = [
        [
            Cell(str(k + 1), k + 1),
            Cell(one.year),
            *map(number_cell, (one.operating_cost, one.net_present_cost, one.saving, one.diesel_litres, one.shed_kwh)),
            number_cell(one.lhp, ".2f", times=100),
        ]
        for k, design in enumerate(sizing.designs)
        if k < _MOST_DESIGNS or design.as_it_stands
        for one in design.weather_years
    ]
    amounts = [f"Operating cost ({unit} a year)", f"Net present cost ({unit})", f"Net saving ({unit})"]
    headers = ["No.", "Year", *amounts, "Diesel (litres a year)", "Unserved (kWh a year)", "Limit-hit probability (%)"]
    return Section(title, [sizing.between_years, Table(headers, rows, "If every year were like this one", True)])


def _sampled_days(year: Year) -> Section:
    title, count = "The days that stand for a year", len(year.weights)
    if count > _MOST_DAYS_LISTED:
        return Section(title, [f"Each design was run on {count} days."])
    chosen = f", chosen from the data's {year.of_days}" if year.of_days else ", which the study names"
    roles = {"highest load": year.peak_day, "least wind and sun": year.poorest_day}
    rows = [
        [
            Cell(day_in_words(day), aside=in_words([role for role in roles if roles[role] == day])),
            number_cell(weight, ".1f"),
            *(number_cell(share, times=100) for share in year.conditions.get(day, ())),
        ]
        for day, weight in year.weights.items()
    ]
    conditions = [f"{name} (% of the mean)" for name in ("Load", "Wind", "Sun") if year.conditions]
    table = Table(["Day", "Stands for (days)", *conditions], rows)
    return Section(title, [f"Each design was run on {counted(count, 'day')}{chosen}.", table])
