"""The day-ahead commitment, against Zein Alabedin's tables and cases worked out on paper."""

from importlib.resources import files

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import sweep
from models.assets.generators.spec import Generator
from models.assets.generators.switching import switching
from models.dayahead.day import run_day_ahead
from sweep.study.study import load_study
from tests.cases import CERTAIN, DIESEL, case_of, result, study

EIGHT_UNIT = files("sweep") / "examples" / "eight-unit.yaml"
ISOLATED = {"site.grid": None, "ems.spinning_reserve.critical_share": 1 / 3}
WIDER = {
    "load": {-0.03: 0.05, -0.02: 0.15, 0: 0.6, 0.03: 0.15, 0.04: 0.05},
    "wind": {-0.05: 0.1, -0.02: 0.15, 0: 0.5, 0.02: 0.15, 0.05: 0.1},
    "solar": {-0.025: 0.15, 0: 0.7, 0.025: 0.15},
}


def published_case(number):
    if number == 1:
        units = load_study(EIGHT_UNIT).settings.site.generators
        copies = {f"site.generators.copy_of_{name}": units[name].model_dump() for name in ("u2", "u3", "u5")}
        return copies | {"site.wind": None, "site.solar": None, "ems.scenarios": None}
    return {2: {"ems.scenarios": None}, 3: {}, 4: {"ems.scenarios": WIDER}}[number]


def day(source, **overrides):
    score = run_day_ahead(case_of(source, **overrides))[0]
    supplied_kwh = score.generator_kwh + score.renewable_kwh + score.import_kwh - score.export_kwh - score.dumped_kwh
    assert supplied_kwh + score.battery_discharge_kwh - score.battery_charge_kwh == approx(
        score.load_kwh - score.shed_kwh
    )
    return score


@pytest.mark.parametrize(
    ("number", "connected", "isolated"),
    [(1, 310_782, 312_098), (2, 193_866, 229_998), (3, 196_237, 233_592), (4, 197_821, 235_342)],
)
def test_tables_4_5_and_4_6(number, connected, isolated):
    totals = [day(EIGHT_UNIT, **published_case(number), **mode).cost_total for mode in ({}, ISOLATED)]
    assert totals == approx([connected, isolated], rel=2e-4)


def test_the_reference_study_runs_unchanged(shared):
    assert sweep.simulate(shared / "studies" / "eight-unit.yaml")["cost_total"] == approx(196_237, rel=1e-3)


def ahead(site=None, **ems):
    return study(site, ems={"model": "day_ahead", "spinning_reserve": {"load": 0}} | ems)


TWO = {"a": DIESEL | {"min_kw": 0}, "b": DIESEL | {"min_kw": 0, "no_load_cost_per_h": 100, "initially_on": False}}


@pytest.mark.parametrize("solver", ["fast", "exact"])
@pytest.mark.parametrize(("chance", "hours", "shed_kwh"), [(0.05, 24, 0.05 * 2400), (0.1, 48, 0)])
def test_a_second_unit_is_committed_if_the_chance_of_needing_it_pays(solver, chance, hours, shed_kwh):
    """It costs 100 an hour, and saves 100 kW at 12 less 0.25 in the high scenario: worth it from a chance of 8.5 %."""
    source = ahead({"generators": TWO, "load": {"profile": 1000}}, scenarios={"load": {0: 1 - chance, 0.1: chance}})
    score = day(source, ems__solver=solver)
    assert (score.generator_hours, score.shed_kwh, score.fallbacks) == approx((hours, shed_kwh, 0))


@pytest.mark.parametrize("seed", range(8))
def test_decomposition_finds_the_extensive_forms_optimum_on_random_sites(seed):
    random = np.random.default_rng(seed)
    units = {
        name: {"max_kw": size, "min_kw": 0.3 * size, "fuel_cost_per_kwh": random.uniform(0.2, 0.4), "min_up_min": 360}
        | {
            "no_load_cost_per_h": random.uniform(0, 30),
            "start_cost": 20 * (seed % 2),
            "cold_start_cost": 40 * (seed % 3 + 1),
        }
        for name, size in zip("abcd", random.uniform(100, 600, 4), strict=True)
    }
    site = {
        "generators": units,
        "load": {"profile": random.uniform(100, 1200, 24)},
        "wind": {"profile": random.uniform(0, 500, 24)},
    }
    site["grid"] = {"import_kw": 200, "import_price": 0.5} if seed > 4 else None
    tree = {"load": {-0.2: 0.2, 0: 0.75, 0.3: 0.05}, "wind": {-0.5: 0.5, 0.5: 0.5}}
    source = ahead(site, scenarios=tree, shed_only_when_short=seed < 3, day_ahead={"step_min": 180, "mip_gap": 0})
    fast, exact = (day(source, ems__solver=solver, ems__spinning_reserve__load=0.1) for solver in ("fast", "exact"))
    assert (fast.cost_total, fast.fallbacks) == (approx(exact.cost_total), 0)


def test_shedding_only_when_short_commits_whatever_the_price():
    source = ahead({"generators": TWO, "load": {"profile": 1005}})
    assert [day(source, ems__shed_only_when_short=flag).shed_kwh for flag in (False, True)] == approx([120, 0])


def test_the_reserves_terms_and_its_price():
    """The need is 0.3 * 0.5 * 1,000 + 0.02 * 1,000 + 0.5 * 100 = 220, so the tie's 100 are not enough."""
    reserve = {"load": 0.3, "critical_share": 0.5, "load_error": 0.02, "wind": 0.5, "price_per_kwh": 0.01}
    site = {"load": {"profile": 1000}, "wind": {"profile": 100}, "grid": {"import_kw": 100, "import_price": 1}}
    score = day(ahead(site, spinning_reserve=reserve))
    assert (score.shed_kwh, score.cost_reserve, score.reserve_shortfall_kwh) == approx((24 * 20, 24 * 2.2, 0))


def test_a_site_with_no_generator_buys_and_sells():
    site = {"generators": {}, "solar": {"profile": [0] * 12 + [900] * 12}}
    score = day(ahead(site | {"grid": {"import_kw": 800, "export_kw": 200, "import_price": 0.2, "export_price": 0.05}}))
    assert (score.cost_total, score.curtailed_kwh) == approx((12 * (600 * 0.2 - 200 * 0.05), 1200))


def test_stores_end_as_they_began_and_need_the_whole_tree_at_once():
    heat = {"temperature": 8, "heating": {"homes": 10, "loss_kw_per_degc": 0.1}, "ets": {"count": 10, "loss_per_h": 0}}
    battery = {"energy_kwh": 500, "charge_efficiency": 1, "discharge_efficiency": 1, "replacement_cost_per_kwh": 0}
    site = heat | {"batteries": {"b": battery}, "load": {"profile": [600] * 12 + [1200] + [600] * 11}}
    score = day(ahead(site, scenarios={"load": {-0.01: 0.5, 0.01: 0.5}}))
    assert (score.cost_total, score.shed_kwh, score.fallbacks) == approx((3840 + 0.25 * 600, 0, 1))


def test_the_replay_sheds_what_the_normal_tail_says():
    """The one unit has 100 kW to spare, and the errors that the plan never saw have a deviation of 90."""
    source = ahead({"load": {"profile": 900}}, day_ahead={"replays": 400})
    score = day(source | {"uncertainty": CERTAIN | {"load": {"forecast_error_std": 0.1}}})
    z = 100 / 90
    assert (score.shed_kwh, score.lhp) == (0, approx(stats.norm.sf(z), rel=0.15))
    assert score.shed_realised_kwh == approx(24 * 90 * (stats.norm.pdf(z) - z * stats.norm.sf(z)), rel=0.2)
    assert score.cost_realised == approx(score.cost_total + 11.75 * score.shed_realised_kwh, rel=0.01)


def test_a_start_is_cold_after_so_long_off():
    unit = Generator(max_kw=1, fuel_cost_per_kwh=1, start_cost=10, cold_start_cost=100, cold_after_min=120, stop_cost=1)
    assert switching(unit, np.array([1, 0, 1, 0, 0, 1], dtype=bool), 60)[:2] == (3, 100 + 1 + 10 + 1 + 100)


@pytest.mark.parametrize(("idle_h", "cost"), [(2, 15), (4, 10 + 15 + 10)])
def test_a_unit_is_kept_warm(idle_h, cost):
    """Idling costs 10 an hour. A start costs 15 within three hours of a stop, and 500 after that."""
    unit = DIESEL | {"min_kw": 0, "start_cost": 15, "cold_start_cost": 500, "cold_after_min": 180}
    site = {"generators": {"a": unit}, "load": {"profile": [600] * 10 + [0] * idle_h + [600] * (14 - idle_h)}}
    assert day(ahead(site)).cost_total == approx((24 - idle_h) * 160 + cost)


def test_the_mpc_pays_for_a_cold_start_too():
    unit = DIESEL | {"initially_on": False, "start_cost": 15, "cold_start_cost": 500}
    assert result(study({"generators": {"a": unit}})).cost_total == approx(3840 + 500)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (ahead(scenarios={"load": {0: 0.5, 0.1: 0.4}}), "sum to 0.9"),
        (ahead() | {"simulation": {"plant": "transient"}}, "no transient plant"),
    ],
)
def test_what_cannot_be_modelled_is_refused(source, message):
    with pytest.raises(sweep.InputError, match=message):
        case_of(source)
