"""The sections that end every report: a day in detail, the failed cases, and the inputs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from sweep.inputs.days import Day
from sweep.labels import day_in_words, describe, label, name_of, unit_of, value_text
from sweep.reporting.controllers import described
from sweep.reporting.dispatch import draw_dispatch
from sweep.reporting.page import Cell, Chart, Section, Table, shortened, value_cell
from sweep.reporting.saving import svg
from sweep.reporting.sweeps import currency_of
from sweep.results import Results, Status
from sweep.store.columns import STAGE, WEIGHT
from sweep.store.showcase import SHOWCASE_NAME, Showcase, read_showcase
from workers.job import run_job

_MOST_CPU_S = 60
_MOST_REASONS, _MOST_NAMED, _MOST_DAYS_DRAWN = 20, 5, 7
_SIZES = ("max_kw", "energy_kwh")
_DYNAMICS = re.compile("inertia|transient|governor|_lag_")
_OF_THE_NETWORK = re.compile(r"\bbus|power_factor|_sequence_")
_ABOUT_FILES = ("max_gap_min", "gaps", "spikes")


def is_of_a_screened_year(results: Results) -> bool:
    """Then its cases are years and weeks, whatever the study's own days."""
    return results.study["simulation"].get("detail") == "screening" and WEIGHT in results.table([WEIGHT]).column_names


def day_section(results: Results) -> Section:
    title, showcase = (
        "A day in detail",
        read_showcase(results.loose_file(SHOWCASE_NAME)) if results.record.finished else None,
    )
    if showcase is None:
        return Section(title, [])
    case, trace = showcase.job.case, _trace(results, showcase)
    if isinstance(trace, str):
        return Section(title, [trace])
    design = describe(
        {key: showcase.point[key] for key in results.swept_keys if key in showcase.point and key != STAGE}
    )
    day = Day.parse(case.day)
    if case.start:  # Part of a screened year, from the start of a week to the day that is to be drawn.
        day, trace = day.shifted(case.duration_days - 1), trace.tail(case.steps_a_day)
        trace = trace.set_axis(trace.index - trace.index[0])
    caption = f"From midnight on {day_in_words(str(day))}, which has the highest load" + (
        f", with {design}." if design else "."
    )
    trace = trace[trace.index < 1440 * _MOST_DAYS_DRAWN]
    return Section(title, [Chart(svg(partial(draw_dispatch, trace=trace), 6.2), caption)])


def _trace(results: Results, showcase: Showcase) -> pd.DataFrame | str:
    """The stored trace, or that of the case simulated again; or the reason why there is none."""
    job = showcase.job
    if results.has_trace(job.case_id):
        return results.trace(job.case_id)
    rows = results.table(["case_id", "status", "cpu_s"]).filter(pc.field("case_id") == job.case_id).to_pylist()
    if rows and rows[0]["status"] == "ok" and rows[0]["cpu_s"] > _MOST_CPU_S:
        return "This case is too slow to run again for a picture. Run the study with simulation.traces: true."
    series = run_job(job).trace if (rows[0]["status"] == "ok" if rows else job.case.start) else None
    if series is None:
        return "The case that would be drawn here failed."
    return pd.DataFrame(series, job.case.ems.step_min * np.arange(job.case.steps))


def failure_section(state: Status) -> Section:
    by_reason = defaultdict(list)
    for failure in state.failures:
        by_reason[failure.error].append(failure)
    rows = [
        [Cell(shortened(reason, 300), aside=f"{len(same):,} cases" if k == 0 and len(same) > 1 else ""), *cells]
        for reason, same in sorted(by_reason.items(), key=lambda entry: -len(entry[1]))[:_MOST_REASONS]
        for k, one in enumerate(same[:_MOST_NAMED])
        for cells in [(Cell(describe(one.point)), Cell(one.day), value_cell(one.seed))]
    ]
    about = f"{state.failed:,} of {state.cases:,} cases failed, and have no part in any figure above."
    about += " These are some of them; `sweep export` writes them all." if len(rows) < state.failed else ""
    return Section("Failed cases", [about, Table(["Reason", "Design", "Day", "Seed"], rows)] if rows else [])


def inputs_section(results: Results) -> Section:
    study, currency = results.study, currency_of(results)
    site, varied = dict(study["site"]), set(results.design_keys)
    about, unused = described(study["ems"]["model"])
    about += " Equipment does not break down."
    about += " Other controllers were run too; this is the study's own." * ("ems.model" in varied)
    controller = {key: value for key, value in study["ems"].items() if "ems.model" in varied or not unused.match(key)}
    objective = "" if "ems.objective" in varied else study["ems"]["objective"]
    for key, users in (("goal", ("goal", "")), ("carbon_price_per_t", ("sum", "goal", ""))):
        if objective not in users:
            controller.pop(key, None)
    in_hertz = study["simulation"]["plant"] == "transient" or study["ems"]["model"] == "frequency"
    in_hertz |= bool(varied & {"simulation.plant", "ems.model"})

    networked = study["ems"]["network"] != "none" or "ems.network" in varied
    about += "" if networked else " The site is taken as one bus."

    def shown(key: str) -> bool:
        return (in_hertz or not _DYNAMICS.search(key)) and (networked or not _OF_THE_NETWORK.search(key))

    def cell(key: str, value: Any) -> Cell:
        return Cell("varies") if key in varied else _value_cell(value)

    def units(group: str) -> list[Table]:
        named: dict[str, dict[str, Any]] = {}
        for name, given in site.pop(group).items():
            unit = dict(given)
            for part in ("governor", "emissions"):
                unit |= {f"{part}.{key}": value for key, value in (unit.get(part) or {}).items()}
                unit.pop(part, None)
            named[name] = {key: one for key, one in unit.items() if shown(key)}
        keys = dict.fromkeys(key for one in named.values() for key in one)
        fields = [key for key in keys if any(one.get(key) for one in named.values()) or key in _SIZES]
        rows = [
            [
                Cell(label(key, currency)),
                *(cell(f"site.{group}.{name}.{key}", one.get(key)) for name, one in named.items()),
            ]
            for key in fields
        ]
        return [Table(["", *named], rows, group.capitalize())] if named else []

    def listing(caption: str, section: str, values: dict[str, Any]) -> Table:
        rows = [
            [Cell(name_of(key)), cell(key, value), Cell(_unit(key, value, currency))]
            for key, value in _leaves(section, values)
            if networked or not _OF_THE_NETWORK.search(key)
        ]
        return Table(["", "Value", "Unit"], rows, caption)

    blocks: list[str | Chart | Table] = [about, *units("generators"), *units("batteries")]
    if any(key == "site.base" for key in varied):
        blocks.insert(1, "More than one site was run. The values below are the first's.")
    if "synthetic" in str(site["load"]):
        blocks.insert(1, "The load is synthetic: an invented village, not a measurement.")
    for name, size in (("tcl", "homes"), ("smart_homes", "homes"), ("shiftable", "max_kw")):
        if not (site[name][size] or any(key.startswith(f"site.{name}.") for key in varied)):
            del site[name]
    if (network := site.pop("network")) and networked:
        site["network"] = network | {group: f"{len(network[group])}, in run.json" for group in ("lines", "loads")}
    if not in_hertz:
        del site["frequency"]
    site = {"load": site["load"]} | {name: value for name, value in site.items() if name != "ets" or site["heating"]}
    blocks += [listing("Site and time series", "site", site), listing("Controller", "ems", controller)]
    blocks.append(listing("Forecast errors and fluctuations", "uncertainty", study["uncertainty"]))
    simulation = dict(study["simulation"])
    if is_of_a_screened_year(results):
        del simulation["days"], simulation["duration_days"]
    blocks.append(listing("Days", "simulation", simulation))
    if results.record.command == "size" or any(key.startswith("economics.") for key in varied):
        limits = {key: study["size"][key] for key in ("max_shed_fraction", "budget")}
        blocks.append(listing("Prices and limits", "economics", study["economics"] | limits))
    blocks[1:1] = [f"A note on the data: {note}" for note in results.record.notes]
    return Section("Inputs and assumptions", blocks, compact=True)


def _leaves(path: str, values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """By dotted key, without what is switched off or was not given. A table of numbers is one value."""
    for name, value in values.items():
        if isinstance(value, dict) and not all(key.lstrip("-")[:1].isdecimal() for key in value):
            yield from _leaves(f"{path}.{name}", value)
        elif value not in (None, [], {}) and value is not False and (name not in _ABOUT_FILES or values["file"]):
            yield f"{path}.{name}", value


def _unit(key: str, value: Any, currency: str | None) -> str:
    unit = unit_of(key, currency) or ""
    if isinstance(value, dict) and key.startswith("uncertainty."):
        return f"{unit}, by minutes"
    return "" if unit in ("number", "no unit") else unit


def _entry_text(entry: dict[str, Any]) -> str:
    if set(entry) == {"steps", "minutes"}:
        return f"{entry['steps']} steps of {entry['minutes']} min"
    listed = {key: one if isinstance(one, list) else [one] for key, one in entry.items() if one not in (None, [])}
    return ", ".join(f"{key.replace('_', ' ')} {' and '.join(map(value_text, one))}" for key, one in listed.items())


def _value_cell(value: Any) -> Cell:
    if isinstance(value, dict):
        return Cell(
            shortened(", ".join(f"{at.removesuffix('.0')}: {value_text(one)}" for at, one in value.items()), 200)
        )
    if isinstance(value, list) and len(value) > 1 and not isinstance(value[0], dict):
        return Cell(shortened(", ".join(map(value_text, value)), 200), aside=f"{len(value):,} values")
    if isinstance(value, list) and isinstance(value[0], dict):
        return Cell(shortened("; ".join(map(_entry_text, value)), 300))
    return Cell(shortened(value_text(value[0] if isinstance(value, list) else value), 200))
