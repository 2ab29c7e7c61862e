"""Sizing, against sums on paper, a published cash flow and the `microgrids` package."""

import json
from types import SimpleNamespace

import microgrids
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sweep
from sweep.analyses.fronts import undominated
from sweep.analyses.intervals import ends, margins_of_days
from sweep.analyses.sizing.candidate import Candidate
from sweep.analyses.sizing.confirming import Exact, verdict
from sweep.analyses.sizing.equipment import equipment, to_finance
from sweep.analyses.sizing.finance import CashFlow, payback_years, rate_of_return
from sweep.analyses.sizing.lives import Asset
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.sizing.uncertainty import CostUncertainty
from sweep.study.economics import Economics
from sweep.study.study import load_study
from tests.cases import DIESEL, study
from tests.running import in_this_process as command
from tests.running import write_study

pytestmark = pytest.mark.usefixtures("no_ray")

SOLAR = "site.solar.capacity_kw"
NOTHING = {"fuel": 0, "start_stop": 0, "penalties": 0}


def flat_sun(sizes, economics=None, site=None, **size):
    """A kW of solar gives 0.2 kW all day, and saves 0.2 * 8,760 * 0.25 = 438 a year until the diesel is at 300."""
    solar = {"solar": {"capacity_kw": 0, "profile": {"values": [0.2], "unit": "pu"}}}
    prices = {"years": 10, "discount_rate": 0, "solar": {"capital_per_kw": 2000, "life_years": 10}}
    size = {"grid": {SOLAR: sizes}, "weights": {"01-01": 1, "07-01": 1}, "security_level": None} | size
    ems = {"horizon": [{"steps": 4, "minutes": 360}]}
    return study(solar | (site or {}), ems=ems, economics=prices | (economics or {}), size=size)


def by_size(sizing):
    return {design.parameters[SOLAR]: design for design in sizing.designs}


def test_a_sizing_worked_out_on_paper(tmp_path):
    site = {"fuel": {"curve_price_per_litre": 1.25}, "min_generators_on": 1}
    sizing = sweep.size(flat_sun([500, 1500, 2000], site=site), tmp_path)
    best, designs = sizing.best, by_size(sizing)
    assert [design.parameters[SOLAR] for design in sizing.designs] == [1500, 2000, 500, 0]
    assert designs[0].net_present_cost == approx(10 * 365 * 3840)
    assert (best.capital, best.saving) == approx((3e6, 10 * 438 * 1500 - 3e6))
    assert best.payback_years == approx(2000 / 438)
    assert best.cost_of_energy == approx((3e6 / 10 + 8760 * 85) / (8760 * 600))
    assert (best.diesel_litres, best.renewable_share) == approx((8760 * 85 / 1.25, 0.5))
    assert 438 * sum((1 + best.rate_of_return) ** -year for year in range(1, 11)) == approx(2000)
    assert designs[2000].above_best == approx(1e6)
    assert not any(design.tied_with_best for design in sizing.designs)
    assert sizing.answer == (
        "Add 1,500 kW of solar. For 3,000,000 now, that saves a net 3,570,000 over 10 years in today's money, "
        "and pays back in 4.6 years."
    )
    assert pd.read_csv(tmp_path / "designs.csv")["present_capital"].tolist() == [3e6, 4e6, 1e6, 0]
    assert sweep.simulate(sizing.study)["solar_kwh"] == approx(24 * 300)


def test_syeds_cash_flow(tmp_path):
    """Table 2.4. The plant is sized so that it costs 249,000 and saves 28,255.50 in the first year."""
    size_kw = 28_255.50 / 438
    prices = {"years": 20, "fuel_escalation": 0.045, "solar": {"capital_per_kw": 249_000 / size_kw}}
    best = sweep.size(flat_sun([size_kw], prices), tmp_path).best
    total = np.cumsum(best.savings_by_year)
    assert total[[0, 1, 7, 8, 20]] == approx([-249_000, -220_744.50, -22_414.86, 16_036.97, 637_415.24], abs=0.05)
    assert 7 < best.payback_years < 8


def test_net_present_cost_is_that_of_the_microgrids_package(tmp_path):
    """Both simulate the year for themselves. The diesel is replaced by its hours, and the others by the calendar."""
    load_kw = 600 + 150 * np.sin(np.arange(24) / 24 * 2 * np.pi)
    sun = np.maximum(-np.cos(np.arange(24) / 24 * 2 * np.pi), 0)
    theirs = microgrids.Microgrid(
        microgrids.Project(lifetime=25, discount_rate=0.05),
        np.tile(load_kw, 365),
        microgrids.DispatchableGenerator(1000, 0.01, 0.24, 1.1, 400, 0.02, 15_000),
        microgrids.Battery(300, 350, 10, 11, 3000, SoC_ini=0),
        {"solar": microgrids.Photovoltaic(400, np.tile(sun, 365), 1200, 20, 18, derating_factor=1)},
    )
    stats = microgrids.sim_operation(theirs)
    costs = microgrids.sim_economics(theirs, stats)

    site = {
        "generators": {"diesel": {"max_kw": 1000, "fuel_cost_per_kwh": 0.24 * 1.1, "no_load_cost_per_h": 10 * 1.1}},
        "min_generators_on": 1,
        "fuel": {"curve_price_per_litre": 1.1},
        "batteries": {"b": {"energy_kwh": 300}},
        "load": {"profile": load_kw.tolist()},
        "solar": {"capacity_kw": 400, "profile": {"values": sun.tolist(), "unit": "pu"}},
    }
    prices = {
        "years": 25,
        "discount_rate": 0.05,
        "generators": {"diesel": {"capital_per_kw": 400, "upkeep_per_h": 20, "life_h": 15_000}},
        "batteries": {"b": {"capital_per_kwh": 350, "upkeep_per_kwh_year": 10, "life_years": 11}},
        "solar": {"capital_per_kw": 1200, "upkeep_per_kw_year": 20, "life_years": 18},
    }
    nothing = {"site.generators.diesel.max_kw": 1, "site.batteries.b.energy_kwh": 0, SOLAR: 0}
    size = {"grid": {SOLAR: [400]}, "as_it_stands": nothing, "weights": {"01-01": 365}, "security_level": None}
    ours = sweep.size(study(site, economics=prices, size=size), tmp_path).best
    assert (ours.net_present_cost, ours.cost_of_energy) == approx((costs.npc, costs.lcoe), rel=1e-6)
    assert (ours.diesel_litres, ours.renewable_share) == approx((stats.gen_fuel, stats.renew_rate), rel=1e-6)
    parts = [ours.breakdown[kind] for kind in ("capital", "replacement", "upkeep", "fuel", "salvage")]
    system = costs.system
    assert parts == approx([system.investment, system.replacement, system.om, system.fuel, system.salvage], rel=1e-6)


@pytest.mark.parametrize(("used_a_year", "replaced_at"), [(0.25, [4, 8]), (0.01, [6]), (0, [6])])
def test_a_battery_is_replaced_by_cycling_or_by_the_calendar_and_never_both(used_a_year, replaced_at):
    prices = Economics(
        years=10, batteries={"b": {"capital_per_kwh": 500, "life_years": 6, "replacement_fraction": 0.6}}
    )
    sites = [load_study(study({"batteries": {"b": {"energy_kwh": kwh}}})).settings.site.plant() for kwh in (100, 0)]
    wear = {"batteries.b.life_used": used_a_year}
    flow = CashFlow.of([one for item in equipment(*sites, prices) for one in to_finance(item, wear)], NOTHING, prices)
    expected = np.zeros(11)
    expected[0], expected[replaced_at] = 50_000, 30_000
    expected[10] = -30_000 * (12 - 10) / replaced_at[0]
    assert flow.by_year() == approx(expected)


def test_simulated_wear_is_counted_once(tmp_path):
    """The battery goes from 50 to 90 % and back each day: one cycle of depth 0.4 uses 0.4 % of its life."""
    battery = {"energy_kwh": 100, "ageing_coefficient": 0.01, "ageing_exponent": 1, "replacement_cost_per_kwh": 1}
    site = {"batteries": {"b": battery}, "load": {"profile": [900] * 12 + [1200] * 12}}
    prices = {"batteries": {"b": {"capital_per_kwh": 500}}, "count_penalties": False}
    source = flat_sun([0], prices, site) | {"ems": {"model": "basic", "horizon": [{"steps": 2, "minutes": 720}]}}
    today = sweep.size(source, tmp_path).as_it_stands
    used = np.mean([json.loads(text)["batteries.b.life_used"] for text in sweep.Results(tmp_path).cases["by_unit"]])
    assert used > 0.002
    assert today.breakdown["replacement"] + today.breakdown["salvage"] == approx(50_000 * (10 * 365 * used - 1))
    assert today.net_present_cost == approx(sum(today.breakdown[kind] for kind in ("fuel", "replacement", "salvage")))


def test_what_stands_is_not_paid_for_but_is_replaced_by_its_age(tmp_path):
    prices = {"solar": {"capital_per_kw": 2000, "capital_fixed": 5000, "life_years": 10, "age_years": 7}}
    sizing = sweep.size(flat_sun([100, 300], prices), tmp_path, overrides={SOLAR: 100})
    assert len(sizing.designs) == 2
    assert [design.capital for design in sizing.designs] == approx([405_000, 0])
    assert [sizing.as_it_stands.breakdown[kind] for kind in ("replacement", "salvage")] == approx([200_000, -60_000])


def test_payback_is_the_last_time_that_the_total_turns_positive():
    def savings(life_years):
        prices = Economics(years=10, discount_rate=0)
        return CashFlow.of([], NOTHING | {"fuel": 40}, prices).less(
            CashFlow.of([Asset(100, 100, 0, life_years)], NOTHING, prices)
        )

    assert payback_years(savings(20)) == approx(2.5)
    assert payback_years(savings(4)) == approx(5)  # 20 ahead after year 3, and 40 behind after year 4
    assert payback_years(savings(2)) is None
    assert rate_of_return(savings(10)) == approx(0.3845, abs=1e-4)  # From annuity tables.


def test_prices_and_limits_simulate_nothing_again(tmp_path):
    source = flat_sun([500, 1000], security_level="medium")
    assert sweep.size(source, tmp_path).best.parameters == {SOLAR: 1000}
    for change, best in [
        ({"economics.solar.capital_per_kw": 5000}, 0),
        ({"economics.discount_rate": 0.3}, 0),
        ({"size.budget": 1.5e6}, 500),
    ]:
        again = sweep.size(source, tmp_path, overrides=change)
        assert (again.simulated, again.best.parameters[SOLAR]) == (0, best)
    assert by_size(again)[1000].breaks == ["budget"]


def test_a_design_that_sheds_too_much_cannot_win(tmp_path):
    source = flat_sun([500], {"count_penalties": False}, {"load": {"profile": 1100}}, max_shed_fraction=0.05)
    sizing = sweep.size(source, tmp_path)
    assert (sizing.as_it_stands.breaks, sizing.as_it_stands.shed_kwh) == (["shedding"], approx(100 * 8760))
    assert sizing.answer.endswith(
        "1,000,000 more over 10 years than the plant as it stands, which leaves too much load unserved."
    )
    none = sweep.size(source, tmp_path, overrides={"size.budget": 0})
    assert (none.best, none.study, (tmp_path / "best.yaml").exists()) == (None, None, False)
    assert (
        none.answer == "No design is within the limits: each one leaves too much load unserved or is over the budget."
    )


def test_the_fuel_price_scales_every_curve():
    source = study({"fuel": {"curve_price_per_litre": 1.2, "price_per_litre": 1.8}})
    assert sweep.simulate(source)["cost_total"] == approx(1.5 * 3840)


def test_intervals_are_students_on_paired_days(tmp_path):
    assert ends(2, [1, 2, 3], [5, 5, 5]) == approx((2 - 4.303 / 3**0.5, 2 + 4.303 / 3**0.5), abs=1e-3)
    assert ends(2, [1, 2, 3], [1, 363, 1]) is None
    sunny_days = np.zeros(365)
    sunny_days[:3] = 0.1, 0.2, 0.3
    site = {"solar": {"capacity_kw": 0, "profile": {"values": sunny_days.tolist(), "step_min": 1440, "unit": "pu"}}}
    source = flat_sun([100], site=site, weights=dict.fromkeys(("01-01", "01-02", "01-03"), 1))
    sizing = sweep.size(source, tmp_path)
    half = 4.303 * 219_000 / 3**0.5  # Ten years of each day save 219,000, 438,000 and 657,000.
    assert sizing.best.saving_interval == approx((238_000 - half, 238_000 + half), rel=1e-3)
    assert (sizing.as_it_stands.tied_with_best, sizing.as_it_stands.against_best) == (True, "too_little_evidence")
    assert "That saving is not certain: it could be from -306,000 to 782,000." in sizing.answer
    assert "too little evidence to say that it beats no. 2 (keep the plant as it stands)" in sizing.answer
    assert "Set size.days: all" in sizing.answer


def test_what_balanced_conditions_explain_is_no_error_beyond_a_tenth_of_the_figure():
    """The fit leaves four residuals of size 1 in eight days, on six degrees of freedom."""
    sun, noise = np.array([0, 0, 0, 0, 2, 2, 2, 2]), np.array([1, -1, 0, 0, 1, -1, 0, 0])
    half = np.hypot(2.447 * (4 / 6 / 8) ** 0.5, 10)
    assert margins_of_days(100 * sun + noise, 100, [1] * 8, sun[:, None]) == {"days": approx(half, abs=1e-3)}


def test_the_front():
    assert undominated([(3, 1), (1, 5), (2, 6), (2, 2), (3, 1)]) == [1, 3, 0]


def test_representative_days_have_the_extremes_and_the_years_means():
    source = {"site": {"base": "klfn"}, "size": {"days": 12, "grid": {"site.wind.capacity_kw": [100]}}}
    loaded = load_study(source)
    series, year = loaded.inputs.series(loaded.settings), SizingProblem(loaded).year
    daily = pd.DataFrame(
        {name: one.values for name, one in series.items()}, pd.date_range("2001", periods=8760, freq="h")
    )
    by_day = daily.groupby(daily.index.strftime("%m-%d"))
    means, weights = by_day.mean(), pd.Series(year.weights)
    assert (len(weights), weights.sum()) == (12, approx(365, abs=0.1))
    assert year.peak_day == by_day["load"].max().idxmax()
    supply = means["wind"] / means["wind"].mean() + means["solar"] / means["solar"].mean()
    assert supply[year.poorest_day] < supply.quantile(0.01)
    assert weights[[year.peak_day, year.poorest_day]].tolist() == [1, 1]
    estimate = means.loc[weights.index].mul(weights, axis=0).sum() / 365
    assert estimate[["load", "wind", "solar"]].tolist() == approx(means.mean()[["load", "wind", "solar"]], rel=0.02)
    assert SizingProblem(load_study(source, {"size.grid.site.wind.capacity_kw": [50, 200]})).year == year
    assert list(SizingProblem(load_study(source, {"size.days": "all"})).year.weights.values()) == [1] * 365


def test_part_of_a_year_is_scaled_up_with_a_warning(tmp_path):
    times = pd.date_range("2020-03-01", periods=5 * 24, freq="h")
    pd.DataFrame({"time": times, "kw": 600}).to_csv(tmp_path / "load.csv", index=False)
    site = {"load": {"profile": {"file": "load.csv", "column": "kw", "unit": "kW"}}}
    sizing = sweep.size(write_study(tmp_path, flat_sun([0], site=site, weights={})), tmp_path / "out")
    assert sizing.as_it_stands.operating_cost == approx(365 * 3840)
    assert "only 5 usable days" in sizing.notes[0]


def test_designs_are_tuned_to_the_weighted_level(tmp_path):
    """Only on 2 January is the diesel near its limit, so the year's LHP is that day's times its weight."""
    site = {"load": {"profile": {"values": [600, 990] + [600] * 363, "step_min": 1440}}, "shed_cost_per_kwh": 1}
    source = flat_sun([0], site=site, security_level=0.05, max_shed_fraction=0.1)
    source["uncertainty"] = source["uncertainty"] | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.05}}
    reserves = []
    for weights in ({"01-01": 95, "01-02": 5}, {"01-01": 50, "01-02": 50}):
        today = sweep.size(source, tmp_path, overrides={"size.weights": weights, "ems.shortfall_cost_per_kwh": 99}).best
        lhp = sweep.Results(tmp_path).cases.set_index("day")["lhp"]
        means = [today.lhp, sweep.Results(tmp_path).summary()["lhp"][0]]
        assert means == approx([lhp["01-02"] * weights["01-02"] / 100] * 2, rel=1e-3)
        reserves.append(today.tuned["ems.epsilon_regulation"])
    assert reserves == [0.1, approx(1.28, abs=0.15)]  # A tail of 10 % on that day is 1.28 standard deviations.


def test_confirming_with_the_exact_solver(tmp_path):
    path = write_study(tmp_path, flat_sun([500, 1000]))
    found = command("size", path, "--out", tmp_path / "out", "--confirm", 2, "--json").json
    assert found["confirmation"]["order_holds"] is True
    exact = [one["net_present_cost"] for one in found["confirmation"]["designs"]]
    assert exact == approx([one["net_present_cost"] for one in found["designs"][:2]])
    assert sweep.Results(tmp_path / "out").cases["stage"].value_counts().to_dict() == {
        "screening": 6,
        "confirmation": 4,
    }
    assert "The order of the best 2 holds" in command("size", path, "--out", tmp_path / "out", "--confirm", 2).out


def test_an_order_that_does_not_hold_is_said_so():
    def found(*costs):
        uncertainty = CostUncertainty(np.zeros(2), lambda *_: {"weeks": 5})
        priced = [cost and SimpleNamespace(net_present_cost=cost, lhp=0) for cost in costs]
        return verdict([Exact(Candidate({}, {}, [], list, [], "days", one), uncertainty) for one in priced])

    assert found(100, 90).verdict == "The order does not hold: with the exact solver, design 2 is cheapest."
    assert found(100, 98).verdict.endswith("though there is too little evidence to be sure of it.")
    assert found(100, 102).verdict.endswith("though these days are too few to be sure of it.")
    assert found(100, 120, 110).verdict.startswith("The winner holds")
    assert [found(100, 90).order_holds, found(100, None).order_holds] == [False, None]


def test_a_search_finds_the_optimum_and_is_priced_again_for_nothing(tmp_path):
    search = {"trials": 16, "parameters": {SOLAR: {"low": 0, "high": 4000, "step": 50}}}
    source = flat_sun([0], site={"min_generators_on": 1}, search=search, weights={"01-01": 1})
    del source["size"]["grid"]
    sizing = sweep.size(source, tmp_path)
    assert sizing.best.parameters[SOLAR] == approx(1500, abs=100)
    assert (sizing.simulated <= 17, "too few for an interval" in sizing.notes[0]) == (True, True)
    assert sweep.size(source, tmp_path, overrides={"economics.solar.capital_per_kw": 100}).simulated == 0
    assert sweep.size(source, tmp_path, overrides={"size.search.trials": 18}).simulated == 2


def test_a_failed_design_is_named_and_cannot_win(tmp_path):
    source = flat_sun([0], {"generators": {"diesel": {"capital_per_kw": 0}}})
    source["size"]["grid"] = {"site.generators.diesel.max_kw": [1e18]}
    ran = command("size", write_study(tmp_path, source), "--out", tmp_path / "out", "--json")
    assert (ran.status, [one["breaks"] for one in ran.json["designs"]]) == (1, [[], ["failed"]])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"economics.solar": None}, r"economics\.solar: a design adds to this.*capital_per_kw"),
        ({"size.grid": {"site.generators.new": [DIESEL]}}, r"economics\.generators\.new: a design adds"),
        ({"size.grid": {}}, "size: has no designs to compare"),
        ({"size.grid": {"site.load.scale": [1, 2]}}, r"site\.load\.scale: is an assumption"),
        ({"size.grid": {"economics.discount_rate": [0, 0.1]}}, "is an assumption"),
        ({"size.grid": {"site.solar.capacty_kw": [1]}}, "Did you mean 'capacity_kw'"),
        ({"economics.discount_rate": 6}, "for 6 % write 0.06"),
        ({"size.days": ["01-01"]}, r"use size\.weights"),
        ({"size.search": {"parameters": {SOLAR: {"low": 0, "high": 9}}}}, "not both"),
    ],
)
def test_a_bad_sizing_is_refused_before_anything_is_written(tmp_path, change, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.size(flat_sun([100]), tmp_path / "out", overrides=change)
    assert not (tmp_path / "out").exists()
