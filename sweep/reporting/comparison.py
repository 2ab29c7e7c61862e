"""A sweep's designs in order, and its answer in sentences, for the report and the terminal."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from sweep.analyses.intervals import ABOUT_THE_SAME, Ends, Verdict, ends, verdict
from sweep.analyses.sizing.answers import Design
from sweep.analyses.sizing.wording import BREAKS
from sweep.reporting.basis import currency_of, span_of
from sweep.reporting.page import MOST_ROWS
from sweep.store.ranking import Summary, breaks_of
from sweep.store.results import Results, missed_security
from sweep.study.labels import counted, describe, figure, in_words, money, percent
from sweep.study.unserved import NEGLIGIBLE_SHED, SHED_FRACTION, shed_fraction, unserved_in_words

VERDICTS: dict[Verdict | None, str] = {
    "about_the_same": "About the same as no. 1",
    "too_little_evidence": "Too little evidence that no. 1 is cheaper",
}
_MOST_NAMED = 3
_MORE_DAYS = "More days would settle it. Add to simulation.days."


def remark(breaks: list[str], against_best: Verdict | None) -> str:
    """What a table of designs says beside one of them. `breaks` are keys of `BREAKS`."""
    return f"Not ranked: {in_words([BREAKS[one] for one in breaks])}" if breaks else VERDICTS.get(against_best, "")


def remark_on(design: Design) -> str:
    """The remark beside a design of a sizing. Release 0.1 stored only that it could be as cheap as the best."""
    return remark(design.breaks, design.against_best or ("too_little_evidence" if design.tied_with_best else None))


class Comparison:
    """A sweep's designs, ranked and compared with the best.

    `designs` has those with a result for every case: the `eligible` ones first, and each kind cheapest first.
    """

    def __init__(self, results: Results) -> None:
        self._results, self._currency, self._span = results, currency_of(results), span_of(results)
        designs = results.summary().fillna({"unstable_s": 0})
        whole = (designs["failed"] == 0) & (designs["ok"] >= (1 if results.record.finished else designs["ok"].max()))
        self._left_out = int((~whole).sum())
        designs = designs.assign(eligible=~pd.Series(missed_security(designs), dtype=bool))[whole]
        self.designs = designs.sort_values(["eligible", "cost_total"], ascending=[False, True], ignore_index=True)
        self.listed: list[Summary] = self.designs.head(MOST_ROWS).to_dict("records")
        self.best = self.listed[0] if self.listed and self.listed[0]["eligible"] else None

    def name(self, design: Summary) -> str:
        return describe({key: design[key] for key in self._results.swept_keys}, self._currency)

    @property
    def main_energy(self) -> str:
        """The column of energy that says most about these designs."""
        designs = self.designs
        if designs["commitment_shortfall_kwh"].notna().all():
            return "commitment_shortfall_kwh"
        return "import_kwh" if designs["import_kwh"].sum() > designs["generator_kwh"].sum() else "generator_kwh"

    def _design(self, place: int) -> Summary:
        return self.designs.loc[[place]].to_dict("records")[0]

    def _cases_of(self, designs: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The cases of some designs, each with the index of its `design`."""
        keys = self._results.design_keys
        cases: pd.DataFrame = self._results.table([*keys, *columns]).to_pandas()
        return cases.merge(designs[keys].assign(design=designs.index)) if keys else cases.assign(design=0)

    def _highest(self, place: int, column: str) -> float | None:
        """A column's highest value over the cases of the design in that place.

        None if the results were stored before the column existed.
        """
        value = self._cases_of(self.designs.loc[[place]], column)[column].max()
        return None if pd.isna(value) else float(value)

    @cached_property
    def above_best(self) -> list[Ends]:
        """For each listed design that is ranked, the interval of its cost less the best one's, on paired days."""
        ranked = self.designs.head(MOST_ROWS).query("eligible")
        found: list[Ends] = [None] * len(self.listed)
        if len(ranked) > 1:
            daily = self._cases_of(ranked, "day", "cost_total").pivot_table("cost_total", "day", "design")
            for k in range(1, len(ranked)):
                more, centre = (daily[k] - daily[0]).dropna(), ranked["cost_total"][k] - ranked["cost_total"][0]
                if len(more) == daily[k].count() == daily[0].count():
                    found[k] = ends(float(centre), more, [1] * len(more))
        return found

    @cached_property
    def verdicts(self) -> list[Verdict | None]:
        return [verdict(span, self.listed[0]["cost_total"]) for span in self.above_best]

    @property
    def remarks(self) -> list[str]:
        return [remark(breaks_of(one), against) for one, against in zip(self.listed, self.verdicts, strict=True)]

    @property
    def answer(self) -> str:
        if not self.listed:
            return "There is no answer yet: no design has a result for every one of its cases."
        count, first = len(self.designs), self.listed[0]
        if count == 1:
            plant = f"The design with {name}" if (name := self.name(first)) else "This plant"
            broken = [f"It is outside the limits: it {self._reasons('and')}.", *self._limit()] if not self.best else []
            return " ".join([f"{plant} {self._outcome(first)}", *self._unserved(0, "It"), *broken])
        if not self.best:
            least = int(self.designs[SHED_FRACTION].to_numpy().argmin())
            subject = f"The one that serves most, with {self.name(self._design(least))},"
            text = f"None of the {count:,} designs is within the limits: each one {self._reasons('or')}."
            return " ".join([text, *self._unserved(least, subject), *self._limit()])
        within = " within the limits" * (not self.designs["eligible"].all())
        text = f"Of {count:,} designs, the cheapest to run{within} has {self.name(first)}. It {self._outcome(first)}"
        return " ".join([text, *self._unserved(0, "It"), *self._rivals()])

    def _outcome(self, design: Summary) -> str:
        text = f"costs {money(design['cost_total'], self._currency)} {self._span}"
        if pd.notna(realised := design["cost_realised"]):
            return (
                f"{text} as planned, and {money(realised, self._currency)} on outcomes that the plan did not foresee."
            )
        if pd.notna(design["noncompliance_s"]):
            return f"{text}, and is outside the frequency or RoCoF limit for {figure(design['noncompliance_s'])} s."
        return f"{text}, and hits a limit in {percent(design['lhp'])} of seconds."

    def _unserved(self, place: int, subject: str) -> Iterator[str]:
        design = self._design(place)
        fraction, hours = design[SHED_FRACTION], float(design["shed_hours"] or 0)
        if fraction > NEGLIGIBLE_SHED:
            longest = self._highest(place, "longest_shed_hours")
            yield f"{subject} leaves {unserved_in_words(fraction, hours if hours > 0 else None, longest, self._span)}."
        if (
            pd.notna(kwh := design["shed_realised_kwh"])
            and (share := shed_fraction(design | {"shed_kwh": kwh})) > NEGLIGIBLE_SHED
        ):
            yield f"On unforeseen outcomes, it leaves {unserved_in_words(share, None, None, '')}."

    def _reasons(self, joint: str) -> str:
        broken = {limit for design in self.listed for limit in breaks_of(design)}
        words = BREAKS | {"shedding": f"leaves more than {self._most_shed} of the load unserved"}
        return in_words([text for limit, text in words.items() if limit in broken], joint)

    @property
    def _most_shed(self) -> str:
        return percent(self._results.max_shed_fraction or 0)

    def _limit(self) -> list[str]:
        return ["tune.max_shed_fraction sets the limit on unserved load."] * bool(self.designs["sheds_too_much"].any())

    def _rivals(self) -> Iterator[str]:
        def named(kind: Verdict) -> tuple[str, int]:
            numbers = [f"no. {k + 1}" for k, one in enumerate(self.verdicts) if one == kind]
            more = " or more" * (len(self.designs) > len(self.listed) and self.verdicts[-1] == kind)
            return in_words(numbers) if len(numbers) <= _MOST_NAMED else f"{len(numbers)}{more} others", len(numbers)

        same, count = named("about_the_same")
        if count:
            yield f"{same.capitalize()} cost{'s' * (count == 1)} about the same, within {percent(ABOUT_THE_SAME)}."
        open_, count = named("too_little_evidence")
        if count:
            yield f"There is too little evidence to say that it beats {open_}."
            yield _MORE_DAYS

    @property
    def notes(self) -> list[str]:
        designs, notes = self.designs, []
        if len(designs) > 1:
            notes.append("These are running costs, without the price of equipment. `sweep size` adds that.")
        if designs["eligible"].sum() > 1 and not any(self.above_best):
            days = "Unlike days are" if "simulation.days" in self._results.swept_keys else "One day is"
            notes.append(f"{days} too little evidence for a difference of a few percent. {_MORE_DAYS}")
        if self._left_out:
            notes.append(f"Designs left out because a case failed or is still to run: {self._left_out:,}.")
        if self.best and (shedding := int(designs["sheds_too_much"].sum())):
            text = f"Not ranked, however cheap, for leaving more than {self._most_shed} of the load unserved"
            notes.append(" ".join([f"{text}: {counted(shedding, 'design')}.", *self._limit()]))
        if self.best and (missed := sum(missed_security(designs.assign(sheds_too_much=False)))):
            notes.append(
                f"Designs that were unstable, or could not reach their security level: {missed:,}. They are not ranked."
            )
        return notes
