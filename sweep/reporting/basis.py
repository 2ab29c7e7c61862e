"""What a folder's figures are in: its currency, and how long its cases are."""

from models.result import MEAN_COLUMNS, PEAK_COLUMNS
from sweep.store.results import Results
from sweep.study.analyses import YEARLY_OUTPUTS
from sweep.study.labels import shown_unit
from sweep.study.rows import WEIGHT


def currency_of(results: Results) -> str | None:
    currency: str | None = results.study["economics"]["currency"]
    return currency


def money_unit(results: Results) -> str:
    return currency_of(results) or "currency units"


def span_of(results: Results) -> str:
    """How long a case is, in words that can follow an amount."""
    days = results.study["simulation"]["duration_days"]
    return "a run" if "simulation.duration_days" in results.swept_keys else "a day" if days == 1 else f"in {days} days"


def unit_of_output(name: str, results: Results) -> tuple[str, int]:
    """The unit of a result that a sensitivity analysis follows, and what to multiply the result by."""
    unit, times = shown_unit(name, currency_of(results))
    adds_up = name not in (*YEARLY_OUTPUTS, *MEAN_COLUMNS, *PEAK_COLUMNS) and unit not in ("%", "pu", "Hz", "Hz/s")
    return f"{unit} {span_of(results)}".strip() if adds_up else unit, times


def stands_for_a_year(results: Results) -> bool:
    """Whether a folder's cases are sampled days, or years and weeks, whatever the study's own days."""
    return WEIGHT in results.table([WEIGHT]).column_names


def is_a_sweep(results: Results) -> bool:
    """Whether a folder's cases can be averaged by design and ranked. An analysis mixes its trials with their checks."""
    return results.record.command in ("run", "simulate")
