"""Built-in sites, and laying a study's own keys over one."""

from functools import cache
from importlib.resources import files
from typing import Any

from models.assets.generators.spec import FUEL_TERMS
from models.specs.site import NAMED_GROUPS
from sweep.inputs.sources import ORIGINS
from sweep.study.document import Tree, parse
from sweep.study.fuel import LITRES_IN

_BASES = ("klfn", "cigre")
_IN_PLACE_OF = {"turbines": ("capacity_kw",), "min_load_fraction": ("min_kw",), **dict.fromkeys(LITRES_IN, FUEL_TERMS)}
"""The keys of a study that say in other terms what these keys of its base site say."""


@cache
def _base(name: str) -> Tree:
    site: Tree = parse((files("sweep") / "sites" / f"{name}.yaml").read_text(encoding="utf-8"), name).data
    return site


def on_its_base(site: Any) -> Any:
    """A study's `site` section, laid over the built-in site that it names.

    Whatever is malformed is passed on as it is, for validation to explain.
    """
    if not isinstance(site, dict):
        return site
    base = _base(site["base"]) if site.get("base") in _BASES else {}
    if "wind" in base and isinstance(site.get("wind"), dict) and site["wind"].get("profile") is not None:
        base = base | {"wind": {"capacity_kw": base["wind"]["capacity_kw"]}}
    merged = {key: value for key, value in _merge(base, site).items() if value is not None}
    for group in NAMED_GROUPS:
        if isinstance(merged.get(group), dict):
            merged[group] = {name: unit for name, unit in merged[group].items() if unit is not None}
    if isinstance(network := merged.get("network"), dict):
        groups = [group for group in ("lines", "loads") if isinstance(network.get(group), dict)]
        kept = {group: {name: one for name, one in network[group].items() if one is not None} for group in groups}
        merged["network"] = network | kept
    return merged


def _merge(under: Any, over: Any) -> Any:
    """One mapping laid over another.

    A series with an origin of its own replaces the one under it whole, as does a choice of buses. A datasheet's
    keys replace those that they stand for.
    """
    if not isinstance(under, dict) or not isinstance(over, dict) or any(key in over for key in ORIGINS):
        return over
    over = {next((k for k in under if str(k) == str(key)), key): value for key, value in over.items()}
    replaced = [old for key, olds in _IN_PLACE_OF.items() if over.get(key) is not None for old in olds]
    under = {key: value for key, value in under.items() if key not in replaced}
    return under | {key: value if key == "buses" else _merge(under.get(key), value) for key, value in over.items()}
