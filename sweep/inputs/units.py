"""Units: how headers spell them, and what they are in kW, m/s and degrees Celsius."""

import re
from itertools import pairwise

from models.arrays import Floats

POWER = {"kW": 1.0, "W": 1e-3, "MW": 1e3}
ENERGY = {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3}
"""The units of the energy in each interval, with the size of each in kWh."""
PER_UNIT = {"kW/kWp": 1.0, "W/kWp": 1e-3, "pu": 1.0}
IRRADIANCE = {"kW/m2": 1.0, "W/m2": 1e-3}
IRRADIATION = {"kWh/m2": 1.0, "Wh/m2": 1e-3, "MJ/m2": 1 / 3.6, "J/m2": 1 / 3.6e6}
SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
TEMPERATURE = {"degC": 1.0, "degF": 5 / 9, "K": 1.0}
FLOW = {"m3/s": 1.0, "l/s": 1e-3, "m3/h": 1 / 3600, "cfs": 0.3048**3}
PRICE = {"per_kWh": 1.0, "per_MWh": 1e-3, "cents_per_kWh": 1e-2}

_FACTORS = PRICE | POWER | ENERGY | PER_UNIT | IRRADIANCE | IRRADIATION | SPEED | TEMPERATURE | FLOW
_ZEROS = {"degF": 32.0, "K": 273.15}
_SPELLINGS = {unit.casefold(): unit for unit in _FACTORS} | {
    **{"c": "degC", "celsius": "degC", "f": "degF", "watts": "W", "kmh": "km/h", "kph": "km/h", "kt": "knots"},
    **{"kn": "knots", "kwhr": "kWh", "kwhr/m2": "kWh/m2", "kw-hr/m2": "kWh/m2", "mj/hr": "MJ/m2", "p.u.": "pu"},
    **{"ms-1": "m/s", "m/sec": "m/s", "mps": "m/s", "km/hr": "km/h", "kmh-1": "km/h", "mp/h": "mph", "mi/h": "mph"},
    **{"kts": "knots", "knot": "knots", "wm-2": "W/m2", "jm-2": "J/m2", "fahrenheit": "degF", "kelvin": "K"},
    **{"m3s-1": "m3/s", "cumecs": "m3/s", "ft3/s": "cfs"},
}
_WORDS = {
    **{"kilo": "k", "mega": "m", "watts?-?": "w", "hours?": "h", "met(?:er|re)s?": "m", "seconds?": "s"},
    **{"miles?": "mi", "per": "/", r"(?:square|sq\.?)m|msquared": "m2"},
}
"""Units that are spelt out, as patterns for their words and what each is short for."""
_CENTS = ("c", "ct", "cent", "cents", "p", "pence", "¢")
_MONEY = r"[a-z]{0,3}[$€£¥₹]|usd|cad|aud|nzd|eur|gbp|chf|nok|sek|dkk|jpy|inr|pkr|zar|"
"""A pattern for the names and signs of whole currencies.

Other words, such as `mills` or `öre`, may be fractions of a currency: the study must then give the unit.
"""
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")


def named(text: str) -> str | None:
    """The unit that a word such as `KW`, `W/m^2` or `deg C` stands for."""
    plain = re.sub(r"[\s^*°º()\[\]]|degrees?", "", text.casefold().replace("²", "2").replace("³", "3"))
    if price := re.fullmatch(r"(.*?)_?(?:/|per_?)([km])wh", plain):
        if price[1] in _CENTS:
            return "cents_per_kWh" if price[2] == "k" else None
        return {"k": "per_kWh", "m": "per_MWh"}[price[2]] if re.fullmatch(_MONEY, price[1]) else None
    short = plain
    for word, letters in _WORDS.items():
        short = re.sub(word, letters, short)
    return _SPELLINGS.get(plain) or _SPELLINGS.get(short)


def inside(name: str) -> str | None:
    """The one unit that stands anywhere in a name, as in `Load [MW] - Norway` or `Active energy Wh (A)`.

    A rating, as in `100 kW turbine`, is not the column's unit, and nor is a lone letter, which may be a phase.
    """
    found = {unit for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", name) if (unit := named(text))}
    if not found and not re.search(r"(?i)[$€£%]|(?<![a-z])(?:per|cost|price)(?![a-z])", name):
        words = re.split(r"[\s_,:()\[\]]+", re.sub(r"(?i)_m_s(?![a-z])", " m/s", name))
        unrated = (word for before, word in pairwise(["", *words]) if not re.fullmatch(r"[\d.]+", before))
        found = {unit for word in unrated if len(word) > 1 and (unit := named(word))}
    return found.pop() if len(found) == 1 else None


def split_name(name: str) -> tuple[str, str | None]:
    """A column's name without its unit, and the unit: `Load (kW)` or `load_kw`."""
    if (match := _BRACKETED.search(name)) and (unit := named(match[1])):
        rest = name[: match.start()]
        return (name, other) if len(match[1]) == 1 and (other := inside(rest)) else (rest, unit)  # `Wh (C)` is a phase.
    if match := re.search(r"(?i)(?:^|[\s_])([^\s_]*(?:/|[\s_]per[\s_])[km]wh)$", name):
        return name[: match.start()] or name, named(match[1])
    if (match := re.search(r"(?:^|[\s_])([kKM]?[Ww]h?|mwh?|KWH|MWH)$", name)) and len(match[1]) > 1:
        return name[: match.start()] or name, named(match[1])
    return name, None


def is_known(unit: str) -> bool:
    return unit in _FACTORS


def is_amount(unit: str) -> bool:
    return unit in ENERGY or unit in IRRADIATION


def factor(unit: str, step_s: int) -> float:
    return _FACTORS[unit] * (3600 / step_s if is_amount(unit) else 1)


def agree(one: str, other: str, step_s: int) -> bool:
    """Whether both turn a file's numbers into the same ones, as kW and kWh do at hourly steps."""
    return factor(one, step_s) == factor(other, step_s) and _ZEROS.get(one) == _ZEROS.get(other)


def standard(values: Floats, unit: str, step_s: int) -> Floats:
    return (values - _ZEROS[unit] if unit in _ZEROS else values) * factor(unit, step_s)


def standard_name(unit: str) -> str:
    families = {
        "kW": POWER | ENERGY,
        "kW/kWp": PER_UNIT,
        "kW/m2": IRRADIANCE | IRRADIATION,
        "m/s": SPEED,
        "m3/s": FLOW,
        "per_kWh": PRICE,
    }
    return next((name for name, family in families.items() if unit in family), "degC")
