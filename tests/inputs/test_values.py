"""Units, faults in the values, weather to power, and what `check` says of them."""

import logging
from importlib.resources import files

import numpy as np
import pytest
from pytest import approx

import sweep
from sweep import InputError
from sweep.study.study import load_study
from tests.cases import case_of, study
from tests.inputs.files import CLEAN, HOURS, KW, lines, read, save, window_kw

SAND_POINT = str(files("pvlib") / "data" / "703165TY.csv")


def with_cells(**by_row):
    cells = {int(name[1:]): cell for name, cell in by_row.items()}
    return lines(
        "time,Load", [f"{time},{cells.get(k, kw)}" for k, (time, kw) in enumerate(zip(HOURS, KW, strict=True))]
    )


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "#DIV/0!", "Bad Input", "-", "-999", "-9999.0", "99999", "250000"])
def test_a_missing_value_a_code_or_a_spike_is_filled_and_reported(tmp_path, cell):
    series = read(tmp_path, with_cells(r30=cell))
    assert series.values == approx([*KW[:30], (KW[29] + KW[31]) / 2, *KW[31:]])
    assert series.filled == 1
    assert "short gaps: 1, from 2016-02-29 06:00" in series.notes[-1]


def test_real_values_that_look_like_faults_can_stay(tmp_path):
    assert read(tmp_path, with_cells(r3=999)).values[3] == 999
    assert read(tmp_path, with_cells(r3=250_000), spikes="keep").values[3] == 250_000
    assert read(tmp_path, with_cells(r3=777), missing=777).filled == 1


def test_a_long_gap_names_its_days_and_is_filled_only_when_asked(tmp_path):
    header, *rows = CLEAN.splitlines()
    path = save(tmp_path, lines(header, rows[:26] + rows[30:]))
    for day in ("2016-02-28", "2016-02-29"):
        with pytest.raises(InputError, match=r"touches a long gap. The gaps are on 2016-02-29\. .*`gaps`"):
            window_kw(path, day)
    assert window_kw(path, None)[:24] == approx(KW[48:])
    assert window_kw(path, "2016-02-29", gaps="previous_day")[2:6] == approx(KW[2:6])
    assert window_kw(path, "2016-02-29", gaps="interpolate")[1:7] == approx(np.linspace(KW[25], KW[30], 6))
    assert window_kw(path, "2016-02-29", gaps="zero")[2:6] == approx(0)


def test_a_running_total(tmp_path):
    readings = np.round(50_000 + np.concatenate(([0], np.cumsum(KW[:-1]))), 2)
    rows = [f"{time},{reading}" for time, reading in zip(HOURS, readings, strict=True)]
    assert read(tmp_path, lines("time,Meter (kWh)", rows)).values == approx(KW[:-1])
    assert read(tmp_path, lines("time,Meter (kWh)", rows[::-1])).values == approx(KW[:-1])
    gapped = read(tmp_path, lines("time,Meter (kWh)", rows[:10] + rows[11:])).values
    assert (gapped[9], gapped.sum()) == approx(((KW[9] + KW[10]) / 2, KW[:-1].sum()))
    replaced = rows[:40] + [
        f"{time},{reading - readings[40]:.2f}" for time, reading in zip(HOURS[40:], readings[40:], strict=True)
    ]
    after_reset = read(tmp_path, lines("time,Meter (kWh)", replaced), cumulative=True).values
    assert after_reset == approx([*KW[:39], (KW[38] + KW[40]) / 2, *KW[40:-1]])


def series_of(site):
    loaded = load_study(study(site))
    return {name: one.values for name, one in loaded.inputs.series(loaded.settings).items()}


def test_shapes_scale_to_a_peak_or_a_years_energy(tmp_path):
    path = save(tmp_path, lines("", ["0.0001", "0.0003"] * 4380))
    assert series_of({"load": {"profile": {"file": path, "peak_kw": 900}}})["load"][:2] == approx([300, 900])
    assert series_of({"load": {"profile": {"file": path, "annual_kwh": 876_000}}})["load"][:2] == approx([50, 150])
    with pytest.raises(InputError, match=r"does not state its unit. Set `unit`"):
        series_of({"load": {"profile": {"file": path}}})


def test_units():
    site = {
        "solar": {"capacity_kw": 600, "profile": {"values": [250], "unit": "W/kWp"}},
        "wind": {"capacity_kw": 900, "speed": {"values": [43.2], "unit": "km/h"}},
        "temperature": {"values": [14], "unit": "degF"},
        "load": {"profile": {"values": [0.1] * 96, "step_min": 15, "unit": "MWh"}},
    }
    profiles = case_of(study(site)).profiles
    assert [values[0] for values in vars(profiles).values() if len(values)] == approx([400, 900, 150, -10])
    with pytest.raises(InputError, match=r"250 kW/kWp.*`unit`"):
        case_of(study(site), site__solar__profile__unit="kW/kWp")


def test_measured_output_scales_with_capacity_and_loses_its_night_draw():
    profile = {"values": [-0.5] * 12 + [40] * 12, "system_kw": 50}
    assert series_of({"solar": {"capacity_kw": 200, "profile": profile}})["solar"][[0, 12]] == approx([0, 160])


def test_the_users_power_curve():
    speed = {"values": [2, 5.5, 12, 26] * 6}
    wind = {"capacity_kw": 1800, "speed": speed, "power_curve": {3: 0, 8: 400, 12: 900, 25: 900}}
    assert series_of({"wind": wind})["wind"][:4] == approx([0, 400, 1800, 0])


def test_irradiance_on_the_panel():
    # Faiman: 10 + 800 / (25 + 6.84) = 35.126 degC in the cell, which costs 0.37 % a degree above 25.
    solar = {"capacity_kw": 100, "profile": {"values": [800], "unit": "W/m2"}}
    assert series_of({"solar": solar})["solar"] == approx([100 * 0.8 * (1 - 0.0037 * 10.126) * 0.86], rel=1e-4)


def test_a_tmy3_file_agrees_with_the_built_in_series_made_from_its_direct_and_diffuse_columns():
    from_file = series_of(
        {
            "solar": {
                "capacity_kw": 1,
                "tilt_deg": 45,
                "air_degc": 0,
                "profile": {"file": SAND_POINT, "column": "GHI"},
            },
            "temperature": {"file": SAND_POINT, "column": "Dry-bulb (C)"},
        }
    )
    built_in = series_of(
        {
            "solar": {"capacity_kw": 1, "profile": {"builtin": "sand_point_solar"}},
            "temperature": {"builtin": "sand_point_temperature"},
        }
    )
    assert from_file["temperature"] == approx(built_in["temperature"])
    assert from_file["solar"].sum() == approx(built_in["solar"].sum(), rel=0.05)
    assert np.corrcoef(from_file["solar"], built_in["solar"])[0, 1] > 0.98


def test_epw(tmp_path):
    head = "LOCATION,Nowhere,-,-,synthetic,0,45.0,8.0,1.0,250\n" + "NOTE,0\n" * 7
    rows = [
        f"2019,6,{1 + k // 24},{1 + k % 24},0,?,{99.9 if k == 5 else k / 2},1,90,99000,0,0,300,0,0,0,0,0,0,0,200,4.5"
        + ",0" * 13
        for k in range(48)
    ]
    series = read(tmp_path, head + "\n".join(rows), column="temp_air")
    assert (series.when(0), series.filled) == ("2019-06-01 00:00", 1)
    assert series.values == approx(np.arange(48) / 2)


def test_check_shows_how_a_series_was_read(tmp_path):
    header, *rows = with_cells(r5="").splitlines()
    path = save(tmp_path, lines(header, rows[:26] + rows[30:]))
    found = sweep.check(study({"load": {"profile": {"file": path, "unit": "kW"}}}))
    load = found.series["load"]
    assert "comma-separated, header on line 1; column 'Load', times from 'time'; in kW" in load.source
    assert (load.start, load.end, load.points, load.step_min) == ("2016-02-28 00:00", "2016-03-02 00:00", 72, 60)
    assert (load.filled, load.missing, load.gap_days) == (1, 4, ["2016-02-29"])
    assert (load.energy_kwh, load.peak) == approx((KW.sum() - KW[26:30].sum() - KW[5] + (KW[4] + KW[6]) / 2, KW.max()))
    assert "The load has long gaps on 2016-02-29." in found.warnings


@pytest.mark.parametrize(
    ("site", "expected"),
    [
        ({"load": {"profile": 1e6}}, "1,000 times the 1,000 kW of generators and batteries. Is its `unit` right?"),
        ({"load": {"profile": 0.6}}, "a sliver of"),
        ({"solar": {"profile": [50] * 4 + [0] * 16 + [50] * 4}}, "Solar output is 50 kW around midnight"),
        ({"solar": {"profile": [0] * 15 + [50] * 6 + [0] * 3}}, "centres on 18:00"),
    ],
)
def test_the_implausible_is_warned_of(site, expected):
    (warning,) = sweep.check(study(site)).warnings
    assert expected in warning


def test_a_run_says_what_it_assumed(tmp_path, caplog):
    profile = {"file": save(tmp_path, with_cells(r5="").replace(":00,", ":00Z,")), "unit": "kW"}
    with caplog.at_level(logging.WARNING):
        sweep.simulate(study({"load": {"profile": profile}, "solar": {"profile": [0] * 10 + [9] * 5 + [0] * 9}}))
    assert "load: Values filled in short gaps: 1" in caplog.text
    assert "The load is in UTC, and the solar states no zone" in caplog.text


def test_limits_are_refused_before_any_work(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(4001 * 10**6)
    with pytest.raises(InputError, match="over the limit of 4,000 MB"):
        window_kw(str(tmp_path / "huge"), None)
    with pytest.raises(InputError, match="over the limit of 10 MB"):
        load_study(tmp_path / "huge")
    laughs = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [*a{k - 1}, *a{k - 1}, *a{k - 1}]\n" for k in range(1, 25))
    for text, expected in (
        (laughs, "more than 1,000,000 values"),
        ("[" * 50 + "]" * 50, "nested more than 32"),
        ("[" * 100_000, "nested"),
    ):
        with pytest.raises(InputError, match=expected):
            load_study(save(tmp_path, text, "s.yaml"))
    seconds = lines("time,Load", [f"2016-01-01 00:00:{s:02d},5" for s in range(30)] + ["2061-01-01 00:00:00,5"])
    with pytest.raises(InputError, match="line 32: this time makes the series"):
        read(tmp_path, seconds)
