"""Emissions, and the five strategies."""

import pytest
from pytest import approx

from models.simulation import simulate as any_model
from tests.cases import DIESEL, HOURLY, builtin, case_of, result, simulate, study
from tests.models.assets.test_grid import connected

DIRTY = {"max_kw": 1000, "fuel_cost_per_kwh": 0.2, "emissions": {"kg_per_kwh": 1}}
CLEAN = {"max_kw": 1000, "fuel_cost_per_kwh": 0.3, "emissions": {"kg_per_kwh": 0.5}}


def pair(**ems):
    """The clean unit saves a tonne for 200. The dirty one alone costs 2,880 and emits 14.4 t."""
    return study({"generators": {"dirty": DIRTY, "clean": CLEAN}}, ems=ems)


def test_a_curve_with_its_start_and_stop():
    curve = {"quadratic_kg_per_kw2h": 1e-3, "kg_per_kwh": -0.2, "no_load_kg_per_h": 60, "start_kg": 70, "stop_kg": 30}
    unit = DIESEL | {"initially_on": False, "emissions": curve}
    source = study({"generators": {"d": unit}, "load": {"profile": [600] * 12 + [0] * 12}})
    for model in ("regulation", "load_following", "day_ahead"):
        score = any_model(case_of(source, ems__model=model), traced=False)[0]
        assert score.emissions_t == approx((12 * (360 - 120 + 60) + 100) / 1000)


def test_factors_from_fuel_and_from_the_grid():
    """A day's 3,840 is 3,072 litres at 1.25, whatever is paid for them."""
    fuel = {"curve_price_per_litre": 1.25, "price_per_litre": 2}
    assert result(study({"fuel": fuel})).emissions_t == approx(3072 * 2.68 / 1000)
    assert result(study()).emissions_t == approx(24 * (0.246 * 600 + 0.08145 * 1000) * 2.68 / 1000)
    assert result(connected({"emissions_kg_per_kwh": 0.4})).emissions_t == approx(0.96)


@pytest.mark.parametrize(
    ("ems", "clean"),
    [
        ({}, False),
        ({"objective": "emissions"}, True),
        ({"objective": "sum", "carbon_price_per_t": 190}, False),
        ({"objective": "sum", "carbon_price_per_t": 210}, True),
        ({"objective": "goal", "carbon_price_per_t": 100, "goal": {"cost_weight": 0.35}}, False),
        ({"objective": "goal", "carbon_price_per_t": 100, "goal": {"cost_weight": 0.3}}, True),
        ({"objective": "goal", "goal": {"cost_a_day": 5000}}, True),
        ({"objective": "goal", "carbon_price_per_t": 900, "goal": {"emissions_t_a_day": 15}}, False),
        ({"objective": "emissions", "model": "day_ahead"}, True),
    ],
)
def test_each_strategy_changes_unit_at_its_price(ems, clean):
    score = any_model(case_of(pair(**ems)), traced=False)[0]
    assert (score.cost_total, score.emissions_t, score.shed_kwh) == approx((4320, 7.2, 0) if clean else (2880, 14.4, 0))


def test_the_compromise_on_paper():
    """With a share x on a unit whose emissions are quadratic, the distances are 1 - x and x^2: least at x = 0.59."""
    dirty = DIRTY | {"max_kw": 600, "emissions": {"kg_per_kwh": 0, "quadratic_kg_per_kw2h": 1e-3}}
    source = study({"generators": {"dirty": dirty, "clean": CLEAN | {"emissions": {"kg_per_kwh": 0}}}})
    score = result(source, ems__objective="compromise")
    assert (4320 - score.cost_total) / 1440 == approx(0.59, abs=0.12)  # The curve's tangents meet at 0.5 and 0.7.


def test_least_emissions_leaves_a_dirty_grid():
    source = connected({"emissions_kg_per_kwh": 0.9}, {"generators": {"clean": CLEAN}}, ems={"objective": "emissions"})
    assert (result(source).cost_total, result(source).import_kwh) == approx((720, 0))


def test_cigres_strategies_order_as_in_table_6_2():
    cheapest, *between, cleanest = (
        simulate(builtin("cigre", "04-15", ems__horizon=HOURLY, ems__objective=objective))[0]
        for objective in ("cost", "compromise", "goal", "sum", "emissions")
    )
    for one in between:
        assert cheapest.cost_total < one.cost_total < cleanest.cost_total
        assert cheapest.emissions_t > one.emissions_t > cleanest.emissions_t
