"""Published files, unchanged, against the figures that their publishers give."""

import numpy as np
import pytest
from pytest import approx

import sweep
from sweep import InputError
from sweep.inputs.files.reading import read_file
from sweep.inputs.files.spec import FileSpec
from tests.cases import study


def read(shared, file, **options):
    return read_file(shared / "data", FileSpec(file=file, **options)).series


@pytest.mark.parametrize(
    ("file", "options", "total"),
    [
        ("ouessant/Ouessant_data_2016.csv", {"column": "Load", "unit": "kW"}, 6_774_979),
        ("homer/Wind-generator-PV-battery.csv", {"column": "AC Primary Load"}, 4112.96),
        ("pvwatts/pvwatts_hourly_fl_194kw.csv", {"column": "AC System Output (W)"}, 294_664.96),
        ("pvlib/pvwatts_8760_rackmount.csv", {"column": "AC System Output (W)"}, 6023.67),
        ("pvlib/tmy_45.000_8.000_2005_2023.csv", {"column": "G(h)"}, 1435.86),
        ("pvlib/tmy_45.000_8.000_2005_2023.epw", {"column": "ghi"}, 1435.86),
    ],
)
def test_a_years_energy(shared, file, options, total):
    series = read(shared, file, **options)
    assert (len(series.values), series.step_s, series.filled) == (8760, 3600, 0)
    assert series.when(0).endswith("01-01 00:00")
    assert series.values.sum() == approx(total, abs=0.006)


@pytest.mark.parametrize("suffix", ["csv", "epw"])
def test_pvgis_temperature(shared, suffix):
    series = read(shared, f"pvlib/tmy_45.000_8.000_2005_2023.{suffix}", column="T2m")
    assert (series.typical, series.values.mean()) == (True, approx(13.564, abs=0.0005))


def test_ouessant_through_check(shared):
    load = sweep.check(shared / "studies" / "ouessant.yaml").series["load"]
    assert (load.energy_kwh, load.peak, load.notes) == (approx(6_774_979), 1707, [])


def test_midc(shared):
    solar = {
        "capacity_kw": 10,
        "profile": {"file": str(shared / "data/pvlib/midc_20181014.txt"), "column": "Global PSP"},
    }
    found = sweep.check(study({"solar": solar})).series["solar"]
    assert (found.points, found.step_min, found.start, found.end) == (1440, 1, "2018-10-14 00:00", "2018-10-15 00:00")
    assert found.mean_as_read * 24 == approx(
        3.0903, rel=0.04
    )  # its own running total, which leaves out the night's offset


def test_fluvius(shared):
    file = "meter/fluvius_quarter_hours.csv"
    with pytest.raises(InputError, match=r"where: \{Register: Afname Nacht\}"):
        read(shared, file, column="Volume")
    options = {"column": "Volume", "where": {"Register": "Afname*"}}
    assert np.isnan(read(shared, file, max_gap_min=0, **options).values).sum() == 1106
    series = read(shared, file, gaps="zero", **options)
    assert (len(series.values), series.values.sum() / 4) == (1924, approx(18.192))
    assert sum(series.when(k).startswith("2021-10-31") for k in range(1924)) == 100


def test_reopt(shared):
    series = read(shared, "reopt/crb8760_norm_Fairbanks_MidriseApartment.dat")
    assert (len(series.values), series.values.sum()) == (8760, approx(1))


def test_hope(shared):
    found = sweep.calibrate(shared / "data/hope/melpitz_1s.csv")
    assert (found.source, round(found.fluctuation_std[5], 3), round(found.ramp_std[5], 4)) == ("solar", 0.157, 0.0067)
