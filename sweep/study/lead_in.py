"""Which days lead in to a case, and which of the study's starting values stand all the same."""

import math
from collections.abc import Callable
from dataclasses import replace

from models.case import Case, LeadIn, Profiles, day_after
from sweep.study import keys
from sweep.study.document import Tree

_FILLINGS = 4
"""A lead-in lasts a day, and as long again as it takes to fill or empty the batteries so many times."""
_DAYS_FOR_HEAT, _MOST_DAYS = 4, 60
_OWN_END_DAYS = 14
"""The fewest days of lead-in for a case that begins as it ends.

A long case can afford a longer lead-in, and a store that is nearly in balance needs one.
"""


def stated_starts(data: Tree) -> set[str]:
    """The parts of the state that a study itself gives, as `LeadIn.kept` names them. A base site's do not count."""

    def stating(group: str, key: str) -> list[str]:
        units = keys.value_at(data, ("site", group)) or {}
        return [str(name) for name, unit in units.items() if unit and key in unit]

    stated = {f"batteries.{name}" for name in stating("batteries", "soc_initial")}
    stated |= {"generators"} if stating("generators", "initially_on") else set()
    return stated | ({"ets"} if keys.value_at(data, ("site", "ets", "soc_initial")) is not None else set())


def with_lead_in(case: Case, start: str, stated: set[str], days_before: Callable[[int], Profiles]) -> Case:
    """The case with the lead-in that `simulation.start` asks for, if there is anything for it to settle.

    The day-ahead and firming models take none: each of their days is planned back to the charge that it began with.
    """
    site = case.site
    parts = {f"batteries.{name}" for name in site.bank}
    parts |= {name for name, present in (("generators", site.fleet), ("ets", site.ets.installed)) if present}
    kept = parts & stated if start == "auto" else set()
    if start == "stated" or case.ems.model in ("day_ahead", "firming") or kept == parts:
        return case
    days = _days_to_settle(case, parts - kept)
    if start == "own_end":
        days = max(days, _OWN_END_DAYS)
        last = case.part(max(case.duration_days - days, 0), min(days, case.duration_days))
        return replace(case, lead_in=LeadIn(last.day, last.duration_days, last.profiles))
    return replace(case, lead_in=LeadIn(day_after(case.day, -days), days, days_before(days), tuple(sorted(kept))))


def _days_to_settle(case: Case, parts: set[str]) -> int:
    """How many days of lead-in it takes for the stores to forget how the lead-in itself began."""
    profiles = case.profiles
    daily_kwh = 24 * (float(profiles.load_kw.mean()) or float((profiles.wind_kw + profiles.solar_kw).mean()))
    stored_kwh = sum(one.usable_kwh for one in case.site.bank.values()) * bool(parts - {"generators"})
    days = 1 + math.ceil(min(_FILLINGS * stored_kwh / daily_kwh if daily_kwh else 1, _MOST_DAYS - 1))
    return max(days, _DAYS_FOR_HEAT) if "ets" in parts else days
