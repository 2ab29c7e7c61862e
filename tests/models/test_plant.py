import numpy as np
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from models.assets.batteries.spec import Battery
from models.plant.ageing import Wear, close_cycles, move_through_segments
from models.plant.sharing import Cells, Units, share_power
from tests.cases import CERTAIN, result, study


def count_cycles(soc):
    closed, left = close_cycles(soc)
    return [(depth, 1) for depth in closed] + [(depth, 0.5) for depth in np.abs(np.diff(left))]


def test_rainflow_matches_cordovas_table_2_2():
    # The reversal points A to G, which the table's depths fix but for their level and sign.
    points = [0.5, 0.8, 0.2, 0.6, 0.4, 0.8, 0.5]
    soc = np.interp(np.arange(601) / 100, range(7), points)
    cycles = sorted((round(depth, 9), count) for depth, count in count_cycles(soc))
    assert cycles == sorted([(0.3, 0.5), (0.6, 0.5), (0.2, 1), (0.6, 0.5), (0.3, 0.5)])


def test_a_flat_charge_has_no_cycles_and_one_move_is_half_of_one():
    assert count_cycles(np.full(5, 0.5)) == []
    assert count_cycles(np.array([0.5, 0.5, 0.25, 0.25])) == [(0.25, 0.5)]


@given(st.lists(st.integers(0, 9), min_size=8, max_size=60), st.integers(1, 7))
def test_wear_that_is_counted_piece_by_piece_is_the_rainflow_packages(levels, cut):
    stored_kwh = np.array([0, 9, 1, *levels], dtype=float)
    wear = Wear(Battery(energy_kwh=10, ageing_coefficient=1, ageing_exponent=2), 0.0)
    for piece in np.array_split(stored_kwh, cut):
        wear.add(piece)
    assert wear.life_used == approx(sum(count * depth**2 for depth, count in rainflow.count_cycles(stored_kwh / 10)))


def test_default_battery_lasts_3000_cycles_at_80_percent():
    assert 300 * 1000 / Battery(energy_kwh=1000).cycle_cost(0.8) == approx(3000, rel=0.01)


def test_the_shallowest_segment_fills_and_empties_first():
    half_full = np.full(4, 5.0)
    assert move_through_segments(half_full, 27, 40) == approx([10, 7, 5, 5])
    assert move_through_segments(half_full, 8, 40) == approx([0, 0, 3, 5])


def share(imbalance_kw, stored_kwh=50.0):
    """A generator at 80 kW of 20 to 100, and an idle 50 kW battery, sharing half and half."""
    halves = np.array([0.5, 0.5])
    units = Units(np.array([80.0, 0]), np.array([20.0, -50]), np.array([100.0, 50]), halves, halves)
    cells = Cells(np.array([stored_kwh]), np.array([100.0]), np.array([0.8]), np.array([0.5]))
    return share_power(np.array(imbalance_kw, dtype=float), units, cells)


def test_a_limited_unit_passes_the_rest_on_and_counts_as_a_hit():
    power_kw, _, unmet_kw, hit = share([40, 60, 90, -110, -120])
    assert power_kw.T.tolist() == [[100, 20], [100, 40], [100, 50], [20, -50], [20, -50]]
    assert unmet_kw.tolist() == [0, 0, 20, 0, -10]
    assert hit.tolist() == [False, True, True, True, True]


def test_an_empty_battery_hits_its_limit():
    # 10 kW for a second takes 20 kW-seconds from the cells, and there are 50.
    power_kw, energy_kwh, _, hit = share([20, 20, 20, 20, -20], stored_kwh=50 / 3600)
    assert power_kw[1] == approx([10, 10, 5, 0, -10])
    assert 3600 * energy_kwh[0] == approx([30, 10, 0, 0, 8])
    assert hit.tolist() == [False, False, True, True, False]


def test_a_surplus_curtails_wind_before_anything_is_dumped():
    uncertainty = CERTAIN | {"wind": {"forecast_error_std": 0, "fluctuation_std": 0.1}}
    day = result(study({"wind": {"profile": 300}}, uncertainty=uncertainty), ems__model="basic")
    assert day.lhp == approx(0.5, abs=0.02)  # the diesel sits on its minimum
    assert day.emergency_curtailed_kwh == approx(24 * 30 / np.sqrt(2 * np.pi), rel=0.03)
    assert day.dumped_kwh == 0
