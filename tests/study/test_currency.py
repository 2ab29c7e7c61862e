"""No amount in dollars decides the answer to a study in other money."""

import re
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import sweep
from models.control.money import in_planning_money, planning_unit
from sweep.study import keys
from sweep.study.plausibility import warnings
from sweep.study.study import load_study
from tests.cases import DIESEL, case_of, fault, scored, study

pytestmark = pytest.mark.usefixtures("no_ray")

SHED, WEAR = "site.shed_cost_per_kwh", "site.batteries.b.replacement_cost_per_kwh"
MONEY = re.compile("cost|price|capital|upkeep|penalty")
SUN = {"values": [0] * 7 + [0.3, 0.6, 0.8, 0.9, 1, 1, 0.9, 0.8, 0.6, 0.3] + [0] * 7, "unit": "pu"}
BATTERY = {"batteries": {"b": {"energy_kwh": 200}}}


def times(factor, value, key=""):
    """A study with every price that it states multiplied."""
    if isinstance(value, dict):
        return {name: times(factor, entry, name) for name, entry in value.items()}
    return factor * value if MONEY.search(key) else value


def diesel_at(price):
    return {"generators": {"diesel": {"max_kw": 1000, "fuel_cost_per_kwh": price}}}


def tie_at(price):
    return {"generators": {}, "grid": {"import_kw": 1000, "import_price": price}}


def test_a_study_in_francs_is_asked_for_its_price_of_shedding_and_then_buys_the_solar(tmp_path):
    source, quickly = fault("other-currency"), {"ems.horizon": [{"steps": 24, "minutes": 60}]}
    writers = (sweep.run, sweep.tune, sweep.size)
    for command in (sweep.simulate, *(partial(one, out=tmp_path) for one in writers)):
        with pytest.raises(sweep.InputError, match=rf"other-currency.yaml, line 2: {SHED}: .* such as 8000"):
            command(source)
    warned = " ".join(sweep.check(source).warnings)
    assert "Plans will shed load" in warned and "such as 8000. As it stands, the study will be refused." in warned
    best = sweep.size(source, tmp_path, overrides=quickly | {SHED: 8000}).best
    assert (best.parameters, best.shed_kwh) == ({"site.solar.capacity_kw": 40}, approx(0, abs=1))


OFF_GRID = {"generators": {}, "solar": {"capacity_kw": 3000, "profile": SUN}}
HOMES = {"temperature": 5, "smart_homes": {"homes": 10, "import_price": 90}, "shed_cost_per_kwh": 8000}
REFUSED = {
    "rupiah": (study(diesel_at(4500)), SHED),
    "rupees": (study(diesel_at(28)), SHED),
    "rand": (study(diesel_at(6)), SHED),
    "thousands": (study(diesel_at(0.0003)), SHED),
    "a tie alone": (study(tie_at(8)), SHED),
    "a market": (study({"generators": {}, "grid": {"import_kw": 900, "import_prices": [-90, 120] * 12}}), SHED),
    "kroner, by their name": (study(tie_at(1.4), economics={"currency": "NOK"}), SHED),
    "dollars in name only": (study(diesel_at(250), economics={"currency": "USD"}), SHED),
    "a litre's price": (study({"fuel": {"curve_price_per_litre": 1.2, "price_per_litre": 800}}), SHED),
    "capital alone": (study(OFF_GRID, economics={"solar": {"capital_per_kw": 60_000}}), SHED),
    "a battery": (study(diesel_at(200) | BATTERY | {"shed_cost_per_kwh": 8000}), WEAR),
    "carbon": (study(diesel_at(200) | {"shed_cost_per_kwh": 8000}, ems={"objective": "sum"}), "ems.carbon_price_per_t"),
    "half of a tariff": (study(diesel_at(200) | HOMES), "site.smart_homes.time_of_use"),
    "a base's fuel": (
        {"site": {"base": "klfn"}, "economics": {"solar": {"capital_per_kw": 720_000}}},
        "site.generators.g1.fuel_cost_per_kwh",
    ),
    "a base's starts": (
        {"site": {"base": "klfn", "fuel": {"curve_price_per_litre": 1.2, "price_per_litre": 800}}},
        "site.generators.g1.start_cost",
    ),
}


@pytest.mark.parametrize(("source", "key"), REFUSED.values(), ids=REFUSED)
def test_an_amount_left_in_dollars_is_asked_for(source, key):
    with pytest.raises(sweep.InputError, match=re.escape(key)):
        sweep.simulate(source)


def test_a_battery_that_only_a_design_has_is_asked_for_too(tmp_path):
    source = study(diesel_at(200) | {"batteries": {"b": {"energy_kwh": 0}}, "shed_cost_per_kwh": 8000})
    assert sweep.check(source).warnings == []
    with pytest.raises(sweep.InputError, match=WEAR):
        sweep.run(source | {"sweep": {"grid": {"site.batteries.b.energy_kwh": [0, 500]}}}, tmp_path)


KEPT = {
    "diesel that is flown in": study(diesel_at(2), economics={"solar": {"capital_per_kw": 7000}}),
    "dearer still, and said to be dollars": study(diesel_at(5), economics={"currency": "US$"}),
    "cheap hydro": study(tie_at(0.003), economics={"solar": {"capital_per_kw": 1000}}),
    "one dear unit": study({"generators": {"a": DIESEL, "b": DIESEL | {"fuel_cost_per_kwh": 5}}}),
    "no prices at all": study(OFF_GRID),
}


@pytest.mark.parametrize("source", KEPT.values(), ids=KEPT)
def test_a_study_in_dollars_keeps_its_defaults_and_is_planned_as_it_is(source):
    case = case_of(source, site__batteries={"b": {"energy_kwh": 2000}})
    assert (case.site.shed_cost_per_kwh, case.site.bank["b"].replacement_cost_per_kwh) == (12, 300)
    assert in_planning_money(case) is case
    assert not [one for one in sweep.check(source).warnings if "dollars" in one]


def test_the_amounts_may_be_stated_in_the_designs_alone(tmp_path):
    assert sweep.run(study(diesel_at(200), sweep={"grid": {SHED: [5000, 8000]}}), tmp_path).simulated == 2


@pytest.mark.parametrize(
    "source",
    [study(diesel_at(0.09), economics={"currency": "KWD"}), study(tie_at(2.5))],
    ids=["dinars", "an unnamed rand"],
)
def test_money_that_may_not_be_dollars_is_warned_of_by_check_and_by_a_run(source, caplog):
    (warning,) = sweep.check(source).warnings
    assert f"left at amounts in dollars: {SHED} (12)" in warning
    sweep.simulate(source)
    assert warning in caplog.text


def test_a_base_site_under_nothing_but_a_huge_price_of_shedding_is_warned_of():
    (warning,) = warnings(load_study({"site": {"base": "klfn", "shed_cost_per_kwh": 12_000}}))
    assert warning.startswith(f"{SHED} is 12,000") and "site.generators.g1.fuel_cost_per_kwh" in warning


@pytest.mark.parametrize("factor", [1e-5, 1e-3, 1e3, 1e6])
@pytest.mark.parametrize("ems", [{}, {"objective": "sum"}, {"model": "day_ahead", "day_ahead": {"replays": 1}}])
def test_the_plan_is_the_same_in_any_money(factor, ems):
    """In thousands, the tie-breaks against moving load and cycling would be worth more than the tariff's spread."""
    site = tie_at(0.2) | {"shed_cost_per_kwh": 12, "batteries": {"b": {"energy_kwh": 200}}}
    site["batteries"]["b"]["replacement_cost_per_kwh"] = 100
    site["grid"] |= {"time_of_use": {"night": {"import_price": 0.1, "hours": "00:00-06:00"}}, "emissions_kg_per_kwh": 1}
    site |= {} if "model" in ems else {"shiftable": {"max_kw": 50}}
    source = study(site, ems=ems | {"carbon_price_per_t": 40})
    dollars, other = scored(source), scored(times(factor, source))
    assert planning_unit(case_of(times(factor, source))) == approx(factor)
    assert dollars.battery_discharge_kwh > 70
    assert (other.cost_total / factor, other.shifted_kwh) == approx((dollars.cost_total, dollars.shifted_kwh), rel=1e-4)


def test_every_amount_that_a_controller_reads_is_put_into_the_planning_money():
    def ones(spec):
        return spec.model_copy(update={name: 1000.0 for name in type(spec).model_fields if is_money(name)})

    def is_money(name):
        return MONEY.search(name) and name != "cost_weight"

    def amounts(value, key=""):
        if isinstance(value, dict):
            return [found for name, entry in value.items() for found in amounts(entry, name)]
        return [(key, value)] if is_money(key) else []

    case = case_of(study(BATTERY))
    units = {group: {"a": ones(*getattr(case.site, group).values())} for group in ("generators", "batteries")}
    units["ets"] = ones(case.site.ets)
    parts = {name: ones(getattr(case.ems, name)) for name in ("goal", "spinning_reserve", "firming")}
    case = replace(case, site=ones(case.site).model_copy(update=units), ems=ones(case.ems).model_copy(update=parts))
    planned, unit = in_planning_money(case), planning_unit(case)
    found = amounts(planned.site.model_dump()) + amounts(planned.ems.model_dump())
    assert unit > 1
    assert [key for key, amount in found if amount != approx(1000 / unit)] == []


@st.composite
def sizings(draw, supply, store, model):
    """A small sizing in dollars, which states some of the amounts that have defaults."""
    site = {"load": {"profile": [60] * 17 + [100] * 4 + [60] * 3}, "solar": {"capacity_kw": 0, "profile": SUN}}
    site["generators"] = {}
    if "diesel" in supply:
        fuel = draw(st.sampled_from([0.25, 0.6, 2]))
        site["generators"]["diesel"] = {"max_kw": 150, "fuel_cost_per_kwh": fuel, "no_load_cost_per_h": 3}
    if "tie" in supply:
        price = draw(st.sampled_from([0.03, 0.12, 0.4]))
        evening = {"import_price": 2.5 * price, "hours": "17:00-21:00"}
        site["grid"] = {"import_kw": 300, "import_price": price, "time_of_use": {"evening": evening}}
    economics = {"solar": {"capital_per_kw": draw(st.integers(500, 4000))}}
    grid = {"site.solar.capacity_kw": [0, 120]}
    if store == "battery":
        site["batteries"] = {"b": {"energy_kwh": 0} | draw(st.sampled_from([{}, {"replacement_cost_per_kwh": 150}]))}
        economics["batteries"] = {"b": {"capital_per_kwh": draw(st.integers(100, 900))}}
        grid["site.batteries.b.energy_kwh"] = [0, 150]
    else:
        site |= {"temperature": 0, "heating": {"homes": 5, "loss_kw_per_degc": 0.2}}
        economics["ets"] = {"capital_per_unit": draw(st.integers(500, 5000))}
        grid["site.ets.count"] = [0, 5]
    site |= draw(st.sampled_from([{}, {"shed_cost_per_kwh": 20}]))
    size = {"grid": grid, "weights": {"03-01": 365}, "security_level": None}
    ems = {"model": model, "horizon": [{"steps": 12, "minutes": 120}]}
    return study(site, ems=ems, economics=economics, size=size)


def ranking(source):
    with TemporaryDirectory() as out:
        return [(design.parameters, design.rank, design.net_present_cost) for design in sweep.size(source, out).designs]


@pytest.mark.parametrize("model", ["regulation", "load_following"])
@pytest.mark.parametrize(
    ("supply", "store"), [("diesel", "battery"), ("tie", "battery"), ("diesel and tie", "heaters"), ("sun", "battery")]
)
@settings(max_examples=3, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_prices_times_a_thousand_give_the_same_ranking_or_a_refusal_that_names_the_key(supply, store, model, data):
    """Once the keys that it names are stated, at a thousand times their defaults, the ranking must be the same."""
    source = data.draw(sizings(supply, store, model))
    scaled = times(1000, source)
    for key, default in ((SHED, 12), (WEAR, 300)):
        path = keys.split(key)
        if keys.value_at(scaled, path[:-1]) and keys.value_at(scaled, path) is None:
            with pytest.raises(sweep.InputError, match=key):
                ranking(scaled)
            scaled = keys.with_value(scaled, path, 1000 * default)
    assert ranking(scaled) == [(point, rank, approx(1000 * cost, rel=2e-3)) for point, rank, cost in ranking(source)]
