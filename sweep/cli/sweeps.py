"""One case's results, and a sweep's designs, on a terminal."""

import re
from typing import TYPE_CHECKING, Any

from sweep.cli.display import UNSTABLE, command
from sweep.cli.tables import console, number, show_table

if TYPE_CHECKING:
    from sweep import Results
    from sweep.api.studies import Terms

_MOST_DESIGNS = 20
_FINE = re.compile("^cost|^cpu|^lhp|_hz|degc|_max$|shed_hours")


def show_case(row: dict[str, Any], terms: "Terms", out: str | None) -> None:
    from sweep.api.labels import (
        NEGLIGIBLE_SHED,
        day_in_words,
        is_shown_at_zero,
        name_of,
        percent,
        shed_fraction,
        shown_unit,
        unserved_in_words,
        value_text,
    )

    screen = console()
    if row["status"] != "ok":
        screen.print(f"The case failed: {row['error']}", soft_wrap=True)
        return
    rows = []
    for name, value in row.items():
        unit, times = shown_unit(name, terms.currency)
        if "." in name or isinstance(value, bool):
            rows.append(
                [
                    name_of(name),
                    value_text(value * times if isinstance(value, int | float) and times != 1 else value),
                    unit,
                ]
            )
        elif isinstance(value, int | float) and name != "seed" and (value or is_shown_at_zero(name)):
            form = ".3f" if name.endswith(("_pu", "_t")) else ",.2f" if _FINE.search(name) else ",.0f"
            rows.append([name_of(name), number(value, form, times), unit])
    title = f"From {day_in_words(row['day'])}, with seed {row['seed']}"
    show_table(title, ["Result", "Value", "Unit"], rows, text_columns=(0, 2))
    if (fraction := shed_fraction(row)) > NEGLIGIBLE_SHED:
        text = f"It leaves {unserved_in_words(fraction, row['shed_hours'], row['longest_shed_hours'], 'in all')}."
        if (most := terms.max_shed_fraction) is not None and fraction > most:
            text += f" No more than {percent(most)} counts as secure. tune.max_shed_fraction sets that limit."
        screen.print(text, style="bold", soft_wrap=True)
    if row["unstable_s"]:
        screen.print(f"Unstable. {UNSTABLE}", style="red", soft_wrap=True)
    if out:
        screen.print(f"Dispatch plot: {out.rstrip('/')}/dispatch.png", soft_wrap=True)


def show_designs(results: "Results") -> None:
    """Show a sweep's best designs and its answer.

    The cases of an analysis are trials and their checks, which cannot be ranked.
    """
    from sweep.api.labels import label, name_of, unit_of, value_text
    from sweep.api.wording import Comparison, amounts_form, is_a_sweep, money_unit, span_of

    screen = console()
    if not is_a_sweep(results):
        report = command("report", results.location.place())
        where = f"is in its report: {report}" if results.record.finished else "comes when it ends."
        screen.print(f"The answer of this `sweep {results.record.command}` {where}", soft_wrap=True)
        return
    comparison, unit, span = Comparison(results), money_unit(results), span_of(results)
    if comparison.designs.empty:
        return
    keys = [key for key in results.design_keys if key not in ("tuning_trials", "security_met")]
    forms = {comparison.main_energy: ",.0f", "shed_kwh": ",.1f", "emissions_t": ",.1f"}
    if comparison.designs["noncompliance_s"].notna().any():
        forms |= {"frequency_outside_s": ",.0f", "noncompliance_s": ",.0f"}
    cost_form = amounts_form(design["cost_total"] for design in comparison.listed)
    headers = ["No.", *(label(key, unit) for key in keys), "Cases", f"Operating cost ({unit} {span})"]
    headers += ["Limit-hit probability (%)", *(f"{name_of(name)} ({unit_of(name)} {span})" for name in forms), "Remark"]
    rows = [
        [
            str(k + 1),
            *(value_text(design[key]) for key in keys),
            str(design["ok"]),
            number(design["cost_total"], cost_form),
            number(design["lhp"], ".2f", 100),
            *(number(design[column], form) for column, form in forms.items()),
            remark,
        ]
        for k, (design, remark) in enumerate(zip(comparison.listed[:_MOST_DESIGNS], comparison.remarks, strict=False))
    ]
    count = len(comparison.designs)
    title = f"The first {_MOST_DESIGNS} of {count:,} designs" if count > _MOST_DESIGNS else "Designs"
    show_table(f"{title}, each as the mean of its cases", headers, rows, text_columns=(len(headers) - 1,))
    screen.print("So far: " * (not results.record.finished) + comparison.answer, style="bold", soft_wrap=True)
    for note in comparison.notes:
        screen.print(note, style="yellow", soft_wrap=True)
