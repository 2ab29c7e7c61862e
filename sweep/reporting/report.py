"""`sweep report`: one HTML file that needs nothing else."""

import os
from dataclasses import replace
from pathlib import Path

from sweep.errors import InputError
from sweep.reporting.background import day_section, failure_section, inputs_section, is_of_a_screened_year
from sweep.reporting.page import Findings, render
from sweep.reporting.sensitivity import sensitivity_findings
from sweep.reporting.sizing import sizing_findings
from sweep.reporting.sweeps import sweep_findings
from sweep.reporting.tuning import tuning_findings
from sweep.results import Results
from sweep.store.files import atomically

_FINDINGS = {"tune": tuning_findings, "size": sizing_findings, "sensitivity": sensitivity_findings}


def usual_path(results: Results) -> Path:
    """A browser cannot open s3://, so the report of results that are there goes to the current folder."""
    return (
        Path(f"{results.home.place().rpartition('/')[2]}-report.html")
        if results.home.remote
        else results.folder / "report.html"
    )


def report(folder: str | os.PathLike[str], to: str | os.PathLike[str] | None = None) -> Path:
    """Write the report of any run, finished or not. By default it is report.html in the run's folder."""
    results = Results(folder)
    path = usual_path(results) if to is None else Path(to)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML file. End its name in .html; a browser prints it to PDF.")
    results.check_is_outside(path)
    record, state = results.record, results.status()
    if record.finished:
        findings = _FINDINGS.get(record.command, sweep_findings)(results)
    else:
        # Years and single weeks cannot be ranked as a sweep's cases are.
        findings = Findings(record.command, "", []) if is_of_a_screened_year(results) else sweep_findings(results)
        unfinished = f"This run has not finished: {state.ok + state.failed:,} of {state.cases:,} cases are done."
        findings = replace(findings, answer=f"{unfinished} {findings.answer.replace('Of ', 'So far, of ', 1)}".strip())
    findings = replace(
        findings,
        sections=[*findings.sections, day_section(results), failure_section(state), inputs_section(results)],
        notes=[f"Failed cases: {state.failed:,}. They are listed below."] * bool(state.failed) + findings.notes,
    )
    if state.unstable:
        warning = f"Cases in which the frequency oscillated or collapsed: {state.unstable:,}."
        findings = replace(findings, notes=[warning, *findings.notes])
    version = record.versions["microgrid-sweep"]
    footer = f"From {state.ok:,} simulated cases. microgrid-sweep {version}, model revision {record.model_revision}."
    with atomically(path) as partial:
        partial.write_text(render(record.name, findings, footer), encoding="utf-8")
    return path
