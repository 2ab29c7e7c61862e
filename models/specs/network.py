"""A three-phase network at one voltage (Solanki ch. 4, App. A and B)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from models.specs.base import Efficiency, NonNegative, Number, Positive, Spec

Phases = tuple[NonNegative, NonNegative, NonNegative]


class Line(Spec):
    """A transposed line, by its sequence values for its whole length."""

    from_bus: str
    """The bus at which it begins: a name or a number."""
    to_bus: str
    """The bus at which it ends: a name or a number."""
    r_ohm: NonNegative
    """Positive-sequence resistance."""
    x_ohm: Positive
    """Positive-sequence reactance."""
    b_microsiemens: NonNegative = 0
    """Positive-sequence susceptance."""
    r0_ohm: NonNegative
    """Zero-sequence resistance."""
    x0_ohm: Positive
    """Zero-sequence reactance."""
    b0_microsiemens: NonNegative = 0
    """Zero-sequence susceptance."""
    rating_a: Positive | None = None
    """The most current in a phase. By default, the network's."""


class BusLoad(Spec):
    """A bus's load. Only the proportions count: the site's load is divided among buses and phases like these."""

    residential_kva: Phases = (0, 0, 0)
    """The residential load on phases a, b and c."""
    commercial_kva: Phases = (0, 0, 0)
    """The commercial load on phases a, b and c."""
    residential_power_factor: Efficiency = 0.95
    """The residential load's power factor, lagging."""
    commercial_power_factor: Efficiency = 0.85
    """The commercial load's power factor, lagging."""


class Network(Spec):
    """The feeders, at one voltage. Transformers are taken as ideal."""

    voltage_kv: Positive
    """The nominal voltage between phases."""
    source_bus: str = "1"
    """The power house, where the voltage is held, the unbalance is carried and any grid is tied."""
    lines: dict[str, Line] = {}
    """The lines, by name. They may form loops."""
    loads: dict[str, BusLoad]
    """The loads, by bus."""
    rating_a: Positive = 340
    """The most current in a phase, for lines that give none."""
    voltage_min_pu: Annotated[Number, Field(ge=0.8, le=1.1)] = 0.95
    """The lowest voltage allowed at any bus and phase."""
    voltage_max_pu: Annotated[Number, Field(ge=0.9, le=1.2)] = 1.05
    """The highest voltage allowed at any bus and phase."""
    active_exponent: Annotated[Number, Field(ge=0, le=2)] = 1.5
    """The load's active power goes with the voltage to this power. Storage heaters' does not."""
    reactive_exponent: Annotated[Number, Field(ge=0, le=5)] = 2
    """The load's reactive power goes with the voltage to this power."""

    @model_validator(mode="after")
    def _is_in_one_piece(self) -> Self:
        if self.voltage_min_pu >= self.voltage_max_pu:
            raise ValueError("voltage_min_pu must be below voltage_max_pu")
        if looped := [name for name, line in self.lines.items() if line.from_bus == line.to_bus]:
            raise ValueError(f"line '{looped[0]}' ends where it begins; correct its buses")
        reached, ends = {self.source_bus}, [{line.from_bus, line.to_bus} for line in self.lines.values()]
        while more := {bus for pair in ends if pair & reached for bus in pair} - reached:
            reached |= more
        if apart := [bus for bus in (*self.buses, *self.loads) if bus not in reached]:
            raise ValueError(
                f"no lines lead from source_bus '{self.source_bus}' to bus '{apart[0]}'; add or correct one"
            )
        if not any(any(load.residential_kva + load.commercial_kva) for load in self.loads.values()):
            raise ValueError("no bus has a load; give one its residential_kva or commercial_kva")
        return self

    @property
    def buses(self) -> list[str]:
        """The names of all buses, with the source bus first."""
        ends = (bus for line in self.lines.values() for bus in (line.from_bus, line.to_bus))
        return list(dict.fromkeys((self.source_bus, *ends)))
