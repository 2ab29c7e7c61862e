"""`sweep sensitivity`: run the sample, and say which factors matter."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any, Unpack

from sweep.analyses.sensitivity.answers import Output, Sensitivity
from sweep.analyses.sensitivity.effects import find_effects
from sweep.analyses.sensitivity.experiment import Experiment
from sweep.engine.session import Options, open_session
from sweep.store.answers import write_answers
from sweep.store.exporting import flat_row, write_rows
from sweep.store.location import Folder
from sweep.store.report_case import write_report_case
from sweep.study.study import StudySource, load_study

log = logging.getLogger(__name__)


def sensitivity(
    study: StudySource,
    out: Folder,
    *,
    overrides: Mapping[str, Any] | None = None,
    **how: Unpack[Options],
) -> Sensitivity:
    """Find how much each of the study's factors moves each of its outputs. The arguments are those of `run`."""
    experiment = Experiment(load_study(study, overrides))
    plan, options = experiment.plan, experiment.options
    tuning = ", and the trials that tune each point to its security level" if plan.cases_to_tune else ""
    tuning += f", and about {experiment.later_years:,} later years" if experiment.later_years else ""
    log.warning(f"The {options.method} analysis has {plan.designs:,} distinct points: {plan.cases:,} cases{tuning}.")
    with open_session("sensitivity", experiment.study, plan.columns, out, how) as session:
        found, folder = find_effects(session, experiment, out), session.store.folder
        write_report_case(folder, experiment.to_draw(session))
        write_answers(found, folder / "sensitivity.json")
        write_rows([row for output in found.outputs for row in _as_rows(output)], folder / "sensitivity.csv")
    return found


def _as_rows(output: Output) -> Iterator[dict[str, Any]]:
    for effect in output.effects:
        swings = [{f"swing_{name}": value for name, value in asdict(swing).items()} for swing in effect.swings]
        for swing in swings or [{}]:
            yield flat_row({"output": output.name} | asdict(effect) | {"swings": {}} | swing)
