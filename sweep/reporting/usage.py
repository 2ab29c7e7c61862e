"""Which of a study's inputs had a part in its results."""

import json
import re
from typing import Any

from models.assets.batteries.spec import Battery
from models.assets.registry import ASSETS
from models.specs.ems import RULES
from models.specs.site import NAMED_GROUPS, SIZE_KEYS
from sweep.reporting.basis import stands_for_a_year
from sweep.reporting.controllers import described
from sweep.store.results import Results
from sweep.study.analyses import YEARLY_OUTPUTS

_NONE_AT_ZERO = re.compile(
    r".*\.(min_generators_on|extra_reserve_kw|derating|epsilon_ramp|age_years|capital_\w+|upkeep_\w+|"
    r"start_failure_rate|restart_min|curtailment_cost_per_kwh|penalty_per_kwh|spinning_reserve\.\w+|"
    r"generator_reserve_fraction)"
)
_STARTING_STATE = (".soc_initial", ".initially_on")
_DEFAULT_STATES = (Battery.model_fields["soc_initial"].default, False)


class Usage:
    """Which of a stored study's keys had a part in its results, and which differ between its designs."""

    def __init__(self, results: Results) -> None:
        self._study, self._results = results.study, results
        self._varied = set(results.design_keys)
        self.networked = self.may_be("ems.network", "single_bus", "linear", "ac", "decoupled")
        self._unused = re.compile("|".join(f"(?:{keys})" for keys, used in self._rules().items() if not used))

    def varies(self, key: str) -> bool:
        """Whether the designs differ in this key, or in a section that holds it."""
        return any(key == one or key.startswith(f"{one}.") for one in self._varied)

    def is_used(self, key: str, value: Any) -> bool:
        if key in self._varied:
            return True
        if value in (None, [], {}) or (not value and _NONE_AT_ZERO.fullmatch(key)):
            return False
        if key.endswith(_STARTING_STATE) and not self.may_be("simulation.start", "stated", None):
            # With `auto`, only a state that the study itself gives is kept. A default is not.
            return self.value("simulation.start") == "auto" and value not in _DEFAULT_STATES
        return not self._unused.match(key)

    def value(self, key: str) -> Any:
        value: Any = self._study
        for part in key.split("."):
            value = (value or {}).get(part)
        return value

    def may_be(self, key: str, *values: object) -> bool:
        return self.varies(key) or self.value(key) in values

    def has(self, asset: str, name: str | None = None) -> bool:
        """Whether any design has the asset. Of a named group, that is the one of that name, or any."""
        key, given = f"site.{asset}", self._study["site"].get(asset)
        if asset in NAMED_GROUPS:
            if name is None:
                return self.varies(key) or any(self.has(asset, one) for one in given)
            key, given = f"{key}.{name}", given.get(name)
        size = f"{key}.{SIZE_KEYS[asset]}"
        today = self._study["size"]["as_it_stands"] if self._is_priced else {}
        return self.varies(size) or bool(today.get(size)) or (given is not None and given[SIZE_KEYS[asset]] != 0)

    @property
    def _is_priced(self) -> bool:
        command, outputs = self._results.record.command, self._study["sensitivity"]["outputs"]
        return command == "size" or (command == "sensitivity" and bool(set(outputs) & set(YEARLY_OUTPUTS)))

    @property
    def _can_break(self) -> bool:
        """Whether any design lists a trip, or has equipment that can fail."""
        keys = r"(mttf_h|forced_outage_rate|start_failure_rate|trips)"
        stated = json.dumps([self._study["site"], self._study["simulation"]])
        return bool(
            re.search(rf'"{keys}": (?!null|0(\.0)?[,}}]|\[\])', stated) or re.search(keys, " ".join(self._varied))
        )

    def _rules(self) -> dict[str, Any]:
        """Patterns for the beginnings of keys, each with whether those keys were used."""
        in_hertz = self.may_be("simulation.plant", "transient") or self.may_be("ems.model", "frequency")
        rules = {
            r"site\.(frequency\.|.*\.(\w*inertia|transient_|governor\.|\w+_lag_s$|grid_forming$))": in_hertz,
            r"site\.(network\.|.*\.(bus$|buses|power_factor$|\w+_sequence_pu$))|ems\.network": self.networked,
            r"simulation\.transient_step_s": self.may_be("simulation.plant", "transient"),
            r"simulation\.(days|duration_days|start|detail)": not stands_for_a_year(self._results),
            r"simulation\.traces|economics\.currency": False,
            r"site\.(restart_min|.*\.start_delay_min$)|simulation\.random_failures": self._can_break,
            r"economics\.": self._is_priced,
        }
        return rules | self._rules_of_assets() | self._rules_of_series() | self._rules_of_the_controller()

    def _rules_of_assets(self) -> dict[str, Any]:
        rules: dict[str, Any] = {}
        for key in SIZE_KEYS:
            rules[rf"(site|economics|uncertainty|uncertainty\.replay)\.{key}\."] = self.has(key)
        for group in NAMED_GROUPS:
            for name in self._study["site"][group] | self._study["economics"].get(group, {}):
                rules[rf"(site|economics)\.{group}\.{re.escape(name)}\."] = self.has(group, name)
        for asset in ASSETS:
            for keys, used in asset.inputs_used(self).items():
                rules[re.escape(keys)] = used or rules.get(re.escape(keys), False)
        return rules

    def _rules_of_series(self) -> dict[str, Any]:
        solar, wind = self.value("site.solar.profile") or {}, self.value("site.wind") or {}
        # A file may state its own unit, which can be an irradiance.
        from_light = "m2" in (solar.get("unit") or ("m2" if solar.get("file") else ""))
        return {
            r"site\.solar\.(losses|air_degc|azimuth_deg|latitude|longitude)": from_light,
            r"site\.wind\.(cut_in|cut_out|rated)_m_s": wind.get("speed") and not wind.get("power_curve"),
            r"site\.wind\.shear_exponent": wind.get("speed") and wind.get("hub_height_m"),
            r"site\.load\.scale": self.value("site.load.scale") != 1,
        }

    def _rules_of_the_controller(self) -> dict[str, Any]:
        backed_up = self.value("site.grid.outages") and self.has("batteries")
        rules = {
            r"ems\.goal\.": self.may_be("ems.objective", "goal"),
            r"ems\.carbon_price_per_t": self.may_be("ems.objective", "sum", "goal"),
            r"ems\.epsilon_regulation": self.may_be("ems.model", "regulation", "frequency"),
            r"ems\.epsilon_ramp": self.may_be("ems.model", "frequency"),
            r"ems\.epsilon_outage": backed_up
            and not any(one["max_kw"] for one in self.value("site.generators").values()),
            r"ems\.setpoint_soc": self.may_be("ems.model", "cycle_charging", "peak_shaving"),
            r"uncertainty\.\w+\.forecast_error": self.varies("ems.model") or self.value("ems.model") not in RULES,
        }
        for model, section in (("firming", "firming"), ("day_ahead", "(day_ahead|scenarios)")):
            rules[rf"ems\.{section}\."] = model in self._models
        if not self.varies("ems.model"):
            rules[rf"ems\.(?:{described(self.value('ems.model')).unused.pattern})"] = False
        return rules

    @property
    def _models(self) -> set[str]:
        if "ems.model" in self._varied:
            return set(self._results.table(["ems.model"])["ems.model"].to_pylist())
        return {self.value("ems.model")}
