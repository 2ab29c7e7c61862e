# The modified CIGRE benchmark, as in Córdova 2022 (3.4.4 and Table A.2, whose costs are per minute).
# The load is synthetic and the weather is Sand Point's. Wind can supply 40 % of the year's load and solar 10 %.
# Emissions and buses are Solanki's (Tables 6.1 and 3.1). The emissions count NOx and CO, and are far above CO2 alone.
generators:
  g1: {max_kw: 2500, min_kw: 1000, fuel_cost_per_kwh: 0.22782, no_load_cost_per_h: 14.958,
       start_cost: 83.6, stop_cost: 13.464, ramp_kw_per_min: 250, min_up_min: 60, min_down_min: 60,
       initially_on: true,
       emissions: {quadratic_kg_per_kw2h: 0.0012228, kg_per_kwh: -0.48236, no_load_kg_per_h: 1423.5, start_kg: 71.2, stop_kg: 35.6}}
  g2: {max_kw: 1400, min_kw: 600, fuel_cost_per_kwh: 0.22602, no_load_cost_per_h: 22.44,
       start_cost: 39.6, stop_cost: 7.304, ramp_kw_per_min: 140, min_up_min: 60, min_down_min: 60,
       emissions: {quadratic_kg_per_kw2h: 2.34e-05, kg_per_kwh: 0.8114, no_load_kg_per_h: 150.5, start_kg: 107.5, stop_kg: 53.7}}
  g3: {max_kw: 800, min_kw: 350, fuel_cost_per_kwh: 0.25302, no_load_cost_per_h: 6.6,
       start_cost: 13.2, stop_cost: 4.664, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30,
       emissions: {quadratic_kg_per_kw2h: 0.0043792, kg_per_kwh: -0.4755, no_load_kg_per_h: 344.9, start_kg: 16.5, stop_kg: 8.2}}
  g4: {max_kw: 310, min_kw: 60, fuel_cost_per_kwh: 0.25302, no_load_cost_per_h: 0,
       start_cost: 6.47, stop_cost: 1.267, ramp_kw_per_min: 60, min_up_min: 30, min_down_min: 30, bus: 9,
       emissions: {quadratic_kg_per_kw2h: 0, kg_per_kwh: 1.8849, no_load_kg_per_h: -8.7, start_kg: 47.9, stop_kg: 23.9}}
  g5: {max_kw: 500, min_kw: 100, fuel_cost_per_kwh: 0.06402, no_load_cost_per_h: -6.456,
       start_cost: 0.83, stop_cost: 0, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30,
       initially_on: true, bus: 13,
       emissions: {quadratic_kg_per_kw2h: 8.8e-06, kg_per_kwh: 8.9722, no_load_kg_per_h: 59.4, start_kg: 378.8, stop_kg: 189.4}}
batteries:
  bess: {energy_kwh: 1324, c_rate: 1, charge_efficiency: 0.86, discharge_efficiency: 0.86, bus: 5}
load:
  profile: {builtin: synthetic_village, peak_kw: 5755}
wind:
  capacity_kw: 5785
  hub_height_m: 50
  buses: 7
  speed: {builtin: sand_point_wind}
solar:
  capacity_kw: 3831
  buses: {3: 600, 4: 33, 5: 30, 6: 50, 8: 200, 9: 212, 10: 214}
  profile: {builtin: sand_point_solar}
temperature: {builtin: sand_point_temperature}
heating: {homes: 330, loss_kw_per_degc: 0.12, setpoint_degc: 18, included_in_load: true}
shed_cost_per_kwh: 12
network:  # Solanki 2018, Tables A.1 and A.2. The thesis gives no voltage, ratings or exponents: ours are assumed.
  voltage_kv: 12.47
  lines:
    1-2: {from_bus: 1, to_bus: 2, r_ohm: 0.208, x_ohm: 0.518, b_microsiemens: 4.596,
          r0_ohm: 0.421, x0_ohm: 2.16, b0_microsiemens: 1.884}
    2-3: {from_bus: 2, to_bus: 3, r_ohm: 0.173, x_ohm: 0.432, b_microsiemens: 3.83,
          r0_ohm: 0.351, x0_ohm: 1.8, b0_microsiemens: 1.57}
    3-4: {from_bus: 3, to_bus: 4, r_ohm: 0.106, x_ohm: 0.264, b_microsiemens: 2.336,
          r0_ohm: 0.214, x0_ohm: 1.098, b0_microsiemens: 0.958}
    4-5: {from_bus: 4, to_bus: 5, r_ohm: 0.097, x_ohm: 0.242, b_microsiemens: 2.145,
          r0_ohm: 0.197, x0_ohm: 1.008, b0_microsiemens: 0.879}
    5-6: {from_bus: 5, to_bus: 6, r_ohm: 0.266, x_ohm: 0.665, b_microsiemens: 5.898,
          r0_ohm: 0.541, x0_ohm: 2.772, b0_microsiemens: 2.418}
    6-7: {from_bus: 6, to_bus: 7, r_ohm: 0.042, x_ohm: 0.104, b_microsiemens: 0.919,
          r0_ohm: 0.084, x0_ohm: 0.432, b0_microsiemens: 0.377}
    7-8: {from_bus: 7, to_bus: 8, r_ohm: 0.289, x_ohm: 0.721, b_microsiemens: 6.396,
          r0_ohm: 0.586, x0_ohm: 3.006, b0_microsiemens: 2.622}
    8-9: {from_bus: 8, to_bus: 9, r_ohm: 0.055, x_ohm: 0.138, b_microsiemens: 1.226,
          r0_ohm: 0.112, x0_ohm: 0.576, b0_microsiemens: 0.502}
    9-10: {from_bus: 9, to_bus: 10, r_ohm: 0.133, x_ohm: 0.333, b_microsiemens: 2.949,
           r0_ohm: 0.27, x0_ohm: 1.386, b0_microsiemens: 1.209}
    10-11: {from_bus: 10, to_bus: 11, r_ohm: 0.057, x_ohm: 0.143, b_microsiemens: 1.264,
            r0_ohm: 0.116, x0_ohm: 0.594, b0_microsiemens: 0.518}
    11-4: {from_bus: 11, to_bus: 4, r_ohm: 0.085, x_ohm: 0.212, b_microsiemens: 1.877,
           r0_ohm: 0.172, x0_ohm: 0.882, b0_microsiemens: 0.769}
    3-8: {from_bus: 3, to_bus: 8, r_ohm: 0.225, x_ohm: 0.562, b_microsiemens: 4.979,
          r0_ohm: 0.456, x0_ohm: 2.34, b0_microsiemens: 2.041}
    1-12: {from_bus: 1, to_bus: 12, r_ohm: 0.846, x_ohm: 2.112, b_microsiemens: 18.729,
           r0_ohm: 1.716, x0_ohm: 8.802, b0_microsiemens: 7.677}
    12-13: {from_bus: 12, to_bus: 13, r_ohm: 0.517, x_ohm: 1.292, b_microsiemens: 11.452,
            r0_ohm: 1.049, x0_ohm: 5.382, b0_microsiemens: 4.694}
    13-8: {from_bus: 13, to_bus: 8, r_ohm: 0.346, x_ohm: 0.864, b_microsiemens: 7.66,
           r0_ohm: 0.702, x0_ohm: 3.6, b0_microsiemens: 3.14}
  loads:
    1: {residential_kva: [344, 172, 200], residential_power_factor: 0.9,
        commercial_kva: [80, 180, 180], commercial_power_factor: 0.8}
    2: {residential_kva: [100, 50, 0], residential_power_factor: 0.95,
        commercial_kva: [200, 200, 200], commercial_power_factor: 0.85}
    3: {residential_kva: [0, 200, 50], residential_power_factor: 0.9,
        commercial_kva: [80, 80, 80], commercial_power_factor: 0.8}
    4: {residential_kva: [200, 100, 100], residential_power_factor: 0.9,
        commercial_kva: [0, 0, 0], commercial_power_factor: 1}
    5: {residential_kva: [200, 172, 0], residential_power_factor: 0.95,
        commercial_kva: [50, 200, 50], commercial_power_factor: 0.85}
    6: {residential_kva: [50, 100, 172], residential_power_factor: 0.95,
        commercial_kva: [0, 0, 0], commercial_power_factor: 1}
    7: {residential_kva: [0, 100, 0], residential_power_factor: 0.95,
        commercial_kva: [100, 100, 100], commercial_power_factor: 0.95}
    8: {residential_kva: [100, 150, 0], residential_power_factor: 0.9,
        commercial_kva: [0, 0, 200], commercial_power_factor: 0.9}
    9: {residential_kva: [100, 150, 100], residential_power_factor: 0.95,
        commercial_kva: [0, 0, 0], commercial_power_factor: 1}
    10: {residential_kva: [150, 100, 250], residential_power_factor: 0.9,
         commercial_kva: [0, 0, 0], commercial_power_factor: 1}
    11: {residential_kva: [50, 50, 0], residential_power_factor: 0.95,
         commercial_kva: [150, 150, 150], commercial_power_factor: 0.85}
    12: {residential_kva: [0, 0, 0], residential_power_factor: 0.95,
         commercial_kva: [145, 145, 145], commercial_power_factor: 0.85}
    13: {residential_kva: [0, 0, 172], residential_power_factor: 0.9,
         commercial_kva: [90, 90, 90], commercial_power_factor: 0.9}
