"""Every point and cell of a chart is one design, and a chart with nothing to show is left out."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import sweep
from sweep.reporting import surfaces
from sweep.reporting.charts import has_trade_off
from sweep.reporting.surfaces import Measure
from tests.cases import fault

COST, LITRES = Measure("cost", "Cost", "EUR"), Measure("litres", "Diesel", "litres")
SOLAR, WIND, HEATERS = "site.solar.capacity_kw", "site.wind.capacity_kw", "site.ets.count"


@dataclass
class Drawn:
    """The first panel of each chart: its lines, its lone dots or its cells. The first two are by the x axis's name."""

    lines: dict = field(default_factory=dict)
    dots: dict = field(default_factory=dict)
    cells: list = field(default_factory=list)


@pytest.fixture
def drawn(monkeypatch):
    found = Drawn()

    def record(draw, _height_in):
        draw(page := Figure())
        panel = page.axes[0]
        found.cells += [mesh.get_array().tolist() for mesh in panel.collections]
        for line in panel.lines:
            kind = found.lines if line.get_linestyle() == "-" else found.dots
            kind.setdefault(panel.get_xlabel(), []).append(line.get_xydata().tolist())
        return ""

    monkeypatch.setattr(surfaces, "svg", record)
    return found


def charts_of(keys, rows):
    designs = pd.DataFrame(rows, columns=[*keys, "cost"]).sort_values("cost").assign(eligible=True)
    sections = surfaces.surfaces(designs, keys, [COST], "EUR")
    return [chart.caption for section in sections for chart in section.blocks]


@pytest.mark.usefixtures("no_ray")
def test_solar_that_loses_money_in_the_table_loses_it_in_the_chart(drawn, tmp_path):
    today, solar, battery = (one.net_present_cost for one in sweep.size(fault("points-chart"), tmp_path).designs)
    sweep.report(tmp_path)
    assert today < solar < battery
    assert drawn.lines == {
        "Solar capacity (kW)": [[[0, approx(today)], [20, approx(solar)]]],
        "Battery (bess) energy (kWh)": [[[0, approx(today)], [1000, approx(battery)]]],
    }
    assert (drawn.dots, drawn.cells) == ({}, [])


def test_a_grid_is_cut_through_its_best_design(drawn):
    rows = [(a, b, c, 1000 + a + 10 * b - 100 * c) for a in range(2) for b in range(3) for c in range(3)]
    captions = charts_of([SOLAR, WIND, HEATERS], rows)
    assert drawn.cells[0] == [[800, 801], [810, 811], [820, 821]]
    assert drawn.lines["Solar capacity (kW)"][:2] == [[[0, 800], [1, 801]], [[0, 810], [1, 811]]]
    assert "Of 9 such sets, these are the 6 with the best designs" in captions[0]
    assert "with storage heater count 2" in captions[3]


@pytest.mark.parametrize("count", [10, 200])
def test_a_sample_is_dots_with_no_line_and_no_map(drawn, count):
    rows = np.random.default_rng(0).random((count, 3))
    captions = charts_of([SOLAR, WIND], rows)
    assert (drawn.lines, drawn.cells) == ({}, [])
    assert sorted(drawn.dots["Wind capacity (kW)"][0]) == sorted(rows[:, 1:].tolist())
    assert "not the effect of this choice alone" in captions[0]


def test_keys_that_change_together_are_said_to(drawn):
    rows = [(size, 2 * size, heaters, size + heaters) for size in (1, 2) for heaters in (0, 10)]
    assert "The solar capacity changes together with the wind capacity" in charts_of([SOLAR, WIND, HEATERS], rows)[0]
    assert "Wind capacity (kW)" not in drawn.lines


def test_charts_with_nothing_to_show_are_left_out():
    assert charts_of([SOLAR], [(0, 5), (1, 5)]) == []
    assert charts_of([SOLAR, WIND], [(0, 0, 1), (1, 5, 2), (2, 3, 3)]) == []
    designs = pd.DataFrame({"cost": [1, 2, 3], "litres": [5, 6, 4], "eligible": True})
    assert has_trade_off(designs, LITRES, COST)
    assert not has_trade_off(designs.assign(eligible=[True, True, False]), LITRES, COST)
    assert not has_trade_off(designs.assign(eligible=False), LITRES, COST)
