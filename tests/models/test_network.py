"""The power flow on paper, and the network's four models against it."""

import numpy as np
import pytest
from pytest import approx

from models.network.flow import FlowError, PowerFlow
from models.network.layout import Layout
from models.network.linear import LinearNetwork
from sweep import InputError
from tests.cases import DIESEL, HOURLY, builtin, case_of, result, simulate, study
from tests.models.assets.test_grid import GRID

LINE = {"from_bus": 1, "to_bus": 2, "r_ohm": 5, "x_ohm": 1e-6, "r0_ohm": 5, "x0_ohm": 1e-6}
STIFF = (1e-4, 1e-4)
MODELS = ("single_bus", "linear", "ac", "decoupled")


def feeder(model="ac", site=None, line=None, kva=(1, 1, 1), power_factor=1, **network):
    """600 kW at the end of 5 ohms, at 10 kV."""
    loads = {2: {"residential_kva": kva, "residential_power_factor": power_factor}}
    network = {"voltage_kv": 10, "lines": {"a": LINE | (line or {})}, "loads": loads, "active_exponent": 0} | network
    return study({"network": network} | (site or {}), ems={"network": model})


def flow_of(source, source_ohm=STIFF, load_kw=600):
    layout = Layout(case_of(source).site)
    point = np.zeros(len(layout.injections))
    point[0] = load_kw
    return PowerFlow(layout).solve(point, 1.0, source_ohm)


def test_a_balanced_line_on_paper():
    """V (1 - V) = 600 kW * 5 / 10^2 / 1000 = 0.03."""
    flow = flow_of(feeder())
    voltage = (1 + np.sqrt(1 - 0.12)) / 2
    assert flow.voltage_pu == approx([1] * 3 + [voltage] * 3, abs=1e-5)
    assert flow.losses_kw == approx(600 * (1 / voltage - 1)) == flow.extra_kw
    assert flow.loading == approx([600 / voltage / 10 / np.sqrt(3) / 340], rel=1e-4)


def test_one_phase_of_constant_impedance_on_paper():
    """It meets (2 Z1 + Z0) / 3 of the line and (X2 + X0) / 3 of the machine. The load is 100 / 1.8 ohms."""
    source = feeder(line={"r0_ohm": 11}, kva=(1, 0, 0), active_exponent=2)
    flow = flow_of(source, (9, 3))
    load_ohm = 100 / 1.8
    voltage = load_ohm / abs(load_ohm + 7 + 4j)
    assert flow.voltage_pu[3] == approx(voltage, abs=2e-4)
    assert flow.extra_kw - flow.losses_kw == approx(600 * (voltage**2 - 1), rel=2e-3)


@pytest.mark.parametrize("site", ["cigre", "klfn"])
def test_the_linear_model_follows_the_power_flow_on_both_feeders(site):
    case = builtin(site, "01-15", ems__network="linear")
    layout, on = Layout(case.site), np.arange(len(case.site.fleet)) == 0
    linear, source_ohm = LinearNetwork(layout, feeders=True), layout.source_ohm(on, connected=False)
    point = np.zeros((1, len(layout.injections)))
    point[0, :3] = case.profiles.load_kw.max() * np.array([1, 0.4, 0.1])
    flow = PowerFlow(layout).solve(point[0], 0.99, source_ohm)
    assert 0.99 + (point @ linear.rise_pu + linear.unbalance_pu(point, source_ohm))[0] == approx(
        flow.voltage_pu, abs=3e-3
    )
    assert linear.losses_kva(point).real[0] == approx(flow.losses_kw, rel=0.05)
    assert linear.loading(point)[0] == approx(flow.loading, abs=0.015)


def test_the_cigre_load_is_table_a_2s():
    """Phase a has 2,189 kVA, b 2,489 and c 2,239."""
    network = builtin("cigre", "01-15", ems__network="linear").site.network
    assert sum(np.add(one.residential_kva, one.commercial_kva) for one in network.loads.values()).tolist() == [
        2189,
        2489,
        2239,
    ]


@pytest.mark.parametrize("model", ["ac", "decoupled"])
def test_the_far_end_is_held_at_its_limit_and_the_losses_are_paid_for(model):
    """At 0.95 the load is 600 * 0.95^2 = 541.5 kW, and its 570 kVA of current lose 16.245 kW."""
    score = result(feeder(model, active_exponent=2))
    assert (score.voltage_min_pu, score.voltage_max_pu) == approx((0.95, 0.9785), abs=3e-4)
    assert (score.load_kwh, score.losses_kwh) == approx((24 * 541.5, 24 * 16.245), rel=1e-3)
    assert score.cost_total == approx(24 * (10 + 0.25 * 557.745), rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_second_unit_runs_for_reactive_power(model):
    """800 kW at a power factor of 0.7 need 736 kvar or more, and one unit has 484."""
    unit = DIESEL | {"power_factor": 0.9}
    site = {"generators": {"a": unit, "b": unit | {"initially_on": False}}, "load": {"profile": 800}}
    score = result(feeder(model, site, power_factor=0.7))
    assert (score.generator_hours, score.reactive_shortfall_kvarh, score.shed_kwh) == (48, 0, 0)
    assert score.forced_commitments == (24 if model == "decoupled" else 0)


@pytest.mark.parametrize("model", MODELS[1:])
def test_a_dear_unit_at_the_far_end_relieves_the_line(model):
    far = {"max_kw": 400, "fuel_cost_per_kwh": 0.5, "no_load_cost_per_h": 1, "bus": 2}
    score = result(feeder(model, {"generators": {"near": DIESEL, "far": far}}, line={"rating_a": 25}))
    assert (score.line_loading_max, score.shed_kwh) == approx((1, 0), abs=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_a_network_may_be_one_bus(model):
    source = study(
        {"network": {"voltage_kv": 0.48, "loads": {1: {"commercial_kva": [1, 1, 1]}}}}, ems={"network": model}
    )
    assert result(source).load_kwh == approx(24 * 600 * 0.95**1.5, rel=1e-3)


def test_a_dark_site_with_nothing_to_absorb_its_lines_charging_still_has_a_plan():
    score = result(feeder(site={"generators": {}}, line={"b_microsiemens": 50}))
    assert score.shed_kwh == approx(24 * 600, rel=1e-3)


def test_a_tie_supplies_the_network_and_its_losses():
    score = result(feeder(site={"generators": {}, "grid": GRID}))
    assert score.import_kwh == approx(24 * 600 + score.losses_kwh) and score.losses_kwh > 300


@pytest.mark.parametrize("site", ["cigre", "klfn"])
def test_each_models_error_is_within_table_4_1s(site):
    more = {"ems.horizon": [{"steps": 2, "minutes": 30}, {"steps": 11, "minutes": 120}], "site.ets.count": 20}
    more |= {"site.shiftable.max_kw": 30}
    single, linear, ac, decoupled = (simulate(builtin(site, "10-15", ems__network=one, **more))[0] for one in MODELS)
    assert single.active_error_max < 0.02 and linear.active_error_max < 0.01
    assert max(ac.active_error_max, decoupled.active_error_max) < 1e-3
    assert ac.voltage_min_pu > 0.949 > single.voltage_min_pu


def test_moving_klfns_heaters_hardly_changes_the_cost():
    near, far = (
        simulate(
            builtin("klfn", "01-25", ems__network="ac", ems__horizon=HOURLY, site__ets={"count": 30, "buses": buses})
        )[0]
        for buses in ([4, 5, 6, 7, 8, 9], [9, 10, 11])
    )
    assert far.cost_total == approx(near.cost_total, rel=0.01) and far.losses_kwh > near.losses_kwh


def test_a_study_without_a_network_pays_nothing_for_it():
    assert builtin("cigre", "01-15").site.network is None


def test_a_load_that_the_line_cannot_carry_says_so():
    with pytest.raises(FlowError, match=r"Check site\.network's voltage_kv"):
        flow_of(feeder(), load_kw=6000)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (study(ems={"network": "linear"}), "Add site.network"),
        (feeder(site={"generators": {"d": DIESEL | {"bus": 7}}}), "generators.d.bus names bus '7'.*Choose from: 1, 2"),
        (feeder(source_bus="plant"), "no lines lead from source_bus 'plant' to bus '1'"),
        (feeder(kva=(0, 0, 0)), "no bus has a load"),
        (feeder() | {"ems": {"network": "ac", "model": "day_ahead"}}, "does not plan voltages"),
    ],
)
def test_a_network_that_cannot_be_used_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        case_of(source)


def test_a_built_in_feeder_can_be_edited():
    edits = {"site.network.lines.3-8": None, "site.network.loads.2.residential_kva": [1, 2, 3], "site.solar.buses": 4}
    site = builtin("cigre", "01-15", ems__network="linear", **edits).site
    assert (len(site.network.lines), site.solar.buses) == (14, {"4": 1})
    assert (site.network.loads["2"].residential_kva, site.network.loads["2"].commercial_kva) == ((1, 2, 3), (200,) * 3)
