"""Wind firming: its commitment on paper, and Syed's twelve cases."""

import pytest
from pytest import approx

from sweep import InputError
from tests.cases import all_cases, case_of, example, result, simulate, study

CELLS = {"energy_kwh": 1200, "charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1}


def firmed(wind, cells=None, **firming):
    site = {"generators": {}, "load": {"profile": 0}, "wind": {"profile": wind}}
    site |= {"grid": {"import_kw": 0, "export_kw": 1000, "export_price": 0.1}}
    site |= {"batteries": {"b": CELLS | {"ageing_coefficient": 0} | (cells or {})}}
    return study(site, ems={"model": "firming", "firming": {"battery_margin": 0, "energy_allowance": 0} | firming})


@pytest.mark.parametrize(("energy_kwh", "changes"), [(1200, 0), (1190, 1), (0, 3)])
def test_the_fewest_changes_on_paper(energy_kwh, changes):
    """Six hours at 100 kW above the mean fill half of 1,200 kWh. Any less, and one level cannot do."""
    score = result(firmed(([500] * 6 + [300] * 6) * 2, {"energy_kwh": energy_kwh}))
    assert (score.level_changes, score.committed_kwh, score.export_kwh) == approx((changes, 9600, 9600))
    assert score.cost_total == approx(-960)


def test_syeds_twelve_cases_deliver_the_commitment():
    scores = []
    for planned in all_cases(example("firming")):
        score, steps = simulate(planned.job.case)  # This checks the battery's limits.
        assert (score.commitment_shortfall_kwh, score.lhp) == (0, 0)
        assert score.export_kwh > score.committed_kwh - 1e-3
        level_kw, sent_kw = steps[91].orders.firm.level_kw, steps[91].delivery.export_kw
        assert sent_kw == approx(level_kw + planned.job.case.profiles.instruction_kw[91:92].sum())
        scores.append(score)
    assert len(scores) == 12 and len({round(score.committed_kwh, 3) for score in scores}) == 1
    assert scores[0].committed_kwh == approx(125_470 / 12, rel=0.01) and scores[0].level_changes < 12


def test_what_cannot_be_delivered_is_reported_and_paid_for():
    """Four hours lose 400 kW, and the battery has 600 kWh."""
    source = firmed(400, wind_errors=[{"hours": "20:00-24:00", "change_kw": -400}], penalty_per_kwh=0.5)
    score = result(source)
    assert (score.committed_kwh, score.commitment_shortfall_kwh) == approx((9600, 1000))
    assert score.cost_grid == approx(-860 + 500)


def test_a_surplus_fills_the_battery_and_is_then_sold_or_curtailed():
    gust = [{"hours": "08:00-12:00", "change_kw": 400}]
    sold, firm = (result(firmed(400, wind_errors=gust, deliver_surplus=sell)) for sell in (True, False))
    assert (sold.export_kwh, sold.curtailed_kwh) == approx((10_600, 0), abs=1e-3)
    assert (firm.export_kwh, firm.curtailed_kwh) == approx((9600, 1000), abs=1e-3)


def test_a_site_that_is_dispatched_down_keeps_to_it_in_every_second():
    source = firmed(400, instructions=[{"hours": "08:00-12:00", "change_kw": -400}])
    score, steps = simulate(case_of(source, uncertainty__wind__fluctuation_std=0.2))
    assert [step.delivery.export_kw for step in steps[8:12]] == [0] * 4
    assert score.curtailed_kwh == approx(1000, rel=0.05)


def test_each_day_has_its_own_commitment_which_sells_what_the_last_one_stored():
    gust = [{"hours": "22:00-24:00", "dates": "01-01", "change_kw": 120}]
    _, steps = simulate(case_of(firmed(400, wind_errors=gust), simulation__duration_days=2))
    assert [steps[k].orders.firm.level_kw for k in (0, 24)] == approx([400, 410])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"site.grid": None}, "commits an export"),
        ({"site.generators.d": {"max_kw": 1, "fuel_cost_per_kwh": 1}}, "Remove the generators"),
        ({"ems.horizon": [{"steps": 2, "minutes": 90}]}, "must divide an hour"),
    ],
)
def test_a_site_that_cannot_be_firmed_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        case_of(firmed(400), **overrides)
