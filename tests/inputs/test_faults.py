"""Imitations of public files that were once misread or refused. Their values are invented."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from sweep import InputError
from sweep.study.study import load_study

FAULTS = Path(__file__).parent / "faults"


def loaded(name, **overrides):
    folder, _, file = name.partition("/")
    dotted = {f"site.{key.replace('__', '.')}": value for key, value in overrides.items()}
    return load_study(FAULTS / folder / f"{file or 'study'}.yaml", dotted)


def series(name, which, **overrides):
    study = loaded(name, **overrides)
    return study.inputs.series(study.settings)[which]


def hourly(name, profile, **overrides):
    study = loaded(name, **overrides)
    values = getattr(next(study.cases_at({})).job.case.profiles, profile)
    return values[: 1440 // study.settings.ems.step_min].reshape(24, -1).mean(axis=1)


def test_yearless_end_times():
    load = series("yearless-end-times", "load")
    assert (2 * load.values.sum(), load.when(0)) == (1_603_080, "01-01 00:00")
    assert hourly("yearless-end-times", "load_kw") == approx(60)


@pytest.mark.parametrize(
    ("name", "which", "points", "mean"),
    [
        ("numeric-header-index", "load", 8760, 157.5),
        ("numeric-header-index/second", "load", 8760, 157.5),
        ("wind-height-in-header", "wind", 96, 100 * (6**3 - 3**3) / (12**3 - 3**3)),
        ("hourly-energy-on-quarter-rows", "load", 72, 50),
        ("span-times-entsoe", "load", 72, 250),
        ("span-times-entsoe/second", "import_prices", 72, 0.052),
        ("unit-stated-but-missed/second", "load", 72, 90),
        ("two-tariff-columns", "load", 72, 100),
        ("nem12", "load", 144, 101),
        ("json-xml", "load", 72, 0.5),
        ("json-xml/second", "load", 72, 0.5),
    ],
)
def test_points_and_mean(name, which, points, mean):
    found = series(name, which)
    assert (len(found.values), found.values.mean(), found.filled) == (points, approx(mean), 0)


@pytest.mark.parametrize(
    ("name", "points", "speed_m_s", "height_m"),
    [
        ("srw-height-row", 24, 7.5, 80),
        ("srw-height-row/second", 24, 7.5, 80),
        ("unit-stated-but-missed", 72, 4.5, 2),
        ("unit-stated-but-missed/third", 72, 4.5, 80),
    ],
)
def test_wind_speeds(name, points, speed_m_s, height_m):
    study = loaded(name)
    assert study.inputs.reading(study.settings.site.wind).series.values.tolist() == [speed_m_s] * points
    assert f"measured at {height_m} m" in series(name, "wind").origin


def test_the_zone_above_the_header():
    assert np.flatnonzero(hourly("zone-in-preamble-wind", "wind_kw")).tolist() == [12]


@pytest.mark.parametrize("name", ["ninja-utc-plus-one", "ninja-utc-plus-one/second"])
def test_ninja(name):
    assert hourly(name, "solar_kw").tolist() == [0] * 12 + [50] + [0] * 11


@pytest.mark.parametrize(
    ("name", "overrides"),
    [("nsrdb-preamble", {}), ("nsrdb-preamble/second", {}), ("nsrdb-preamble", {"timezone": None})],
)
def test_nsrdb(name, overrides):
    output_kw = hourly(name, "solar_kw", **overrides)
    assert np.average(np.arange(24) + 0.5, weights=output_kw) == approx(12, abs=0.1)
    assert series(name, "solar", **overrides).notes == ()


def test_a_mistyped_hour():
    with pytest.raises(InputError, match=r"line 206: 2017-11-15 10:00:00 already .* `conflicts` to first, last"):
        series("mistyped-hour", "load")
    for rule, kw in {"first": 203, "last": 201, "mean": 202, "sum": 404}.items():
        load = series("mistyped-hour", "load", load__profile__conflicts=rule)
        assert (len(load.values), load.values[204], load.filled) == (432, kw, 6)
    assert series("mistyped-hour", "load", load__profile__conflicts="missing").filled == 12


def test_sma():
    with pytest.raises(InputError, match=r"Did you mean 'GridMs.TotW \(Avg\)'"):
        series("sma-suffix", "solar")
    assert series("sma-suffix", "solar", solar__profile__column="GridMs.TotW (Avg)").values == approx(0.12)


def test_keys_give_back_the_readings_of_the_first_release():
    assert series("wind-height-in-header", "wind", wind__speed__height_m=10).values == approx(32.5, abs=0.05)
    assert series("wind-height-in-header", "wind", wind__speed__ignore_metadata=True).values == approx(32.5, abs=0.05)
    assert np.argmax(hourly("zone-in-preamble-wind", "wind_kw", wind__speed__ignore_metadata=True)) == 18
    assert np.argmax(hourly("ninja-utc-plus-one", "solar_kw", solar__profile__ignore_metadata=True)) == 11
    filled = series("hourly-energy-on-quarter-rows", "load", load__profile__step_min=15)
    assert filled.values == approx(200)
    assert "Most of this series is made up: 216 values were filled in, and only 72 were read" in filled.notes[-1]
