"""Growth, fade, later purchases, grants and a loan, against sums on paper.

The diesel costs 10 an hour and 0.25 a kWh, and a kW of solar gives 0.2 kW all day.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sweep
from models.assets.renewables.part import profile_name
from sweep.analyses.sizing.funding import granted, loan_payments
from sweep.analyses.sizing.lives import Asset
from sweep.analyses.sizing.timeline import Timeline
from sweep.study.economics import Grant, Loan
from sweep.study.study import load_study
from tests.analyses.test_corrections import in_full, sized  # noqa: F401
from tests.analyses.test_sizing import SOLAR, by_size, flat_sun
from tests.cases import study
from tests.running import in_this_process as command
from tests.running import write_study
from tests.study.test_currency import times

pytestmark = pytest.mark.usefixtures("no_ray")

LOAN = {"share": 0.5, "interest_rate": 0.1, "inflation_rate": 0, "years": 2}
ADD, YEAR = "economics.later.more.add", "economics.later.more.year"


def one_day(sizes, economics, site=None, **size):
    return flat_sun(sizes, economics, site, weights={"01-01": 365}, **size)


def fuel(diesel_kw):
    return 8760 * (10 + 0.25 * diesel_kw)


def two_years(**economics):
    prices = {"years": 2, "discount_rate": 0.05, "load_growth": 0.1, "solar": {"capital_per_kw": 600, "life_years": 2}}
    return one_day([500], prices | {"grants": {"state": {"share": 0.3}}, "loan": LOAN} | economics)


def test_two_years_with_growth_a_grant_and_a_loan(tmp_path):
    """Of 300,000, a grant pays 90,000 and 105,000 is borrowed: at 10 %, 60,500 twice. The load is 600 kW, then 660."""
    ran = command("size", write_study(tmp_path, two_years()), "--out", tmp_path / "out")
    sizing = sweep.size(two_years(), tmp_path / "out")
    best, cost = sizing.best, 105_000 + (1_182_600 + 60_500) / 1.05 + (1_314_000 + 60_500) / 1.05**2
    assert best.cash_flow["fuel"] == approx([0, 1_182_600, 1_314_000])
    assert best.cash_flow["grants"] == approx([-90_000, 0, 0])
    assert best.cash_flow["loan"] == approx([-105_000, 60_500, 60_500])
    assert sizing.as_it_stands.cash_flow["fuel"] == approx([0, 1_401_600, 1_533_000])
    assert (best.capital, best.grants, best.loan, best.own_capital) == approx((300_000, 90_000, 105_000, 105_000))
    assert (best.net_present_cost, sum(best.breakdown.values())) == approx((cost, cost))
    assert best.cost_of_energy == approx(cost / 8760 / (600 / 1.05 + 660 / 1.05**2))
    assert best.savings_by_year == approx([-105_000, 158_500, 158_500])
    assert best.saving_unfunded == approx(219_000 / 1.05 + 219_000 / 1.05**2 - 300_000)
    assert (best.payback_years, best.own_payback_years) == approx((300 / 219, 105 / 158.5))
    for rate, outlay, saved in ((best.rate_of_return, 300, 219), (best.own_rate_of_return, 105, 158.5)):
        assert saved / (1 + rate) + saved / (1 + rate) ** 2 == approx(outlay)
    assert "With grants of 90,000 and a loan of 105,000, it needs 105,000 of own money now." in sizing.answer
    assert "As the load grows 10 % a year, it stays within its limits in all 2 years." in sizing.answer
    assert "1,314,000" in ran.out
    assert pd.read_csv(tmp_path / "out/designs.csv")["operating_cost_in_year_2"][0] == approx(1_314_000)
    assert sweep.check(two_years()).analyses["size"].cases == len(sweep.Results(tmp_path / "out").cases) == 4


def test_no_return_is_given_on_almost_no_own_money_and_each_budget_has_its_own_sum(tmp_path):
    source = two_years(loan=LOAN | {"share": 0.95})
    best = sweep.size(source, tmp_path, overrides={"size.own_budget": 11_000}).best
    assert (best.own_capital, best.own_rate_of_return, best.own_payback_years) == (approx(10_500), None, None)
    for limit in ({"size.own_budget": 10_000}, {"size.budget": 299_000}):
        assert by_size(sweep.size(source, tmp_path, overrides=limit))[500].breaks == ["budget"]


def test_a_grants_amount_is_in_the_studys_money(tmp_path):
    def saving(factor):
        source = times(factor, two_years(grants={"state": {"amount": 50_000 * factor}}))
        return sweep.size(source, tmp_path, overrides={"site.shed_cost_per_kwh": 12 * factor}).best.saving

    assert saving(1000) == approx(1000 * saving(1))


def test_a_loan_is_put_into_todays_money_and_paid_off_at_the_end():
    loan = Loan(**LOAN | {"inflation_rate": 0.1})
    assert dict(loan_payments(loan, 210, 5)) == approx({1: 110, 2: 100})
    assert dict(loan_payments(loan, 210, 1)) == approx({1: 210})


def test_grants_go_by_equipment_and_year_and_never_pass_the_price():
    places = (("solar", 0), ("batteries.b", 0), ("solar", 3))
    assets = [Asset(100, 0, 0, 20, place=place, start=start) for place, start in places]
    assert granted(assets, [Grant(share=0.5, equipment="b")]) == approx({0: 50})
    assert granted(assets, [Grant(share=0.5, amount=70, equipment="solar", last_year=4)]) == approx({0: 50, 3: 20})
    assert granted(assets, [Grant(share=0.8), Grant(amount=1000)]) == approx({0: 200})


def test_wear_that_changes_sets_the_replacements():
    life = Asset(1, 1, 0, 10, np.array([0.2, 0.4, 0.8, 0.8])).life(4)
    assert (life.replaced_at, life.unused) == (approx([2.5, 3.75]), approx(0.8))


@pytest.mark.parametrize("level", [None, "medium"])
def test_the_year_in_which_the_load_outruns_the_plant(level, tmp_path):
    """At 4 % a year the load is 1,039 kW in year 15 and 999 the year before. With 200 kW of sun, 1,215 in year 19."""
    prices = {"years": 20, "load_growth": 0.04, "count_penalties": False}
    source = one_day([1000], prices, security_level=level)
    sizing = sweep.size(source, tmp_path)
    today, solar = by_size(sizing)[0], by_size(sizing)[1000]
    assert (today.fails_in_year, solar.fails_in_year, solar.breaks, sizing.best) == (15, 19, ["later"], None)
    assert "lasts longest (add 1,000 kW of solar)" in sizing.answer and "in year 19." in sizing.answer
    assert today.net_present_cost == approx(sum(fuel(min(600 * 1.04**k, 1000)) for k in range(20)), rel=1e-3)
    assert sum(one.screened for one in today.project_years) <= 12
    if level is None:
        assert sweep.size(source, tmp_path, overrides={"size.must_last_years": 18}).best.fails_in_year == 19


def test_fade_is_undone_by_a_replacement(tmp_path):
    prices = {"years": 5, "fade": {"solar": 0.1}, "solar": {"capital_per_kw": 100, "life_years": 3}}
    best = sweep.size(one_day([1000], prices), tmp_path).best
    assert best.cash_flow["fuel"][1:] == approx([fuel(600 - kw) for kw in (200, 180, 162, 200, 180)])


def test_a_later_purchase_is_sized_paid_kept_up_and_salvaged_from_its_year(tmp_path):
    solar = {"capital_per_kw": 400, "life_years": 4, "upkeep_per_kw_year": 10}
    prices = {"years": 4, "solar": solar, "later": {"more": {"key": SOLAR, "add": 500, "year": 2}}}
    source = one_day([], prices, grid={SOLAR: [500], ADD: [0, 500], YEAR: [3, 4]})
    sizing = sweep.size(source, tmp_path)
    best = sizing.best
    assert len(sizing.designs) == 4 and sizing.as_it_stands.later_capital == 0
    assert best.label == "add 500 kW of solar, and for year 3 add 500 kW of solar"
    assert (best.capital, best.cash_flow["later_capital"]) == (200_000, approx([0, 0, 200_000, 0, 0]))
    assert best.cash_flow["upkeep"] == approx([0, 5000, 5000, 10_000, 10_000])
    assert (best.breakdown["salvage"], best.saving) == approx((-100_000, 6 * 219_000 - 330_000))
    factors = {"outputs": ["saving"], "factors": {ADD: [0, 500]}}
    (again,) = sweep.sensitivity(sizing.study, tmp_path / "again", overrides={"sensitivity": factors}).outputs
    assert (again.centre, again.effects[0].importance) == approx((best.saving, 2 * 219_000 - 110_000))


def test_a_larger_generator_takes_the_old_ones_place(tmp_path):
    later = {"more": {"key": "site.generators.diesel.max_kw", "year": 3}}
    prices = {"years": 4, "generators": {"diesel": {"capital_per_kw": 100, "life_years": 3}}, "later": later}
    sizing = sweep.size(one_day([], prices, grid={ADD: [200]}), tmp_path)
    parts = sizing.designs[1].breakdown
    assert [parts[kind] for kind in ("later_capital", "replacement", "salvage")] == approx([120_000, 0, -40_000])


def test_heating_grows_and_a_battery_keeps_its_power():
    site = {"temperature": 8, "heating": {"homes": 5, "loss_kw_per_degc": 2, "included_in_load": False}}
    site["batteries"] = {"b": {"energy_kwh": 100}, "flow": {"energy_kwh": 50}}
    loaded = load_study(study(site, economics={"load_growth": 0.1, "fade": {"batteries": 0.2, "flow": 0}}))
    site = loaded.resolve(Timeline(loaded, {}, loaded.settings.site.plant()).course([]).overrides[3]).site
    assert (site.load.scale, site.heating.homes * site.heating.loss_kw_per_degc) == approx((1.21, 12.1))
    assert [size for one in site.bank.values() for size in (one.energy_kwh, one.max_discharge_kw)] == approx(
        [64, 100, 50, 50]
    )


def test_the_first_years_correction_grows_with_the_load(sized):  # noqa: F811
    overrides = {"economics.load_growth": 0.1, "economics.years": 2, "size.max_weeks": 8}
    best = sized([1000], in_full(lambda kw, day: {"cost_fuel": 100}), price=100, overrides=overrides).best
    assert [one.operating_cost for one in best.project_years] == approx([365 * 2500, 365 * (2760 + 110)])


def test_growth_and_a_loans_rate_as_factors(tmp_path):
    factors = {"economics.load_growth": [0, 0.2], "economics.loan.interest_rate": [0, 0.1]}
    source = two_years() | {"sensitivity": {"outputs": ["net_present_cost"], "factors": factors}}
    found = sweep.sensitivity(source, tmp_path, overrides={SOLAR: 500, "size.as_it_stands": {SOLAR: 0}})
    expected = [8760 * 0.25 * 120 / 1.05**2, 8000 / 1.05 + 8000 / 1.05**2]
    assert [one.importance for one in found.outputs[0].effects] == approx(expected)


@pytest.mark.parametrize(
    ("economics", "said"),
    [
        ({"fade": {"solar": 0.5}}, "for 0.5 % write 0.005"),
        ({"fade": {"soalr": 0.01}}, "Did you mean 'solar'"),
        ({"grants": {"a": {"share": 0.5, "equipment": "battery"}}}, "Did you mean 'batteries'"),
        ({"loan": {"share": 1, "interest_rate": 0.05, "years": 5}}, "Add inflation_rate"),
        ({"later": {"a": {"key": SOLAR, "add": 1, "year": 11}}}, "the project has 10 years"),
        ({"later": {"a": {"key": "site.load.scale", "add": 1, "year": 2}}}, "not a size of equipment"),
        ({"later": {"a": {"key": "site.wind.capacity_kw", "add": 1, "year": 2}}}, "gives no number"),
        ({"later": {"a": {"key": "site.generators.diesel.min_kw", "add": 1, "year": 2}}}, "has no price"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(economics, said, tmp_path):
    with pytest.raises(sweep.InputError, match=said):
        sweep.size(one_day([100], economics), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_named_plants_and_turbines_fade_each_from_its_own_year():
    """In year 3, two turbines are two years old and one is one: 100 x (2 x 0.81 + 0.9) kW, at half of the curve."""
    farm = {"turbines": 2, "power_curve": {4: 0, 12: 100, 25: 100}, "speed": 8}
    site = {
        "wind_plants": {"hill": farm},
        "solar_plants": {"roof": {"capacity_kw": 50, "profile": {"values": [0.2], "unit": "pu"}}},
    }
    economics = {"fade": {"wind": 0.1, "roof": 0.2}, "wind_plants": {"hill": {"capital_per_kw": 1000}}}
    economics["later"] = {"more": {"key": "site.wind_plants.hill.turbines", "add": 1, "year": 2}}
    loaded = load_study(study(site, economics=economics))
    third = Timeline(loaded, {}, loaded.settings.site.plant()).course([]).overrides[3]
    profiles = next(loaded.cases_at(third)).job.case.profiles
    assert (profiles[profile_name("wind_plants.hill")][0], profiles[profile_name("solar_plants.roof")][0]) == approx(
        (126, 10 * 0.64)
    )


def test_a_battery_that_is_rated_in_kw_keeps_its_power_as_it_fades():
    site = {"batteries": {"bess": {"energy_kwh": 100, "power_kw": 40}}}
    loaded = load_study(study(site, economics={"fade": {"batteries": 0.2}}))
    second = Timeline(loaded, {}, loaded.settings.site.plant()).course([]).overrides[2]
    battery = loaded.resolve(second).site.batteries["bess"]
    assert (battery.energy_kwh, battery.max_discharge_kw) == approx((80, 40))
