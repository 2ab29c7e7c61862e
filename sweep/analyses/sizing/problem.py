"""A sizing's question, checked before anything is run: the designs, the plant that stands, the year and the level."""

from models.specs.site import NAMED_GROUPS, SIZE_KEYS
from sweep.analyses.sizing.appraisal import priced_equipment
from sweep.analyses.sizing.timeline import buying_nothing_later, with_all_bought
from sweep.analyses.year.continuous import level_of, over_a_year, shed_limit_of
from sweep.analyses.year.days import choose_year
from sweep.study import keys
from sweep.study.plausibility import extreme_designs, unscaled_profiles
from sweep.study.space import Point, point_id
from sweep.study.study import Study

_OF_THE_PLANT = (*SIZE_KEYS, "max_generators_on", "min_generators_on", "frequency", "restart_min")
_PRICED_BY = {"c_rate": "capital_per_kw", "unit_kwh": "capital_per_kwh", "power_kw": "capital_per_kw"}
_PRICED_BY |= {"charge_kw": "charge_capital_per_kw", "discharge_kw": "discharge_capital_per_kw"}
_SIZES = (*SIZE_KEYS.values(), "turbines")


def is_a_size(key: str) -> bool:
    """Whether a key says how much of an asset there is, or is a whole asset."""
    path = keys.split(key)
    whole = len(path) <= 2 + (len(path) > 1 and path[1] in NAMED_GROUPS)
    return path[0] == "site" and len(path) > 1 and path[1] in SIZE_KEYS and (whole or path[-1] in _SIZES)


def _is_a_choice(key: str) -> bool:
    section, part = (*keys.split(key), "")[:2]
    if (section, part) == ("site", "smart_homes"):  # How many homes there are, and how they live, is not.
        return key.endswith((".count", ".cap_min_kw"))
    if section == "ems":
        return part not in ("", "security_level")
    return part in {"site": _OF_THE_PLANT, "economics": (*SIZE_KEYS, "later")}.get(section, ())


class SizingProblem:
    """What a sizing is asked: the designs to compare, the plant that stands, the year and the security level."""

    def __init__(self, study: Study) -> None:
        study = buying_nothing_later(study)
        self.options = size = study.analyses.size
        section, space = ("size", size) if size.keys else ("sweep", study.analyses.sweep)
        self.keys = list(size.search.parameters) if size.search else space.keys
        if not self.keys:
            raise study.places.fault(
                "size", "has no designs to compare. Add some, as in `size: {grid: {site.solar.capacity_kw: [0, 300]}}`."
            )
        for key in (*self.keys, *size.as_it_stands):
            if not _is_a_choice(key):
                raise study.places.fault(
                    key,
                    "is an assumption, and designs must be compared on the same ones. Take it out of the designs, "
                    "and vary it with --set or `sweep sensitivity`.",
                    varied=True,
                )
        study.check_count(0 if size.search else space.size, section)
        self.listed = [] if size.search else list(space.expand(keys.is_whole))
        ranges = size.search.parameters.items() if size.search else ()
        self.corners = [{key: one.at(share, keys.is_whole(key)) for key, one in ranges} for share in (0, 1)]
        """The lowest and the highest corner of the search's ranges."""
        known = [size.as_it_stands, *self.corners, *self.listed]
        self.standing = study.resolve(size.as_it_stands).site.plant()
        for point in known:
            priced_equipment(study, point, self.standing)
        self.level, self.days_a_case = level_of(study), study.settings.simulation.duration_days
        self.max_shed_fraction = shed_limit_of(study)
        self.year = choose_year(study, with_all_bought(study, known), [self.level.column] if self.level else [])
        self.study = over_a_year(study, list(dict.fromkeys([*self.keys, *size.as_it_stands])), self.year)
        self.study = self.study.comparing(known)
        self.study.check_count(size.search.trials if size.search else space.size, section)

    def shown(self, point: Point) -> Point:
        """A design with a value for every key that varies between the designs."""
        return self.study.values_at(point, self.study.swept_keys) | point

    def identity(self, point: Point) -> bytes:
        """A digest that is the same for two points that come to the same settings."""
        return point_id(self.study.values_at(point, self.study.swept_keys))

    def notes(self) -> list[str]:
        settings, notes = self.study.settings, [*self.year.notes, *unscaled_profiles(self.study)]
        if not any(key.startswith("economics.") for key in self.keys):
            prices = settings.economics.model_dump()
            for key in self.keys:
                *asset, name = keys.split(key)[1:]
                priced = keys.value_at(prices, [*asset, _PRICED_BY.get(name, name)])
                if key.startswith("site.") and asset and not is_a_size(key) and not priced:
                    notes.append(f"{key} differs between designs at no extra price. List them as `points` with prices.")
        designs = [settings, *(one for _, one in extreme_designs(self.study))]
        units = [unit for one in designs for unit in one.site.fleet.values()]
        if units and not settings.site.fuel:
            notes.append("Litres are estimated from a generic diesel fuel curve. For your own, set site.fuel.")
        if any(unit.emissions for unit in units):
            notes.append("Tonnes follow the generators' own `emissions`, so they are not in proportion to the litres.")
        if not self.year.stretches and any(one.site.grid and one.site.grid.demand_prices for one in designs):
            notes.append(
                "Sampled days miss each month's peak, so the demand charges are too low, and what a design saves on "
                "them is unreliable. Set size.days: all, without size.weights."
            )
        if self.level is None:
            notes.append("No security level was set, so the designs are not equally secure.")
        return notes
