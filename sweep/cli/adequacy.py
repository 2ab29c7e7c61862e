"""An adequacy study's answer, on a terminal."""

from calendar import month_abbr
from typing import TYPE_CHECKING

from sweep.cli.display import command
from sweep.cli.tables import console, show_table

if TYPE_CHECKING:
    from sweep import Adequacy


def show_adequacy(found: "Adequacy") -> None:
    from sweep.api.labels import figure
    from sweep.api.wording import adequacy_figures, method_in_words

    out = console()
    rows = [
        [name, figure(value), " to ".join(map(figure, ends or ()))] for name, value, ends in adequacy_figures(found)
    ]
    width = 2 + any(row[2] for row in rows)
    headers = ["Figure", "A year", "95 % interval"][:width]
    show_table(found.name, headers, [row[:width] for row in rows], text_columns=(0,))
    if found.lolh:
        by_month = [[month_abbr[m.month], *map(figure, (m.lolh, m.lole_days, m.eue_kwh))] for m in found.months]
        show_table("Loss of load by month", ["Month", "Hours", "Days", "Energy (kWh)"], by_month, text_columns=(0,))
    out.print(method_in_words(found), soft_wrap=True)
    out.print(f"\n{found.answer}", style="bold", soft_wrap=True)
    for note in found.notes:
        out.print(note, style="yellow", soft_wrap=True)
    if found.failed:
        out.print(f"{found.failed} cases failed: {command('status', found.out)}", style="red", soft_wrap=True)
    out.print(f"{found.simulated:,} cases simulated now. In {found.out}: adequacy.json and .csv.", soft_wrap=True)
    out.print(f"For the report: {command('report', found.out)}", soft_wrap=True)
