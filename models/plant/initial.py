"""The state in which a case's first step begins."""

import numpy as np

from models.assets.parts import Buffer
from models.case import Case
from models.records import State


def initial_state(case: Case) -> State:
    """The case's `start` if it has one, and otherwise what its site states."""
    return case.start or stated_state(case)


def stated_state(case: Case) -> State:
    """The state that the site's own keys give, with nothing owed and the virtual stores at rest."""
    parts, segments = case.site.parts, case.ems.ageing_segments
    return State(
        unit_on=np.array([unit.spec.initially_on for unit in parts.units], dtype=bool),
        unit_locked_min=np.zeros(len(parts.units)),
        unit_setpoint_kw=np.full(len(parts.units), np.nan),
        store_kwh=np.outer([store.spec.initial_kwh for store in parts.stores], np.full(segments, 1 / segments)),
        buffer_kwh=np.array([one.stated_kwh(daily_need_kwh(case, one, 0)) for one in parts.buffers], float),
        virtual_kwh=np.zeros(len(parts.virtual_stores)),
        owed_kwh=np.zeros(len(parts.deferrables)),
    )


def daily_need_kwh(case: Case, buffer: Buffer, day: int) -> float:
    """What is taken out of a buffer on one of the case's days, or on the day after its last."""
    return 24 * float(buffer.need_kw(case.profiles.part(day * case.steps_a_day, case.steps_a_day)).mean())
