"""Tuning and sizing to limits in hertz."""

import pytest
from pytest import approx

import sweep
from tests.models.test_frequency import UNIT, WINDY, fluctuating, transient
from tests.running import in_this_process as command
from tests.running import write_study

pytestmark = pytest.mark.usefixtures("no_ray")

SLOW = {"t1_s": 0.05, "t2_s": 0.05, "t5_s": 0.05, "t6_s": 0.05, "t3_s": 0.05, "gain": 20}
"""A governor that allows long steps, which keeps these tests short."""


def windy(model, **tune):
    site = WINDY | {"generators": {"diesel": UNIT | {"max_kw": 2000, "inertia_s": 4, "governor": SLOW}}}
    source = fluctuating(transient(site | {"frequency": {"load_damping": 0}}, model=model), wind=0.3)
    source["simulation"] = {"plant": "transient", "transient_step_s": 0.05}
    source["ems"]["horizon"] = [{"steps": 2, "minutes": 720}]
    source["ems"]["shortfall_cost_per_kwh"] = 10
    return source | {"tune": {"validation": {"days": "01-02"}} | tune}


def test_both_epsilons_are_tuned_together_and_reported_in_seconds(tmp_path):
    tuning = sweep.tune(windy("frequency", targets=["frequency_low", "frequency_high"], max_trials=2), tmp_path)
    low, high = tuning.targets
    assert [(one.column, one.target, one.met) for one in tuning.targets] == [
        ("frequency_outside_s", 300, True),
        ("noncompliance_s", 30, True),
    ]
    assert list(high.parameters) == ["ems.epsilon_regulation", "ems.epsilon_ramp"]
    assert low.cost_total <= high.cost_total
    assert tuning.frontier[0].noncompliance_s <= 30
    assert "Time outside the frequency or RoCoF limit (s)" in sweep.report(tmp_path).read_text(encoding="utf-8")


def test_the_reserve_for_300_seconds_is_the_normal_tails(tmp_path):
    """The reserve is the unit's 800 kW at 1.2 Hz, and 300 s in a day are the two tails beyond 2.92 deviations."""
    source = windy("frequency", parameters={"ems.epsilon_regulation": {"low": 1, "high": 5}})
    source["ems"]["security_level"] = "frequency_low"
    source["simulation"]["seeds"] = [0, 1, 2]  # A day has only some dozens of excursions.
    del source["site"]["generators"]["diesel"]["governor"]  # The slow one rings, and adds a tenth to the swings.
    path = write_study(tmp_path, source)
    assert "frequency" in command("run", path, "--out", tmp_path / "out").out
    row = sweep.Results(tmp_path / "out").cases.to_dict("records")[0]
    assert (row["ems.epsilon_regulation"], row["security_met"]) == (approx(2.92, abs=0.25), True)
    assert "outside the frequency or RoCoF limit for" in sweep.report(tmp_path / "out").read_text(encoding="utf-8")


def test_a_sizing_takes_a_frequency_level_and_prices_homes(tmp_path):
    source = windy("regulation", max_trials=3) | {"economics": {"tcl": {"capital_per_unit": 200}}}
    source["site"]["temperature"] = 0
    source["size"] = {"grid": {"site.tcl.homes": [300]}, "weights": {"01-01": 1}, "security_level": "frequency_medium"}
    sizing = sweep.size(source, tmp_path)
    assert (sizing.best.changes, sizing.best.capital, sizing.best.breaks) == (["add 300 controlled homes"], 60_000, [])


def test_an_unstable_design_is_named_and_comes_last(tmp_path):
    source = windy("regulation") | {"sweep": {"grid": {"site.generators.diesel.governor.delay_s": [0.9, 0]}}}
    ran = command("run", write_study(tmp_path, source), "--out", tmp_path / "out")
    assert "Unstable cases: 1." in ran.out
    assert sweep.Results(tmp_path / "out").summary()["unstable_s"].tolist() == [0, 86_400]


def test_a_result_that_the_plant_does_not_give_is_refused(tmp_path):
    source = windy("regulation", targets="frequency_low") | {"simulation": {}}
    source["sensitivity"] = {"factors": {"site.load.scale": [1, 2]}, "outputs": "noncompliance_s"}
    for analysis in (sweep.tune, sweep.sensitivity):
        with pytest.raises(sweep.InputError, match=r"Set simulation\.plant: transient"):
            analysis(source, tmp_path)
