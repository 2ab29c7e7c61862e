"""A tuning's answers, on a terminal."""

from typing import TYPE_CHECKING

from sweep.cli.display import command, console, key_headers, number, setting, table

if TYPE_CHECKING:
    from sweep import Tuning


def show_tuning(tuning: "Tuning") -> None:
    from sweep.intervals import Ends
    from sweep.tuning.answers import shown

    def estimate(column: str, value: float | None, ends: Ends) -> str:
        if value is None:
            return "-"
        within = (
            f"\n({shown(column, ends[0]).removesuffix(' %')} to {shown(column, ends[1]).removesuffix(' %')})"
            if ends
            else ""
        )
        return shown(column, value) + within

    out = console()
    keys = list(dict.fromkeys(key for answer in tuning.targets for key in answer.parameters))
    title = f"{tuning.name}: {tuning.trials} trials" + (
        f", {tuning.stopped_early} stopped early" if tuning.stopped_early else ""
    )
    lines = table(
        title,
        "Target",
        "Met",
        *key_headers(keys),
        "Cost",
        "Shed\nkWh",
        "In tuning",
        "In validation",
        "Held",
        text_columns=1,
    )
    for answer in tuning.targets:
        lines.add_row(
            f"{answer.name.partition('-')[0]}\n{shown(answer.column, answer.target)}",
            "yes" if answer.met else "NO",
            *(setting(answer.parameters.get(key)) for key in keys),
            number(answer.cost_total),
            number(answer.shed_kwh, ",.1f"),
            estimate(answer.column, answer.value, answer.value_interval),
            estimate(answer.column, answer.value_validation, answer.value_validation_interval),
            {True: "yes", False: "NO", None: "-"}[answer.held],
        )
    out.print(lines)
    other = len(set(tuning.validation_days) - set(tuning.days))
    checked = f"{other} other days" if other else "the same days"
    checked += ", with new seeds" if not set(tuning.seeds) & set(tuning.validation_seeds) else ""
    days = "1 day, which gives no interval" if len(tuning.days) == 1 else f"{len(tuning.days)} days"
    out.print(
        f"Means over cases, with 95 % intervals by days. Tuned on {days}; validated on {checked}.", soft_wrap=True
    )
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
