# Kasabonika Lake First Nation, as in Córdova 2022 (3.4.3 and Table A.1, whose costs are per minute).
# The load is synthetic and the weather is Sand Point's. Wind and solar can each supply 12.5 % of the year's load.
generators:
  g1: {max_kw: 1500, min_kw: 600, fuel_cost_per_kwh: 1.26102, no_load_cost_per_h: -19.104,
       start_cost: 83.6, stop_cost: 13.464, ramp_kw_per_min: 150, min_up_min: 30, min_down_min: 30}
  g2: {max_kw: 1000, min_kw: 400, fuel_cost_per_kwh: 0.49998, no_load_cost_per_h: 88.068,
       start_cost: 36.9, stop_cost: 7.304, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30}
  g3: {max_kw: 600, min_kw: 180, fuel_cost_per_kwh: 0.18528, no_load_cost_per_h: 35.346,
       start_cost: 13.2, stop_cost: 4.664, ramp_kw_per_min: 60, min_up_min: 30, min_down_min: 30,
       initially_on: true}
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
  profile: {builtin: sand_point_solar}
temperature: {builtin: sand_point_temperature}
heating: {homes: 60, loss_kw_per_degc: 0.12, setpoint_degc: 18, included_in_load: true}
shed_cost_per_kwh: 12
