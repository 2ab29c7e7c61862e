"""Calibration recovers what the generator was given, and a replay keeps what was measured."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import sweep
from models.signals.world import World
from sweep.study.study import load_study
from tests.cases import CERTAIN, all_cases, case_of, result, study
from tests.inputs.files import CLEAN, START, lines, save
from tests.running import in_this_process as command

FIVE_MINUTES = {"horizon": [{"steps": 12, "minutes": 5}, {"steps": 3, "minutes": 60}]}


def world(days, **load):
    uncertainty = CERTAIN | {"load": CERTAIN["load"] | load}
    return World(case_of(study(uncertainty=uncertainty, ems=FIVE_MINUTES, simulation={"duration_days": days})))


def seconds_file(folder, values):
    times = pd.date_range(START, periods=len(values), freq="s")
    pd.DataFrame({"time": times, "load_kw": values}).to_parquet(folder / "fast.parquet")
    return folder / "fast.parquet"


@pytest.mark.parametrize(("std", "correlation"), [(0.0368, 0.98), (0.2, 0.6), (0.157, 0.9991)])
def test_our_own_fluctuations_are_recovered(tmp_path, std, correlation):
    made = world(2, fluctuation_std=std, fluctuation_autocorrelation=correlation)
    found = sweep.calibrate(seconds_file(tmp_path, np.concatenate([step.load_kw for step in made.seconds()])))
    assert (found.source, found.intervals[5]) == ("load", 576)
    assert found.fluctuation_std[5] == approx(std, rel=0.005)
    assert 1 - found.autocorrelation == approx(1 - correlation, rel=0.12)
    assert load_study(study(uncertainty=found.uncertainty)).settings.uncertainty.load.fluctuation_std[5] == approx(
        std, rel=0.005
    )


def test_our_own_forecast_errors_are_recovered(tmp_path):
    forecasts = list(world(200, forecast_error_std={60: 0.1, 180: 0.2}, forecast_error_memory_min=120).forecasts())[
        ::12
    ]
    rows = [
        f"{START + timedelta(hours=k)},600,{forecasts[k - 1].load_kw[12]},{forecasts[k - 3].load_kw[14]}"
        for k in range(3, len(forecasts))
    ]
    path = save(tmp_path, lines("time,Load,next hour,later", rows))
    leads = ["--forecast", "60=next hour", "--forecast", "180=later"]
    found = command("calibrate", path, "--column", "load", *leads, "--json").json
    assert found["forecast_error_std"] == approx({"60": 0.1, "180": 0.2}, rel=0.05)
    assert found["forecast_error_memory_min"] == approx(120, rel=0.15)


def test_the_section_is_added_to_and_other_files_are_left_alone(tmp_path):
    path = seconds_file(tmp_path, 600 + 60 * (-1.0) ** np.arange(600))
    for source in ("load", "wind"):
        assert command("calibrate", path, "--source", source, "--out", tmp_path / "u.yaml").status == 0
    section = {"fluctuation_std": {5: 0.1}, "fluctuation_autocorrelation": 0}
    assert yaml.safe_load((tmp_path / "u.yaml").read_text()) == {"uncertainty": {"load": section, "wind": section}}
    mine = save(tmp_path, "site: {base: klfn}  # mine\n", "study.yaml")
    assert command("calibrate", path, "--out", mine).status == 2
    assert "mine" in (tmp_path / "study.yaml").read_text()


def test_what_cannot_be_calibrated(tmp_path):
    path = save(tmp_path, CLEAN)
    assert "Give faster measurements" in command("calibrate", path).err
    assert "Did you mean 'decimal'?" in command("calibrate", path, "--set", "decimals=x").err
    assert "MINUTES=COLUMN" in command("calibrate", path, "--forecast", "soon").err


def test_a_replay_keeps_the_measured_tails(tmp_path):
    # One second in fifty is 70 % above the mean: seven standard deviations, which a normal law would never give.
    path = seconds_file(tmp_path, np.where(np.arange(3600) % 50 == 7, 170, 100 - 70 / 49))
    uncertainty = CERTAIN | {"load": {"forecast_error_std": 0, "fluctuation_std": 0.1}}
    source = study(uncertainty=uncertainty, ems=FIVE_MINUTES)
    assert result(source).lhp == 0
    replayed = result(source, uncertainty__replay__load={"file": str(path)})
    assert (replayed.lhp, replayed.shed_kwh, replayed.load_kwh) == approx((0.02, 24 * 0.02 * 20, 14_400))
    identities = [
        next(all_cases(source, change)).job.case_id for change in ({}, {"uncertainty.replay.load.file": str(path)})
    ]
    assert identities[0] != identities[1]
