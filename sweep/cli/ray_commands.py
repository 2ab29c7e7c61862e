"""The commands that run cases on Ray."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import typer

import sweep
from sweep.cli import display
from sweep.cli.adequacy import show_adequacy
from sweep.cli.analyses import show_sensitivity, show_sizing
from sweep.cli.options import (
    SOME_FAILED,
    Address,
    Confirm,
    Deadline,
    Json,
    Out,
    RetryFailed,
    Sets,
    StudyPath,
    Workers,
    handled,
    overrides,
    print_json,
)
from sweep.cli.sweeps import show_designs
from sweep.cli.tuning import show_tuning

_Found = TypeVar("_Found")
_Answers = TypeVar("_Answers", "sweep.Tuning", "sweep.Sizing", "sweep.Sensitivity", "sweep.Adequacy")


def demo(out: Out = "sweep-demo", workers: Workers = None, address: Address = None, as_json: Json = False) -> None:
    """Run a small sweep, then size a small village over a whole year, and write their reports."""
    with handled(as_json):
        with display.progress_bar() as on_progress:
            results = sweep.demo(out, workers=workers, address=address, on_progress=on_progress)
        from sweep.api.examples import demo_sizing
        from sweep.api.reports import usual_path

        sized, sizing = demo_sizing(results)
        more = {"sizing": asdict(sizing) | {"report": str(usual_path(sized))}}
        _show_run(results, as_json, usual_path(results), more)
        if not as_json:
            typer.echo()
            show_sizing(sizing)
            typer.echo(f"Open the report: {usual_path(sized)}")
    if sizing.failed:
        raise typer.Exit(SOME_FAILED)


def _command(name: str, summary: str, show: Callable[[Any, bool], None]) -> Callable[..., None]:
    """The command that calls the public function of this name with the usual options, and shows what it returns."""

    def command(
        study: StudyPath,
        out: Out,
        sets: Sets = None,
        workers: Workers = None,
        address: Address = None,
        deadline: Deadline = None,
        retry_failed: RetryFailed = False,
        as_json: Json = False,
    ) -> None:
        with handled(as_json):
            show(_call(getattr(sweep, name), study, out, sets, workers, address, deadline, retry_failed), as_json)

    command.__name__, command.__doc__ = name, summary
    return command


def size(
    study: StudyPath,
    out: Out,
    confirm: Confirm = 0,
    sets: Sets = None,
    workers: Workers = None,
    address: Address = None,
    deadline: Deadline = None,
    retry_failed: RetryFailed = False,
    as_json: Json = False,
) -> None:
    """Find the plant of least net present cost, with every design at the same security level."""
    with handled(as_json):
        sizing = _call(partial(sweep.size, confirm=confirm), study, out, sets, workers, address, deadline, retry_failed)
        _show(show_sizing, sizing, as_json)


def _call(
    analysis: Callable[..., _Found],
    study: Path,
    out: str,
    sets: list[str] | None,
    workers: int | None,
    address: str | None,
    deadline_s: float | None,
    retry_failed: bool,
) -> _Found:
    how = {"workers": workers, "address": address, "deadline_s": deadline_s, "retry_failed": retry_failed}
    with display.progress_bar() as on_progress:
        return analysis(study, out, overrides=overrides(sets), on_progress=on_progress, **how)


def _show(show: Callable[[_Answers], None], found: _Answers, as_json: bool) -> None:
    if as_json:
        print_json(asdict(found))
    else:
        show(found)
    if found.failed:
        raise typer.Exit(SOME_FAILED)


def _show_run(
    results: "sweep.Results", as_json: bool, report: Path | None = None, more: dict[str, Any] | None = None
) -> None:
    """Show a sweep's designs and its status. `more` is added to the JSON."""
    state, out = results.status(), results.location.place()
    if as_json:
        more = (more or {}) | ({"report": str(report)} if report else {})
        print_json(asdict(state) | {"simulated": results.simulated, "out": out} | more)
    else:
        show_designs(results)
        display.show_status(state, results.simulated)
        typer.echo(f"For every column: {display.command('export', out, '--to', 'cases.xlsx')}")
        typer.echo(f"Open the report: {report}" if report else f"For the report: {display.command('report', out)}")
    if state.failed:
        raise typer.Exit(SOME_FAILED)


run = _command("run", "Run the study's sweep. Run again, it computes only what is missing.", _show_run)
tune = _command(
    "tune",
    "Find the cheapest settings that meet each security target, and check them on other days.",
    partial(_show, show_tuning),
)
sensitivity = _command(
    "sensitivity",
    "Find which inputs move the results most: a tornado, Morris's screening or Sobol's indices.",
    partial(_show, show_sensitivity),
)
adequacy = _command(
    "adequacy",
    "Find how often and how long failures leave the site without power, and what outages of the grid it survives.",
    partial(_show, show_adequacy),
)
