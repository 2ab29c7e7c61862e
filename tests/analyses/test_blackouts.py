"""A design that leaves the lights off is never called secure, and unserved load is never kept quiet."""

import pytest
from pytest import approx

import sweep
from sweep.study.unserved import hours_in_words
from tests.analyses.test_sizing import flat_sun
from tests.cases import DIESEL, fault, study

pytestmark = pytest.mark.usefixtures("no_ray")

RATING = "site.generators.diesel.max_kw"
COARSE = {"ems.horizon": [{"steps": 4, "minutes": 360}]}


def test_the_only_generator_is_kept(tmp_path):
    sizing = sweep.size(fault("blackout-is-secure"), tmp_path, overrides=COARSE)
    dark = sizing.designs[1]
    assert sizing.best.as_it_stands and "are not ranked" in " ".join(sizing.notes)
    assert (dark.rank, dark.breaks) == (None, ["security", "shedding"])
    assert (dark.shed_fraction, dark.shed_hours) == approx((1, 8760))


def test_a_study_may_allow_a_blackout_and_is_then_told_of_it(tmp_path):
    sizing = sweep.size(fault("blackout-is-secure"), tmp_path, overrides=COARSE | {"size.max_shed_fraction": None})
    assert sizing.best.parameters[RATING] == 0
    assert "It leaves 100 % of the load unserved, spread over 8,760 hours a year" in sizing.answer


def test_dark_days_are_no_tie(tmp_path):
    sizing = sweep.size(fault("tied-with-blackout"), tmp_path, overrides=COARSE)
    dark = sizing.designs[1]
    assert (sizing.best.as_it_stands, dark.breaks, dark.tied_with_best) == (True, ["shedding"], False)
    assert (
        sizing.answer
        == "Keep the plant as it stands: of the designs tried within the limits, it costs least over 20 years."
    )


def test_more_than_a_trace_of_unserved_load_is_in_the_answer(tmp_path):
    """10 kW is short for two hours a day: 20 kWh of 15,220."""
    site = {"load": {"profile": [1010] * 2 + [600] * 22}}
    source = flat_sun([0], site=site, weights={}, full_detail="none") | {"ems": {"model": "load_following"}}
    sizing = sweep.size(source, tmp_path)
    assert (
        "It leaves 0.13 % of the load unserved, spread over 730 hours a year; the longest spell seen is 2 hours."
        in sizing.answer
    )
    january, february = sizing.best.months[:2]
    assert (january.shed_kwh, february.shed_hours, february.generator_kwh) == approx((31 * 20, 28 * 2, 28 * 15_200))


def test_a_setting_that_sheds_meets_no_level(tmp_path):
    source = study({"load": {"profile": 1100}}, tune={"targets": "low"})
    (answer,) = sweep.tune(source, tmp_path, overrides=COARSE).targets
    assert (answer.met, answer.lhp, answer.shed_fraction, answer.study) == (False, 0, approx(1 / 11), None)
    assert "leaves 9.09 % of the load unserved" in answer.notes[0]
    for limit in ({"tune.max_shed_fraction": 0.1}, {"tune.max_shed_kwh": 2500}):
        (answer,) = sweep.tune(source, tmp_path, overrides=COARSE | limit).targets
        assert answer.met and not sweep.run(answer.study, tmp_path / "run").summary()["sheds_too_much"][0]
    own = {"tune.targets": [{"column": "shed_kwh", "at_most": 2500}]}
    assert sweep.tune(source, tmp_path, overrides=COARSE | own).targets[0].met


def test_a_sweep_puts_a_cheap_blackout_last(tmp_path):
    site = {"generators": {"diesel": DIESEL}, "shed_cost_per_kwh": 0.1}
    grid = {"sweep": {"points": [{"site.shed_cost_per_kwh": 0.1}, {"site.shed_cost_per_kwh": 1}]}}
    designs = sweep.run(study(site, **grid), tmp_path, overrides=COARSE).summary()
    assert designs["cost_total"].tolist() == approx([3840, 1440])
    assert (designs["shed_fraction"].tolist(), designs["sheds_too_much"].tolist()) == ([0, 1], [False, True])
    allowed = sweep.run(study(site, **grid), tmp_path, overrides=COARSE | {"tune.max_shed_fraction": 1}).summary()
    assert allowed["cost_total"].tolist() == approx([1440, 3840])


def test_spells_are_given_in_a_unit_that_suits_them():
    found = [hours_in_words(hours) for hours in (8760, 1, 0.5, 1 / 3600, 0.01)]
    assert found == ["8,760 hours", "1 hour", "30 minutes", "1 second", "36 seconds"]
