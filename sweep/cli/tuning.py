"""A tuning's answers, on a terminal."""

from calendar import month_abbr
from typing import TYPE_CHECKING

import sweep
from sweep.cli.display import command
from sweep.cli.tables import console, number, show_table

if TYPE_CHECKING:
    from sweep import Results, Tuning
    from sweep.api.wording import Ends


def _show_targets(tuning: "Tuning", results: "Results") -> None:
    from sweep.api.labels import counted, label, value_text
    from sweep.api.wording import limit_of, money_unit, shown, span_of

    def estimate(column: str, value: float | None, ends: "Ends") -> str:
        within = " to ".join(shown(column, end).removesuffix(" %") for end in ends or ())
        return "-" if value is None else shown(column, value) + f"\n({within})" * bool(within)

    unit, span = money_unit(results), span_of(results)
    keys = list(dict.fromkeys(key for answer in tuning.targets for key in answer.parameters))
    headers = ["Target", "Met", *(label(key, unit) for key in ("reserve_kw", "reserve_max_kw", *keys))]
    headers += [f"Operating cost ({unit} {span})", f"Unserved load (kWh {span})", "In tuning", "In the check", "Held"]
    rows = [
        [
            f"{answer.name}\n" * ("-" not in answer.name) + limit_of(answer, unit),
            "yes" if answer.met else "NO",
            number(answer.reserve_kw),
            number(answer.reserve_max_kw),
            *(value_text(answer.parameters.get(key)) for key in keys),
            number(answer.cost_total),
            number(answer.shed_kwh, ",.1f"),
            estimate(answer.column, answer.value, answer.value_interval),
            estimate(answer.column, answer.value_validation, answer.value_validation_interval),
            {True: "yes", False: "NO", None: "-"}[answer.held],
        ]
        for answer in tuning.targets
    ]
    title = f"{tuning.name}: {counted(tuning.trials, 'trial')}"
    show_table(
        title + f", {tuning.stopped_early} stopped early" * bool(tuning.stopped_early), headers, rows, text_columns=(0,)
    )
    by_month = [
        [limit_of(one, unit), *(number(lhp, ".1f", 100) for lhp in one.lhp_by_month)]
        for one in tuning.targets
        if tuning.year and one.lhp_by_month
    ]
    if by_month:
        show_table("Limit-hit probability by month (%)", ["Target", *month_abbr[1:]], by_month, text_columns=(0,))


def show_tuning(tuning: "Tuning") -> None:
    from sweep.api.wording import tuning_answer

    out, results = console(), sweep.Results(tuning.out)
    _show_targets(tuning, results)
    out.print(f"Brackets hold 95 % intervals. {tuning.basis}", soft_wrap=True)
    out.print(f"\n{tuning_answer(tuning, results)}", style="bold", soft_wrap=True)
    for note in tuning.notes:
        out.print(note, style="yellow", soft_wrap=True)
    for answer in tuning.targets:
        for note in answer.notes:
            out.print(f"{answer.name}: {note}", style="yellow", soft_wrap=True)
    if tuning.failed:
        out.print(f"{tuning.failed} cases failed: {command('status', tuning.out)}", style="red", soft_wrap=True)
    out.print(f"In {tuning.out}: frontier.png, frontier.csv, tuning.json and tuning.db.", soft_wrap=True)
    for answer in tuning.targets:
        if answer.study:
            out.print(f"Ready to run: {answer.study}", soft_wrap=True)
    out.print(f"For the report: {command('report', tuning.out)}", soft_wrap=True)
