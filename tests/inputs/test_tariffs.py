"""Tariff calendars, and files of prices and instructions."""

from collections import Counter

import pytest
from pytest import approx

import sweep
from sweep import InputError
from tests.cases import case_of, example
from tests.models.assets.test_grid import connected


def prices(source, day, **overrides):
    case = case_of(source, simulation__days=[day], **overrides)
    return case.profiles.import_price[: case.steps].tolist()


def test_ontarios_year_has_syeds_1500_peak_hours():
    """(2.2) counts 250 weekdays. 2013 has 261, and these eleven holidays are among them."""
    holidays = ["01-01", "02-18", "03-29", "04-01", "05-20", "07-01", "08-05", "09-02", "10-14", "12-25 to 12-26"]
    year = {"simulation.duration_days": 365, "site.grid.holidays": holidays, "site.grid.bill_multiplier": 1}
    found = prices(example("time-of-use"), "2013-01-01", **year, ems__horizon=[{"steps": 24, "minutes": 60}])
    assert Counter(found) == {0.129: 1500, 0.109: 1500, 0.072: 5760}
    assert found[24:48] == [0.072] * 7 + [0.129] * 4 + [0.109] * 6 + [0.129] * 2 + [0.072] * 5


def test_a_period_may_cross_midnight_and_split_a_step():
    night = {"time_of_use": {"night": {"import_price": 0.02, "hours": "22:30-06:00", "days": ["sat", "holidays"]}}}
    assert prices(connected(night), "2026-12-19") == approx([0.02] * 6 + [0.1] * 16 + [0.06, 0.02])
    assert prices(connected(night), "2026-12-20") == [0.1] * 24


def dated_load(folder, text="time,load_kw\n"):
    rows = (f"2026-03-{day:02} {hour:02}:00Z,100\n" for day in range(27, 32) for hour in range(24))
    (folder / "load.csv").write_text(text + "".join(rows))
    return {"load": {"profile": {"file": str(folder / "load.csv")}}}


def test_the_tariff_follows_the_loads_year_and_the_sites_daylight_saving(tmp_path):
    """29 March 2026 is the Sunday on which Paris skips an hour."""
    evening = {"time_of_use": {"p": {"import_price": 1, "hours": "18:00-19:00", "days": "sun"}}}
    source = connected(evening, dated_load(tmp_path) | {"timezone": "Europe/Paris"})
    assert prices(source, "03-29").index(1) == 17


@pytest.mark.parametrize(
    ("header", "unit", "each"),
    [
        ("Price ($/MWh)", None, 1e-3),
        ("price_eur_per_mwh", None, 1e-3),
        ("Preis [ct/kWh]", None, 1e-2),
        ("Price £/kWh", None, 1),
        ("price_mwh", "per_MWh", 1e-3),
        ("HOEP", "per_MWh", 1e-3),
    ],
)
def test_a_price_file_keeps_its_spikes_and_its_negative_hours(tmp_path, header, unit, each):
    values = [30, -5, 2000] + [25] * 45
    rows = (f"2016-01-{1 + k // 24:02} {k % 24:02}:00,{value}\n" for k, value in enumerate(values))
    (tmp_path / "p.csv").write_text(f"time,{header}\n" + "".join(rows), encoding="utf-8")
    source = connected({"import_price": None, "import_prices": {"file": str(tmp_path / "p.csv"), "unit": unit}})
    assert prices(source, "2016-01-01") == approx([each * value for value in values[:24]])
    assert sweep.check(source).series["import_prices"].peak == approx(2000 * each)


@pytest.mark.parametrize("header", ["price", "Pris (öre/kWh)"])
def test_a_price_of_unknown_unit_is_refused(tmp_path, header):
    (tmp_path / "p.csv").write_text(f"{header}\n" + "25\n" * 24, encoding="utf-8")
    source = connected({"import_price": None, "import_prices": {"file": str(tmp_path / "p.csv"), "step_min": 60}})
    with pytest.raises(InputError, match=r"site\.grid\.import_prices.*Set `unit` to one of per_kWh"):
        case_of(source)


def test_instructions_come_from_a_file_with_blanks(tmp_path):
    rows = (f"2016-01-01 {k // 12:02}:{k % 12 * 5:02},{ {91: -0.615, 93: 0.335}.get(k, '') }\n" for k in range(288))
    (tmp_path / "i.csv").write_text("time,change (MW)\n" + "".join(rows))
    case = case_of(example("firming"), ems__firming__instructions={"file": str(tmp_path / "i.csv")})
    assert {k: kw for k, kw in enumerate(case.profiles.instruction_kw[:288]) if kw} == {91: -615, 93: 335}
