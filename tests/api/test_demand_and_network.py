"""Emissions, demand response and the network, through sizing and the report."""

import pytest
from pytest import approx

import sweep
from tests.cases import HOURLY, example
from tests.models.assets.test_grid import PEAK, connected
from tests.models.test_emissions import pair

pytestmark = pytest.mark.usefixtures("no_ray")


def page(folder):
    return sweep.report(folder).read_text(encoding="utf-8")


def test_the_report_shows_the_front_of_cost_against_emissions(tmp_path):
    results = sweep.run(pair() | {"sweep": {"grid": {"ems.objective": ["cost", "emissions"]}}}, tmp_path)
    assert results.summary()["emissions_t"].tolist() == approx([14.4, 7.2])
    assert "Cost against emissions" in page(tmp_path)


def test_sizing_prices_shiftable_load_and_gives_a_years_tonnes(tmp_path):
    """30 kW save 24 a day, and cost 3,000."""
    source = connected(PEAK | {"emissions_kg_per_kwh": 0.5}) | {
        "economics": {"years": 10, "discount_rate": 0, "shiftable": {"capital_per_kw": 100, "life_years": 10}},
        "size": {"grid": {"site.shiftable.max_kw": [30]}, "weights": {"01-01": 1}, "security_level": None},
    }
    best = sweep.size(source, tmp_path).best
    assert (best.saving, best.emissions_t) == approx((3650 * 24 - 3000, 365 * 1.2))
    assert "Emissions (t a year)" in page(tmp_path)


def test_the_report_has_the_network_the_cap_and_the_estimators_error(tmp_path):
    overrides = {"ems.network": "linear", "ems.horizon": HOURLY, "simulation.duration_days": 1}
    row = sweep.simulate(example("smart-homes"), tmp_path, overrides=overrides)
    assert sweep.Results(tmp_path).trace(row["case_id"])["buses.11.b_pu"].min() >= row["voltage_min_pu"]
    text = page(tmp_path)
    assert all(words in text for words in ("The network", "Voltage", "Cap on a", "held-out rows", "synthetic records"))
