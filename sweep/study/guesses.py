"""The key that was meant by one that no study can have: by its meaning, and then by its spelling."""

import difflib
import re
from collections.abc import Collection

from sweep.errors import near_miss
from sweep.study.labels import unit_of

_MEANINGS = {
    r"(fuel_)?(price|cost)_per_(l|liter|litre|gal|gallon)|(fuel|diesel)_(price|cost)": (
        "price_per_litre fuel_cost_per_kwh fuel"
    ),
    r".*(gallons?|gal|gph)(_.*)?": "fuel_gallons_per_h",
    r"fuel(_(curve|consumption|use|rate|table|l|liters?|litres?).*)?|(liters?|litres?|lph|consumption).*": (
        "fuel_litres_per_h"
    ),
    r"min(imum)?_(load|loading|output)(_(ratio|pct|percent|share))?": "min_load_fraction",
    r"min(imum)?(_(load|power|output))?_[km]?w|p_?min|min(imum)?_power": "min_kw",
    r"min(imum)?_(run|on|up)_?(time)?(_.*)?": "min_up_min",
    r"min(imum)?_(off|down|stop)_?(time)?(_.*)?": "min_down_min",
    r"((rated|nominal|max|usable|storage)_)?(capacity|size|energy|storage)_[km]?wh|[km]wh": "energy_kwh unit_kwh",
    r"(annual|yearly)_(energy|consumption|demand)(_[km]?wh)?": "annual_kwh",
    r"(capacity|size)": "energy_kwh capacity_kw max_kw unit_kwh import_kw",
    r"(?!peak_kw$)((rated|nominal|max|maximum|installed|peak|nameplate|inverter)_)?(power|rating|capacity|size|output|"
    r"(dis)?charge|rated|nominal|max|installed|nameplate|inverter|limit)(_([km]?wp?|kva))?|[km]wp?|p_?(max|nom)": (
        "power_kw max_kw capacity_kw import_kw unit_kw peak_kw c_rate"
    ),
    r"((n|num|number|no)(_of)?_)?(turbines|units|homes|houses|households|customers|connections|consumers)|"
    r"count|number|quantity|\w+_count": "turbines customers count homes",
    r"turbine(_(model|type|name))?|make": "model",
    r"(hub|tower)(_height)?(_(m|ft))?|height(_(m|ft))?": "hub_height_m height_m head_m",
    r"(altitude|elevation)(_(m|ft))?": "elevation_m",
    r"(air_)?density.*|rho": "air_density_kg_per_m3",
    r"ti|turbulence": "turbulence_intensity",
    r"(net_|gross_)?head(_ft)?|fall|drop": "head_m",
    r"discharge|stream_?flow|river(_flow)?": "flow hydro",
    r"(round_?trip|rt)(_efficiency)?|rte|efficiency": "charge_efficiency",
    r"dod|depth_of_discharge|min(imum)?_(soc|charge)": "soc_min",
    r"max(imum)?_soc": "soc_max",
    r"(initial|start|starting)_(soc|charge)|soc": "soc_initial",
    r"(slope|inclination|pitch)(_deg)?": "tilt_deg",
    r"orientation(_deg)?": "azimuth_deg",
    r"mtbf(_.*)?": "mttf_h",
    r"pv|photovoltaics?|panels": "solar",
    r"gensets?|diesels?|engines?": "generators",
    r"battery|bess|storage": "batteries",
    r"demand|consumption": "load",
    r"wind_(farms?|turbines)|turbines": "wind_plants",
    r"(solar|pv)_(farms?|arrays?)|arrays": "solar_plants",
    r"run_of_river|hydro_?power": "hydro",
    r"capex.*|(capital|installed|investment)(_cost.*)?|cost|price": "capital_per_kwh capital_per_kw capital_per_unit",
    r"(opex|o_?and_?m|om|maintenance)(_.*)?": "upkeep_per_kwh_year upkeep_per_kw_year upkeep_per_unit_year",
    r"life_?(time|span)(_years)?|project_(life|years)": "life_years years",
    r"interest(_rate)?|wacc": "discount_rate",
}
"""Patterns for what people write, each with the keys that may be meant. The first that the section has is offered."""
_NOT_THE_SAME = {
    ("soc_min", r"dod|depth.*"): "It is one less the depth of discharge.",
    ("charge_efficiency", r"r.*|efficiency"): "It is for one way, and discharge_efficiency for the other.",
    ("c_rate", r".*(power|w|kva)"): "It is the power in kW for each kWh.",
    ("price_per_litre", r".*gal.*"): "A US gallon is 3.785 litres.",
}
"""What to add where the guess and the key are not the same number."""
_UNIT = re.compile(r"(?:^|_)([km]?wh?|kwp|kva|h|hours|hrs|min|s|m|ft|pct|percent)$")
_A_TYPO = 0.88


def _unit(key: str) -> str | None:
    return match[1].replace("kwp", "kw") if (match := _UNIT.search(key)) else None


def suggestion(guess: str, known: Collection[str]) -> str:
    """A hint to end a message about an unknown key with. `known` are the keys of its section."""
    word = re.sub(r"[\s-]+", "_", guess.strip().lower())
    like = [key for key in known if _unit(word) in (None, _unit(key))]
    typos = difflib.get_close_matches(word, like, n=1, cutoff=_A_TYPO)
    meant = [key for pattern, keys in _MEANINGS.items() if re.fullmatch(pattern, word) for key in keys.split()]
    if key := next((key for key in (*typos, *meant) if key in known), None):
        notes = [note for (own, pattern), note in _NOT_THE_SAME.items() if own == key and re.fullmatch(pattern, word)]
        if not notes and _unit(word) not in (None, _unit(key)) and (unit := unit_of(key)):
            notes = [f"Its unit: {unit}."]
        return " ".join([f"Did you mean '{key}'?", *notes])
    if any(key.startswith(("capital_", "upkeep_", "life_")) for key in meant):
        return "Prices and lives go in the `economics` section, under the same name."
    # A key that has no unit, or another kind of one, is not what a guess with a unit meant, however alike they look.
    hint = near_miss(guess, [key for key in known if not _unit(word) or _unit(key)])
    return hint if hint.startswith("Did") else f"Choose from: {', '.join(known)}."
