# The modified CIGRE benchmark, as in Córdova 2022 (3.4.4 and Table A.2, whose costs are per minute).
# The load is synthetic and the weather is Sand Point's. Wind can supply 40 % of the year's load and solar 10 %.
generators:
  g1: {max_kw: 2500, min_kw: 1000, fuel_cost_per_kwh: 0.22782, no_load_cost_per_h: 14.958,
       start_cost: 83.6, stop_cost: 13.464, ramp_kw_per_min: 250, min_up_min: 60, min_down_min: 60,
       initially_on: true}
  g2: {max_kw: 1400, min_kw: 600, fuel_cost_per_kwh: 0.22602, no_load_cost_per_h: 22.44,
       start_cost: 39.6, stop_cost: 7.304, ramp_kw_per_min: 140, min_up_min: 60, min_down_min: 60}
  g3: {max_kw: 800, min_kw: 350, fuel_cost_per_kwh: 0.25302, no_load_cost_per_h: 6.6,
       start_cost: 13.2, stop_cost: 4.664, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30}
  g4: {max_kw: 310, min_kw: 60, fuel_cost_per_kwh: 0.25302, no_load_cost_per_h: 0,
       start_cost: 6.47, stop_cost: 1.267, ramp_kw_per_min: 60, min_up_min: 30, min_down_min: 30}
  g5: {max_kw: 500, min_kw: 100, fuel_cost_per_kwh: 0.06402, no_load_cost_per_h: -6.456,
       start_cost: 0.83, stop_cost: 0, ramp_kw_per_min: 100, min_up_min: 30, min_down_min: 30,
       initially_on: true}
batteries:
  bess: {energy_kwh: 1324, c_rate: 1, charge_efficiency: 0.86, discharge_efficiency: 0.86}
load:
  profile: {builtin: synthetic_village, peak_kw: 5755}
wind:
  capacity_kw: 5785
  hub_height_m: 50
  speed: {builtin: sand_point_wind}
solar:
  capacity_kw: 3831
  profile: {builtin: sand_point_solar}
temperature: {builtin: sand_point_temperature}
heating: {homes: 330, loss_kw_per_degc: 0.12, setpoint_degc: 18, included_in_load: true}
shed_cost_per_kwh: 12
