"""The HTML report, as a browser shows it."""

import re
import shutil
from typing import get_args, get_origin

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import sweep
from models.result import SCORE_COLUMNS
from sweep.labels import label, unit_of
from sweep.study.analyses import YEARLY_OUTPUTS
from sweep.study.keys import _bare, fields_of
from sweep.study.schema import Settings
from tests.cases import DIESEL, study
from tests.platform.running import in_this_process as command
from tests.platform.test_sizing import SOLAR, flat_sun

HOSTILE = "=<img src=x onerror=alert(1)></svg></script>$\\x$ {{7*7}}"
SMALL = {"site": {"base": "klfn"}, "ems": {"horizon": [{"steps": 6, "minutes": 240}]}}
LAST = ["A day in detail", "Inputs and assumptions"]
IN_THE_DATAS_UNIT = r"\.(missing|values|power_curve|header_row|skip_rows|at_most)\b"
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def opened(browser, no_ray):
    """Opens a folder's report, and afterwards checks that the page complained of nothing and asked for nothing."""
    page, complaints, requests = browser.new_page(), [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, complaints.append)
    page.on("request", lambda request: requests.append(request.url))

    def open_report(folder):
        page.goto(sweep.report(folder).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        return page

    yield open_report
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.endswith("/report.html") and not url.startswith("data:")] == []


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_a_sweep(opened, tmp_path):
    grid = {"site.ets.count": [0, 60], "site.batteries.bess.energy_kwh": [0, 500, 1000]}
    results = sweep.run(SMALL | {"simulation": {"days": ["01-15", "07-15"]}, "sweep": {"grid": grid}}, tmp_path)
    page, designs = opened(tmp_path), results.summary()
    assert f"storage heater count {designs['site.ets.count'][0]} and battery (bess)" in texts(page, ".answer")[0]
    assert texts(page, "h2") == [
        *("What each choice does", "Choices in pairs", "Cost against security", "Cost against emissions"),
        *("Designs", "Where the money goes", *LAST),
    ]
    assert {"Battery (bess) energy (kWh)", "Limit-hit probability (% of seconds)"} <= set(texts(page, "svg text"))
    costs = [f"{cost:,.0f}" for cost in designs["cost_total"]]
    assert texts(page, ".sortable td:nth-child(4)") == costs
    page.get_by_role("button", name="Operating cost").dblclick()
    assert texts(page, ".sortable td:nth-child(4)") == costs[::-1]
    page.get_by_role("button", name="Battery").click()
    assert texts(page, ".sortable td:nth-child(3)") == ["0", "0", "500", "500", "1,000", "1,000"]
    assert texts(page, "code") == ["sweep size"]
    assert page.pdf().startswith(b"%PDF")


def test_a_tuning(opened, tmp_path):
    tuning = sweep.tune(SMALL | {"tune": {"targets": ["low", 0], "validation": {"days": "07-20"}}}, tmp_path)
    page = opened(tmp_path)
    assert (
        f"regulation reserve to {tuning.targets[0].parameters['ems.epsilon_regulation']:g}" in texts(page, ".answer")[0]
    )
    assert {"Settings for each target", "Cost against security", "How the search went"} < set(texts(page, "h2"))


def test_a_sizing(opened, tmp_path):
    sizing = sweep.size(flat_sun([500, 1000], {"currency": "EUR"}, budget=1.5e6), tmp_path, confirm=2)
    page = opened(tmp_path)
    assert texts(page, ".answer") == [sizing.answer]
    assert {"Cash flow", "Trade-offs", "Check with the exact solver", *LAST} < set(texts(page, "h2"))
    assert texts(page, "dd")[:2] == ["1,000,000 EUR", "4.6 years"]
    assert "Is over the budget" in texts(page, "small")


@pytest.mark.parametrize("method", ["tornado", "morris", "sobol"])
def test_a_sensitivity_analysis(opened, tmp_path, method):
    options = {"method": method, "samples": 4, "factors": {SOLAR: [0, 500], "ems.control": ["droop", "agc"]}}
    sweep.sensitivity(flat_sun([0]) | {"sensitivity": options}, tmp_path)
    page = opened(tmp_path)
    assert texts(page, ".answer")[0].startswith("Solar capacity matters most to the operating cost")
    assert "Solar capacity (kW)" in texts(page, "svg text")


def test_names_stay_text_and_failures_are_listed(opened, tmp_path):
    grid = {f"site.generators.{HOSTILE}.max_kw": [1000, 900, 1e18], "name": [HOSTILE, "b"]}
    source = study({"generators": {HOSTILE: DIESEL}}, name=HOSTILE, sweep={"grid": grid})
    sweep.run(source | {"economics": {"currency": "<b>&"}}, tmp_path)
    page = opened(tmp_path)
    assert texts(page, "h1") == [HOSTILE]
    assert f"Generator {HOSTILE}" in texts(page, "svg text")
    assert (page.locator("img, b").count(), page.locator("script").count()) == (0, 1)
    assert "Failed cases" in texts(page, "h2")
    assert "Of 4 designs" in texts(page, ".answer")[0]


def test_a_hundred_thousand_cases_make_a_small_page(opened, tmp_path):
    """One real run's folder, with its table replaced by synthetic rows."""
    keys = ["site.load.scale", "ems.derating", "ems.control"]
    rows = sweep.run(study(sweep={"grid": dict(zip(keys, ([1.0], [0.0], ["agc"]), strict=True))}), tmp_path).cases
    random, designs = np.random.default_rng(0), 50_000
    rows = rows.loc[[0] * 2 * designs].reset_index(drop=True).assign(day=["01-01", "01-02"] * designs)
    for key, values in zip(keys, (*random.random((2, designs)), random.choice(["agc", "droop"], designs)), strict=True):
        rows[key] = np.repeat(values, 2)
    rows["cost_total"], rows["lhp"] = 3000 * rows[keys[0]] + random.normal(900, 9, len(rows)), rows[keys[1]] / 5
    rows.to_parquet(tmp_path / "cases" / "part-00000001.parquet")
    page = opened(tmp_path)
    assert "Of 50,000 designs" in texts(page, ".answer")[0]
    assert (tmp_path / "report.html").stat().st_size < 2e6
    assert page.locator("*").count() < 20_000


@pytest.mark.usefixtures("no_ray")
def test_an_unfinished_run_shows_no_earlier_answer(tmp_path):
    def interrupt(progress):
        if progress.done >= 4:
            raise KeyboardInterrupt

    sweep.size(flat_sun([500]), tmp_path)
    with pytest.raises(KeyboardInterrupt):
        sweep.size(flat_sun([100, 200, 300]), tmp_path, on_progress=interrupt)
    text = sweep.report(tmp_path).read_text(encoding="utf-8")
    assert ("has not finished: 4 of 8 cases" in text, "Add 500" in text) == (True, False)


def test_the_command_on_one_day_and_on_bad_input(tmp_path):
    sweep.simulate(study(), tmp_path)
    to = tmp_path / "elsewhere" / "r.html"
    assert command("report", tmp_path, "--to", to, "--json").json == {"path": str(to)}
    assert "This plant costs 3,840 a day" in to.read_text(encoding="utf-8")
    for words in (
        [tmp_path / "none"],
        [tmp_path, "--to", tmp_path / "run.json"],
        [tmp_path, "--to", tmp_path / "cases/r.html"],
    ):
        assert command("report", *words).status == 2
    (tmp_path / "showcase.npz").write_text("damaged")
    assert command("report", tmp_path).status == 0


def numeric_keys(kind, path):
    if get_origin(kind) in (dict, tuple):
        named = get_origin(kind) is dict and get_args(kind)[0] is str
        yield from numeric_keys(_bare(get_args(kind)[get_origin(kind) is dict]), f"{path}.{'x' if named else 0}")
    elif kind in (int, float):
        yield path.lstrip(".")
    for name, inner in fields_of(kind).items():
        yield from numeric_keys(inner, f"{path}.{name}")


def test_every_number_that_can_be_on_an_axis_has_a_unit():
    keys = [*numeric_keys(Settings, ""), *SCORE_COLUMNS, *YEARLY_OUTPUTS]
    assert [key for key in keys if not unit_of(key) and not re.search(IN_THE_DATAS_UNIT, key)] == []
    assert label("site.batteries.a_b.soc_min") == "Battery (a_b) lowest charge (fraction)"
    assert label("site.wind.cut_in_m_s") == "Wind cut in (m/s)"
    assert label("economics.solar.upkeep_per_kw_year", "EUR") == "Solar upkeep (EUR/kW a year)"
