"""What a report is made of, and turning it into HTML. Every text is escaped."""

import base64
import hashlib
import math
import re
import textwrap
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

from sweep.intervals import Ends
from sweep.labels import value_text

MOST_ROWS = 300


@dataclass(frozen=True)
class Chart:
    svg: Markup
    caption: str


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None
    """What it sorts by."""
    aside: str = ""


@dataclass(frozen=True)
class Table:
    headers: list[str]
    rows: list[list[Cell]]
    caption: str = ""
    sortable: bool = False
    first_is_best: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[str | Chart | Table]
    compact: bool = False


@dataclass(frozen=True)
class Findings:
    """What one kind of run has to say."""

    kind: str
    answer: str
    sections: list[Section]
    headlines: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def number_cell(value: float | None, form: str = ",.0f", ends: Ends = None, times: float = 1) -> Cell:
    if value is None or math.isnan(value):
        return Cell("\N{EN DASH}")
    aside = " to ".join(format(times * end, f"z{form}") for end in ends) if ends and ends[0] != ends[1] else ""
    return Cell(format(times * value, f"z{form}"), float(value), aside)


def value_cell(value: Any) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and not math.isnan(value)
    return Cell(shortened(value_text(value), 80), float(value) if is_number else None)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def wrapped(text: str, width: int, lines: int = 3) -> str:
    return textwrap.fill(shortened(text, width * lines - 8), width)


def _with_code(text: str) -> Markup:
    return Markup(re.sub(r"`(sweep \w+|\w+)`", r"<code>\1</code>", str(escape(text))))


def render(name: str, findings: Findings, footer: str) -> str:
    def asset(file: str) -> str:
        return (files("sweep.reporting") / file).read_text(encoding="utf-8")

    script = asset("page.js")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests |= {"chart": lambda block: isinstance(block, Chart), "table": lambda b: isinstance(b, Table)}
    environment.filters["with_code"] = _with_code
    return environment.from_string(asset("page.html")).render(
        name=name,
        findings=findings,
        sections=[section for section in findings.sections if section.blocks],
        footer=footer,
        style=Markup(asset("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
