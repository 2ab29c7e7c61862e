"""What the report and the terminal say first, and the advice that only the terminal gives."""

import html
import re

import pytest

import sweep
from sweep.reporting.advice import for_a_client
from tests.analyses.test_sizing import flat_sun
from tests.cases import study
from tests.running import in_this_process as command
from tests.running import write_study

pytestmark = pytest.mark.usefixtures("no_ray")

RULE = {"model": "load_following"}
SHORT = {"load": {"profile": [1010] * 2 + [600] * 22}}
"""10 kW is short for two hours a day: 20 kWh of 15,220."""
UNSERVED = "leaves 0.13 % of the load unserved, spread over 2 hours {}; the longest spell seen is 2 hours."
FUEL = "site.generators.diesel.fuel_cost_per_kwh"


def said(tmp_path, name, source):
    """The report's answer, and all that the command printed."""
    out = command(name, write_study(tmp_path, source), "--out", tmp_path / "out").out
    page = sweep.report(tmp_path / "out").read_text(encoding="utf-8")
    assert not re.search(r"`|\b(tune|size|simulation)\.[a-z]", page.partition("<body>")[2].partition("<script>")[0])
    return html.unescape(re.search(r'class="answer">(.*?)</p>', page, re.DOTALL)[1]), out


@pytest.mark.parametrize("name", ["simulate", "run", "tune", "sensitivity"])
def test_unserved_load_is_in_every_headline(tmp_path, name):
    analyses = {"tune": {"targets": "low"}, "sensitivity": {"factors": {"site.load.scale": [0.5, 0.9]}}}
    answer, out = said(tmp_path, name, study(SHORT, ems=RULE, **analyses))
    assert UNSERVED.format("a day") in answer
    assert UNSERVED.format("in all" if name == "simulate" else "a day") in out


def test_a_trace_of_unserved_load_is_not(tmp_path):
    answer, out = said(tmp_path, "run", study({"load": {"profile": [1001] + [600] * 23}}, ems=RULE))
    assert "load unserved" not in answer + out


def test_a_sensitivity_of_the_saving_does_not_report_todays_blackouts_as_the_designs(tmp_path):
    source = flat_sun([0], site=SHORT, as_it_stands={"site.solar.capacity_kw": 0})
    source["site"]["solar"]["capacity_kw"] = 500
    options = {"outputs": "saving", "factors": {"site.load.scale": [0.9, 1]}}
    assert "unserved" not in said(tmp_path, "sensitivity", source | {"ems": RULE, "sensitivity": options})[0]
    source["site"]["solar"]["capacity_kw"] = 25
    answer, _ = said(tmp_path, "sensitivity", source | {"ems": RULE, "sensitivity": options})
    assert "leaves 0.07 % of the load unserved, spread over 730 hours a year" in answer


def test_the_longest_spell_is_the_worst_days_and_not_a_mean(tmp_path):
    load = {"profile": {"step_min": 60, "values": [1010] * 4 + [600] * 8756}}
    answer, _ = said(tmp_path, "run", study({"load": load}, ems=RULE, simulation={"days": ["01-01", "01-02"]}))
    assert "spread over 2 hours a day; the longest spell seen is 4 hours" in answer


def test_a_cheap_blackout_is_never_the_cheapest(tmp_path):
    source = study({"shed_cost_per_kwh": 0.1}, ems=RULE, sweep={"grid": {"site.generators.diesel.max_kw": [400, 1000]}})
    answer, out = said(tmp_path, "run", source)
    assert "the cheapest to run within the limits has generator (diesel) rated power 1,000 kW" in answer
    assert "Not ranked: leaves too much load unserved" in out
    source["sweep"]["grid"]["site.generators.diesel.max_kw"] = [400, 500]
    answer, out = said(tmp_path, "run", source)
    assert answer.startswith("None of the 2 designs is within the limits: each one leaves more than 1 % of the load")
    assert "rated power 500 kW, leaves 17 % of the load unserved" in answer
    assert ("cheapest" in answer + out, "tune.max_shed_fraction" in out) == (False, True)


def test_a_sizing_reports_the_limit_that_it_took_from_tuning(tmp_path):
    sweep.size(flat_sun([0]) | {"ems": RULE, "tune": {"max_shed_fraction": 0.07}}, tmp_path)
    assert "Most unserved load allowed</td><td>7</td>" in sweep.report(tmp_path).read_text(encoding="utf-8")


def test_about_the_same_is_not_too_little_evidence(tmp_path):
    """The days have 400 and 800 kW. Each design but the first costs a little more, on one day or on both."""
    load = {"profile": {"step_min": 1440, "values": [400] + [800] * 364}}
    points = [{FUEL: 0.25}, {FUEL: 0.2501}, {FUEL: 0.3}, {FUEL: 0.25, "site.generators.diesel.no_load_cost_per_h": 99}]
    source = study({"load": load}, ems=RULE, simulation={"days": ["01-01", "01-02"]}, sweep={"points": points})
    answer, out = said(tmp_path, "run", source)
    assert answer.endswith(
        "No. 2 costs about the same, within 1 %. There is too little evidence to say that it beats no. 3. "
        "More days would settle it."
    )
    assert f"{answer} Add to simulation.days." in out


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("It is rough. Raise size.max_weeks to narrow it. It is cheap.", "It is rough. It is cheap."),
        ("Not ranked. size.max_shed_fraction sets that limit.", "Not ranked."),
        ("A case failed. `sweep status` gives the reason.", "A case failed."),
        ("A case failed. Use --retry-failed.", "A case failed."),
        ("site.solar.capacity_kw does not scale. Set its `system_kw`.", "Solar capacity does not scale."),
        ("In the design site.load.scale=9: It is high. Raise it.", "In the design load scale 9: It is high."),
        ("Not met. Widen the range, or add plant.", "Not met."),
        (
            "Add solar. On these days, 3 other designs cannot be told apart from it.",
            "Add solar. There is too little evidence to say that it beats 3 other designs.",
        ),
        ("Add solar. No. 2 (retire generator site.load. `x`) costs about the same.", None),
        ("It has gaps. They are in site.csv.", None),
    ],
)
def test_a_client_gets_the_facts_without_the_advice(text, kept):
    assert for_a_client(text) == (kept or text)
