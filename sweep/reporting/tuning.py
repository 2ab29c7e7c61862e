"""The report of a tuning."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from models.result import TRANSIENT_COLUMNS
from sweep.analyses.tuning.answers import Answer, FrontierPoint, Tuning
from sweep.analyses.tuning.judging import basis_of
from sweep.reporting.advice import for_a_client
from sweep.reporting.basis import currency_of, span_of
from sweep.reporting.frontier import draw_frontier
from sweep.reporting.months import lhp_section
from sweep.reporting.page import (
    Block,
    Cell,
    Chart,
    Findings,
    Section,
    amounts_form,
    number_cell,
    table_of,
    value_cell,
    wrapped,
)
from sweep.reporting.saving import BLUE, GREY, RED, svg
from sweep.reporting.settings import limit_of, target_in_words, tuning_answer
from sweep.reporting.surfaces import LHP, NONCOMPLIANCE, Measure, surfaces
from sweep.reporting.sweeps import operating_cost
from sweep.store.answers import read_answers
from sweep.store.results import Results
from sweep.study.labels import figure, in_words, label, money, percent
from sweep.study.rows import STAGE
from sweep.study.unserved import NEGLIGIBLE_SHED

_FIGURES = ["lhp", "cost_total", "shed_kwh", "noncompliance_s"]


def tuning_findings(results: Results) -> Findings:
    tuning, cost = read_answers(Tuning, results.loose_file("tuning.json")), operating_cost(results)
    keys, currency = [key for key in results.swept_keys if key != STAGE], currency_of(results)
    risk = NONCOMPLIANCE if any(answer.column in TRANSIENT_COLUMNS for answer in tuning.targets) else LHP
    trials = _trials(tuning, results, keys)
    whole = trials[trials["whole"]].assign(eligible=True)
    screened = " These trials are screened, and so differ a little from the corrected figures above." * tuning.year
    figures = list(dict.fromkeys((*_FIGURES[:3], risk.column)))
    points = [
        FrontierPoint({key: one[key] for key in keys}, *(one[name] for name in figures))
        for one in whole.to_dict("records")
    ]
    frontier: list[Block] = []
    if len(tuning.frontier) > 1:
        caption = f"Dotted lines are the targets, and rings the answers.{screened}"
        frontier.append(Chart(svg(partial(draw_frontier, tuning, points, cost.label), 4), caption))
    history: list[Block] = []
    if len(trials) > 1:
        hollow = " Hollow ones failed, were unstable, or were stopped as hopeless." * (len(whole) < len(trials))
        caption = f"Each trial, in the order tried.{hollow}{screened}"
        history.append(Chart(svg(partial(_draw_history, tuning, trials, keys, risk, currency), 3.3), caption))
    sections = [
        Section("Settings for each target", _tables(tuning, keys, results)),
        _by_month(tuning),
        Section("Cost against security", frontier),
        *surfaces(whole, keys, [cost, risk], currency, screened),
        Section("How the search went", history),
    ]
    answer, basis = tuning_answer(tuning, results), for_a_client(tuning.basis or basis_of(tuning))
    return Findings("reserve tuning", answer, sections, _headlines(tuning, results), _notes(tuning, currency), basis)


def _notes(tuning: Tuning, currency: str | None) -> list[str]:
    """A tuning's notes, with one that several targets share given once."""
    limits: dict[str, list[str]] = {}
    for answer in tuning.targets:
        for note in answer.notes:
            limits.setdefault(for_a_client(note), []).append(limit_of(answer, currency))
    named = [f"For the target{'s' * (len(same) > 1)} of {in_words(same)}: {note}" for note, same in limits.items()]
    return named + tuning.notes


def _trials(tuning: Tuning, results: Results, keys: list[str]) -> pd.DataFrame:
    """A row for each trial, in the order tried, with whether it is `whole`: finished on every case, and stable."""
    if tuning.year:  # The table of cases has whole years beside single weeks.
        rows = [one.parameters | {name: getattr(one, name) for name in _FIGURES} for one in tuning.screened_trials]
        return pd.DataFrame(rows, columns=[*keys, *_FIGURES]).assign(whole=True)
    cases = results.cases
    groups = cases[cases[STAGE] == "tuning"].groupby(keys, sort=False)
    trials = groups[[*_FIGURES, "unstable_s"]].mean().assign(ok=groups["lhp"].count()).reset_index()
    return trials.assign(whole=(trials["ok"] == len(tuning.days) * len(tuning.seeds)) & ~(trials["unstable_s"] > 0))


def _headlines(tuning: Tuning, results: Results) -> dict[str, str]:
    found, currency = {}, currency_of(results)
    for one in (one for one in tuning.targets if one.met):
        target = target_in_words(one, currency) if one.column != "lhp" else f"the {percent(one.target)} target"
        if one.reserve_kw is not None:
            found[f"Typical reserve for {target}"] = f"{figure(float(f'{one.reserve_kw:.2g}'))} kW"
        found[f"Cost {span_of(results)} for {target}"] = money(one.cost_total or 0, currency)
        if one.shed_fraction is None and (one.shed_kwh or 0) >= 0.1:  # It was stored before the share was.
            found[f"Unserved {span_of(results)} for {target}"] = money(one.shed_kwh or 0, "kWh")
        elif one.shed_fraction and one.shed_fraction > NEGLIGIBLE_SHED:
            found[f"Load unserved for {target}"] = percent(float(f"{one.shed_fraction:.2g}"))
    return found


def _by_month(tuning: Tuning) -> Section:
    answers = [one for one in tuning.targets if one.column == "lhp"]
    series = {f"{'Tuned to' if one.met else 'Nearest to'} {percent(one.target)}": one.lhp_by_month for one in answers}
    about = "A target is for the whole year, so a month can be over it. The months have the screened year's shape."
    about = about if tuning.year else "Each month is only the days of it that were tuned on."
    return lhp_section(series, [one.target for one in answers], about)


def _tables(tuning: Tuning, keys: list[str], results: Results) -> list[Block]:
    answers, currency = tuning.targets, currency_of(results)

    def measured(field: str) -> list[Cell]:
        return [
            number_cell(getattr(one, field), ",.2f", getattr(one, f"{field}_interval", None), _times(one))
            for one in answers
        ]

    def numbers(field: str, times: float = 1) -> list[Cell]:
        values = [getattr(one, field) for one in answers]
        form = amounts_form(value and round(times * value, 2) for value in values)
        return [number_cell(value, form, times=times) for value in values]

    limited = in_words(
        list(dict.fromkeys(LHP.label if one.column == "lhp" else label(one.column, currency) for one in answers))
    )
    target = {
        "Target": [
            Cell(f"At most {limit_of(one, currency)}".replace(" ", "\N{NO-BREAK SPACE}"), aside=_level(one))
            for one in answers
        ]
    }
    settings = target | {
        "Met": [Cell("yes") if one.met else Cell("no", aside="the nearest is shown") for one in answers],
        **{label(field): numbers(field) for field in ("reserve_kw", "reserve_max_kw")},
        **{label(key, currency): [value_cell(one.parameters.get(key)) for one in answers] for key in keys},
        operating_cost(results).label: numbers("cost_total"),
        f"Unserved load (kWh {span_of(results)})": numbers("shed_kwh"),
    }
    checks = target | {
        "Screened": measured("screened_value"),
        "Corrected in full detail" if tuning.year else "On the days tuned on": measured("value"),
        "With new random numbers" if tuning.year else "On the days of the check": measured("value_validation"),
        "Held": [Cell("not checked") if one.held is None else value_cell(one.held) for one in answers],
    }
    about = ["Small print under a number is its 95 % interval."] * any(one.value_interval for one in answers)
    return [table_of(settings), table_of(checks, limited), *about]


def _times(answer: Answer) -> int:
    return 100 if answer.column == "lhp" else 1


def _level(answer: Answer) -> str:
    """The name of a target that is one of the usual levels. Any other is named for its column and limit."""
    return "" if "-" in answer.name else f"{answer.name.replace('_', ', ')} security"


def _draw_history(
    tuning: Tuning, trials: pd.DataFrame, keys: list[str], risk: Measure, currency: str | None, page: Figure
) -> None:
    left, right = page.subplots(1, 2)
    for panel, values, name in (
        (left, risk.times * trials[risk.column], risk.label),
        (right, trials[keys[0]], label(keys[0], currency)),
    ):
        panel.plot(trials.index + 1, values, "o-", color=GREY, markerfacecolor="white")
        panel.plot(trials.index[trials["whole"]] + 1, values[trials["whole"]], "o", color=BLUE)
        panel.set(xlabel="Trial (number)", ylabel=wrapped(name, 28))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    left.set_ylim(bottom=0)
    for answer in tuning.targets:
        if answer.column == risk.column:
            left.axhline(risk.times * answer.target, color=RED, linestyle=":", linewidth=1)
