"""Study keys, result columns and numbers in a planner's words, each with its unit."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from models.assets.registry import ASSETS
from models.result import ASSET_COLUMNS
from models.specs.site import NAMED_GROUPS
from sweep.inputs.days import Day

_MONEY = "{money}"
_UNITS = {
    r"_(litres|gallons)_per_h": r"\1/h",
    r"_kg_per_m3": "kg/m³",
    r"_m2_per_kw": "m²/kW",
    r"_m3_s": "m³/s",
    r"_quadratic_per_kw2h": f"{_MONEY}/kW²h",
    r"_per_(kw|kwh|unit)_year": rf"{_MONEY}/\1 a year",
    r"_per_kw_month": f"{_MONEY}/kW a month",
    r"_kg_per_kw2h": "kg/kW²h",
    r"_?kg_per_(kwh|h|litre)": r"kg/\1",
    r"_t_a_day": "t a day",
    r"_per_month": f"{_MONEY}/month",
    r"(?<=kw)_per_kw": "kW/kW",
    r"(?<=kwh)_per_litre": "kWh/litre",
    r"_a_day": f"{_MONEY} a day",
    r"_hz_per_s": "Hz/s",
    r"_fraction_per_hz": "fraction/Hz",
    r"_hz": "Hz",
    r"_u_w_per_m2k": "W/m²K",
    r"_wh_per_m([23])k": r"Wh/m\1K",
    r"_kw_per_min": "kW/min",
    r"_kw_per_degc": "kW/°C",
    r"(?<=loss)_per_h": "fraction/h",
    r"_per_(kw|kwh|unit|h|litre|t)": rf"{_MONEY}/\1",
    r"_m_s": "m/s",
    r"(?<!soc)_(kw|kwh|kva|kvarh|kv|kg|t|pu|ohm|min|h|s|m|years|days)": r"\1",
    r"_microsiemens": "µS",
    r"_a": "A",
    r"_degc": "°C",
    r"_deg": "degrees",
    r"_fraction": "fraction",
}
"""The unit that each ending of a name stands for. The label then drops the ending."""
_UNITS_OF_NAMES = {
    r".*_cost|cost_.*|capital.*|saving|(own_)?budget|amount": _MONEY,
    r"epsilon_.*": "standard deviations",
    r"count|homes|steps|starts|fallbacks|.*generators_on|.*segments|.*samples|replays|seeds": "number",
    r"level_changes|neurons|forced_commitments|trips|failed_starts|.*interruptions|day": "number",
    r"(im|ex)port_price": f"{_MONEY}/kWh",
    r"turbines|customers": "number",
    r"days": "days",
    r"load|wind|solar|hydro|load_error|turbulence_intensity": "fraction",
    r"c_rate": "kW/kWh",
    r"self_discharge_per_day": "fraction a day",
    r"latitude|longitude": "degrees",
    r"minutes|.*_minutes": "min",
    r"years": "years",
    r"generator_hours|.*(shed|dark|outage)_hours": "h",
    r"(mean_)?diesel_litres": "litres a year",
    r"boiler_litres": "litres",
    r"(discount|interest|inflation)_rate|(fuel|grid)_escalation|load_growth": "fraction a year",
    r"add|(last_)?year": "number",
    r"share": "fraction",
    r"battery_margin|energy_allowance|setpoint_soc|.*power_factor|cost_weight|.*(error|loading)_max": "fraction",
    r"scale|bill_multiplier|gain|cop|.*_gain|load_damping": "times",
    r".*(_exponent|_autocorrelation|_coefficient|_kurtosis)": "no unit",
    r"soc_.*|.*efficiency|.*_std|.*_share|droop|derating|losses|mip_gap|lhp|lhp_.*": "fraction",
    r"precision|.*(outage|failure)_rate": "fraction",
}
_ASSETS_WORDS = {key: words for asset in ASSETS for key, words in asset.words.items()}
_WORDS = {
    **{key: words for key, words in _ASSETS_WORDS.items() if "." not in key},
    "ems": "EMS",
    "lhp": "limit-hit probability",
    "cost_total": "operating cost",
    "cost_of_energy": "cost of energy",
    "cost_degradation": "cost of battery wear",
    "cost_shed": "cost of unserved load",
    "shed_kwh": "unserved load",
    "diesel_litres": "diesel",
    "mean_diesel_litres": "diesel, as a mean over the project",
    "later": "later purchase",
    "add": "size",
    "grants": "grant",
    "own_budget": "budget of own money",
    "must_last_years": "time for which the limits must hold",
    "epsilon_regulation": "regulation reserve",
    "epsilon_forecast": "forecast reserve",
    "base": "site",
    "cost_realised": "realised cost",
    "epsilon_ramp": "ramp reserve",
    "frequency_outside_s": "time outside the frequency limit",
    "rocof_outside_s": "time outside the RoCoF limit",
    "noncompliance_s": "time outside either limit",
    "max_kw": "rated power",
    "min_kw": "least power",
    "min_load_fraction": "least load",
    "datasheet_kw": "rating on the datasheet",
    "turbine_kw": "rating of a turbine",
    "peak_fraction": "highest output, against the rating",
    "measured_kw": "measured on an array of",
    "vary_coarse_data": "variation added within the data's intervals",
    "soc_initial": "charge at the start",
    "unit_kwh": "size",
    "unit_kw": "power",
    "builtin": "built-in series",
    "values": "",
    "saving": "net saving",
    "voltage_min_pu": "lowest voltage",
    "voltage_max_pu": "highest voltage",
    "line_loading_max": "highest line loading",
    "active_error_max": "active power error",
    "reactive_error_max": "reactive power error",
    "fuel_escalation": "growth of the fuel price",
    "grid_escalation": "growth of grid prices",
    "salvage_fraction": "share of unused life credited at the end",
    "count_penalties": "unserved load and curtailment count as costs",
    "replacement_fraction": "price of a replacement, against the first",
    "capital_fixed": "fixed capital",
    "curve_price_per_litre": "price behind the generators' costs",
    "shed_cost_per_kwh": "price put on unserved load",
    "max_shed_fraction": "most unserved load allowed",
    "max_shed_kwh": "most unserved load allowed in a case",
    "forecast_error_std": "forecast error",
    "fluctuation_std": "fluctuation",
    "mttf_h": "mean time to failure",
    "mttr_h": "mean time to repair",
    "n_minus_1": "N-1 reserve",
    "n_minus_1_min": "time that batteries must stand in",
    "restart_min": "time to restart after a blackout",
    "for_min": "length",
    "max_interruptions": "most interruptions allowed a year",
    "max_outage_hours": "most time without power allowed a year",
    "mip_gap": "solver's tolerance",
    "security_met": "security level met",
}
_WORDS_OF_KEYS = {
    **{key: words for key, words in _ASSETS_WORDS.items() if "." in key},
    **{column.name: column.label for column in ASSET_COLUMNS if column.label},
    "economics.years": "life of the project",
    "economics.loan.years": "loan term",
    "simulation.start": "state at the start",
    "simulation.plant": "plant model",
    "ems.horizon": "look-ahead",
    "ems.horizon_end": "stored energy at a plan's end",
    "simulation.duration_days": "length of a run",
    "simulation.seeds": "seeds of the random numbers",
    "shed_fraction": "unserved share of the load",
    "shed_hours": "time with unserved load",
    "longest_shed_hours": "longest spell of unserved load",
    "emergency_shed_kwh": "unplanned unserved load",
    "shed_realised_kwh": "realised unserved load",
    "reserve_kw": "typical reserve",
    "reserve_max_kw": "highest reserve",
    "lhp_max_power": "limit hits at full power",
    "lhp_min_power": "limit hits at least power",
    "lhp_battery_empty": "limit hits with a battery empty",
    "lhp_battery_full": "limit hits with a battery full",
    "curtailed_kwh": "curtailed energy",
    "emergency_curtailed_kwh": "unplanned curtailment",
    "dumped_kwh": "dumped energy",
    "commitment_shortfall_kwh": "energy short of the commitment",
    "peak_kw": "peak load",
    "fallbacks": "solver's fallbacks",
    "unstable_s": "time unstable",
    "frequency_min_hz": "lowest frequency",
    "frequency_max_hz": "highest frequency",
    "rocof_max_hz_per_s": "highest RoCoF",
    "dark_hours": "time dark",
    "failure_shed_kwh": "load unserved through failures",
    "failure_shed_hours": "time with load unserved through failures",
    "expected_outage_hours": "expected time without power",
    "expected_outage_kwh": "expected unserved load",
    "expected_outage_cost": "expected cost of unserved load",
    "expected_trip_interruptions": "expected interruptions after trips",
    "expected_trip_minutes": "expected time without power after trips",
    "expected_trip_kwh": "expected unserved load after trips",
    "cpu_s": "CPU time",
}
"""Whole names, for a study key or a result column whose parts would read badly."""
_SPELLING = {"kwh": "kWh", "kw": "kW", "kva": "kVA", "kv": "kV"}


def _name_and_unit(key: str) -> tuple[str, str | None]:
    *path, last = key.split(".")
    path = path[1:] if path[:1] in (["site"], ["economics"], ["simulation"], ["uncertainty"]) else path
    in_a_fuel_curve = path[-1:] in (["fuel_litres_per_h"], ["fuel_gallons_per_h"])
    if in_a_fuel_curve or (last.isdecimal() and path and path[-1] != "buses"):  # An entry of a table or a list.
        name, unit = _name_and_unit(key.rpartition(".")[0])
        return f"{name} {last}", unit
    stem, unit = last, next((unit for names, unit in _UNITS_OF_NAMES.items() if re.fullmatch(names, last)), None)
    for ending, by_ending in _UNITS.items():
        if found := re.search(f"{ending}$", last):
            stem, unit = last[: found.start()], found.expand(by_ending)
            break
    if key in ("site.load", "site.wind", "site.solar", "site.hydro", "simulation.days", "size.days"):
        unit = None
    if path[-1:] == ["buses"]:
        unit = "share"
    if path == ["fade"]:
        return f"fade ({last})", "fraction a year"
    if last == "cost_of_energy":
        unit = f"{_MONEY}/kWh"
    own = [k > 0 and path[k - 1] in (*NAMED_GROUPS, "later", "grants") for k in range(len(path))]
    words = [
        f"({part})" if named else _WORDS.get(part, part.replace("_", " "))
        for part, named in zip(path, own, strict=True)
    ]
    leaf = _WORDS.get(last, re.sub(r"^cost_", "cost of ", stem).replace("_", " "))
    name = " ".join([*(words if words != ["EMS"] or last in ("model", "control", "solver") else []), leaf])
    name = _WORDS_OF_KEYS.get(key, name.strip())
    return name, unit and re.sub(r"\b(kwh?|kva?)\b", lambda found: _SPELLING[found[0]], unit)


def is_shown_at_zero(column: str) -> bool:
    """Whether a result is worth listing when it is zero. One that only some sites have is not."""
    hidden = [one.name for one in ASSET_COLUMNS if not one.shown_at_zero]
    return column not in hidden and not re.match("cost_reserve|lhp_|.*shed_hours", column)


def noun(key: str) -> str:
    return _name_and_unit(key)[0]


def name_of(key: str) -> str:
    name = noun(key)
    return name[:1].upper() + name[1:]


def unit_of(key: str, currency: str | None = None) -> str | None:
    """The unit of a study key or a result column, or None if it is not a number."""
    unit = _name_and_unit(key)[1]
    return unit and unit.replace(_MONEY, currency or "currency units")


def label(key: str, currency: str | None = None) -> str:
    return f"{name_of(key)} ({unit})" if (unit := unit_of(key, currency)) else name_of(key)


def shown_unit(key: str, currency: str | None = None) -> tuple[str, int]:
    """The unit in which a reader gets a value, and what to multiply the value by. A fraction becomes a percentage."""
    unit = unit_of(key, currency) or ""
    if unit.startswith("fraction"):
        return unit.replace("fraction", "%"), 100
    return "" if unit in ("number", "no unit") else unit, 1


def figure(value: float) -> str:
    """A number with three digits, or with all that come before the point."""
    return f"{value:z,.0f}" if abs(value) >= 100 else f"{value:z.3g}"


def percent(fraction: float) -> str:
    return f"{figure(round(100 * fraction, 2) or 100 * fraction)} %"


def money(amount: float, currency: str | None) -> str:
    """An amount of money to three digits, which is more than a simulated year can promise."""
    return f"{figure(float(f'{amount:.3g}'))} {currency or ''}".rstrip()


def quantity(value: float, column: str, currency: str | None) -> str:
    """An amount of a result, with its unit."""
    unit = unit_of(column, currency)
    if unit == "fraction":
        return f"{figure(100 * value)} percentage points"
    return money(value, None if unit == "number" else unit)


def value_text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:z,.0f}" if abs(value) >= 1e4 else f"{value:z,.5g}"
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return f"({text[1:-1].replace(chr(34), '')})" if text.startswith('{"') else text  # A mapping, as the table has it.


def day_in_words(day: str) -> str:
    parsed = Day.parse(day)
    return f"{parsed.date.day} {parsed.date:%B}" + f" {parsed.date.year}" * parsed.dated


def describe(point: Mapping[str, Any], currency: str | None = None) -> str:
    parts = []
    for key, value in point.items():
        unit = unit_of(key, currency)
        if unit == "fraction a year" and isinstance(value, int | float):
            value, unit = 100 * value, "% a year"
        silent = unit in (None, "number", "fraction", "times", "no unit") or not isinstance(value, int | float)
        silent = silent or math.isnan(value)
        parts.append(f"{noun(key)} {value_text(value)}" + ("" if silent else f" {unit}"))
    return in_words(parts)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def in_words(parts: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(parts[:-1])} {joint} {parts[-1]}" if len(parts) > 1 else "".join(parts)
