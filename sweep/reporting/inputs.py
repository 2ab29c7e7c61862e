"""The section that lists the inputs which a study's results rest on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from models.specs.site import NAMED_GROUPS
from sweep.reporting.advice import for_a_client
from sweep.reporting.basis import currency_of, is_a_sweep
from sweep.reporting.controllers import described
from sweep.reporting.page import Block, Cell, Section, Table, shortened
from sweep.reporting.usage import Usage
from sweep.store.results import Results
from sweep.study.failures import OutageLimits
from sweep.study.labels import day_in_words, figure, name_of, shown_unit, value_text

_ABOUT_FILES = ("max_gap_min", "gaps", "spikes")
_SAID_WHEN_OFF = ("count_penalties", "included_in_load", "deliver_surplus")
"""Switches that are on unless a study turns them off."""
_UNITS_A_TABLE = 3
_CHOICES = {
    "agc": "by the reserve that each holds",
    "droop": "by rating (droop)",
    "value": "given a value",
    "initial_charge": "back at the starting charge",
    "auto": "as stated, or as the days before leave it",
    "days_before": "as the days before leave it",
    "own_end": "as the run itself ends",
    "stated": "as stated",
    "yesterday": "the day before",
    "mean_day": "the mean of the days before",
    "synthetic_village": "an invented village",
    "sand_point_solar": "Sand Point, Alaska",
    "sand_point_wind": "Sand Point, Alaska",
    "sand_point_temperature": "Sand Point, Alaska",
}
_CHOSEN_BY = ("ems.control", "ems.horizon_end", "simulation.start", ".builtin")


def inputs_section(results: Results) -> Section:
    study, inputs = results.study, _Inputs(results)
    site = {"load": study["site"]["load"]} | {
        name: one for name, one in study["site"].items() if name not in NAMED_GROUPS
    }
    if network := site["network"]:
        site["network"] = network | {group: len(network[group]) for group in ("lines", "loads")}
    tables = [
        inputs.listing("Prices", "economics.", study["economics"]),
        inputs.listing("Limits", "", _limits(results)),
        *(table for group in NAMED_GROUPS for table in inputs.units(group)),
        inputs.listing("Site and time series", "site.", site),
        inputs.listing("Controller", "ems.", study["ems"]),
        inputs.listing("Forecast errors and fluctuations", "uncertainty.", study["uncertainty"]),
        inputs.listing("Simulation", "simulation.", study["simulation"]),
    ]
    blocks: list[Block] = [*inputs.assumptions(), *(table for table in tables if table.rows)]
    return Section("Inputs and assumptions", blocks, compact=True)


def _limits(results: Results) -> dict[str, Any]:
    """The limits that the designs were held to.

    An analysis applied the limits that it stored. A sweep's is applied when it is read.
    """
    if is_a_sweep(results):
        return {"max_shed_fraction": results.max_shed_fraction}
    section = results.study[results.record.command]
    limits = ("max_shed_fraction", "max_shed_kwh", *OutageLimits.model_fields)
    return {key: section.get(key) for key in (*limits, "budget", "own_budget", "must_last_years")}


class _Inputs:
    """A folder's study, as the tables and sentences that list the inputs which were used."""

    def __init__(self, results: Results) -> None:
        self._results, self._usage, self._currency = results, Usage(results), currency_of(results)
        self._tuned = results.design_keys if results.record.command == "tune" else results.record.tuned_keys
        method = results.study["sensitivity"]["method"]
        self._is_a_tornado = results.record.command == "sensitivity" and method == "tornado"

    def assumptions(self) -> Iterator[str]:
        study, usage = self._results.study, self._usage
        breaks = "is out only as stated below, each piece on its own" if usage.can_break else "does not break down"
        about = f"{described(study['ems']['model']).text} Equipment {breaks}."
        about += " Other controllers were run too; this is the study's own." * usage.varies("ems.model")
        yield about + " Power lines and their losses are not simulated." * (not usage.networked)
        if usage.varies("site.base"):
            yield "More than one site was run. The values below are the first's."
        yield from (f"A note on the data: {for_a_client(note)}" for note in self._results.record.notes)

    def _cell(self, key: str, value: Any) -> Cell:
        if not self._usage.varies(key):
            return self._given_cell(key, value)
        if self._is_a_tornado and value is not None and key not in self._tuned:
            return replace(self._given_cell(key, value), aside="usually; it was varied")
        return Cell("tuned" if key in self._tuned else "varies")

    @staticmethod
    def _given_cell(key: str, value: Any) -> Cell:
        if key.endswith(_CHOSEN_BY):
            return Cell(_CHOICES.get(value, value))
        if key == "ems.model":
            return Cell(value.replace("_", " "))
        if key == "simulation.days":
            value = list(map(_day_text, value))
        if isinstance(value, dict) and key.startswith("uncertainty."):
            return Cell(
                shortened("; ".join(f"{figure(100 * one)} at {float(at):g} min" for at, one in value.items()), 200)
            )
        return _value_cell(value, shown_unit(key)[1])

    def listing(self, caption: str, prefix: str, values: dict[str, Any]) -> Table:
        rows = [
            [Cell(name_of(key)), self._cell(key, value), Cell(shown_unit(key, self._currency)[0])]
            for key, value in _leaves(prefix, values)
            if self._usage.is_used(key, value) and (value is not False or key.endswith(_SAID_WHEN_OFF))
        ]
        return Table(["", "Value", "Unit"], rows, caption)

    def units(self, group: str) -> Iterator[Table]:
        """A column for each generator, battery or plant, and as many tables as it takes for them to fit the page."""
        used: dict[str, dict[str, Cell]] = {}
        for name, given in self._results.study["site"].get(group, {}).items():
            prefix = f"site.{group}.{name}."
            for key, value in _leaves(prefix, given):
                if self._usage.is_used(key, value) and (value or self._usage.varies(key)):
                    used.setdefault(name, {})[key.removeprefix(prefix)] = self._cell(key, value)
        rows = []
        for field in dict.fromkeys(field for cells in used.values() for field in cells):
            unit, _ = shown_unit(field, self._currency)
            cells = [one.get(field, Cell("\N{EN DASH}")) for one in used.values()]
            rows.append([Cell(name_of(field) + f" ({unit})" * bool(unit)), *cells])
        for first in range(0, len(used), _UNITS_A_TABLE):
            part = slice(first, first + _UNITS_A_TABLE)
            caption = group.replace("_", " ").capitalize()
            yield Table(["", *list(used)[part]], [[name, *cells[part]] for name, *cells in rows], caption)


def _leaves(prefix: str, values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Every value in a section, by dotted key. A table of numbers is one value."""
    for name, value in values.items():
        if isinstance(value, dict) and not all(key.lstrip("-")[:1].isdecimal() for key in value):
            yield from _leaves(f"{prefix}{name}.", value)
        elif name not in _ABOUT_FILES or values["file"]:
            yield prefix + name, value


def _day_text(day: Any) -> Any:
    """A day in words. A range of days is left as it is."""
    return day_in_words(day) if isinstance(day, str) else day


def _entry_text(entry: Any) -> str:
    if not isinstance(entry, dict):
        return value_text(entry)
    if set(entry) == {"steps", "minutes"}:
        return f"{entry['steps']} steps of {entry['minutes']} min"
    listed = {key: one if isinstance(one, list) else [one] for key, one in entry.items() if one not in (None, [])}
    return ", ".join(f"{key.replace('_', ' ')} {' and '.join(map(value_text, one))}" for key, one in listed.items())


def _value_cell(value: Any, times: int) -> Cell:
    def text(one: Any) -> str:
        return _entry_text(times * one if times != 1 and isinstance(one, int | float) else one)

    if isinstance(value, dict):
        return Cell(shortened("; ".join(f"{at.removesuffix('.0')}: {text(one)}" for at, one in value.items()), 200))
    entries = value if isinstance(value, list) else [value]
    whole = "; ".join(map(text, entries))
    return Cell(shortened(whole, 200), aside=f"{len(entries):,} values" if len(whole) > 200 and entries[1:] else "")
