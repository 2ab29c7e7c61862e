"""The state in which a case begins: that which its lead-in ends in, but for what the study states."""

from collections import deque
from dataclasses import replace

from models.case import Case
from models.plant.plant import Plant
from models.screening.loop import screened_days
from models.signals.world import World


def begun(case: Case) -> Case:
    """The case with its lead-in run, and turned into its `start`."""
    if case.start or (lead_in := case.lead_in) is None:
        return case
    (last,) = deque(screened_days(lead_in_case(case)), maxlen=1)
    state, stated = last.after, Plant(case).initial_state(World(case.part(0, 1)).daily_heat_kwh(0))
    if "generators" in lead_in.kept:
        state = state._replace(**{name: one for name, one in stated._asdict().items() if name.startswith("generator_")})
    if case.site.tcl.track_homes:  # Those begin at their set-points, so the virtual battery must too.
        state = state._replace(tcl_kwh=0.0)
    if "ets" in lead_in.kept:
        state = state._replace(ets_kwh=stated.ets_kwh)
    for k, name in enumerate(case.site.bank):
        if f"batteries.{name}" in lead_in.kept:
            state.battery_kwh[k] = stated.battery_kwh[k]
    return replace(case, start=state, lead_in=None)


def lead_in_case(case: Case) -> Case:
    """The lead-in as a case of its own: screened, and so with the steady plant on one bus."""
    assert case.lead_in is not None
    ems = case.ems.model_copy(update={"network": "none", "solver": "fast"})
    days = Case(case.site, ems, case.uncertainty, case.lead_in.profiles, case.lead_in.day, case.seed, case.lead_in.days)
    return replace(days, replays=case.replays, detail="screening")
