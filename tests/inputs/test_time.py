"""Clocks, calendars and the ends of the data."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from sweep import InputError
from sweep.inputs.days import Day
from sweep.inputs.series import Series
from tests.cases import case_of, study
from tests.inputs.files import CLEAN, KW, lines, read, save, window_kw

YEAR = pd.date_range("2021-01-01", "2022-01-01", freq="30min", tz="Europe/Brussels", inclusive="left")
YEAR_KW = 500.0 + 10 * YEAR.hour.to_numpy() + YEAR.day_of_year.to_numpy() / 1000


def year_file(folder, times):
    return save(folder, lines("time,Load", [f"{time},{kw:.4f}" for time, kw in zip(times, YEAR_KW, strict=True)]))


@pytest.mark.parametrize(
    ("times", "options", "site"),
    [
        (YEAR, {}, {}),
        (YEAR.tz_localize(None), {}, {}),
        (YEAR.tz_localize(None), {"timezone": "Europe/Brussels"}, {}),
        (YEAR.tz_convert("UTC"), {}, {"timezone": "Europe/Brussels"}),
        (YEAR.tz_convert("Etc/GMT-1").tz_localize(None), {"timezone": "+01:00"}, {"timezone": "Europe/Brussels"}),
    ],
    ids=["offsets", "local", "local and named", "utc", "standard time"],
)
def test_a_year_with_both_clock_changes(tmp_path, times, options, site):
    path = year_file(tmp_path, times)

    def hours(day):
        return (window_kw(path, day, site, **options)[:24] // 10 - 50).tolist()

    assert hours("2021-01-15") == hours("2021-07-15") == hours("2021-11-01") == list(range(24))
    assert hours("2021-03-28") == [0, 1, *range(3, 24), 0]
    assert hours("2021-10-31") == [0, 1, 2, *range(2, 23)]
    series = read(tmp_path, (tmp_path / "d.csv").read_bytes(), **options)
    assert series.values == approx(YEAR_KW)


def test_a_file_in_utc_follows_the_loads_offsets(tmp_path):
    utc = save(
        tmp_path,
        lines("time,kW", [f"{t},{kw}" for t, kw in zip(YEAR.tz_convert("UTC"), YEAR_KW, strict=True)]),
        "u.csv",
    )
    site = {"load": {"profile": {"file": year_file(tmp_path, YEAR), "unit": "kW"}}, "wind": {"profile": {"file": utc}}}
    profiles = case_of(study(site, simulation={"days": "07-15"})).profiles
    assert profiles.wind_kw == approx(profiles.load_kw)


def test_a_zone_that_contradicts_the_file_is_refused(tmp_path):
    path = year_file(tmp_path, YEAR.tz_convert("Etc/GMT-1").tz_localize(None))
    with pytest.raises(InputError, match=r"skip 2021-03-28 02:00:00.*standard time"):
        window_kw(path, "2021-07-15", timezone="Europe/Brussels")


def typical_year(year_of_month):
    hours = [datetime(2001, 1, 1) + timedelta(hours=k) for k in range(8760)]
    return [(time.replace(year=year_of_month(time.month)), 100 + k // 24) for k, time in enumerate(hours)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,Load", lambda t: f"{t:%Y%m%d:%H%M}"),
        ("Date,Time,Load", lambda t: f"{t:%m/%d/%Y},{t.hour + 1:02d}:00"),
        ("Month,Day,Hour,Load", lambda t: f"{t.month},{t.day},{t.hour}"),
        ("Date/Time,Load", lambda t: f" {t:%m/%d}  {t.hour + 1:02d}:00:00"),
    ],
)
def test_a_typical_year_serves_any_year_and_wraps_round(tmp_path, header, row):
    path = save(
        tmp_path, lines(header, [f"{row(t)},{kw}" for t, kw in typical_year(lambda month: 2020 - 4 * (month % 5))])
    )
    assert window_kw(path, "2030-03-01")[[0, 23, 24]].tolist() == [159, 159, 160]
    assert window_kw(path, "2016-02-29")[0] == window_kw(path, "02-28")[0] == 158
    assert window_kw(path, "12-31")[[23, 24]].tolist() == [464, 100]


def test_a_dated_year_can_be_declared_typical(tmp_path):
    path = save(tmp_path, lines("time,Load", [f"{t},{kw}" for t, kw in typical_year(lambda _: 2007)]))
    with pytest.raises(InputError, match=r"does not cover 2016-03-01.*`typical: true`"):
        window_kw(path, "2016-03-01")
    assert window_kw(path, "2016-03-01", typical=True)[0] == 159


def test_a_leap_year_with_no_times_keeps_march_in_place(tmp_path):
    path = save(tmp_path, lines("Load", [str(100 + k // 24) for k in range(8784)]))
    assert window_kw(path, "03-01")[0] == 160


def test_the_ends_of_the_data(tmp_path):
    path = save(tmp_path, CLEAN)
    assert window_kw(path, None) == approx(KW[:48])
    assert window_kw(path, "03-01") == approx(np.tile(KW[48:], 2))
    with pytest.raises(
        InputError, match="runs from 2016-02-28 00:00 to 2016-03-02 00:00, which does not cover 2016-03-02"
    ):
        window_kw(path, "2016-03-02")


def test_a_change_of_step_is_not_taken_for_gaps(tmp_path):
    hourly = [f"{time},4" for time in pd.date_range("2020-05-01", periods=24, freq="h")]
    quarters = [f"{time},1" for time in pd.date_range("2020-05-02", periods=96, freq="15min")]
    content = lines("time,kWh", hourly + quarters)
    with pytest.raises(InputError, match="`step_min: 60`"):
        read(tmp_path, content)
    assert read(tmp_path, content, step_min=60).values.tolist() == [4] * 48


@given(st.sampled_from([1, 60, 600, 900, 3600, 10_800]), st.sampled_from([5, 15, 60]), st.integers(0, 99))
def test_resampling_keeps_energy(data_step_s, ems_step_min, seed):
    values = np.random.default_rng(seed).uniform(0, 1000, 86_400 // data_step_s)
    window = Series(values, data_step_s, "", 0).window(
        Day.parse("1970-01-01"), 1, 1440 // ems_step_min, 60 * ems_step_min
    )
    assert window.mean() == approx(values.mean())
