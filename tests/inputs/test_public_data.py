"""Published files, unchanged, against the figures that their publishers give."""

from datetime import timedelta

import numpy as np
import pytest
from pytest import approx

import sweep
from sweep import InputError
from sweep.inputs.files.reading import read_file
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.solar import panel_output
from sweep.study.study import load_study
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


def test_pvgis_files_agree_on_a_panel_that_faces_east(shared):
    """The file's own beam and diffuse, carried to the panel at the stated moment, are the independent figure."""
    from pvlib import iotools, irradiance, solarposition

    def yearly_kwh(suffix, **options):
        profile = {"file": str(shared / f"data/pvlib/tmy_45.000_8.000_2005_2023.{suffix}"), "column": "G(h)"}
        solar = {"capacity_kw": 1, "tilt_deg": 45, "azimuth_deg": 90, "profile": profile | options}
        loaded = load_study(study({"solar": solar}))
        return loaded.inputs.series(loaded.settings)["solar"].values.sum()

    frame, _ = iotools.read_pvgis_tmy(shared / "data/pvlib/tmy_45.000_8.000_2005_2023.csv")
    sun = solarposition.get_solarposition(frame.index + timedelta(hours=0.1761), 45, 8).set_axis(frame.index)
    parts = (frame[name] for name in ("dni", "ghi", "dhi"))
    on_panel = irradiance.get_total_irradiance(45, 90, sun["apparent_zenith"], sun["azimuth"], *parts)["poa_global"]
    assert yearly_kwh("csv") == approx(yearly_kwh("epw"), rel=1e-4)
    assert yearly_kwh("csv") == approx(panel_output(on_panel, 10, 1, 0.14).sum(), rel=0.03)
    before = [yearly_kwh(suffix, ignore_metadata=True) for suffix in ("epw", "csv")]
    assert before[0] / before[1] == approx(1332 / 947, rel=0.1)


def test_pvwatts_says_where_it_is_and_how_large(shared):
    spec = FileSpec(file="pvlib/pvwatts_8760_rackmount.csv", column="AC System Output (W)")
    facts = read_file(shared / "data", spec).facts
    assert (facts.location, facts.system_kw) == ((39.73, -105.18), 4)


def test_espino(shared):
    series = read(shared, "espino/Data_Espino_Thesis.csv", unit="kW", spikes="keep")
    assert np.nansum(series.values) / 12 == approx(134_904, abs=1)
