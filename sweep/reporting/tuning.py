"""The report of a tuning."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from models.result import TRANSIENT_COLUMNS
from sweep.labels import describe, in_words, label, money, noun, percent, unit_of, value_text
from sweep.reporting.frontier import draw_frontier
from sweep.reporting.page import Cell, Chart, Findings, Section, Table, number_cell, value_cell, wrapped
from sweep.reporting.saving import BLUE, GREY, RED, svg
from sweep.reporting.surfaces import LHP, NONCOMPLIANCE, Measure, surfaces
from sweep.reporting.sweeps import currency_of, operating_cost, span_of
from sweep.results import Results
from sweep.store.answers import read_answers
from sweep.store.columns import STAGE
from sweep.tuning.answers import Answer, FrontierPoint, Tuning, shown


def tuning_findings(results: Results) -> Findings:
    tuning, cost = read_answers(Tuning, results.loose_file("tuning.json")), operating_cost(results)
    keys, cases = [key for key in results.swept_keys if key != STAGE], results.cases
    groups = cases[cases[STAGE] == "tuning"].groupby(keys, sort=False)
    trials = (
        groups[["lhp", "cost_total", "shed_kwh", "noncompliance_s", "unstable_s"]]
        .mean()
        .assign(ok=groups["lhp"].count())
        .reset_index()
    )
    trials["whole"] = trials["ok"] == len(tuning.days) * len(tuning.seeds)
    trials["whole"] &= ~(trials["unstable_s"] > 0)
    risk = NONCOMPLIANCE if any(answer.column in TRANSIENT_COLUMNS for answer in tuning.targets) else LHP
    whole = trials[trials["whole"]]
    figures = list(dict.fromkeys(("lhp", "cost_total", "shed_kwh", risk.column)))
    points = [
        FrontierPoint({key: one[key] for key in keys}, *(one[name] for name in figures))
        for one in whole.to_dict("records")
    ]
    frontier = svg(partial(draw_frontier, tuning, points, cost.label), 4)
    about = (
        f"Tuned on {len(tuning.days)} days, then checked on {len(tuning.validation_days)} with other random numbers. "
        "Small print is a 95 % interval by days."
    )
    history = "Each trial, in the order tried. Hollow ones failed, were unstable, or were stopped as hopeless."
    sections = [
        Section("Settings for each target", [about, _table(tuning.targets, keys, results)]),
        Section("Cost against security", [Chart(frontier, "Dotted lines are the targets, and rings the answers.")]),
        *(surfaces(whole, keys, [cost, risk], currency_of(results)) if len(whole) else []),
        Section("How the search went", [Chart(svg(partial(_draw_history, tuning, trials, keys, risk), 3.3), history)]),
    ]
    notes = [f"For {_target(answer)}: {note}" for answer in tuning.targets for note in answer.notes]
    headlines = {
        f"Cost {span_of(results)} for {_target(one)}": money(one.cost_total or 0, currency_of(results))
        for one in tuning.targets
        if one.met
    }
    return Findings("reserve tuning", _answer(tuning.targets), sections, headlines, notes)


def _target(answer: Answer) -> str:
    if answer.column == "lhp":
        return f"limit hits in at most {percent(answer.target)} of seconds"
    return f"{noun(answer.column)} of at most {shown(answer.column, answer.target)} {unit_of(answer.column)}"


def _answer(answers: list[Answer]) -> str:
    met, sentences = [one for one in answers if one.met], []
    if len(met) > 1 and all(one.column == "lhp" and len(one.parameters) == 1 for one in met):
        (key,) = met[0].parameters
        limits = in_words([percent(one.target) for one in met], "or")
        values = in_words([value_text(one.parameters[key]) for one in met], "or")
        sentences.append(f"To hit a limit in at most {limits} of seconds, set the {noun(key)} to {values}.")
    else:
        sentences += [f"For {_target(one)}, use {describe(one.parameters)}." for one in met]
    sentences += [f"No setting tried gave {_target(one)}." for one in answers if not one.met]
    if missed := [shown(one.column, one.target) for one in met if one.held is False]:
        sentences.append(f"On other days, the setting for {in_words(missed)} did not hold.")
    return " ".join(sentences)


def _table(answers: list[Answer], keys: list[str], results: Results) -> Table:
    def measured(answer: Answer, suffix: str) -> Cell:
        value, ends = getattr(answer, f"value{suffix}"), getattr(answer, f"value{suffix}_interval")
        return number_cell(value, ",.2f", ends, 100 if answer.column == "lhp" else 1)

    limited = in_words(list(dict.fromkeys(LHP.label if one.column == "lhp" else label(one.column) for one in answers)))
    headers = ["Target", "At most", "Met", *map(label, keys), operating_cost(results).label]
    rows = [
        [
            Cell(answer.name.partition("-")[0]),
            Cell(shown(answer.column, answer.target), answer.target),
            value_cell(answer.met),
            *(value_cell(answer.parameters.get(key)) for key in keys),
            number_cell(answer.cost_total),
            measured(answer, ""),
            measured(answer, "_validation"),
            Cell("not checked") if answer.held is None else value_cell(answer.held),
        ]
        for answer in answers
    ]
    return Table([*headers, f"{limited}, in tuning", "On other days", "Held"], rows)


def _draw_history(tuning: Tuning, trials: pd.DataFrame, keys: list[str], risk: Measure, page: Figure) -> None:
    left, right = page.subplots(1, 2)
    for panel, values, name in (
        (left, risk.times * trials[risk.column], risk.label),
        (right, trials[keys[0]], label(keys[0])),
    ):
        panel.plot(trials.index + 1, values, "o-", color=GREY, markerfacecolor="white")
        panel.plot(trials.index[trials["whole"]] + 1, values[trials["whole"]], "o", color=BLUE)
        panel.set(xlabel="Trial (number)", ylabel=wrapped(name, 28))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    left.set_ylim(bottom=0)
    for answer in tuning.targets:
        if answer.column == risk.column:
            left.axhline(risk.times * answer.target, color=RED, linestyle=":", linewidth=1)
