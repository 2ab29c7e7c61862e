"""Tuning, on a site whose LHP is a normal tail.

A diesel that must run, with a minimum of 300 kW, shares a 600 kW load with curtailed wind w whose standard
deviation is 0.1 w. It hits its minimum whenever a gust is larger than its foot-room, 300 - w.
"""

from statistics import NormalDist

import optuna
import pandas as pd
import pytest
from pytest import approx

import sweep
from sweep.analyses.tuning.trials import interval
from tests.cases import CERTAIN, DIESEL, study
from tests.running import in_this_process as command
from tests.running import write_study

pytestmark = pytest.mark.usefixtures("no_ray")

EPSILON = "ems.epsilon_regulation"
ONE_CHECK = {"days": ["06-01", "06-02"]}


def gusty(site=None, ems=None, days=("01-01", "01-02"), grid=None, **tune):
    return study(
        {"wind": {"profile": 500}, "min_generators_on": 1} | (site or {}),
        uncertainty=CERTAIN
        | {"wind": {"forecast_error_std": 0, "fluctuation_std": 0.1, "fluctuation_autocorrelation": 0.5}},
        ems={"horizon": [{"steps": 1, "minutes": 240}]} | (ems or {}),
        simulation={"days": list(days)},
        sweep={"grid": grid or {}},
        tune={"validation": ONE_CHECK} | tune,
    )


def z(lhp):
    return -NormalDist().inv_cdf(lhp)


def stored_trials(folder):
    url = f"sqlite:///{folder / 'tuning.db'}"
    studies = [optuna.load_study(study_name=name, storage=url) for name in optuna.get_all_study_names(url)]
    return {one.study_name.split()[0]: one for one in studies}


def test_epsilon_is_the_normal_quantile(tmp_path):
    tuning = sweep.tune(gusty(), tmp_path)
    assert [answer.target for answer in tuning.targets] == [0.1, 0.05, 0.01]
    for answer in tuning.targets:
        assert answer.met
        assert 0.85 * answer.target <= answer.lhp <= answer.target
        assert z(answer.target) - 0.03 <= answer.parameters[EPSILON] <= z(0.85 * answer.target) + 0.03
        assert answer.lhp_validation == approx(NormalDist().cdf(-answer.parameters[EPSILON]), rel=0.1)
        assert answer.held == (answer.lhp_validation <= answer.target)
    assert tuning.trials <= 9


def test_derating_follows_from_the_tail_too(tmp_path):
    # Foot-room is 1000 d, and the wind left is 300 - 1000 d.
    (answer,) = sweep.tune(gusty(ems={"model": "basic"}, targets=[0.05]), tmp_path).targets
    least, most = (30 * z(lhp) / (1000 + 100 * z(lhp)) for lhp in (0.05, 0.85 * 0.05))
    assert 0.98 * least <= answer.parameters["ems.derating"] <= 1.02 * most


def test_an_impossible_target_is_not_met(tmp_path):
    source = gusty(targets=[0.01], parameters={EPSILON: {"low": 0.1, "high": 1}})
    ran = command("tune", write_study(tmp_path, source), "--out", tmp_path / "out", "--json")
    (answer,) = ran.json["targets"]
    assert (ran.status, answer["met"], answer["parameters"], answer["study"]) == (0, False, {EPSILON: 1}, None)
    assert answer["lhp"] == approx(NormalDist().cdf(-1), rel=0.03)
    assert answer["lhp_validation"] is None
    assert "Not met by any setting" in command("tune", tmp_path / "study.yaml", "--out", tmp_path / "out").out


def test_a_target_met_at_the_lower_bound_says_so(tmp_path):
    (answer,) = sweep.tune(gusty(targets="low", parameters={EPSILON: {"low": 2, "high": 4}}), tmp_path).targets
    assert (answer.met, answer.at_lower_bound, answer.parameters) == (True, True, {EPSILON: 2})
    assert answer.binds.endswith("In 100 % of the limit hits, the running units cannot turn down any further.")
    assert (answer.notes[0], "lower bound" in answer.notes[1]) == (answer.binds, True)


def test_a_curve_that_is_flat_just_under_the_target_is_followed_to_the_lower_bound(tmp_path):
    # With no wind, the reserve changes nothing: 100 kW of headroom is 1.69 standard deviations, or 4.5 %.
    flat = {"site.wind": None, "site.load.profile": 900, "uncertainty.load.fluctuation_std": 100 / 1.69 / 900}
    flat["uncertainty.load.fluctuation_autocorrelation"] = 0.5
    (answer,) = sweep.tune(gusty(targets="medium"), tmp_path, overrides=flat).targets
    assert (answer.at_lower_bound, answer.lhp) == (True, approx(0.0455, rel=0.05))


def test_meeting_a_target_by_shedding_is_made_plain_and_can_be_forbidden(tmp_path):
    source = gusty(ems={"model": "basic"}, targets="medium")
    tight = {"site.wind": None, "site.load.profile": 990, "uncertainty.load.fluctuation_std": 0.03}
    (answer,) = sweep.tune(source, tmp_path, overrides=tight).targets
    assert not answer.met  # Its headroom would cost 4 % of the load.
    (answer,) = sweep.tune(source, tmp_path, overrides=tight | {"tune.max_shed_fraction": None}).targets
    assert answer.met
    assert answer.planned_shed_kwh == approx(24 * (1000 * answer.parameters["ems.derating"] - 10), rel=0.01)
    assert any("Met with load shedding" in note for note in answer.notes)
    assert (tmp_path / "tuned-medium.yaml").exists()
    (answer,) = sweep.tune(source, tmp_path, overrides=tight | {"tune.max_shed_kwh": 300}).targets
    assert not answer.met
    assert not (tmp_path / "tuned-medium.yaml").exists()


def test_it_says_when_more_reserve_would_be_cheaper(tmp_path):
    # A cheap spare unit, which only a larger reserve starts, saves dear emergency shedding.
    tight = {"site.load.profile": 950, "site.wind": None, "uncertainty.load.fluctuation_std": 0.04}
    spare = {"max_kw": 300, "fuel_cost_per_kwh": 0.26, "no_load_cost_per_h": 1}
    source = gusty({"generators": {"diesel": DIESEL, "spare": spare}}, targets=[0.2, 0.001])
    loose, _ = sweep.tune(source, tmp_path, overrides=tight).targets
    assert loose.shed_kwh > 20
    assert any("more is cheaper here" in note for note in loose.notes)


def test_a_target_on_another_column(tmp_path):
    # Gusts beyond z standard deviations spill 24 h x 0.1 w x (pdf(z) - z x tail(z)).
    source = gusty(targets=[{"column": "emergency_curtailed_kwh", "at_most": 10}])
    (answer,) = sweep.tune(source, tmp_path).targets
    epsilon, normal = answer.parameters[EPSILON], NormalDist()
    assert 8.5 <= answer.value <= 10
    expected = 24 * 30 / (1 + 0.1 * epsilon) * (normal.pdf(epsilon) - epsilon * normal.cdf(-epsilon))
    assert answer.value == approx(expected, rel=0.1)


def test_the_interval_is_students_over_days():
    rows = [
        {"day": day, "lhp": lhp}
        for day, lhp in [("a", 0.3), ("a", 0.5), ("b", 0.5), ("b", 0.5), ("c", 0.6), ("c", 0.6)]
    ]
    assert interval(rows, "lhp") == approx((0.5 - 4.3027 * 0.1 / 3**0.5, 0.5 + 4.3027 * 0.1 / 3**0.5), abs=1e-4)
    assert interval(rows[:2], "lhp") is None


def test_tuning_to_the_upper_end_of_the_interval(tmp_path):
    source = gusty(targets="medium", days=["01-01", "01-02", "01-03"], use_upper_bound=True)
    (answer,) = sweep.tune(source, tmp_path).targets
    assert answer.lhp < answer.lhp_interval[1]
    assert 0.85 * 0.05 <= answer.lhp_interval[1] <= 0.05


def test_validation_never_sees_a_tuning_case(tmp_path):
    tuning = sweep.tune(gusty(targets="low", days=["01-01", "01-08"], validation={}), tmp_path)
    cases = sweep.Results(tmp_path).cases
    tuned, checked = (cases[cases["stage"] == stage] for stage in ("tuning", "validation"))
    assert sorted(checked["day"]) == tuning.validation_days
    assert len(checked) >= 8
    assert not set(checked["day"]) & set(tuned["day"])
    assert not set(checked["seed"]) & set(tuned["seed"])
    assert tuning.targets[0].lhp_validation == approx(checked["lhp"].mean())


def test_several_parameters_find_a_cheap_setting_and_stop_hopeless_trials(tmp_path):
    box = {EPSILON: {"low": 0, "high": 3}, "ems.derating": {"low": 0, "high": 0.06}}
    tuning = sweep.tune(gusty(targets="high", parameters=box, days=["01-01", "01-02", "01-03", "01-04"]), tmp_path)
    (answer,) = tuning.targets
    # However the foot-room is made, the least that meets the target leaves 300 / (1 + 0.1 z) of wind.
    cheapest = 24 * (10 + 0.25 * (600 - 300 / (1 + 0.1 * z(0.01))))
    assert answer.met
    assert 0.998 * cheapest <= answer.cost_total <= 1.015 * cheapest
    stored = stored_trials(tmp_path)["high"]
    assert stored.best_trial.params == answer.parameters
    assert stored.best_trial.constraints["lhp"] == approx(answer.lhp / 0.01 - 1)
    assert tuning.stopped_early == len(stored.get_trials(states=[optuna.trial.TrialState.PRUNED])) > 0
    assert sweep.status(tmp_path).ok < 4 * tuning.trials + 2


def test_a_whole_number_parameter(tmp_path):
    # Each home adds 1 kW of load, and so of wind that can be used: 150 homes take all but 50 kW.
    site = {"temperature": 8, "heating": {"homes": 0, "loss_kw_per_degc": 0.1, "included_in_load": False}}
    source = gusty(site, targets=[{"column": "curtailed_kwh", "at_most": 24 * 50.5}], max_trials=30)
    overrides = {EPSILON: 0, "uncertainty.wind.fluctuation_std": 0, "simulation.days": "01-01"}
    overrides["tune.parameters"] = {"site.heating.homes": {"low": 0, "high": 300}}
    (answer,) = sweep.tune(source, tmp_path, overrides=overrides).targets
    assert answer.met
    assert answer.parameters["site.heating.homes"] in range(150, 201)


@pytest.mark.parametrize("parameters", [{}, {EPSILON: {"low": 0, "high": 3}, "ems.derating": {"low": 0, "high": 0.1}}])
def test_interrupted_and_started_again_it_ends_as_an_unbroken_run(tmp_path, parameters):
    source = gusty(targets=["low", "high"], parameters=parameters, max_trials=4)
    unbroken = sweep.tune(source, tmp_path / "unbroken")
    stop_at = unbroken.simulated - 7

    def interrupt(progress):
        if progress.done >= stop_at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep.tune(source, tmp_path / "broken", on_progress=interrupt)
    resumed = sweep.tune(source, tmp_path / "broken")
    assert resumed.simulated == 7
    assert [(a.parameters, a.lhp_validation) for a in resumed.targets] == [
        (a.parameters, a.lhp_validation) for a in unbroken.targets
    ]
    histories = [
        {
            name: [(t.params, t.value, t.state) for t in one.trials]
            for name, one in stored_trials(tmp_path / folder).items()
        }
        for folder in ("unbroken", "broken")
    ]
    assert histories[0] == histories[1]
    assert [len(history) for history in histories[1].values()] == [resumed.trials] * 2


def test_failed_cases_never_count_as_met(tmp_path):
    path = write_study(tmp_path, gusty(targets="low"))
    ran = command("tune", path, "--out", tmp_path / "out", "--json", "--set", "site.generators.diesel.max_kw=1e18")
    assert (ran.status, ran.json["targets"][0]["met"], ran.json["frontier"]) == (1, False, [])


def test_the_frontier_and_the_tuned_study(tmp_path):
    (tmp_path / "in").mkdir()
    hours = pd.date_range("2020-01-01", periods=24 * 200, freq="h")
    pd.DataFrame({"time": hours, "kw": 600}).to_csv(tmp_path / "in" / "load.csv", index=False)
    site = {"load": {"profile": {"file": "load.csv", "column": "kw", "unit": "kW"}}}
    path = write_study(tmp_path / "in", gusty(site, grid={EPSILON: [1, 2]}, targets=["low", "high"]))
    tuning = sweep.tune(path, tmp_path / "out")
    frontier = pd.read_csv(tmp_path / "out" / "frontier.csv")
    assert len(frontier) == tuning.trials  # here every trial trades cost for security
    assert frontier["lhp"].is_monotonic_increasing
    assert frontier["cost_total"].is_monotonic_decreasing
    assert (tmp_path / "out" / "frontier.png").stat().st_size > 0
    again = sweep.run(tuning.targets[1].study, tmp_path / "out")
    assert (again.simulated, again.cases["lhp"].mean()) == (0, approx(tuning.targets[1].lhp))


def test_security_level_is_an_axis(tmp_path):
    grid = {"site.load.profile": [550, 600, 650], "ems.security_level": ["low", 0.02, None, 0]}
    source = gusty(grid=grid, parameters={EPSILON: {"low": 0.1, "high": 2.5}})
    results = sweep.run(source, tmp_path)
    designs = results.summary().fillna({"ems.security_level": "none"}).set_index("ems.security_level")
    for level, lhp in (("low", 0.1), ("0.02", 0.02)):
        assert designs.loc[level, "security_met"].all()
        assert designs.loc[level, "lhp"].between(0.85 * lhp, lhp).all()
        assert designs.loc[level, EPSILON].between(z(lhp) - 0.03, z(0.85 * lhp) + 0.03).all()
    assert designs.loc["none", EPSILON].tolist() == [1.5] * 3
    assert designs["security_met"].tolist()[-3:] == [False] * 3
    assert len(results.cases) == 24
    assert "could not reach their security level: 3" in command("status", tmp_path).out
    assert sweep.run(source, tmp_path).simulated == 0


def test_neighbours_shorten_the_search_and_new_ones_change_no_old_answer(tmp_path):
    source = gusty(ems={"security_level": "medium"}, grid={"site.load.profile": [600, 610, 620]})
    odd = {"tune.parameters": {EPSILON: {"low": 0.1, "high": 5}}, "ems.derating": 0.02}
    first = sweep.run(source, tmp_path, overrides=odd).cases.groupby("site.load.profile").first()
    assert first["tuning_trials"][620] < first["tuning_trials"][600]
    more = sweep.run(source, tmp_path, overrides=odd | {"sweep.grid.site.load.profile": [700, 600, 610, 620]})
    assert more.cases.groupby("site.load.profile").first()[EPSILON][:3].tolist() == first[EPSILON].tolist()


def test_simulate_tunes_a_base_point_that_has_a_level():
    row = sweep.simulate(gusty(ems={"security_level": "high"}))
    assert (row["security_met"], row[EPSILON]) == (True, approx(z(0.01), abs=0.08))


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"tune.targets": ["hihg"]}, "Did you mean 'high'"),
        ({"tune.targets": [5]}, "for 5 % write 0.05"),
        ({"tune.targets": [{"column": "shed_kw", "at_most": 1}]}, "Did you mean 'shed_kwh'"),
        ({"tune.parameters": {"ems.epsilon": {"low": 0, "high": 1}}}, "Did you mean 'epsilon_"),
        ({"tune.parameters": {"ems.derating": {"low": 0, "high": 2}}}, "must be less than 1"),
        ({"tune.parameters": {"name": {"low": 0, "high": 2}}}, "is not a number"),
        ({"tune.parameters": {EPSILON: {"low": 0, "high": 2}}, "ems.model": "basic"}, "Tune ems.derating"),
        ({"tune.validation": {"days": ["01-01"], "seeds": [0]}}, "day 01-01 was tuned on"),
        ({"tune.use_upper_bound": True, "simulation.days": "01-01"}, "two days or more"),
    ],
)
def test_bad_tuning_settings_are_refused_before_anything_runs(tmp_path, overrides, expected):
    with pytest.raises(sweep.InputError, match=expected):
        sweep.tune(gusty(), tmp_path / "out", overrides=overrides)
    assert not (tmp_path / "out").exists()


def test_a_key_cannot_be_both_swept_and_tuned(tmp_path):
    with pytest.raises(sweep.InputError, match="also what tuning sets"):
        sweep.run(gusty(ems={"security_level": "low"}, grid={EPSILON: [1, 2]}), tmp_path)
