"""How a sizing spends full detail, with a stand-in simulator whose years are known in both details.

A day's fuel costs 6 for each kW of load that the sun leaves: 3,600 with no solar, and 1.2 less for each kW of it.
Over ten years a kW therefore saves 4,380. A test says what full detail, or screening, adds to that.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sweep
from models.case import day_after
from models.records import State
from models.result import MEAN_COLUMNS, OPTIONAL_COLUMNS, SCORE_COLUMNS, Score
from sweep.analyses.intervals import about
from sweep.analyses.year.days import Year
from sweep.analyses.year.sample import Sample
from sweep.analyses.year.spans import Span
from sweep.inputs.days import Day
from tests.analyses.test_sizing import SOLAR, by_size, flat_sun
from tests.running import in_this_process as command
from tests.running import write_study
from workers.job import Outcome

pytestmark = pytest.mark.usefixtures("no_ray")

STATE = State(np.ones(1, bool), np.zeros(1), np.zeros(1), np.zeros((0, 1)), *np.zeros((3, 0))).to_json()
COLUMNS = [name for name in SCORE_COLUMNS if name not in OPTIONAL_COLUMNS]
NOISE = np.random.default_rng(0).normal(size=(365, 8))


@pytest.fixture
def sized(monkeypatch, tmp_path):
    """`adds(case, solar_kw, day_of_the_year)` gives what is added to a day's columns."""

    def size(sizes, adds, price=4000, out="out", confirm=0, overrides=None, **options):
        def total(case, days):
            solar_kw, found = round(case.profiles.solar_kw[0] / 0.2), dict.fromkeys(COLUMNS, 0)
            for k in days:
                found["cost_fuel"] += 6 * (case.profiles.load_kw[k] - case.profiles.solar_kw[k])
                found["load_kwh"] += 24 * case.profiles.load_kw[k]
                for name, more in adds(case, solar_kw, Day.parse(day_after(case.day, k)).of_typical_year).items():
                    found[name] += more / len(days) if name in MEAN_COLUMNS else more
            wear = {"generators.diesel.hours": 24.0 * len(days)}
            return found | {"cost_total": found["cost_fuel"] + found["cost_shed"], "by_unit": wear}

        def run(job):
            days = range(job.case.duration_days)
            weeks = [
                total(job.case, days[k : k + 7]) | {"days": len(days[k : k + 7]), "start": STATE} for k in days[::7]
            ]
            return Outcome(replace(Score(**total(job.case, days)), by_week=weeks), cpu_s=0)

        monkeypatch.setattr("workers.pool.run_job", run)
        source = flat_sun(sizes, {"solar": {"capital_per_kw": price, "life_years": 10}}, weights={}, **options)
        source["ems"] = {"horizon": [{"steps": 1, "minutes": 1440}]}
        source["uncertainty"] = {}  # So that a seed could matter.
        size.study = write_study(tmp_path, source)
        return sweep.size(size.study, tmp_path / out, confirm=confirm, overrides=overrides)

    return size


def in_full(adds):
    return lambda case, kw, day: adds(kw, day) if case.detail == "full" else {}


def test_full_detail_can_overturn_screening(sized, tmp_path):
    """Screened, 110 kW is 3,800 cheaper than 100 kW. In full it costs 20 a day more than screening says."""
    sizing = sized([100, 110], in_full(lambda kw, day: {"cost_fuel": 20 * (kw == 110)}))
    designs = by_size(sizing)
    assert [design.parameters[SOLAR] for design in sizing.designs] == [100, 0, 110]
    assert designs[110].screened_net_present_cost == approx(designs[100].net_present_cost - 3800)
    assert designs[110].above_best_interval == approx((69_200, 69_200), abs=1500)
    assert (designs[110].screened_operating_cost, designs[110].operating_cost) == approx((365 * 3468, 365 * 3488))
    assert [(design.basis, design.weeks_in_full) for design in sizing.designs] == [
        ("corrected", weeks) for weeks in (8, 8, 4)
    ]
    assert sizing.settled and "Corrected by 4 to 8 sampled weeks in full detail: 3 designs" in sizing.basis
    assert [day[:2] for day in sizing.sampled_weeks[:4]] == ["02", "08", "05", "11"]  # One from each quarter.
    stages = sweep.Results(tmp_path / "out").cases["stage"]
    assert stages.value_counts().to_dict() == {"week": 20, "screening": 3}


def test_a_design_that_was_only_screened_is_compared_on_the_same_footing(sized):
    """Full detail adds 300 a day to all. Left as screened, 1,000 kW would seem 715,000 cheaper than the best."""
    sizing = sized(
        [1000, 2000], in_full(lambda kw, day: {"cost_fuel": 300}), overrides={"size.max_weeks": 8}, price=3000
    )
    designs = by_size(sizing)
    assert (sizing.best is designs[2000], designs[1000].basis, designs[1000].weeks_in_full) == (True, "screened", 0)
    assert (designs[1000].above_best, designs[1000].saving) == approx((1.38e6, 1.38e6))
    assert designs[1000].breakdown["borrowed_correction"] == approx(3650 * 300)
    assert designs[1000].net_present_cost == approx(sum(designs[1000].breakdown.values()))
    assert (designs[1000].operating_cost, designs[1000].above_best_interval) == (approx(365 * 2400), None)
    assert "Only screened: 1 design" in sizing.basis


def test_a_winners_own_bad_luck_is_not_lent_to_the_others(sized):
    sizing = sized([1000, 2000], in_full(lambda kw, day: {"cost_fuel": 500 * (kw == 2000)}), price=3000)
    assert (sizing.best.parameters[SOLAR], sizing.best.basis, sizing.best.saving) == (1000, "corrected", approx(1.38e6))


def test_weeks_go_to_the_close_designs_and_are_bounded(sized):
    """100 and 110 kW are close, and noisy. 50 kW is as close when screened, and clearly dearer in full."""

    def noisy(kw, day):
        return {"cost_fuel": {0: 900, 50: 900, 100: 400 * NOISE[day, 0], 110: 400 * NOISE[day, 1]}[kw]}

    short = sized([50, 100, 110], in_full(noisy), max_weeks=48)
    assert [by_size(short)[kw].weeks_in_full for kw in (0, 50, 100, 110)] == [8, 4, 16, 16]
    assert (short.settled, "size.max_weeks" in short.notes[0], short.designs[1].tied_with_best) == (False, True, True)

    longer = sized([50, 100, 110], in_full(noisy), max_weeks=200)
    true = 10 * 400 * (NOISE[:, 1] - NOISE[:, 0]).sum() - 3800
    assert (longer.settled, longer.best.parameters[SOLAR]) == (True, 100 if true > 0 else 110)
    assert longer.sampled_weeks[:16] == short.sampled_weeks
    low, high = longer.designs[1].above_best_interval
    assert low - 1 <= abs(true) <= high + 1


def test_the_whole_year_in_full_and_no_full_detail(sized, tmp_path):
    adds = in_full(lambda kw, day: {"cost_fuel": 50 + 40 * NOISE[day, kw // 100]})
    sizing = sized([100, 200], adds, full_detail="year")
    for kw, design in by_size(sizing).items():
        assert design.operating_cost == approx(365 * (3650 - 1.2 * kw) + 40 * NOISE[:, int(kw) // 100].sum())
    assert {design.basis for design in sizing.designs} == {"full"}
    assert pd.read_csv(tmp_path / "out" / "designs.csv")["basis"].tolist() == ["full"] * 3

    screened = sized([100, 200], adds, full_detail="none")
    assert (screened.simulated, screened.settled, screened.best.operating_cost) == (0, None, approx(365 * 3360))
    assert screened.designs[1].tied_with_best  # 38,000 is less than 1 % of the running cost.
    assert "every figure is screened" in command("size", sized.study, "--out", tmp_path / "out").out


@pytest.mark.parametrize("weeks", [4, 8, 24])
def test_the_correction_is_unbiased_and_its_intervals_cover(weeks):
    """Full detail adds 1,000 a year, and noise. A quarter of that noise follows the load."""
    random, names = np.random.default_rng(weeks), [str(k) for k in range(52)]
    load = random.uniform(0.5, 1.5, 52)
    year = Year({}, conditions={name: [load[k], 0, 0] for k, name in enumerate(names)})
    sample = Sample(year, [Span(0, k, [name], 7, 7) for k, name in enumerate(names)])
    before, misses, covered = {name: np.zeros(weeks) for name in COLUMNS}, [], []
    for _ in range(400):
        more = 1000 + 100 * random.normal(size=52) + 200 * (load - 1)
        taken = more[sample.order[:weeks]]
        found = sample.corrected(dict.fromkeys(COLUMNS, 0), before, before | {"cost_fuel": taken})["cost_total"]
        low, high = about(found, {"weeks": sample.margins(taken, 0)["weeks"]})
        misses.append(found - more.mean())
        covered.append(low < more.mean() < high)
    assert abs(np.mean(misses)) < 15
    assert np.std(misses) == approx(100 * (1 / weeks - 1 / 52) ** 0.5, rel=0.2)
    assert 0.93 < np.mean(covered) < 0.999


def test_one_burst_of_shedding_is_not_taken_for_thirteen_and_none_is_negative(sized):
    burst_day = Day.parse(sized([], lambda *_: {}, out="days", grid={SOLAR: [0]}).sampled_weeks[0]).of_typical_year

    def adds(case, kw, day):
        shed_kwh = 1000 * (day == burst_day and (kw > 0) == (case.detail == "full")) + 70 * (day == 0 and not kw)
        return {"shed_kwh": shed_kwh, "cost_shed": shed_kwh}

    designs = by_size(sized([1000], adds, price=2000))
    assert (designs[1000].shed_kwh, designs[1000].operating_cost) == approx((1000, 365 * 2400 + 1000))
    assert designs[0].shed_kwh == approx(70)  # The burst that screening saw is gone, and the other day's stays.


@pytest.mark.parametrize(("screened", "longest", "unchecked"), [(1, 0.05, None), (6, 6, 6)])
def test_a_short_screened_spell_gives_way_to_those_in_full_detail(sized, screened, longest, unchecked):
    def adds(case, kw, day):
        hours = 0.05 * (day % 7 == 0) if case.detail == "full" else screened * (day == 0)
        return {"longest_shed_hours": hours}

    designs = by_size(sized([10, 2000], adds, price=2000))
    assert (designs[2000].longest_shed_hours, designs[10].longest_shed_hours) == (longest, unchecked)


def test_shedding_that_only_full_detail_sees_takes_a_design_out(sized):
    adds = in_full(lambda kw, day: {"shed_kwh": 500 * (kw == 2000)})
    sizing = sized([1000, 2000], adds, price=2000, max_shed_fraction=0.01)
    assert (sizing.best.parameters[SOLAR], sizing.best.basis) == (1000, "corrected")
    assert (by_size(sizing)[2000].breaks, by_size(sizing)[2000].shed_kwh) == (["shedding"], approx(365 * 500))


def lhp_of(in_full):
    """Screened, the LHP is 4.8 % at 1.645 standard deviations, each of which costs 100 a day."""

    def adds(case, kw, day):
        reserve = case.ems.epsilon_regulation
        lhp = 0.048 * 4 ** (1.645 - reserve)
        return {"lhp": in_full(lhp, kw, day) if case.detail == "full" else lhp, "cost_fuel": 100 * reserve}

    return adds


def reserve_of(design):
    return design.tuned["ems.epsilon_regulation"]


@pytest.mark.parametrize("times", [0.25, 0.8, 1.3, 3])
def test_a_design_is_tuned_again_until_full_detail_is_at_the_level(sized, tmp_path, times):
    sizing = sized([100, 1100], lhp_of(lambda lhp, *_: times * lhp), price=2000, security_level="medium")
    for design, least in ((sizing.best, 0.89), (sizing.as_it_stands, 0.8)):
        assert design.lhp == approx(times * 0.048 * 4 ** (1.645 - reserve_of(design)))
        assert least * 0.05 <= design.lhp <= 0.05
    assert sizing.best.operating_cost == approx(365 * (3600 - 1.2 * 1100 + 100 * reserve_of(sizing.best)))
    assert (sizing.best.screened_lhp, sizing.best.weeks_in_full) == (approx(0.048), 8)
    assert sweep.check(sizing.study).cases and f"{reserve_of(sizing.best)}" in Path(sizing.study).read_text()
    cases = sweep.Results(tmp_path / "out").cases
    assert reserve_of(sizing.best) in cases.loc[cases["stage"] == "retuned", "ems.epsilon_regulation"].tolist()
    assert sized([100, 1100], lambda *_: 1 / 0, price=2000, security_level="medium").designs == sizing.designs


def test_weeks_from_a_far_setting_are_not_trusted(sized):
    """Full detail adds four points whatever the reserve, and not the five sixths that it first seems to."""
    best = sized([1100], lhp_of(lambda lhp, *_: lhp + 0.04), price=2000, security_level="medium").best
    assert 0.8 * 0.05 <= 0.048 * 4 ** (1.645 - reserve_of(best)) + 0.04 <= 1.05 * 0.05


def test_a_noisy_lhp_gets_weeks_until_it_is_known(sized):
    adds = lhp_of(lambda lhp, kw, day: lhp * 1.2 * (1 + 0.6 * NOISE[day, 2]))
    sizing = sized([1100], adds, price=2000, security_level="medium")
    true = 0.048 * 4 ** (1.645 - reserve_of(sizing.best)) * 1.2 * (1 + 0.6 * NOISE[:, 2].mean())
    low, high = sizing.best.lhp_interval
    assert sizing.best.weeks_in_full > 8 and low < true < high < low + 0.25 * 0.05 and 0.04 < true < 0.0525
    rough = sized([1100], adds, price=2000, security_level="medium", max_weeks=8)
    assert any("security rough. Raise size.max_weeks" in note for note in rough.notes)


def test_a_design_whose_lhp_no_reserve_brings_down_in_full_detail_cannot_win(sized):
    def adds(case, kw, day):
        stuck = 0.08 * (case.detail == "full" and kw == 1100)
        return {"lhp": 0.048 * 4 ** (1.645 - case.ems.epsilon_regulation) + stuck, "lhp_battery_full": stuck}

    sizing = sized([1000, 1100], adds, price=2000, security_level="medium")
    assert (sizing.best.parameters[SOLAR], by_size(sizing)[1100].breaks) == (1000, ["security"])
    assert "No amount of reserve" in by_size(sizing)[1100].binds and "battery is full" in by_size(sizing)[1100].binds


def test_tuning_many_screened_years_is_sparing(sized, tmp_path):
    sized(list(range(100, 1200, 100)), lhp_of(lambda lhp, *_: lhp), price=2000, security_level="medium")
    cases = sweep.Results(tmp_path / "out").cases
    assert cases.loc[cases["stage"] == "screening", "tuning_trials"].tolist() == [2] * 4 + [1] * 8


def test_tune_on_the_year_is_corrected_in_the_same_way(sized, tmp_path):
    sized([100], lhp_of(lambda lhp, *_: 1.3 * lhp), out="sized", full_detail="none")
    tuning = sweep.tune(sized.study, tmp_path / "tuned", overrides={"tune.year": True})
    for answer in tuning.targets:
        reserve = answer.parameters["ems.epsilon_regulation"]
        assert (answer.lhp, answer.lhp_validation) == approx((1.3 * 0.048 * 4 ** (1.645 - reserve),) * 2)
        assert 0.89 * answer.target <= answer.lhp <= answer.target
        assert (answer.met, answer.held, answer.weeks_in_full) == (True, True, 8)
        assert (answer.cost_total, answer.screened_value) == approx((3600 + 100 * reserve, answer.lhp / 1.3))
    assert tuning.year and len(tuning.days) == 365 and "corrected by 8 weeks" in tuning.basis
    again = sweep.tune(sized.study, tmp_path / "tuned", overrides={"tune.year": True})
    assert (again.simulated, again.targets) == (0, tuning.targets)


def test_about_the_same_is_not_too_little_evidence(sized):
    """100 and 110 kW cost the same, to within their noise. The whole year is run, so only its luck is left."""

    def noisy(size):
        luck = size * (NOISE[:, 3] - NOISE[:, 3].mean())
        return in_full(lambda kw, day: {"cost_fuel": 900 * (not kw) + luck[day] * (kw == 110)})

    quiet = sized([100, 110], noisy(10), price=4379, out="quiet", full_detail="year")
    assert quiet.designs[1].against_best == "about_the_same" and "about the same, within 1 %." in quiet.answer
    loud = sized([100, 110], noisy(1000), price=4379, out="loud", full_detail="year")
    assert (loud.designs[1].against_best, loud.designs[1].main_doubt) == ("too_little_evidence", "seeds")
    assert "too little evidence" in loud.answer and loud.answer.endswith("Add to simulation.seeds.")


def test_a_level_on_a_total_is_still_for_a_day(sized):
    def adds(case, kw, day):
        return {"shed_kwh": 40 * 4**-case.ems.epsilon_regulation}

    best = sized([100], adds, security_level={"column": "shed_kwh", "at_most": 10}).best
    assert 8.5 * 365 <= best.shed_kwh <= 10 * 365


def test_a_week_that_fails_takes_its_design_out(sized, monkeypatch):
    def adds(case, kw, day):
        return {"cost_fuel": np.nan} if (case.detail, kw) == ("full", 2000) else {}

    def failing(job, outcome, row=sweep.store.writer.result_row):
        return row(job, Outcome(error="no luck") if np.isnan(outcome.score.cost_fuel) else outcome)

    monkeypatch.setattr("sweep.store.writer.result_row", failing)
    sizing = sized([1000, 2000], adds, price=2000)
    assert (sizing.best.parameters[SOLAR], sizing.best.basis, sizing.failed) == (1000, "corrected", 4)
    assert by_size(sizing)[2000].breaks == ["failed"]


def test_confirming_compares_the_solvers_on_the_same_days(sized, tmp_path, caplog, monkeypatch):
    """The exact solver saves 30 a day, but only with 100 kW. The days themselves differ by far more."""

    def adds(case, kw, day):
        return {"cost_fuel": 500 * NOISE[day, 0] - 30 * (case.ems.solver == "exact" and kw == 100)}

    monkeypatch.setattr("sweep.analyses.sizing.confirming.estimate_cpu_s", lambda case: 300)
    sizing = sized([100, 200], adds, confirm=2, confirm_days=3)
    assert "6 cases with the exact solver. Their first steps suggest 30 min" in caplog.text
    assert sizing.confirmation.days == sizing.sampled_weeks[:3]
    assert sizing.confirmation.designs[1].above_first == approx(38_000 - 109_500)
    assert sizing.confirmation.verdict == "The order does not hold: with the exact solver, design 2 is cheapest."
    stages = sweep.Results(tmp_path / "out").cases["stage"].value_counts()
    assert (stages["confirmation"], stages["comparison"], sizing.best.parameters[SOLAR]) == (6, 6, 200)


def dated(tmp_path, first, last, kw):
    """Overrides that give the site a load of `kw(dates)`."""
    dates = pd.date_range(first, f"{last} 18:00", freq="6h")
    pd.DataFrame({"time": dates, "kw": kw(dates)}).dropna().to_csv(tmp_path / "load.csv", index=False)
    return {"site.load.profile": {"file": "load.csv", "column": "kw", "unit": "kW", "spikes": "keep"}}


def test_a_month_that_the_data_has_twice_counts_once(sized, tmp_path):
    """The two Januaries have 800 and 1,000 kW, and the rest of the year 600."""
    load = dated(tmp_path, "2021-01-01", "2022-01-31", lambda on: np.where(on.month == 1, 200 * (on.year - 2017), 600))
    sizing = sized([100], lambda *_: {}, overrides=load)
    assert sizing.as_it_stands.operating_cost == approx(6 * (31 * 900 + 334 * 600), rel=1e-3)
    assert [(one.first, one.days) for one in sizing.year.stretches] == [("2021-01-01", 365), ("2022-01-01", 31)]
    assert (sizing.between_years, sizing.best.weather_years) == (None, [])


def test_several_years_show_their_spread(sized, tmp_path):
    """2020 is a leap year. With 700 kW of load in place of 500, solar saves half as much."""
    load = dated(tmp_path, "2020-01-01", "2021-12-31", lambda on: np.where(on.year == 2020, 500, 700))

    def adds(case, kw, day):
        return {"cost_fuel": 0.6 * kw * (case.profiles.load_kw[0] == 700)}

    sizing = sized([1000], adds, price=3000, overrides=load | {"simulation.seeds": [0, 1]})
    assert sizing.as_it_stands.operating_cost == approx(365 * 6 * (366 * 500 + 365 * 700) / 731)
    years = sizing.best.weather_years
    assert [one.year for one in years] == ["2020", "2021"]
    assert [one.operating_cost for one in years] == approx([365 * 1800, 365 * 3600])
    assert [one.saving for one in years] == approx([1_380_000, -810_000])
    assert sizing.between_years.endswith("from -810,000 to 1,380,000. Another design is cheaper: no. 2 in 2021.")
    assert sizing.between_years in command("size", sized.study, "--out", tmp_path / "out", *sets(load)).out
    # Each season's saving differs by 2,190,000 / 4 between the two years. Four such have four degrees of freedom.
    half = 2.776 * (4 * (2_190_000 / 4) ** 2 / 2 / 2) ** 0.5
    assert sizing.best.saving_interval == approx((sizing.best.saving - half, sizing.best.saving + half), rel=2e-3)
    assert (sizing.as_it_stands.against_best, sizing.as_it_stands.main_doubt) == ("too_little_evidence", "weather")
    assert "From year to year" in sweep.report(tmp_path / "out").read_text(encoding="utf-8")


def sets(overrides):
    return [word for key, value in overrides.items() for word in ("--set", f"{key}={value}")]


def test_a_gap_is_left_out_and_its_own_season_stands_for_it(sized, tmp_path):
    """June to August have 300 kW, and July is missing. Scaling the rest up would be 4.5 % too dear."""

    def kw(on):
        return np.where(on.month == 7, np.nan, np.where(on.month.isin([6, 8]), 300, 600))

    sizing = sized([100], lambda *_: {}, overrides=dated(tmp_path, "2021-01-01", "2021-12-31", kw))
    assert sizing.as_it_stands.operating_cost == approx(6 * (92 * 300 + 273 * 600), rel=0.005)
    assert [(one.first, one.days) for one in sizing.year.stretches] == [("2021-01-01", 180), ("2021-08-01", 153)]
    assert sizing.year.left_out == ["2021-06-30 to 2021-07-31"]
    assert any("2021-06-30 to 2021-07-31" in note for note in sizing.notes)


def test_files_of_different_years_meet_on_the_month_and_day(sized, tmp_path):
    load = dated(tmp_path, "2018-07-01", "2019-06-30", lambda on: np.where(on.year == 2018, 500, 700))
    pd.DataFrame({"time": pd.date_range("2021", periods=1460, freq="6h"), "pu": 0.2}).to_csv(
        tmp_path / "sun.csv", index=False
    )
    sun = {"site.solar.profile": {"file": "sun.csv", "column": "pu", "unit": "pu"}}
    sizing = sized([100], lambda *_: {}, overrides=load | sun)
    assert sizing.as_it_stands.operating_cost == approx(6 * (184 * 500 + 181 * 700))
    assert [(one.first, one.days) for one in sizing.year.stretches] == [("01-01", 181), ("07-01", 184)]
