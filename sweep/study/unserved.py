"""Unserved load: how much is too much, and how much is worth a word."""

from collections.abc import Mapping
from typing import Any

from models.result import ASSET_COLUMNS
from sweep.study.labels import figure, percent

USUAL_LIMIT = 0.01
"""The share of the demand that may go unserved by default. More is a blackout, whatever the design's LHP."""
NEGLIGIBLE_SHED = 1e-4
"""The unserved share of the demand that a headline leaves out: as much as an hour a year without power."""
SHED_FRACTION = "shed_fraction"
"""The name of the unserved share among a setting's limits. It is no result column."""
_SIGNS = {"load_kwh": 1} | {column.name: column.in_demand for column in ASSET_COLUMNS if column.in_demand}
DEMAND_COLUMNS = tuple(_SIGNS)


def demand_kwh(totals: Mapping[str, Any]) -> Any:
    """The demand, which is the same for every design: a load with a store counts for its need, not its charging.

    `totals` has results by column, as numbers or as arrays.
    """
    return sum(sign * totals[column] for column, sign in _SIGNS.items())


def shed_fraction(totals: Mapping[str, Any]) -> Any:
    """The share of the demand that was not served."""
    demand = demand_kwh(totals)
    return totals["shed_kwh"] / (demand + (demand <= 0))


def as_expected(result: dict[str, Any]) -> dict[str, Any]:
    """A result with what is expected of failures in place of what its own few happened to leave unserved.

    Doing this again changes nothing.
    """
    if result.get("expected_outage_kwh") is None:
        return result
    lucky_kwh, kwh, hours = (
        result[name] for name in ("failure_shed_kwh", "expected_outage_kwh", "expected_outage_hours")
    )
    more_cost = result["expected_outage_cost"] - (
        result["cost_shed"] * lucky_kwh / result["shed_kwh"] if lucky_kwh else 0
    )
    return result | {
        "shed_kwh": max(result["shed_kwh"] - lucky_kwh, 0) + kwh,
        "shed_hours": max(result["shed_hours"] - result["failure_shed_hours"], 0) + hours,
        "cost_shed": result["cost_shed"] + more_cost,
        "cost_total": result["cost_total"] + more_cost,
        "failure_shed_kwh": kwh,
        "failure_shed_hours": hours,
    }


def outages_in_words(interruptions: float, hours: float) -> str:
    """A year's interruptions and hours without power, in words that can follow "Expect"."""
    if hours < 1 / 3600:
        return "no interruptions"
    lasting = hours_in_words(float(f"{hours:.2g}") if hours >= 1 else hours)
    if interruptions < 1e-4:  # The plant is short all the time.
        return f"about {lasting} without power a year"
    if interruptions < 0.67:
        years = figure(float(f"{1 / interruptions:.2g}"))
        return f"about one interruption in {years} years, and on average {lasting} without power a year"
    count = figure(float(f"{interruptions:.2g}"))
    return f"about {count} interruption{'s' * (count != '1')} and {lasting} without power a year"


def hours_in_words(hours: float) -> str:
    for unit, size in (("hour", 1), ("minute", 1 / 60), ("second", 1 / 3600)):
        if hours >= size or unit == "second":
            count = figure(float(f"{hours / size:.2g}") if hours < 100 else hours)
            break
    return f"{count} {unit}{'s' * (count != '1')}"


def unserved_in_words(fraction: float, hours: float | None, longest_hours: float | None, span: str) -> str:
    """An unserved share of the load and its hours, in words that can follow "It leaves".

    `span` is the time that the hours are for, such as "a year".
    """
    text = f"{percent(float(f'{fraction:.2g}'))} of the load unserved"
    text += f", spread over {hours_in_words(hours)} {span}" if hours else ""
    return text + (f"; the longest spell seen is {hours_in_words(longest_hours)}" if longest_hours else "")
