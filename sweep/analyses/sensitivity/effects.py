"""The course of one sensitivity analysis: run the sample, and say which factors matter."""

from sweep.analyses.sensitivity.answers import Output, Sensitivity
from sweep.analyses.sensitivity.experiment import Experiment
from sweep.engine.session import Session
from sweep.store.location import Folder
from sweep.store.results import Results
from sweep.study.labels import counted, in_words, name_of, noun, percent, quantity
from sweep.study.space import distinct, point_id


def find_effects(session: Session, experiment: Experiment, out: Folder) -> Sensitivity:
    """Run an experiment's cases into the folder `out`, and find each factor's effect on each output."""
    plan, method, options, notes = experiment.plan, experiment.method, experiment.options, experiment.notes()
    if screened := experiment.study.settings.simulation.detail == "screening":
        days = len(experiment.year.weights)
        notes.append(
            f"These figures are screened{f', on {days:,} days in a row' * bool(days)}: none was run in full "
            "detail. A change of less than about 1 % of the running cost may be an error of screening."
        )
    experiment.run(session)
    if failing := experiment.failing_later():
        notes.append(f"Points outside sizing's limits in a later year: {failing}. They count like the others.")
    measured = {point_id(point): experiment.measure(session, point) for point in distinct(method.points)}
    sample = [measured[point_id(point)] for point in method.points]
    outputs = [method.analyse(name, [one.get(name) for one in sample]) for name in options.outputs]
    if missed := sum(plan.rows(session, k)[0].get("security_met") is False for k in range(plan.designs)):
        notes.append(f"Points that could not reach the security level: {missed}. They ran at the nearest setting.")
    failures = Results(out).status().failures
    return Sensitivity(
        name=experiment.study.name,
        answer=_answer(options.method, outputs[0], len(failures), experiment.study.settings.economics.currency),
        method=options.method,
        outputs=outputs,
        points=len(method.points),
        cases=plan.cases,
        failures=failures,
        notes=notes,
        failed=len(failures),
        simulated=session.evaluator.simulated,
        out=str(out),
        screened=screened,
    )


def _answer(method: str, output: Output, failed: int, currency: str | None) -> str:
    result = noun(output.name)
    cases = f"{counted(failed, 'case')} failed"
    if not output.effects:
        if failed:
            return f"There are no indices: {cases}, and without them the indices would be wrong."
        return f"No factor changes the {result}." if output.centre is not None else f"Some points have no {result}."
    top, *others = output.effects
    text = f"{name_of(top.factor)} matters most to the {result}: "
    if method == "sobol":
        text += f"it has a part in {percent(min(top.importance, 1))} of the variance."
    else:
        text += f"over its range it moves it by {quantity(top.importance, output.name, currency)}"
        text += " on average." if method == "morris" else "."
    close = [one for one in others if one.interval and top.interval and one.interval[1] >= top.interval[0]]
    if close:
        rivals = in_words([noun(one.factor) for one in close], "or")
        more = "Add to simulation.days" if method == "tornado" else "Raise sensitivity.samples"
        text += f" There is too little evidence to say that it matters more than {rivals}. {more} to settle it."
    return text + (f" Factors are left out, because {cases}." if failed else "")
