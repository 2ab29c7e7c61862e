"""A tuned setting's security in words: its reserve in kW, and what binds when reserve does not."""

from collections.abc import Mapping

from models.result import CAUSE_COLUMNS
from sweep.study.labels import figure

_CAUSES = {
    "lhp_max_power": ("more power is wanted than the running units can give", "More generating or battery power"),
    "lhp_min_power": (
        "the running units cannot turn down any further",
        "Storage, or a unit with a lower minimum load,",
    ),
    "lhp_battery_empty": ("a battery is empty", "More stored energy, or more generation,"),
    "lhp_battery_full": ("a battery is full", "More storage, or a unit with a lower minimum load,"),
}
"""For each cause of a limit hit, what happens and what would help."""


def reserve_in_words(typical_kw: float, highest_kw: float) -> str:
    """A typical and a highest reserve, in words that can follow "It holds"."""
    typical, highest = (figure(float(f"{kw:.2g}")) for kw in (typical_kw, highest_kw))
    if typical == highest:
        return f"{typical} kW of reserve" if highest_kw else "no reserve"
    return f"typically {typical} kW of reserve, and at most {highest} kW"


def what_binds(results: Mapping[str, float], *, met: bool, at_lower_bound: bool) -> str | None:
    """What sets the LHP, in words, where no reserve reaches the target or the least reserve meets it.

    None if reserve decides it.
    """
    if met and not at_lower_bound:
        return None
    text = "The least reserve already meets the level, so reserve does not set the security here"
    text = text if met else "No amount of reserve that was tried reaches the level"
    if not (hits := sum(results[column] for column in CAUSE_COLUMNS)):
        return f"{text}: the plant has room to spare." if met else f"{text}."
    cause = max(CAUSE_COLUMNS, key=results.__getitem__)
    happens, remedy = _CAUSES[cause]
    text += f". In {100 * results[cause] / hits:.0f} % of the limit hits, {happens}."
    return text if met else f"{text} {remedy} would help."
