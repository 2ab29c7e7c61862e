# Kasabonika Lake First Nation, as in Córdova 2022 (3.4.3 and Table A.1, whose costs are per minute).
# The load is synthetic and the weather is Sand Point's. Wind and solar can each supply 12.5 % of the year's load.
# The machines' kVA and reactances are from Solanki's Table B.2.
generators:
  g1: {max_kw: 1500, min_kw: 600, fuel_cost_per_kwh: 1.26102, no_load_cost_per_h: -19.104,
       start_cost: 83.6, stop_cost: 13.464, ramp_kw_per_min: 150, min_up_min: 30, min_down_min: 30,
       power_factor: 0.545, negative_sequence_pu: 0.248, zero_sequence_pu: 0.033}
  g2: {max_kw: 1000, min_kw: 400, fuel_cost_per_kwh: 0.49998, no_load_cost_per_h: 88.068,
       start_cost: 36.9, stop_cost: 7.304, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30,
       power_factor: 0.533, negative_sequence_pu: 0.248, zero_sequence_pu: 0.033}
  g3: {max_kw: 600, min_kw: 180, fuel_cost_per_kwh: 0.18528, no_load_cost_per_h: 35.346,
       start_cost: 13.2, stop_cost: 4.664, ramp_kw_per_min: 60, min_up_min: 30, min_down_min: 30,
       initially_on: true, power_factor: 0.6, negative_sequence_pu: 0.218, zero_sequence_pu: 0.030}
max_generators_on: 1
batteries:
  bess: {energy_kwh: 1000, c_rate: 1, charge_efficiency: 0.95, discharge_efficiency: 0.95}
load:
  profile: {builtin: synthetic_village, peak_kw: 1026}
wind:
  capacity_kw: 322
  hub_height_m: 50
  speed: {builtin: sand_point_wind}
solar:
  capacity_kw: 854
  buses: 3
  profile: {builtin: sand_point_solar}
temperature: {builtin: sand_point_temperature}
heating: {homes: 60, loss_kw_per_degc: 0.12, setpoint_degc: 18, included_in_load: true}
shed_cost_per_kwh: 12
network:  # Solanki 2018, Table B.1. The voltage, ratings, exponents and the loads' places are assumed.
  voltage_kv: 12.47
  lines:
    1-2: {from_bus: 1, to_bus: 2, r_ohm: 0.2688, x_ohm: 0.3984, b_microsiemens: 3.1576,
          r0_ohm: 0.5744, x0_ohm: 1.2416, b0_microsiemens: 1.368}
    2-3: {from_bus: 2, to_bus: 3, r_ohm: 0.1008, x_ohm: 0.1494, b_microsiemens: 1.1841,
          r0_ohm: 0.2154, x0_ohm: 0.4656, b0_microsiemens: 0.513}
    3-4: {from_bus: 3, to_bus: 4, r_ohm: 0.1512, x_ohm: 0.2241, b_microsiemens: 1.77615,
          r0_ohm: 0.3231, x0_ohm: 0.6984, b0_microsiemens: 0.7695}
    4-5: {from_bus: 4, to_bus: 5, r_ohm: 0.168, x_ohm: 0.249, b_microsiemens: 1.9735,
          r0_ohm: 0.359, x0_ohm: 0.776, b0_microsiemens: 0.855}
    5-6: {from_bus: 5, to_bus: 6, r_ohm: 0.2184, x_ohm: 0.3237, b_microsiemens: 2.56555,
          r0_ohm: 0.4667, x0_ohm: 1.0088, b0_microsiemens: 1.1115}
    6-7: {from_bus: 6, to_bus: 7, r_ohm: 0.09744, x_ohm: 0.14442, b_microsiemens: 1.14463,
          r0_ohm: 0.20822, x0_ohm: 0.45008, b0_microsiemens: 0.4959}
    4-8: {from_bus: 4, to_bus: 8, r_ohm: 0.1344, x_ohm: 0.1992, b_microsiemens: 1.5788,
          r0_ohm: 0.2872, x0_ohm: 0.6208, b0_microsiemens: 0.684}
    8-9: {from_bus: 8, to_bus: 9, r_ohm: 0.1008, x_ohm: 0.1494, b_microsiemens: 1.1841,
          r0_ohm: 0.2154, x0_ohm: 0.4656, b0_microsiemens: 0.513}
    9-10: {from_bus: 9, to_bus: 10, r_ohm: 0.1176, x_ohm: 0.1743, b_microsiemens: 1.38145,
           r0_ohm: 0.2513, x0_ohm: 0.5432, b0_microsiemens: 0.5985}
    10-11: {from_bus: 10, to_bus: 11, r_ohm: 0.084, x_ohm: 0.1245, b_microsiemens: 0.98675,
            r0_ohm: 0.1795, x0_ohm: 0.388, b0_microsiemens: 0.4275}
  loads:  # three quarters residential, and phase a has twice the load of each other, as in the thesis
    4: {residential_kva: [50, 25, 25], commercial_kva: [30, 15, 15]}
    5: {residential_kva: [50, 25, 25], commercial_kva: [30, 15, 15]}
    6: {residential_kva: [50, 25, 25], commercial_kva: [30, 15, 15]}
    7: {residential_kva: [50, 25, 25], commercial_kva: [30, 15, 15]}
    8: {residential_kva: [50, 25, 25], commercial_kva: [30, 15, 15]}
    9: {residential_kva: [50, 25, 25]}
    10: {residential_kva: [50, 25, 25]}
    11: {residential_kva: [50, 25, 25]}
