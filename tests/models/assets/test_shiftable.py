"""Load that is moved within its day."""

import numpy as np
import pytest
from pytest import approx

from tests.cases import builtin, case_of, simulate
from tests.models.assets.test_grid import PEAK, connected


def test_shifting_on_paper():
    """30 kW leave the four dear hours, and save 0.2 a kWh."""
    score, _ = simulate(case_of(connected(PEAK, {"shiftable": {"max_kw": 30}})))
    assert (score.cost_total, score.shifted_kwh, score.load_kwh) == approx((320 - 24, 120, 2400))
    slow, _ = simulate(case_of(connected(PEAK, {"shiftable": {"max_kw": 30, "makeup_kw": 3}})))
    assert slow.shifted_kwh == approx(60)


def test_load_that_is_shifted_cannot_be_shed_as_well():
    """In an outage the two would be a source of power, and nothing else supplies the heaters."""
    site = {"shiftable": {"max_kw": 500}, "temperature": 8, "heating": {"homes": 10, "loss_kw_per_degc": 0.5}}
    score, steps = simulate(
        case_of(connected({"outages": {"days": "all"}}, site | {"ets": {"count": 10, "soc_initial": 0}}))
    )
    assert score.shed_kwh == approx(2400) and max(step.after.buffer_kwh[0] for step in steps) == approx(0, abs=1e-6)


def test_load_is_not_shifted_into_a_cheaper_tomorrow():
    tomorrow = {"time_of_use": {"cheap": {"import_price": 0.01, "dates": "01-02"}}}
    score, _ = simulate(case_of(connected(tomorrow, {"shiftable": {"max_kw": 30}}), simulation__duration_days=2))
    assert score.shifted_kwh == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "horizon", [None, [{"steps": 4, "minutes": 30}, {"steps": 9, "minutes": 210}], [{"steps": 5, "minutes": 60}]]
)
def test_shifted_energy_sums_to_zero_over_each_day(horizon):
    more = {"ems.horizon": horizon} if horizon else {}
    case = builtin("klfn", "03-10", site__shiftable__max_kw=120, simulation__duration_days=2, **more)
    score, steps = simulate(case)
    by_day_kw = np.reshape([step.orders.moved_kw[0] for step in steps], (2, -1))
    assert by_day_kw.sum(axis=1) == approx([0, 0], abs=1e-4)
    assert score.shifted_kwh > 200 and np.abs(by_day_kw).max() <= 120 + 1e-6
