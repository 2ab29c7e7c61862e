"""Which of a study's inputs had a part in its results."""

import json
import re
from typing import Any

from models.assets.batteries.spec import Battery
from models.assets.registry import ASSETS
from models.assets.renewables.spec import GROUPS
from models.specs.ems import RULES
from models.specs.site import NAMED_GROUPS, SIZE_KEYS
from models.specs.uncertainty import NORMAL_KURTOSIS, SOURCES, Uncertainty
from sweep.reporting.basis import stands_for_a_year
from sweep.reporting.controllers import described
from sweep.store.results import Results
from sweep.study.analyses import YEARLY_OUTPUTS

_NONE_AT_ZERO = re.compile(
    r".*\.(min_generators_on|extra_reserve_kw|derating|epsilon_ramp|age_years|capital_\w+|upkeep_\w+|"
    r"load_growth|start_failure_rate|restart_min|measured_kw|residual_flow_m3_s|min_flow_fraction|"
    r"generator_reserve_fraction|curtailment_cost_per_kwh|penalty_per_kwh|spinning_reserve\.\w+)"
)
_NEUTRAL = {"peak_fraction": 1, "fluctuation_kurtosis": NORMAL_KURTOSIS}
"""The values at which these keys change nothing."""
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
        if value == _NEUTRAL.get(key.rpartition(".")[2]):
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
            given = given or {}  # A study that an earlier release stored may lack the group.
            if name is None:
                return self.varies(key) or any(self.has(asset, one) for one in given)
            key, given = f"{key}.{name}", given.get(name)
        today = self._study["size"]["as_it_stands"] if self._is_priced else {}
        if any(self.varies(size) or today.get(size) for size in (f"{key}.{SIZE_KEYS[asset]}", f"{key}.turbines")):
            return True
        return given is not None and given[SIZE_KEYS[asset]] != 0

    @property
    def _is_priced(self) -> bool:
        command, outputs = self._results.record.command, self._study["sensitivity"]["outputs"]
        return command == "size" or (command == "sensitivity" and bool(set(outputs) & set(YEARLY_OUTPUTS)))

    @property
    def can_break(self) -> bool:
        """Whether any design lists a trip or maintenance, or has equipment that can fail."""
        keys = r"(mttf_h|forced_outage_rate|start_failure_rate|trips|maintenance)"
        stated = json.dumps([self._study["site"], self._study["simulation"]])
        return bool(
            re.search(rf'"{keys}": (?!null|0(\.0)?[,}}]|\[\]|\{{\}})', stated)
            or re.search(keys, " ".join(self._varied))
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
            r"site\.(restart_min|.*\.start_delay_min$)|simulation\.random_failures": self.can_break,
            r"economics\.": self._is_priced,
        }
        return rules | self._rules_of_assets() | self._rules_of_series() | self._rules_of_the_controller()

    def _rules_of_assets(self) -> dict[str, Any]:
        rules: dict[str, Any] = {}
        for key in SIZE_KEYS:
            rules[rf"(site|economics)\.{key}\."] = self.has(key)
        for kind, group in GROUPS.items():
            rules[rf"(uncertainty|uncertainty\.replay|ems\.scenarios)\.{kind}\b"] = self.has(kind) or self.has(group)
        for group in NAMED_GROUPS:
            for name in self._study["site"].get(group, {}) | self._study["economics"].get(group, {}):
                rules[rf"(site|economics)\.{group}\.{re.escape(name)}\."] = self.has(group, name)
        for asset in ASSETS:
            for keys, used in asset.inputs_used(self).items():
                rules[re.escape(keys)] = used or rules.get(re.escape(keys), False)
        return rules

    def _plants(self, kind: str) -> dict[str, Any]:
        """The study's own plants of a kind, or its load, by a pattern for their keys."""
        site, group = self._study["site"], GROUPS.get(kind, "")
        found = {f"{group}.{name}": one for name, one in site.get(group, {}).items()} | {kind: site.get(kind)}
        return {re.escape(f"site.{key}."): one for key, one in found.items() if one}

    def _rules_of_series(self) -> dict[str, Any]:
        has_cloud = self.value("site.cloud") or self.varies("site.cloud")
        rules: dict[str, Any] = {r"site\.load\.scale": self.value("site.load.scale") != 1}
        for key, solar in self._plants("solar").items():
            # A file may state its own unit, which can be an irradiance.
            from_light = "m2" in (solar["profile"].get("unit") or ("m2" if solar["profile"].get("file") else ""))
            rules[f"{key}(losses|air_degc|azimuth_deg|latitude|longitude)"] = from_light
            rules[f"{key}land_m2_per_kw"] = has_cloud
        for key, wind in self._plants("wind").items():
            rules[f"{key}(cut_in|cut_out|rated)_m_s"] = wind.get("speed") and not wind.get("power_curve")
            rules[f"{key}(cut_in|rated)_m_s"] = not wind.get("model")
            rules[f"{key}shear_exponent"] = wind.get("speed") and wind.get("hub_height_m")
        for key, hydro in self._plants("hydro").items():
            rules[f"{key}efficiency"] = hydro["flow"]
        for key, one in (entry for kind in SOURCES for entry in self._plants(kind).items()):
            rules[rf"{key}forecast\.days"] = (one.get("forecast") or {}).get("builtin") == "mean_day"
        return rules | self._rules_of_fluctuations()

    def _rules_of_fluctuations(self) -> dict[str, Any]:
        """A default table is not used where one follows from the plant. The notes on the data then give that."""
        winds = self._plants("wind").values()
        described = {
            "load": self.value("site.load.customers"),
            "wind": winds
            and all(one.get("turbine_kw") or one.get("turbulence_intensity") is not None for one in winds),
            "solar": self.value("site.cloud"),
        }
        rules = {}
        for kind, defaults in Uncertainty().model_dump(mode="json", include=set(described)).items():
            given = self.value(f"uncertainty.{kind}")
            if described[kind] and list(given["fluctuation_std"].values()) == list(
                defaults["fluctuation_std"].values()
            ):
                rules[rf"uncertainty\.{kind}\.fluctuation_std"] = False
                name = "fluctuation_autocorrelation"
                rules[rf"uncertainty\.{kind}\.{name}"] = kind != "solar" or given[name] != defaults[name]
        return rules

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
