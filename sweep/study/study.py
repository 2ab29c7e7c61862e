"""A validated study, and the cases that it stands for."""

import copy
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from models.case import Case, Profiles, Replay
from sweep.errors import InputError, near_miss
from sweep.inputs import units
from sweep.inputs.days import Day
from sweep.inputs.estimator import Fit
from sweep.inputs.files.reading import Reading
from sweep.inputs.files.spec import FileSpec
from sweep.inputs.library import Input, Library, source_of
from sweep.inputs.series import Series
from sweep.inputs.sources import SolarInput, WindInput
from sweep.inputs.text import read_text
from sweep.store.columns import STAGE, WEIGHT, Row
from sweep.store.location import Home
from sweep.study import keys
from sweep.study.bases import on_its_base
from sweep.study.currency import Currency
from sweep.study.document import MOST_STUDY_MB, Document, KeyPath, Tree, parse
from sweep.study.lead_in import stated_starts, with_lead_in
from sweep.study.messages import findings
from sweep.study.profiles import profiles_of, request_of
from sweep.study.schema import Analyses, Settings, StudyFile
from sweep.study.space import MOST_CASES, Point, distinct, telling
from sweep.study.targets import Target
from workers.identity import case_id
from workers.job import Job

StudySource = str | os.PathLike[str] | Mapping[str, Any]

_Section = TypeVar("_Section", bound=BaseModel)
_MOST_FAULTS_SHOWN = 10
_SECTIONS = dict.fromkeys(("import_prices", "export_prices"), ("site", "grid"))
_SECTIONS |= dict.fromkeys(("instructions", "wind_errors"), ("ems", "firming"))
"""Of the series that are not the site's own."""


@dataclass(frozen=True)
class PlannedCase:
    job: Job
    point: Point
    """The value of every swept key and, on a representative day, its weight."""
    level: Target | None
    """The security level that its design is to be tuned to."""


def staged(stage: str, cases: list[PlannedCase]) -> list[PlannedCase]:
    return [replace(planned, point=planned.point | {STAGE: stage}) for planned in cases]


class Study:
    """A study file with its overrides applied. Make one with `load_study`."""

    def __init__(self, document: Document, folder: Path, overrides: Mapping[str, Any]) -> None:
        self._document, self.folder, self._library = document, folder, Library(folder)
        self._overrides = {key: _plain(value) for key, value in overrides.items()}
        if not isinstance(document.data, dict):
            raise InputError(f"{document.name}: is not a study: it has no `site` section. `sweep init` writes one.")
        self._data = self._overridden(document.data, self._overrides)
        whole = self._validate(StudyFile, self._data, {})
        self.settings: Settings = whole
        self.analyses: Analyses = whole
        self.name = whole.name or Path(document.name).stem
        self.swept_keys = whole.sweep.keys
        self.weights: dict[str, float] = {}
        """The days of the year that each day stands for, if they are representative days."""
        self._compared: list[Point] | None = None
        searched = whole.size.search.parameters if whole.size.search else ()
        sized = (*whole.size.keys, *searched, *whole.size.as_it_stands)
        for key in (*self.swept_keys, *whole.tune.parameters, *sized, *whole.sensitivity.factors):
            self._check_key(key, self._data, varied=True)

    def varying(self, swept_keys: list[str], values: Point, weights: dict[str, float] | None = None) -> "Study":
        """The same study with other keys swept and some values set, and on representative days if they are given."""
        other = copy.copy(self)
        other._data = self._overridden(self._data, values | ({"simulation.days": list(weights)} if weights else {}))
        other.settings, other.swept_keys, other.weights = other.resolve({}), swept_keys, weights or self.weights
        return other.comparing(self._compared or [])

    def comparing(self, points: list[Point]) -> "Study":
        """The same study, whose warnings and check of money are about these designs in place of the sweep's."""
        other = copy.copy(self)
        other._compared = points
        return other

    def telling_designs(self) -> Iterator[tuple[Point, Settings]]:
        """Enough of the designs to show what is wrong with any. One that is not valid is left for its run to refuse."""
        for point in telling(self._designs()):
            with suppress(InputError):
                settings = self.resolve(point)
                self.series(settings)
                yield point, settings

    def currency(self, settings: Settings, point: Point) -> Currency:
        """What a design's prices say of its money. `settings` are those of `point`."""
        grid = settings.site.grid
        specs = {name: getattr(grid, name) for name in ("import_prices", "export_prices") if grid}
        series = {name: self._series(name, spec) for name, spec in specs.items() if spec}
        return Currency(settings, self._overridden(self._data, point), series)

    def check_money(self, *, base_only: bool = False) -> None:
        """Refuse a design in other money that leaves amounts in dollars. A study in dollars may go to any price."""
        if self.currency(self.settings, {}).is_surely_in_dollars:
            return
        for point in [{}] if base_only else self._designs():
            if refusal := self.currency(self.resolve(point), point).refusal():
                key, text = refusal
                raise InputError(f"{self._place(keys.split(key), point)}: {key}: {text}")

    def points(self) -> Iterator[Point]:
        """The sweep's distinct designs. A swept key that is also overridden stays at its override."""
        self.check_count(self.analyses.sweep.size, "sweep")
        return distinct(self._swept())

    def _designs(self) -> Iterable[Point]:
        return self._swept() if self._compared is None else self._compared or [{}]

    def _swept(self) -> Iterator[Point]:
        pinned = {key: value for key, value in self._overrides.items() if key in self.swept_keys}
        return (point | pinned for point in self.analyses.sweep.expand(keys.is_whole))

    def check_count(self, designs: int, section: str) -> None:
        simulation = self.settings.simulation
        count = designs * len(simulation.days or [0]) * len(simulation.seeds)
        if count > MOST_CASES:
            raise InputError(
                f"{self._document.place((section,))}: {count:,} cases are over the limit of {MOST_CASES:,}. "
                "Use fewer designs, days or seeds."
            )

    def cases_at(self, point: Point) -> Iterator[PlannedCase]:
        """One design on each of its days and seeds."""
        settings = self.resolve(point)
        try:
            site, ems, simulation = settings.plant(), settings.ems.controller(), settings.simulation
        except ValueError as error:
            raise self.fault("site", str(error)) from None
        if simulation.detail == "screening" and (reason := settings.why_not_screened()):
            raise self.fault("simulation.detail", f"this study cannot be screened: {reason}. Use `full`.")
        stated = stated_starts(self._overridden(self._data, point))
        step_s = simulation.transient_step_s if simulation.plant == "transient" else None
        uncertainty = settings.uncertainty.statistics()
        replays = {name: self._replay(name, spec, ems.step_min) for name, spec in settings.uncertainty.replay if spec}
        if omitted := [key for key in self.swept_keys if key not in point]:
            point = point | self.values_at(point, omitted)
        for day in self.days(settings):
            profiles = self.profiles(settings, day, point)
            shown = point | {WEIGHT: self.weights[str(day)]} if self.weights else point
            first = Case(site, ems, uncertainty, profiles, str(day), 0, simulation.duration_days, replays, step_s)
            first = with_lead_in(first, simulation.start, stated, partial(profiles_of, self._library, settings, day))
            for seed in simulation.seeds:
                case = replace(first, seed=seed, detail=simulation.detail)
                yield PlannedCase(Job(case_id(case), case, simulation.traces), shown, settings.ems.security_level)

    @property
    def has_long_cases(self) -> bool:
        """Whether a design is a case or two that each take long, so that tuning must be sparing with trials."""
        return False

    def as_usual_case(self, row: Row) -> Row:
        """A case's result as that of `simulation.duration_days` days, which is what a limit on a result refers to."""
        return row

    def resolve(self, point: Point) -> Settings:
        data = {key: value for key, value in self._data.items() if key in Settings.model_fields}
        return self._validate(Settings, self._overridden(data, point), point)

    def values_at(self, point: Point, wanted: Iterable[str]) -> Point:
        """What some keys come to in a design, with its base site and the defaults filled in."""
        resolved = self.resolve(point).model_dump(mode="json")
        return {key: keys.value_at(resolved, keys.split(key)) for key in wanted}

    def profiles(self, settings: Settings, day: Day, point: Point | None = None) -> Profiles:
        try:
            return profiles_of(self._library, settings, day)
        except InputError as error:
            raise InputError(f"{self._place(('simulation', 'days'), point or {})}: {error}") from None

    def series(self, settings: Settings) -> dict[str, Series]:
        """Whole series by name, in kW, degrees Celsius or money for a kWh."""
        return {name: self._series(name, spec) for name, spec in settings.inputs.items() if spec}

    def estimator_fit(self, settings: Settings) -> Fit | None:
        if not (homes := settings.site.smart_homes).homes:
            return None
        try:
            estimator = self._library.estimator(homes)
            estimator.caps_kw(homes.cap_min_kw)
        except InputError as error:
            raise self.fault("site.smart_homes", str(error)) from None
        return estimator.fit

    def days(self, settings: Settings) -> list[Day]:
        self.estimator_fit(settings)
        self.series(settings)  # A fault in a file is named as that, before it can look like a missing day.
        if settings.simulation.days:
            return [Day.parse(day) for day in settings.simulation.days]
        return [self.first_day(settings)]

    def first_day(self, settings: Settings) -> Day:
        return self._library.first_day(request_of(settings))

    def utc_offset_s(self, settings: Settings) -> int | None:
        """Of the site's clock on the first day, if that is known."""
        return self._library.utc_offset_s(request_of(settings), self.days(settings)[0])

    def reading(self, spec: Input) -> Reading:
        """A series before it is scaled or turned into power."""
        return self._library.read(source_of(spec))

    def scales_with_capacity(self, plant: SolarInput | WindInput) -> bool:
        in_kw = self.reading(plant).unit in units.POWER | units.ENERGY
        return plant.profile is None or plant.profile.per_unit or not (in_kw or plant.profile.is_shape)

    def record(self) -> Tree:
        """The study with its base site, overrides and defaults filled in."""
        record = self.settings.model_dump(mode="json", by_alias=True)
        record |= self.analyses.model_dump(mode="json", by_alias=True, include=set(Analyses.model_fields))
        return {key: record[key] for key in (*Settings.model_fields, *Analyses.model_fields)} | {"name": self.name}

    def written_out(self, point: Point, home: Home) -> Tree:
        """The study as its author wrote it, with the overrides and a point set, and paths that work from `home`."""

        def moved(name: str) -> list[str]:
            path = (self.folder / name).resolve()
            keep_whole = home.remote or Path(name).is_absolute()
            return [str(path) if keep_whole else os.path.relpath(path, home.folder.resolve())]

        written: Tree = keys.with_files(self._overridden(self._data, point), moved)
        return written

    def as_given(self) -> tuple[Tree, Point]:
        """The file's data, and the overrides."""
        return self._document.data, self._overrides

    def fault(self, key: str, text: str, *, varied: bool = False) -> InputError:
        """An error about a dotted key, placed where it was written: in an analysis's section, if it is `varied`."""
        return InputError(f"{self._origin(key) if varied else self._place(keys.split(key), {})}: {key}: {text}")

    def _series(self, name: str, spec: Input) -> Series:
        try:
            return self._library.series(spec)
        except InputError as error:
            path = (*_SECTIONS.get(name, ("site",)), name)
            raise InputError(f"{self._document.place(path)}: {'.'.join(path)}: {error}") from None

    def _replay(self, name: str, spec: FileSpec, step_min: int) -> Replay:
        try:
            return self._library.replay(spec, step_min)
        except InputError as error:
            raise self.fault(f"uncertainty.replay.{name}", str(error)) from None

    def _overridden(self, data: Tree, values: Mapping[str, Any]) -> Tree:
        for key, value in values.items():
            self._check_key(key, data, varied=False)
            try:
                data = keys.with_value(data, keys.split(key), value)
            except ValueError as error:
                raise InputError(f"{self._origin(key)}: {key}: {error}") from None
        return data

    def _check_key(self, key: str, data: Tree, *, varied: bool) -> None:
        path = keys.split(key)
        try:
            keys.type_at(path)
            if varied and path[0] in Analyses.model_fields:
                raise ValueError("this section chooses the designs, and cannot vary between them. Remove the key.")
            if len(path) > 3 and path[1] in ("generators", "batteries") and not keys.value_at(data, path[:3]):
                # A misspelt name would otherwise add a second unit without a word.
                group = keys.value_at(on_its_base(data.get("site")), path[1:2])
                if isinstance(group, dict) and group and path[2] not in map(str, group):
                    raise ValueError(
                        f"the site has no '{path[2]}'. {near_miss(path[2], map(str, group))} "
                        f"To add a unit, set all of {'.'.join(path[:3])} at once."
                    )
        except ValueError as error:
            raise InputError(f"{self._origin(key)}: {key}: {error}") from None

    def _validate(self, section: type[_Section], data: Tree, point: Point) -> _Section:
        data = {key: on_its_base(value) if key == "site" else value for key, value in data.items() if value is not None}
        try:
            return section.model_validate(data)
        except ValidationError as error:
            faults = [f"{self._place(path, point)}: {'.'.join(path)}: {text}" for path, text in findings(error)]
        if len(faults) > _MOST_FAULTS_SHOWN:
            faults[_MOST_FAULTS_SHOWN:] = [f"... and {len(faults) - _MOST_FAULTS_SHOWN} more."]
        if point:
            faults.append("In the design " + ", ".join(f"{key}={json.dumps(value)}" for key, value in point.items()))
        raise InputError("\n".join(faults))

    def _place(self, path: KeyPath, point: Point) -> str:
        """Where the value at a path was written: in the sweep, in an override or in the file."""
        for key in (*point, *reversed(self._overrides)):
            parts = keys.split(key)
            if all(mine == theirs for mine, theirs in zip(parts, path, strict=False)):
                return self._origin(key)
        return self._document.place(path)

    def _origin(self, key: str) -> str:
        if key not in self._overrides:
            for path in self._document.lines:
                if path[0] in Analyses.model_fields and path[-1] == key:
                    return self._document.place(path)
            if not self._overrides:
                return self._document.name
        return f"{self._document.name}, --set"


def _plain(value: Any) -> Any:
    """A Python caller's value as YAML would have given it: arrays and ranges as lists, dates and paths as text."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(entry) for entry in value]
    return value if value is None or isinstance(value, int | float) else str(value)


def load_study(source: StudySource, overrides: Mapping[str, Any] | None = None) -> Study:
    """Read and validate a study: a YAML file, or the same as a mapping with paths relative to the current folder.

    `overrides` are values by dotted key, as `--set` gives them. Raises `InputError`.
    """
    if isinstance(source, Mapping):
        return Study(Document("study", _plain(source), {}), Path(), overrides or {})
    path = Path(source)
    return Study(parse(read_text(path, MOST_STUDY_MB), str(path)), path.parent, overrides or {})
