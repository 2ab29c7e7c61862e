"""Time series: reading them, and cutting a case's window."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from sweep import InputError
from sweep.inputs.days import Day
from sweep.inputs.series import Series
from tests.cases import case_of, study

START = datetime(2016, 2, 28)
ROWS = [f"{START + timedelta(hours=k)},{1000.5 + k}" for k in range(72)]
CLEAN = "\n".join(["time,Load", *ROWS]) + "\n"


def load_kw(folder, content, day="2016-02-29", **options):
    (folder / "d.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    profile = {"file": str(folder / "d.csv"), "column": "Load", "unit": "kW"} | options
    return case_of(study({"load": {"profile": profile}}, simulation={"days": day})).profiles.load_kw


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Load, in kW (2016)\n\n" + CLEAN + "\n,\n",
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("time", "durée").replace(",", ";").encode("cp1252"),
        CLEAN.replace("Load", '"LOAD"').replace(",", ", "),
        CLEAN.replace(":00,", ":00+01:00,").replace(" ", "T"),
    ],
)
def test_ordinary_forms_of_one_file(tmp_path, content):
    assert load_kw(tmp_path, content) == approx(1024.5 + np.arange(48))


def test_decimal_commas_when_declared(tmp_path):
    content = CLEAN.replace(",", ";").replace(".", ",")
    assert load_kw(tmp_path, content, decimal=",")[0] == 1024.5
    with pytest.raises(InputError, match=r"line 2: '1000,5'.*decimal: ','"):
        load_kw(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (CLEAN.replace("Load", "Loads"), r"line 1: no column 'Load'. Did you mean 'Loads'\?"),
        (CLEAN.replace("time", "Load"), "2 columns are called 'Load'"),
        (CLEAN.replace("1003.5", ""), "line 5: '' in column 'Load' is not a number"),
        (CLEAN.replace("1003.5", "NaN"), "line 5: 'NaN' in column 'Load' is not a number"),
        (CLEAN.replace("1003.5", "-999"), "value 4 is -999 kW"),
        (CLEAN.replace("1003.5", "1,003.5"), "line 5: has 3 fields"),
        (CLEAN.replace(",10", ",1.0").replace(".5\n", "\n"), "line 2: the point in '1.000' may mark decimals or thousands"),
        (CLEAN.replace(ROWS[3] + "\n", ""), "line 5: 2016-02-28 04:00:00 follows 2016-02-28 02:00:00"),
        ("\n".join(["time,Load", *reversed(ROWS)]), "line 3: .* Times must rise"),
        (CLEAN.replace("2016-02-28", "28/02/2016"), "line 2: '28/02/2016 00:00:00' is not a time"),
        (CLEAN + "Total,5\n", "line 74: 'Total' is not a time"),
        ("time,Load\n", "fewer than two rows"),
        ("", "no header"),
        (b"PK\x03\x04\x00\x00\x81", "is not text"),
    ],
)  # fmt: skip
def test_what_is_doubtful_is_refused(tmp_path, content, expected):
    with pytest.raises(InputError, match=f"d.csv.*{expected}"):
        load_kw(tmp_path, content)


def test_days_and_the_ends_of_the_data(tmp_path):
    assert load_kw(tmp_path, CLEAN, day=None)[0] == 1000.5
    assert load_kw(tmp_path, CLEAN, day="03-01") == approx(np.tile(1048.5 + np.arange(24), 2))
    with pytest.raises(InputError, match="runs from 2016-02-28 00:00 to 2016-03-02 00:00, which does not cover 2016-03-02"):
        load_kw(tmp_path, CLEAN, day="2016-03-02")


def test_a_typical_year_wraps_round_and_serves_any_year():
    year = Series(np.arange(365.0), 86_400, "")
    assert year.window(Day.parse("12-31"), 1, 2, 86_400).tolist() == [364, 0]
    assert year.window(Day.parse("2016-03-01"), 1, 1, 86_400).tolist() == [59]


@given(st.sampled_from([10, 60, 600, 900, 3600, 10_800]), st.sampled_from([5, 15, 60]), st.integers(0, 99))
def test_resampling_keeps_energy(data_step_s, ems_step_min, seed):
    values = np.random.default_rng(seed).uniform(0, 1000, 86_400 // data_step_s)
    window = Series(values, data_step_s, "", START).window(Day.parse("2016-02-28"), 1, 1440 // ems_step_min, 60 * ems_step_min)
    assert window.mean() == approx(values.mean())


def test_units():
    site = {
        "solar": {"capacity_kw": 600, "profile": {"values": [250], "unit": "W/kWp"}},
        "wind": {"capacity_kw": 900, "speed": {"values": [43.2], "unit": "km/h"}},
        "temperature": {"values": [14], "unit": "degF"},
    }
    profiles = case_of(study(site)).profiles
    assert (profiles.solar_kw[0], profiles.wind_kw[0], profiles.temperature_degc[0]) == approx((150, 900, -10))
    with pytest.raises(InputError, match=r"250 kW/kWp.*Check the `unit`"):
        case_of(study(site), site__solar__profile__unit="kW/kWp")
