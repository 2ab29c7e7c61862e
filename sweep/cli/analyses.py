"""The answers of a sizing and of a sensitivity analysis, on a terminal."""

from calendar import month_name
from typing import TYPE_CHECKING

import sweep
from sweep.cli.display import command, show_failures
from sweep.cli.tables import console, number, show_table

if TYPE_CHECKING:
    from sweep import Sensitivity, Sizing
    from sweep.api.wording import Ends, Output

_MOST_DESIGNS = 15
_FULL_DETAIL = {"screened": "none", "full": "all"}


def _show_designs(sizing: "Sizing") -> None:
    from sweep.api.labels import NEGLIGIBLE_SHED, counted, label, value_text
    from sweep.api.wording import money_unit, remark_on

    unit, keys = money_unit(sweep.Results(sizing.out)), list(sizing.designs[0].parameters)
    screened, short = (
        bool(sizing.year.stretches),
        any((one.shed_fraction or 0) > NEGLIGIBLE_SHED for one in sizing.designs),
    )
    title = f"{sizing.name}: {counted(len(sizing.designs), 'design')}, on {counted(len(sizing.year.weights), 'day')}"
    headers = ["No.", *(label(key, unit) for key in keys), f"Capital ({unit})", f"Net present cost ({unit})"]
    headers += ["Payback (years)", "Diesel (litres a year)", "Limit-hit probability (%)"]
    failing = any(one.interruptions is not None for one in sizing.designs)
    headers += ["Interruptions a year", "Hours without power"] * failing
    later, funded, differ = (
        any(getattr(one, name) for one in sizing.designs)
        for name in ("later_capital", "saving_unfunded", "project_years")
    )
    headers += [*[f"Bought later ({unit})"] * later, *[f"Own money ({unit})"] * funded]
    headers += ["First year outside limits"] * differ
    headers += [*["Unserved load (%)"] * short, *["Weeks in full detail"] * screened, "Remark"]
    rows = [
        [
            str(k + 1),
            *(value_text(design.parameters[key]) for key in keys),
            number(design.capital),
            number(design.net_present_cost),
            number(design.payback_years, ".1f"),
            number(design.diesel_litres),
            number(design.lhp, ".2f", 100),
            *[number(design.interruptions, ",.2f"), number(design.outage_hours, ",.1f")] * failing,
            *[number(design.later_capital)] * later,
            *[number(design.own_capital)] * funded,
            *[number(design.fails_in_year)] * differ,
            *[number(design.shed_fraction, ".2f", 100)] * short,
            *[_FULL_DETAIL.get(design.basis, str(design.weeks_in_full))] * screened,
            ". ".join(filter(None, ["The plant as it stands" * design.as_it_stands, remark_on(design)])),
        ]
        for k, design in enumerate(sizing.designs)
        if k < _MOST_DESIGNS or design.as_it_stands
    ]
    show_table(title + (" in a row" if screened else " of the year"), headers, rows, text_columns=(len(headers) - 1,))


def _show_years(sizing: "Sizing") -> None:
    from sweep.api.wording import money_unit

    unit = money_unit(sweep.Results(sizing.out))
    headers = ["Year", "Demand (kWh)", f"Operating cost ({unit})", "Diesel (litres)", "Unserved load (%)"]
    headers += ["Limit-hit probability (%)", "Limits broken"]
    rows = [
        [
            *map(number, (one.year, one.demand_kwh, one.operating_cost, one.diesel_litres)),
            *(number(share, ".2f", 100) for share in (one.shed_fraction, one.lhp)),
            ", ".join(one.breaks),
        ]
        for one in sizing.designs[0].project_years
        if one.screened
    ]
    show_table("No. 1, in the years that were simulated", headers, rows, text_columns=(len(headers) - 1,))


def show_sizing(sizing: "Sizing") -> None:
    out = console()
    _show_designs(sizing)
    if sizing.designs[0].project_years:
        _show_years(sizing)
    out.print(sizing.basis, soft_wrap=True)
    out.print(f"\n{sizing.answer}", style="bold", soft_wrap=True)
    if sizing.security:
        out.print(sizing.security, soft_wrap=True)
    if months := [(one.lhp, one.month) for one in sizing.designs[0].months if one.lhp and sizing.best]:
        lhp, month = max(months)
        out.print(f"Its worst month is {month_name[month]}, with limit hits in {100 * lhp:.3g} % of seconds.")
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


def _show_effects(method: str, output: "Output", results: "sweep.Results") -> None:
    from sweep.api.labels import figure, label, name_of, value_text
    from sweep.api.wording import amounts_form, currency_of, unit_of_output

    unit, times = unit_of_output(output.name, results)
    centre = (
        f"{figure(times * (output.centre or 0))} {unit} {'at the base point' if method == 'tornado' else 'on average'}"
    )
    unit, times = ("% of the variance", 100) if method == "sobol" else (unit.replace("%", "percentage points"), times)

    form = ".0f" if method == "sobol" else amounts_form([times * output.effects[0].importance])

    def estimate(value: float | None, ends: "Ends" = None) -> str:
        low, high = (number(end, form, times) for end in ends or (0, 0))
        return number(value, form, times) + f" ({low} to {high})" * (low != high)

    rows = []
    for effect in output.effects:
        name, whole = label(effect.factor, currency_of(results)), estimate(effect.importance, effect.interval)
        rows += [[name, value_text(one.value), estimate(one.change, one.interval)] for one in effect.swings]
        if method == "morris":
            rows.append([name, whole, estimate(effect.mu), estimate(effect.sigma)])
        if method == "sobol":
            rows.append([name, whole, estimate(effect.first_order, effect.first_order_interval)])
    amounts = {
        "tornado": ["Change"],
        "morris": ["Mean effect, mu*", "Mean effect with its sign, mu", "Spread, sigma"],
        "sobol": ["With others", "Alone"],
    }
    headers = ["Input", *["Value"] * (method == "tornado"), *(f"{name} ({unit})" for name in amounts[method])]
    show_table(f"{name_of(output.name)}: {centre}", headers, rows, text_columns=(0,))


def show_sensitivity(found: "Sensitivity") -> None:
    from sweep.api.wording import unserved_at_points

    out, results = console(), sweep.Results(found.out)
    for output in filter(lambda output: output.effects, found.outputs):
        _show_effects(found.method, output, results)
    out.print(f"{found.answer} {unserved_at_points(results)}".strip(), style="bold", soft_wrap=True)
    for note in found.notes:
        out.print(note, style="yellow", soft_wrap=True)
    show_failures(found.failures)
    out.print(f"{found.simulated:,} cases simulated now. In {found.out}: sensitivity.csv and .json.", soft_wrap=True)
    out.print(f"For the report: {command('report', found.out)}", soft_wrap=True)
