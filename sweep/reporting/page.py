"""What a report is made of, and turning it into HTML. Every text is escaped."""

import base64
import hashlib
import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from sweep.analyses.intervals import Ends
from sweep.study.labels import value_text

MOST_ROWS = 300
_NONE = "\N{EN DASH}"


@dataclass(frozen=True)
class Chart:
    """A picture in a report, with its caption."""

    svg: Markup
    caption: str


@dataclass(frozen=True)
class Cell:
    """One cell of a table: its text, and any small print under it."""

    text: str
    number: float | None = None
    """The value by which the cell is sorted."""
    aside: str = ""


@dataclass(frozen=True)
class Table:
    """A table in a report, as rows of cells."""

    headers: list[str]
    rows: list[list[Cell]]
    caption: str = ""
    sortable: bool = False
    first_is_best: bool = False
    unranked: frozenset[int] = frozenset()
    """The rows, from 0, of designs that are outside the limits."""
    last_is_total: bool = False


Block = str | Chart | Table


@dataclass(frozen=True)
class Section:
    """A titled part of a report, made of paragraphs, charts and tables."""

    title: str
    blocks: list[Block]
    compact: bool = False


@dataclass(frozen=True)
class Findings:
    """What one kind of run has to say."""

    kind: str
    answer: str
    sections: list[Section]
    headlines: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    detail: str = ""
    """Further text, which is shown under the answer."""


def number_cell(value: float | None, form: str = ",.0f", ends: Ends = None, times: float = 1) -> Cell:
    if value is None or math.isnan(value):
        return Cell(_NONE)
    low, high = (format(times * end, f"z{form}") for end in ends or (0, 0))
    aside = f"{low} to {high}" * (low != high)
    return Cell(format(times * value, f"z{form}"), float(value), aside)


def amounts_form(values: Iterable[float | None]) -> str:
    """One format for a column, with as many decimals as its largest value needs for three digits."""
    largest = max((abs(value) for value in values if value and not math.isnan(value)), default=100)
    return f",.{min(max(2 - math.floor(math.log10(largest)), 0), 3)}f"


def table_of(columns: Mapping[str, list[Cell]], caption: str = "") -> Table:
    """A table made from its columns, by heading. A column with no value in any row is left out."""
    kept = {name: cells for name, cells in columns.items() if any(cell.text not in ("", _NONE) for cell in cells)}
    return Table(list(kept), [list(row) for row in zip(*kept.values(), strict=True)], caption)


def value_cell(value: Any) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and not math.isnan(value)
    return Cell(shortened(value_text(value), 80), float(value) if is_number else None)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def wrapped(text: str, width: int, lines: int = 3) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder="\N{HORIZONTAL ELLIPSIS}")


def render(name: str, findings: Findings, footer: str) -> str:
    def asset(file: str) -> str:
        return (files("sweep.reporting") / file).read_text(encoding="utf-8")

    script = asset("page.js")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests |= {"chart": lambda block: isinstance(block, Chart), "table": lambda b: isinstance(b, Table)}
    return environment.from_string(asset("page.html")).render(
        name=name,
        findings=findings,
        sections=[section for section in findings.sections if section.blocks],
        footer=footer,
        style=Markup(asset("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
