"""The HTML report, as a browser shows it."""

import re
import shutil
from typing import get_args, get_origin

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import sweep
from models.result import SCORE_COLUMNS
from sweep.analyses.tuning.security import reserve_in_words
from sweep.study.analyses import YEARLY_OUTPUTS
from sweep.study.keys import _bare, fields_of
from sweep.study.labels import label, unit_of
from sweep.study.schema import Settings
from tests.analyses.test_sizing import SOLAR, flat_sun
from tests.cases import DIESEL, example, study
from tests.running import in_this_process as command

HOSTILE = "=<img src=x onerror=alert(1)></svg></script>$\\x$ {{7*7}}"
SMALL = {"site": {"base": "klfn"}, "ems": {"horizon": [{"steps": 6, "minutes": 240}]}}
LAST = ["A day in detail", "Words used here", "Inputs and assumptions"]
IN_THE_DATAS_UNIT = r"\.(missing|values|valid_max|power_curve|header_row|skip_rows|at_most)\b"
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
]
OVERPRINTED = """[...document.querySelectorAll("svg")].flatMap((chart) => {
    const level = [...chart.querySelectorAll("text")].filter((text) => !/rotate\\(-45/.test(text.outerHTML));
    const boxes = level.map((text) => [text.textContent, text.getBoundingClientRect()]);
    const overlap = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    return boxes.flatMap(([one, a], k) => boxes.slice(0, k)
        .filter(([, b]) => overlap(a, b, "left", "right") > 3 && overlap(a, b, "top", "bottom") > 3)
        .map(([other]) => [one, other]));
})"""
"""The pairs of texts in a chart that are printed over each other. The box of a slanted text says nothing."""
CUT_OFF = """[...document.querySelectorAll(".table")].filter((one) => one.scrollWidth > one.clientWidth + 1)
    .map((one) => one.textContent.slice(0, 80))"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def opened(browser, no_ray):
    """Opens a folder's report, and afterwards checks that the page complained of nothing and asked for nothing.

    No label of a chart may be over another, and no table too wide for the page.
    """
    page, complaints, requests = browser.new_page(), [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, complaints.append)
    page.on("request", lambda request: requests.append(request.url))

    def open_report(folder):
        page.goto(sweep.report(folder).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.evaluate(OVERPRINTED) == []
        assert page.evaluate(CUT_OFF) == []
        return page

    yield open_report
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.endswith("/report.html") and not url.startswith("data:")] == []


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def row(page, caption, first):
    table = page.locator("table", has=page.locator("caption").get_by_text(caption, exact=True))
    return next(cells for one in table.locator("tbody tr").all() if (cells := texts(one, "td"))[0] == first)


def test_a_sweep(opened, tmp_path):
    grid = {"site.ets.count": [0, 60], "site.batteries.bess.energy_kwh": [0, 500, 1000]}
    results = sweep.run(SMALL | {"simulation": {"days": ["01-15", "07-15"]}, "sweep": {"grid": grid}}, tmp_path)
    page, designs = opened(tmp_path), results.summary()
    assert f"storage heater count {designs['site.ets.count'][0]} and battery (bess)" in texts(page, ".answer")[0]
    assert [title for title in texts(page, "h2") if not title.startswith("Cost against")] == [
        *("Designs", "What each choice does", "Choices in pairs", "Where the money goes", *LAST),
    ]
    assert {"Battery (bess) energy (kWh)", "Limit-hit probability (% of seconds)"} <= set(texts(page, "svg text"))
    table = page.locator(".sortable").first
    costs = [f"{cost:,.0f}" for cost in designs["cost_total"]]
    assert texts(table, "td:nth-child(4)") == costs
    table.get_by_role("button", name="Operating cost").dblclick()
    assert texts(table, "td:nth-child(4)") == costs[::-1]
    table.get_by_role("button", name="Battery").click()
    assert texts(table, "td:nth-child(3)") == ["0", "0", "500", "500", "1,000", "1,000"]
    assert "These are running costs, without the price of equipment." in texts(page, ".notes li")
    assert page.pdf().startswith(b"%PDF")


def test_a_tuning(opened, tmp_path):
    tuning = sweep.tune(SMALL | {"tune": {"targets": ["low", 0], "validation": {"days": "07-20"}}}, tmp_path)
    page = opened(tmp_path)
    low = tuning.targets[0]
    setting = f"regulation reserve {low.parameters['ems.epsilon_regulation']:g} standard deviations"
    assert f"hold {reserve_in_words(low.reserve_kw, low.reserve_max_kw)} ({setting})" in texts(page, ".answer")[0]
    assert texts(page, ".detail")[0].endswith("A few days are not a year, whose security can differ.")
    assert {"Settings for each target", "Cost against security", "How the search went"} < set(texts(page, "h2"))


def test_a_sizing(opened, tmp_path):
    sizing = sweep.size(flat_sun([500, 1000], {"currency": "EUR"}, budget=1.5e6), tmp_path, confirm=2)
    page = opened(tmp_path)
    assert texts(page, ".answer") == [sizing.answer]
    assert {"Cash flow", "Trade-offs", "Check with the exact solver", *LAST} < set(texts(page, "h2"))
    assert texts(page, "dd")[:2] == ["1,000,000 EUR", "4.6 years"]
    assert "Not ranked: is over the budget" in texts(page, "small")


def test_a_sizing_shows_its_year_by_month_and_its_cash_by_year(opened, tmp_path):
    """500 kW of solar give 100 kW all day, and save 219,000 a year."""
    source = flat_sun(
        [500], {"currency": "EUR"}, {"batteries": {"b": {"energy_kwh": 1}}}, weights={}, full_detail="none"
    )
    source["economics"]["batteries"] = {"b": {"capital_per_kwh": 0}}
    sizing = sweep.size(source | {"ems": {"model": "load_following"}}, tmp_path)
    page = opened(tmp_path)
    assert texts(page, ".detail") == [sizing.security]
    assert "Battery charge through the year" in texts(page, "h2")
    assert row(page, "The best design", "January")[:4] == ["January", "446,400", "372,000", "74,400"]
    assert row(page, "The saving, year by year (EUR)", "0") == [
        "0",
        "\N{EN DASH}",
        "1,000,000",
        "-1,000,000",
        "-1,000,000",
    ]
    assert row(page, "The saving, year by year (EUR)", "10")[-2:] == ["219,000", "1,190,000"]
    assert row(page, "What the best design pays for (EUR)", "All")[-1] == f"{sizing.best.net_present_cost:,.0f}"
    assert "currency" not in page.locator("body").text_content()


def test_a_tuning_on_the_year_draws_its_screened_trials(opened, tmp_path):
    noisy = {"load": {"fluctuation_std": 0.05}}
    options = {"targets": "medium", "year": True, "max_weeks": 4}
    site = {"wind": {"profile": 500}, "min_generators_on": 1}
    source = study(site, ems={"model": "load_following"}, uncertainty=noisy, tune=options)
    tuning = sweep.tune(source, tmp_path)
    page = opened(tmp_path)
    assert "kW of reserve" in texts(page, ".answer")[0]
    assert "Security by month" in texts(page, "h2")
    search = page.locator("section", has=page.get_by_role("heading", name="How the search went"))
    assert "These trials are screened" in search.text_content()
    assert search.locator("use[style*='fill: #0072b2']").count() == 2 * len(tuning.screened_trials)
    assert "Operating cost" not in command("status", tmp_path).out


def test_the_numbers_of_crowded_designs_do_not_overprint(opened, tmp_path):
    """More load costs more, and is further from the unit's minimum. Most of the designs are nearly the same."""
    loads = [310, *(330 + k / 10 for k in range(20)), 600]
    source = study(ems={"model": "load_following"}, uncertainty={"load": {"fluctuation_std": 0.1}})
    sweep.run(source | {"sweep": {"grid": {"site.load.profile": loads}}}, tmp_path)
    page = opened(tmp_path)
    front = page.locator("section", has=page.get_by_role("heading", name="Cost against security"))
    assert {"1", "2", "22"} <= set(texts(front, "svg text"))


def test_many_units_and_long_names_fit_the_page(opened, tmp_path):
    units = {f"generator_number_{k}": DIESEL for k in range(8)}
    grid = {f"site.generators.{name}.min_kw": [100, 200] for name in list(units)[:3]}
    sweep.run(study({"generators": units}, ems={"model": "load_following"}, sweep={"grid": grid}), tmp_path)
    assert set(units) <= set(texts(opened(tmp_path), ".compact th"))


def test_only_the_inputs_that_were_used_are_listed(opened, tmp_path):
    def listed(**overrides):
        sweep.simulate(example("sizing"), tmp_path, overrides={"ems.horizon": SMALL["ems"]["horizon"]} | overrides)
        return " | ".join(texts(opened(tmp_path), ".compact td:first-child"))

    others = {"site.solar.capacity_kw": 9, "site.ets.count": 5, "site.batteries.bess.energy_kwh": 50}
    bare, full, by_rule = listed(), listed(**others), listed(**{"ems.model": "load_following"})
    for words in ("Solar capacity", "Solar fluctuation", "Heating homes", "Temperature", "C-rate", "Ageing segments"):
        assert (words in bare, words in full) == (False, True), words
    for words in ("Regulation reserve", "Load forecast error"):
        assert (words in bare, words in by_rule) == (True, False), words
    assert not re.search("Discount|Ramp reserve|Solar losses|Inertia|Carbon|Transient|[Ff]irming", full)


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
    assert ("has not finished: 4 of 8 cases" in text, "Add 500" in text, "cheapest" in text) == (True, False, False)
    assert "Operating cost" not in command("status", tmp_path).out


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
