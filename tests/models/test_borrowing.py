"""The compiled loops count no references to some arguments, so nothing that they return may point into those."""

import numpy as np
import pytest

from models.arrays import compiled
from models.borrowing import borrowed
from models.simulation import simulated_days
from tests.cases import builtin


def is_kept_alive(array):
    return array.flags.owndata or array.base is not None


@compiled
def view_of_a_borrowed_array():
    return borrowed(np.zeros(4))[1:]


@pytest.mark.parametrize("model", ["regulation", "load_following"])
@pytest.mark.parametrize("detail", ["full", "screening"])
def test_what_a_day_leaves_keeps_its_own_memory(model, detail):
    loads = {"site__ets__count": 10, "site__tcl__homes": 10, "site__shiftable__max_kw": 20}
    coarse = {"ems__horizon": [{"steps": 4, "minutes": 360}], "simulation__start": "stated"}
    (day,) = simulated_days(builtin("klfn", "01-25", ems__model=model, simulation__detail=detail, **loads, **coarse))
    records = [day.after, *(record for step in day.steps for record in (step.orders, step.delivery, step.after))]
    arrays = [value for record in records for value in record if isinstance(value, np.ndarray)]
    assert len(arrays) >= 7 and all(map(is_kept_alive, arrays))


def test_a_view_of_a_borrowed_array_would_be_noticed():
    assert not is_kept_alive(view_of_a_borrowed_array())
