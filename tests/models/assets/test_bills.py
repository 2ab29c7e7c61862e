"""The parts of a bill beside the price of energy."""

import pytest
from pytest import approx

from models.simulation import simulate
from tests.cases import case_of, result
from tests.models.assets.test_grid import PEAK, connected


def test_the_adder_is_on_every_price_and_under_the_multiplier():
    """2,000 kWh at 0.1 + 0.05 and 400 at 0.3 + 0.05, doubled."""
    assert result(connected(PEAK | {"import_adder_per_kwh": 0.05, "bill_multiplier": 2})).cost_grid == approx(880)


@pytest.mark.parametrize("model", ["regulation", "load_following", "day_ahead"])
@pytest.mark.parametrize(("day", "days_in_month"), [("02-10", 28), ("2024-02-10", 29)])
def test_a_day_bears_its_share_of_the_months_fixed_charge(model, day, days_in_month):
    case = case_of(connected({"fixed_charge_per_month": 812}), ems__model=model, simulation__days=[day])
    assert simulate(case, traced=False)[0].cost_total == approx(240 + 812 / days_in_month)


def test_a_whole_month_bears_one_fixed_charge_and_its_weeks_add_up():
    """The last day of January bears 310 / 31, and February all 310."""
    days = {"simulation__days": ["01-31"], "simulation__duration_days": 29, "simulation__detail": "screening"}
    score, _ = simulate(case_of(connected({"fixed_charge_per_month": 310}), **days), traced=False)
    assert score.cost_grid == approx(29 * 240 + 10 + 310)
    assert sum(week["cost_grid"] for week in score.by_week) == approx(score.cost_grid)
