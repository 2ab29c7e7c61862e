"""Study files: what they mean, and what is said when they are wrong."""

import numpy as np
import pytest
from pytest import approx

from sweep import InputError
from sweep.study.study import load_study
from tests.cases import DIESEL, all_cases, case_of, study
from tests.running import write_study

TEXT = """\
site:
  generators:
    diesel:
      max_kw: 1000
      fuel_cost_per_kwh: 0.25
  load:
    profile: 600
ems:
  control: droop
"""


def complaint(folder, text, overrides=None):
    with pytest.raises(InputError) as caught:
        list(all_cases(write_study(folder, text), overrides))
    return str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("max_kw", "max_kW", "line 4: site.generators.diesel.max_kW: unknown key. Did you mean 'max_kw'?"),
        ("ems:", "esm:", "line 8: esm: unknown key. Did you mean 'ems'?"),
        ("droop", "drop", "line 9: ems.control: 'drop' is not a choice. Did you mean 'droop'?"),
        ("1000", "-5", "line 4: site.generators.diesel.max_kw: must be greater than or equal to 0, but is -5."),
        ("1000", "1000 kW", "line 4: site.generators.diesel.max_kw: expected a plain number"),
        ("1000", "true", "line 4: site.generators.diesel.max_kw: expected a number"),
        ("1000", ".nan", "line 4: site.generators.diesel.max_kw: must be a finite number"),
        ("0.25", "0,25", "line 5: site.generators.diesel.fuel_cost_per_kwh: expected a plain number"),
        ("      max_kw: 1000\n", "", "line 3: site.generators.diesel.max_kw: is required."),
        ("1000", "1000\n      min_kw: 2000", "line 3: site.generators.diesel: min_kw (2000) is above max_kw (1000)"),
        ("600", "[1, 2, 3]", "line 7: site.load.profile: a list needs 24 hourly values, not 3"),
        ("600", "{values: [1], step_min: 0.001}", "site.load.profile.step_min: must be greater than"),
        ("600", "{file: .}", "is not a file. Give the path of one."),
        ("  load:", "  timezone: true\n  load:", "line 6: site.timezone: 'True' is not a time zone"),
        ("600", "-600", "line 6: site.load: values in the study: value 1 is -600 kW"),
        ("600", "{file: x.csv, column: a, unit: kW}", "x.csv: no such file"),
        (
            "600",
            "{file: x.csv, column: a, unit: kw}",
            "line 7: site.load.profile.unit: 'kw' is not a choice. Did you mean 'kW'",
        ),
        ("droop", "droop\n  control: agc", "line 10: 'control' was already given on line 9"),
        ("droop", "[droop", "not valid YAML"),
        ("droop", "!!python/object/apply:os.getcwd []", "line 9: not valid YAML"),
        ("  control", "\tcontrol", "line 9: not valid YAML"),
        ("droop", "droop\n  horizon: [{steps: 4, minutes: 7}]", "line 10: ems.horizon: the first step (7 minutes)"),
        ("droop", "droop\nsimulation: {days: [15-01]}", "line 10: simulation.days.0: '15-01' is not in a year"),
        ("droop", "droop\nsimulation: {seeds: [1, 1]}", "line 10: simulation.seeds: 1 is listed twice"),
        ("  load:", "  ets: {count: 5}\n  load:", "ets.count (5) is above heating.homes (0)"),
        (
            "droop",
            "droop\nsweep:\n  grid:\n    ems.deratin: [0]",
            "line 12: ems.deratin: unknown key 'deratin'. Did you mean 'derating'?",
        ),
        (
            "droop",
            "droop\nsweep:\n  grid:\n    ems.derating: [0, 2]",
            "line 12: ems.derating: must be less than 1, but is 2.",
        ),
        (
            "droop",
            "droop\nsweep:\n  grid:\n    site.generators.desel.max_kw: [1]",
            "no 'desel'. Did you mean 'diesel'?",
        ),
        ("droop", "droop\nsweep:\n  grid:\n    ems.derating: []", "line 12: sweep.grid.ems.derating.values: is empty"),
        ("droop", "droop\nsweep: {grid: {ems.derating: {from: 0, to: 1, step: 1e-9}}}", "over the limit"),
    ],
)
def test_errors_name_the_file_the_line_the_key_and_the_fix(tmp_path, old, new, expected):
    message = complaint(tmp_path, TEXT.replace(old, new))
    assert message.startswith(str(tmp_path / "study.yaml"))
    assert expected in message


def test_a_misspelt_key_is_one_fault(tmp_path):
    assert "\n" not in complaint(tmp_path, TEXT.replace("max_kw", "max_kwh"))


@pytest.mark.parametrize("text", ["", "just words", "- a list"])
def test_a_file_that_is_no_study(tmp_path, text):
    assert "is not a study" in complaint(tmp_path, text)


def test_an_alias_that_contains_itself_is_refused(tmp_path):
    assert "an alias contains itself" in complaint(tmp_path, "site: &a {generators: *a}")


def test_a_bad_override_is_blamed_on_the_override(tmp_path):
    assert "--set: ems.derating: must be less than 1" in complaint(tmp_path, TEXT, {"ems.derating": 3})
    assert "Did you mean 'control'?" in complaint(tmp_path, TEXT, {"ems.controll": "agc"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows(tmp_path, encoding):
    (tmp_path / "s.yaml").write_bytes(("name: Île\n" + TEXT).replace("\n", "\r\n").encode(encoding))
    assert load_study(tmp_path / "s.yaml").name == "Île"


def test_yaml_scalars_mean_what_they_look_like(tmp_path):
    text = TEXT.replace("diesel", "no").replace("1000", "0100").replace(" 0.25", "\u00a025e-2").replace("600", '"600"')
    unit = load_study(write_study(tmp_path, text)).settings.site.generators["no"]
    assert (unit.max_kw, unit.fuel_cost_per_kwh) == (100, 0.25)


def test_an_override_does_not_reach_through_an_alias(tmp_path):
    text = TEXT.replace("diesel:", "a: &unit").replace(
        "  load:", "    b: *unit\n    c: {<<: *unit, max_kw: 5}\n  load:"
    )
    units = load_study(write_study(tmp_path, text), {"site.generators.a.max_kw": 1}).settings.site.generators
    assert [unit.max_kw for unit in units.values()] == [1, 1000, 5]


def test_a_study_with_no_simulation_section_is_one_case():
    assert [(p.job.case.day, p.job.case.seed) for p in all_cases(study())] == [("01-01", 0)]


def test_grid_times_points_times_days_times_seeds():
    sweep = {
        "points": [{"ems.model": "basic"}, {"ems.control": "droop"}],
        "grid": {
            "ems.derating": {"from": 0, "to": 0.3, "step": 0.1},
            "site.load.scale": {"from": 1, "to": 2, "count": 3},
        },
    }
    simulation = {"days": [{"from": "01-01", "to": "01-15", "step": 7}, "7-4"], "seeds": [3, 4]}
    cases = list(all_cases(study(sweep=sweep, simulation=simulation)))
    assert len({planned.job.case_id for planned in cases}) == len(cases) == 2 * 4 * 3 * 4 * 2
    assert {planned.job.case.day for planned in cases} == {"01-01", "01-08", "01-15", "07-04"}
    assert cases[-1].point == {
        "ems.model": "regulation",
        "ems.control": "droop",
        "ems.derating": 0.3,
        "site.load.scale": 2,
    }
    assert cases[-1].job.case.profiles.load_kw[0] == 1200


@pytest.mark.parametrize("method", ["lhs", "sobol"])
def test_samples_put_one_point_in_each_stratum(method):
    ranges = {
        "site.ets.count": {"low": 1, "high": 16},
        "site.shed_cost_per_kwh": {"low": 1, "high": 2**16, "log": True},
    }
    source = {"site": {"base": "klfn"}, "sweep": {"sample": {"method": method, "count": 16, "parameters": ranges}}}
    points = list(load_study(source).points())
    assert sorted(point["site.ets.count"] for point in points) == list(range(1, 17))
    assert sorted(int(np.log2(point["site.shed_cost_per_kwh"])) for point in points) == list(range(16))
    assert points == list(load_study(source).points())


def test_an_override_pins_a_swept_key_or_replaces_its_axis():
    source = study(sweep={"grid": {"ems.derating": [0, 0.1], "site.load.scale": [1, 2]}})
    assert [tuple(p.values()) for p in load_study(source, {"ems.derating": 0.2}).points()] == [(0.2, 1), (0.2, 2)]
    assert len(list(load_study(source, {"sweep.grid.site.load.scale": range(1, 6)}).points())) == 10


def test_one_entry_of_a_default_table_or_list_can_be_set():
    case = case_of({"site": {"base": "klfn"}}, **{"uncertainty.wind.fluctuation_std.5": 0.2, "ems.horizon.3.steps": 7})
    assert case.uncertainty.wind.fluctuation_std == {5: 0.2, 15: 0.399, 30: 0.4235, 60: 0.4458}
    assert case.uncertainty.wind.forecast_error_std == {60: 0.147, 1440: 0.3092}
    assert case.ems.horizon_min == 720


def test_keys_are_laid_over_a_built_in_site():
    site = {"base": "klfn", "generators": {"g1": None, "g2": {"max_kw": 900}}, "solar": None, "wind": {"profile": 40}}
    case = case_of({"site": site}, site__load__profile=500)
    assert {name: unit.max_kw for name, unit in case.site.generators.items()} == {"g2": 900, "g3": 600}
    assert case.site.generators["g2"].min_kw == 400
    assert (case.profiles.load_kw.max(), case.profiles.wind_kw.min(), case.profiles.solar_kw.max()) == (500, 40, 0)


def identity(source, **overrides):
    return next(all_cases(source, {key.replace("__", "."): value for key, value in overrides.items()})).job.case_id


def test_a_case_is_its_inputs():
    same = identity(study())
    assert identity(study(name="other", simulation={"traces": True}), ems__derating=0.0) == same
    assert identity(study({"load": {"profile": {"values": [0.6], "unit": "MW"}}})) == same
    others = [
        identity(study(), simulation__seeds=1),
        identity(study(), simulation__days="01-02"),
        identity(study(), ems__solver="exact"),
        identity(study(), site__load__profile=600.001),
        identity(study({"generators": {"diesel": DIESEL | {"start_cost": 1}}})),
    ]
    assert len({same, *others}) == 6


def test_the_reference_studies_load(shared):
    assert len(list(all_cases(shared / "studies" / "cigre.yaml"))) == 4
    first = next(all_cases(shared / "studies" / "ouessant.yaml")).job.case
    assert first.profiles.load_kw[:288].sum() / 12 == approx(27_559)
