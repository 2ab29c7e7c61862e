"""pandas data as a study's series."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sweep import InputError
from sweep.study.study import load_study
from tests.cases import case_of, study

TIMES = pd.date_range("2020-07-01", "2021-07-01", freq="h", tz="Europe/Paris", inclusive="left")
KW = pd.Series(100.0 * TIMES.month + TIMES.hour, TIMES)


def load_kw(profile, day, **site):
    return case_of(study({"load": {"profile": profile}} | site, simulation={"days": day})).profiles.load_kw[:24]


@pytest.mark.parametrize(
    ("profile", "site"),
    [
        (KW, {}),
        (KW.tz_convert("UTC"), {"timezone": "Europe/Paris"}),
        (KW.to_frame("Load"), {}),
        ((KW / 1000).rename("Load (MW)").reset_index(), {}),
        ({"values": pd.DataFrame({"Load": 1000 * KW, "Other": 0}), "column": "load", "unit": "W"}, {}),
    ],
    ids=["series", "utc", "frame", "a column of times", "with keys"],
)
def test_a_july_to_june_year_keeps_its_dates_and_zone(profile, site):
    assert load_kw(profile, "01-15", **site) == approx(100 + np.arange(24))
    assert load_kw(profile, "2020-08-15", **site) == approx(800 + np.arange(24))


def test_gaps_are_those_of_a_file():
    gapped = KW[:96].tz_localize(None).drop(pd.Timestamp("2020-07-01 05:00"))
    gapped.iloc[60:70] = np.nan
    assert load_kw(gapped, "07-01") == approx(700 + np.arange(24))
    with pytest.raises(InputError, match="touches a long gap"):
        load_kw(gapped, "07-03")
    assert load_kw({"values": gapped, "gaps": "previous_day"}, "07-03") == approx(700 + np.arange(24))


@pytest.mark.parametrize("key", ["site.load.profile", "site.load.profile.values"])
def test_an_override_is_plain_data_that_can_be_stored(key):
    data = json.loads(json.dumps(load_study(study(), {key: KW[:48]}).data))
    assert load_kw(data["site"]["load"]["profile"], "2020-07-02") == approx(700 + np.arange(24))


def test_a_series_with_no_dates_is_a_list():
    assert load_kw(pd.Series(np.arange(24.0)), "03-01") == approx(np.arange(24))


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        (KW.tz_localize(None), "twice"),
        (KW[:24].set_axis(TIMES[:24].astype(str)), "pandas.to_datetime"),
        (KW[:24].rename({TIMES[3]: TIMES[3] + pd.Timedelta("7min")}), "resample"),
        (pd.DataFrame({"a": KW, "b": KW}), "It has: a, b"),
    ],
    ids=range(4),
)
def test_what_is_unclear_is_refused(profile, expected):
    with pytest.raises(InputError, match=f"site.load.profile: .*{expected}"):
        load_kw(profile, "07-01")
