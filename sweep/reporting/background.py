"""The sections that follow every report's findings: a day in detail, and the failed cases."""

from collections import defaultdict
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from sweep.inputs.days import Day
from sweep.reporting.basis import currency_of
from sweep.reporting.dispatch import draw_dispatch
from sweep.reporting.page import Cell, Chart, Section, Table, shortened, value_cell
from sweep.reporting.saving import svg
from sweep.store.report_case import REPORT_CASE_NAME, ReportCase, read_report_case
from sweep.store.results import Results, Status
from sweep.study.labels import day_in_words, describe
from sweep.study.rows import STAGE
from sweep.study.space import Point
from workers.job import run_job

_MOST_CPU_S = 60
_MOST_REASONS, _MOST_NAMED, _MOST_DAYS_DRAWN = 20, 5, 7


def day_section(results: Results) -> Section:
    title, report_case = (
        "A day in detail",
        read_report_case(results.loose_file(REPORT_CASE_NAME)) if results.record.finished else None,
    )
    if report_case is None:
        return Section(title, [])
    case, trace = report_case.job.case, _trace(results, report_case)
    if trace is None:
        return Section(title, [])
    keys, currency = (
        [key for key in results.swept_keys if report_case.point.get(key) is not None and key != STAGE],
        currency_of(results),
    )
    design = describe({key: report_case.point[key] for key in keys}, currency)
    day = Day.parse(case.day)
    if case.start:  # Part of a screened year, from the start of a week to the day that is to be drawn.
        day, trace = day.shifted(case.duration_days - 1), trace.tail(case.steps_a_day)
        trace = trace.set_axis(trace.index - trace.index[0])
    peak = ", which has the highest load of the days run" * (results.record.command != "simulate")
    caption = f"From midnight on {day_in_words(str(day))}{peak}{f', with {design}' * bool(design)}."
    trace = trace[trace.index < 1440 * _MOST_DAYS_DRAWN]
    return Section(title, [Chart(svg(partial(draw_dispatch, trace=trace, currency=currency), 6.2), caption)])


def _trace(results: Results, report_case: ReportCase) -> pd.DataFrame | None:
    """The stored trace, or that of the case simulated again. None if it failed, or is too slow to run again."""
    job = report_case.job
    if results.has_trace(job.case_id):
        return results.trace(job.case_id)
    rows = results.table(["case_id", "status", "cpu_s"]).filter(pc.field("case_id") == job.case_id).to_pylist()
    if rows and rows[0]["status"] == "ok" and rows[0]["cpu_s"] > _MOST_CPU_S:
        return None
    series = run_job(job).trace if (rows[0]["status"] == "ok" if rows else job.case.start) else None
    if series is None:
        return None
    return pd.DataFrame(series, job.case.ems.step_min * np.arange(job.case.steps))


def failure_section(state: Status, currency: str | None) -> Section:
    def name(point: Point) -> str:
        return describe({key: value for key, value in point.items() if key != STAGE}, currency)

    by_reason = defaultdict(list)
    for failure in state.failures:
        by_reason[failure.error].append(failure)
    rows = [
        [Cell(shortened(reason, 300), aside=f"{len(same):,} cases" if k == 0 and len(same) > 1 else ""), *cells]
        for reason, same in sorted(by_reason.items(), key=lambda entry: -len(entry[1]))[:_MOST_REASONS]
        for k, one in enumerate(same[:_MOST_NAMED])
        for cells in [(Cell(name(one.point)), Cell(day_in_words(one.day)), value_cell(one.seed))]
    ]
    about = f"{state.failed:,} of {state.cases:,} cases failed, and have no part in any figure above."
    about += " These are some of them." if len(rows) < state.failed else ""
    return Section("Failed cases", [about, Table(["Reason", "Design", "Day", "Seed"], rows)] if rows else [])
