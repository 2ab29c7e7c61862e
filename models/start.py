"""The state in which a case begins: that which its lead-in ends in, but for what the study states."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from models.assets.parts import Part
from models.case import Case
from models.plant.initial import stated_state
from models.records import NO_BILLING
from models.screening.loop import screened_days
from models.seasons import settled


def begun(case: Case) -> Case:
    """The case with its lead-in run, and turned into its `start`."""
    if case.start or (lead_in := case.lead_in) is None:
        return case
    days, parts = lead_in_case(case), case.site.parts
    if long := [one.row for one in parts.stores if one.spec.is_long and not one.begins_as_stated(lead_in.kept)]:
        repeats = (lead_in.day, lead_in.days) == (case.day, case.duration_days)
        state = settled(days, long, screened_days, repeats=repeats)
    else:
        state = deque(screened_days(days), maxlen=1)[0].after
    state = state._replace(billing=NO_BILLING)  # A case is billed for its own peaks.
    if any(part.begins_as_stated(lead_in.kept) for part in parts):
        stated = stated_state(case)
        by_field: dict[str, Sequence[Part]] = dict.fromkeys(
            ("unit_on", "unit_locked_min", "unit_setpoint_kw"), parts.units
        )
        by_field |= {"store_kwh": parts.stores, "buffer_kwh": parts.buffers}
        by_field |= {"virtual_kwh": parts.virtual_stores, "owed_kwh": parts.deferrables}
        for name, owners in by_field.items():
            rows = [part.row for part in owners if part.begins_as_stated(lead_in.kept)]
            getattr(state, name)[rows] = getattr(stated, name)[rows]
    return replace(case, start=state, lead_in=None)


def lead_in_case(case: Case) -> Case:
    """The lead-in as a case of its own: screened, and so with the steady plant on one bus."""
    assert case.lead_in is not None
    ems = case.ems.model_copy(update={"network": "none", "solver": "fast"})
    days = Case(case.site, ems, case.uncertainty, case.lead_in.profiles, case.lead_in.day, case.seed, case.lead_in.days)
    trips = tuple(trip.from_days_later(-case.lead_in.days) for trip in case.trips)
    return replace(days, replays=case.replays, detail="screening", trips=trips, random_failures=case.random_failures)
