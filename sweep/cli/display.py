"""Results for people, on a terminal. Markup is off throughout, so a study's words are shown as written."""

import math
import os
import re
import shlex
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box, progress
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    from sweep import Calibration, Check, Progress, Results, Status
    from sweep.results import Failure

_MOST_DESIGNS, _MOST_FAILURES = 20, 10
_UNSTABLE = "The frequency oscillated or collapsed, for the time in `unstable_s`."
_OF_SOME_SITES = re.compile("ets_|tcl_kwh|cost_grid|cost_reserve|import_|export_|shifted_|deferred_")
"""Columns that are not shown when they are zero."""
_FINE = re.compile("^cost|^cpu|_hz|degc")
_LOG_EVERY_S, _SETTLED_S = 30, 15


def console(*, stderr: bool = False) -> Console:
    """Output that is not to a terminal is never squeezed to fit one."""
    plain = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not plain.is_terminal:
        plain.width = 200
    return plain


def command(*words: object) -> str:
    return shlex.join(["sweep", *map(str, words)])


def duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def number(value: Any, form: str = ",.0f") -> str:
    return "-" if value is None or math.isnan(value) else format(value, f"z{form}")


def setting(value: Any) -> str:
    if value is None or isinstance(value, float):
        return number(value, ".6g")
    return str(value)


def table(title: str, *headers: str, text_columns: int = 0) -> Table:
    made = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for k, header in enumerate(headers):
        made.add_column(header, justify="left" if k < text_columns else "right", overflow="fold")
    return made


def key_headers(keys: list[str]) -> list[str]:
    """Dotted keys, a part to a line."""
    return [key.removeprefix("site.").replace(".", ".\n") for key in keys]


def _cases_done(state: "Progress") -> float:
    """The finished cases, and the part that is done of those under way."""
    return state.done + state.under_way * state.days_done / max(state.days_total, 1)


@contextmanager
def progress_bar(*, only_for_days: bool = False) -> Iterator[Callable[["Progress"], None]]:
    """A bar on standard error or, in a log, a line now and then.

    With `only_for_days`, nothing is shown until a case of several days is under way.
    """
    errors = console(stderr=True)
    bar = progress.Progress(
        progress.BarColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TimeElapsedColumn(),
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
    )
    task = bar.add_task("starting", total=None)
    marks: list[tuple[float, Progress]] = []
    began_s = logged_s = time.monotonic()
    logged, hidden, showing = "", only_for_days, ExitStack()

    def update(state: "Progress") -> None:
        nonlocal logged, logged_s, hidden
        if hidden:
            if not state.under_way:
                return
            hidden = False
            showing.enter_context(bar)
        now_s = time.monotonic()
        text = f"{state.done:,} of {state.total:,} cases" + (f", {state.failed:,} failed" if state.failed else "")
        text += f", trial {state.trials:,}" if state.trials else ""
        text += f", day {state.days_done:,} of {state.days_total:,} under way" if state.under_way else ""
        if not marks or now_s - began_s < _SETTLED_S:  # Stored results and Ray's start do not count towards the pace.
            marks[:] = [(now_s, state)]
        first_s, first = marks[-1]
        done, total = _cases_done(state), max(state.total, state.done + state.under_way)  # Trials are not in the total.
        gained = done - _cases_done(first)
        if first.total == state.total and first.done + 1 < state.done < state.total and gained > 0:
            text += f", {duration((now_s - first_s) * (total - done) / gained)} left"
        bar.update(task, total=total, completed=done, description=text)
        if not errors.is_terminal and now_s - logged_s >= min(2 + logged_s - began_s, _LOG_EVERY_S):
            errors.print(text)
            logged, logged_s = text, now_s

    with showing:
        if not hidden:
            showing.enter_context(bar)
        yield update
    if logged not in ("", last := bar.tasks[0].description):  # A job's progress is its log's last count.
        errors.print(last)


def show_examples(examples: dict[str, str]) -> None:
    listing = table("", "Example", "What it is", text_columns=2)
    for name, about in examples.items():
        listing.add_row(name, about)
    console().print(listing)


def show_check(found: "Check") -> None:
    out = console()
    out.print(f"{found.name}: the study is valid.")
    for name, one in found.series.items():
        span = f"from {one.start} to {one.end}" if one.start else "repeating"
        energy = "" if one.energy_kwh is None else f", {one.energy_kwh:,.{0 if one.energy_kwh > 1000 else 2}f} kWh"
        gaps = f"{one.filled:,} points filled, {one.missing:,} missing" if one.filled or one.missing else "no gaps"
        out.print(f"\n{name}", style="bold")
        out.print(f"  {one.source}", soft_wrap=True)
        out.print(f"  {one.points:,} points of {one.step_min:.4g} min, {span}; {gaps}", soft_wrap=True)
        out.print(f"  mean {one.mean:,.2f} {one.unit}, peak {one.peak:,.2f} {one.unit}{energy}", soft_wrap=True)
        for note in one.notes:
            out.print(f"  {note}", style="yellow", soft_wrap=True)
    if found.estimator:
        out.print(f"\n{found.estimator}", soft_wrap=True)
    cores = min(os.cpu_count() or 1, found.cases)
    over = f" over {', '.join(found.swept_keys)}" if found.swept_keys else ""
    out.print(f"\nCases: {found.cases:,}. Designs: {found.designs:,}{over}.", soft_wrap=True)
    out.print(
        f"Time: roughly {duration(found.estimated_cpu_s)} of CPU, or {duration(found.estimated_cpu_s / cores)} here."
    )
    for name, work in found.analyses.items():
        time_text = f"roughly {duration(work.estimated_cpu_s)} of CPU"
        out.print(f"`sweep {name}`: {work.designs:,} designs, {work.cases:,} cases, {time_text}.")
    shown = {f"{name}: {note}" for name, one in found.series.items() for note in one.notes}
    for warning in (one for one in found.warnings if one not in shown):
        out.print(f"Warning: {warning}", style="yellow", soft_wrap=True)


def show_case(row: dict[str, Any], out: str | None) -> None:
    if row["status"] != "ok":
        console().print(f"The case failed: {row['error']}", soft_wrap=True)
        return
    lines = table(f"Day {row['day']}, seed {row['seed']}", "Result", "Value", text_columns=1)
    for name, value in row.items():
        if not value and _OF_SOME_SITES.match(name):
            continue
        if name == "lhp" or (name.endswith("_max") and value is not None):
            lines.add_row(name, number(value, ".2%"))
        elif "." in name or isinstance(value, bool):
            lines.add_row(name, setting(value))
        elif isinstance(value, int | float) and name != "seed":
            lines.add_row(
                name,
                number(value, ".3f" if name.endswith(("_pu", "_t")) else ",.2f" if _FINE.search(name) else ",.0f"),
            )
    console().print(lines)
    if row["unstable_s"]:
        console().print(f"Unstable. {_UNSTABLE}", style="red", soft_wrap=True)
    if out:
        console().print(f"Dispatch plot: {out.rstrip('/')}/dispatch.png", soft_wrap=True)


def show_designs(results: "Results") -> None:
    from sweep.results import missed_security

    designs = results.summary()
    keys = [key for key in results.design_keys if key != "tuning_trials"]
    if designs.empty:
        return
    shown = (
        f"The {_MOST_DESIGNS} cheapest of {len(designs):,} designs"
        if len(designs) > _MOST_DESIGNS
        else "Designs, cheapest first"
    )
    results_shown = ("Cases", "Cost", "LHP", "Fuelled\nkWh", "Shed\nkWh", "CO2e\nt")
    lines = table(f"{shown} (means over their cases)", *key_headers(keys), *results_shown)
    seconds = ["frequency_outside_s", "noncompliance_s"] if designs["noncompliance_s"].notna().any() else []
    for header, _ in zip(("Outside\nHz, s", "Hz or\nRoCoF, s"), seconds, strict=False):
        lines.add_column(header, justify="right")
    for design in designs.head(_MOST_DESIGNS).to_dict("records"):
        lines.add_row(
            *(setting(design[key]) for key in keys),
            str(design["ok"]) + (f" (+{design['failed']} failed)" if design["failed"] else ""),
            number(design["cost_total"]),
            number(design["lhp"], ".1%"),
            number(design["generator_kwh"]),
            number(design["shed_kwh"], ",.1f"),
            number(design["emissions_t"], ",.1f"),
            *(number(design[column]) for column in seconds),
        )
    console().print(lines)
    if missed := sum(missed_security(designs)):
        text = f"Designs that were unstable or could not reach their security level: {missed}. They come last."
        console().print(text, style="yellow", soft_wrap=True)


def show_status(state: "Status", simulated: int | None = None) -> None:
    out = console()
    text = f"{state.name}: {state.ok:,} of {state.cases:,} cases ok, {state.failed:,} failed, {state.pending:,} to do."
    if state.trials:
        text += f" {state.trials:,} tuning trials."
    if simulated is not None:
        text += f" {simulated:,} simulated now."
    out.print(text, soft_wrap=True)
    if state.unstable:
        out.print(f"Unstable cases: {state.unstable:,}. {_UNSTABLE}", style="red", soft_wrap=True)
    show_failures(state.failures)


def show_failures(failures: list["Failure"]) -> None:
    out = console()
    for failure in failures[:_MOST_FAILURES]:
        point = "".join(f", {key}={setting(value)}" for key, value in failure.point.items())
        out.print(
            f"Failed: day {failure.day}, seed {failure.seed}{point}: {failure.error}", style="red", soft_wrap=True
        )
    if failures:
        out.print("The `error` column has every reason. --retry-failed runs these cases again.")


def show_calibration(found: "Calibration", out: Path | None) -> None:
    from sweep.calibrating import section_text

    screen = console()
    screen.print(f"{found.source}: {found.origin}", soft_wrap=True)
    if found.fluctuation_std:
        lines = table("", "Interval (min)", "Intervals", "Fluctuation std", f"Ramp std in {found.ramp_step_s} s")
        for minutes, std in found.fluctuation_std.items():
            lines.add_row(str(minutes), f"{found.intervals[minutes]:,}", f"{std:.3f}", f"{found.ramp_std[minutes]:.4f}")
        screen.print(lines)
    for note in found.notes:
        screen.print(note, style="yellow", soft_wrap=True)
    screen.print(f"\nFor your study{f' (also in {out})' if out else ''}:\n", soft_wrap=True)
    screen.print(section_text(found.uncertainty), soft_wrap=True)
