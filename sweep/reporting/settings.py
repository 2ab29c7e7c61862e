"""A tuning's answer in sentences, for the report and the terminal."""

from sweep.analyses.tuning.answers import Answer, Tuning, shown
from sweep.analyses.tuning.security import reserve_in_words
from sweep.analyses.year.totals import DAYS_A_YEAR
from sweep.reporting.basis import currency_of, span_of
from sweep.store.results import Results
from sweep.study.labels import describe, noun, percent, unit_of
from sweep.study.unserved import NEGLIGIBLE_SHED, unserved_in_words


def limit_of(answer: Answer, currency: str | None) -> str:
    """The most that a target allows, with its unit."""
    unit = "" if answer.column == "lhp" else unit_of(answer.column, currency)
    return f"{shown(answer.column, answer.target)} {unit}".rstrip()


def target_in_words(answer: Answer, currency: str | None) -> str:
    if answer.column == "lhp":
        return f"limit hits in at most {percent(answer.target)} of seconds"
    return f"{noun(answer.column)} of at most {limit_of(answer, currency)}"


def tuning_answer(tuning: Tuning, results: Results) -> str:
    """A tuning's answer, with a line for each target."""
    currency, lines = currency_of(results), []
    times, span = 1.0, span_of(results)
    if tuning.year:
        times, span = DAYS_A_YEAR / results.study["simulation"]["duration_days"], "a year"
    for one in tuning.targets:
        sentences: list[str] = []
        target, setting = target_in_words(one, currency), describe(one.parameters, currency)
        if not one.met:
            sentences.append(f"No setting tried met the target of {target}.")
        elif one.reserve_kw is None:
            sentences.append(f"For {target}, use {setting}.")
        else:
            sentences.append(
                f"For {target}, hold {reserve_in_words(one.reserve_kw, one.reserve_max_kw or 0)} ({setting})."
            )
        if one.shed_fraction and one.shed_fraction > NEGLIGIBLE_SHED:
            words = unserved_in_words(one.shed_fraction, times * (one.shed_hours or 0), one.longest_shed_hours, span)
            sentences.append(f"{'That' if one.met else 'The nearest'} leaves {words}.")
        if one.met and one.held is False:
            sentences.append("When it was checked, that setting did not hold.")
        lines.append(" ".join(sentences))
    return "\n".join(lines)
