"""The frequency through one EMS step: the swing equation, and every controller that acts on it (Córdova 2.4, 5.1.4).

Speed is the frequency's deviation as a share of its nominal value, and power is in kW.
"""

from models.plant.swing.equilibrium import settled_speed, steady_state
from models.plant.swing.flows import CURTAILED, HIT, HOMES, RELIEF, SHED
from models.plant.swing.integrator import swing
from models.plant.swing.units import CELL, ENGINE, Grid, Homes, Records

__all__ = [
    "CELL",
    "CURTAILED",
    "ENGINE",
    "HIT",
    "HOMES",
    "RELIEF",
    "SHED",
    "Grid",
    "Homes",
    "Records",
    "settled_speed",
    "steady_state",
    "swing",
]
