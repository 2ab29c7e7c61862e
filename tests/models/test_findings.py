"""The built-in sites, and the direction of the published findings on them."""

from itertools import pairwise

import pytest
from pytest import approx

from sweep.study.study import load_study
from tests.cases import THESIS, builtin, simulate


@pytest.mark.parametrize(
    ("site", "peak_kw", "wind", "solar"), [("klfn", 1026, 0.125, 0.125), ("cigre", 5755, 0.4, 0.1)]
)
def test_peak_load_and_renewable_share_are_the_published_ones(site, peak_kw, wind, solar):
    study = load_study({"site": {"base": site}})
    series = study.inputs.series(study.settings)
    load_kw = series["load"].values
    assert load_kw.max() == approx(peak_kw)
    assert series["wind"].values.sum() / load_kw.sum() == approx(wind, abs=0.001)
    assert series["solar"].values.sum() / load_kw.sum() == approx(solar, abs=0.001)
    assert "synthetic" in series["load"].origin
    assert series["solar"].values.reshape(365, 24)[:, :4].max() == 0


@pytest.mark.parametrize("control", ["droop", "agc"])
def test_lhp_falls_as_epsilon_rises(control):
    lhps = [
        simulate(builtin("cigre", "10-15", ems__control=control, ems__epsilon_regulation=epsilon))[0].lhp
        for epsilon in (1, 2, 3)
    ]
    assert all(higher > 2 * lower for higher, lower in pairwise(lhps))


@pytest.mark.parametrize(("site", "derating"), [("klfn", 0.03), ("cigre", 0.19)])
def test_regulation_ages_the_battery_less_than_basic(site, derating):
    basic, _ = simulate(builtin(site, "07-15", ems__model="basic", ems__control="droop", ems__derating=derating))
    regulation, _ = simulate(builtin(site, "07-15", ems__model="regulation", ems__control="droop"))
    assert regulation.cost_degradation < 0.8 * basic.cost_degradation


def test_ets_lowers_winter_cost_on_klfn():
    costs = [
        simulate(builtin("klfn", "01-25", site__ets__count=count, **THESIS))[0].cost_total for count in (0, 30, 60)
    ]
    assert all(fewer > 1.03 * more for fewer, more in pairwise(costs))


def test_a_case_gives_the_same_result_every_time():
    case = builtin("klfn", "04-15", site__ets__count=30, ems__horizon=[{"steps": 24, "minutes": 30}])
    assert simulate(case)[0] == simulate(case)[0]
