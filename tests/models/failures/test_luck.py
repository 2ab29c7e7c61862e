"""Random failures have the stated rates, and depend only on the equipment's name, the date and the seed."""

import numpy as np
import pytest
from pytest import approx

from models.failures.luck import random_outages_s
from models.failures.outages import Outages
from models.specs.failures import Failing
from tests.cases import DIESEL, case_of
from tests.models.failures.sites import FIVE_MINUTES, SPARE, village

FRAIL = {"mttf_h": 30, "mttr_h": 10}


def test_the_times_to_failure_and_to_repair_have_their_means():
    spans_h = np.array(list(random_outages_s(Failing(**FRAIL), "unit", "2001-01-01", 7000, 0)))[1:-1] / 3600
    repairs_h, lives_h = spans_h[:, 1] - spans_h[:, 0], spans_h[1:, 0] - spans_h[:-1, 1]
    assert (lives_h.mean(), repairs_h.mean()) == approx((30, 10), rel=0.05)
    assert (lives_h.std(), repairs_h.std()) == approx((30, 10), rel=0.07)  # As of an exponential distribution.


def test_a_case_begins_with_a_unit_out_as_often_as_it_is_out():
    firsts = [next(random_outages_s(Failing(**FRAIL), "unit", "03-01", 1, seed), (0, 0))[0] for seed in range(1500)]
    assert np.mean(np.array(firsts) < 0) == approx(0.25, abs=0.03)


@pytest.mark.parametrize(
    "keys",
    [
        {"mttf_h": 950, "mttr_h": 50},
        {"mttf_h": 950, "forced_outage_rate": 0.05},
        {"mttr_h": 50, "forced_outage_rate": 0.05},
    ],
)
def test_any_two_keys_give_the_third(keys):
    spec = Failing(**keys)
    assert (1 / spec.failures_per_h, spec.repair_h, spec.unavailability) == approx((950, 50, 0.05))


def outages(generators, **overrides):
    site = village(generators=generators)
    site["simulation"] |= {"days": ["01-01"], "duration_days": 20}
    return case_of(site, **overrides)


def test_every_design_meets_the_same_failures():
    one = Outages(outages({"diesel": DIESEL | FRAIL})).touched[0]
    other = outages({"spare": SPARE | FRAIL, "diesel": DIESEL | FRAIL | {"max_kw": 700}}, ems__horizon=FIVE_MINUTES)
    spare, diesel = Outages(other).touched[:2].reshape(2, -1, 12).any(axis=2)
    assert one.any() and (diesel == one).all() and (spare != one).any()


def test_a_day_has_the_same_failures_alone_as_in_a_longer_case():
    case = outages({"diesel": DIESEL | FRAIL})
    by_day = [Outages(case.part(day, 1)).touched[0] for day in range(20)]
    assert (np.concatenate(by_day) == Outages(case).touched[0]).all()


def test_random_failures_can_be_switched_off():
    assert not outages({"diesel": DIESEL | FRAIL}, simulation__random_failures=False).can_break
