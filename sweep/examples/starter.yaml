# A whole site written out, to edit into your own. Its load is synthetic.
# Costs are in any one currency. Paths are relative to this file.
name: my-microgrid

site:
  generators:
    large:
      max_kw: 800
      min_kw: 240
      fuel_cost_per_kwh: 0.25
      no_load_cost_per_h: 14
      start_cost: 13
      stop_cost: 5
      ramp_kw_per_min: 100
      min_up_min: 30
      min_down_min: 30
      initially_on: true
    small: {max_kw: 400, min_kw: 120, fuel_cost_per_kwh: 0.27, no_load_cost_per_h: 7,
            start_cost: 7, stop_cost: 2, min_up_min: 30, min_down_min: 30}
  batteries:
    bess: {energy_kwh: 400, c_rate: 1, replacement_cost_per_kwh: 300}  # 0 kWh is no battery

  # A series is a constant, a list of 24 hourly values, a built-in year or a column of a CSV file:
  #   profile: {file: data.csv, column: Load, unit: kW}
  load:
    profile: {builtin: synthetic_village, peak_kw: 900}
  solar:
    capacity_kw: 300
    profile: {builtin: sand_point_solar}  # or {file: data.csv, column: PV, unit: W/kWp}
  wind:
    capacity_kw: 600
    hub_height_m: 50
    speed: {builtin: sand_point_wind}  # or {file: data.csv, column: Wind, unit: m/s, height_m: 10}
  temperature: {builtin: sand_point_temperature}

  heating: {homes: 50, loss_kw_per_degc: 0.12, setpoint_degc: 18, included_in_load: true}
  ets: {count: 0, unit_kwh: 40, unit_kw: 10.8}  # storage heaters, at most one a home
  shed_cost_per_kwh: 12

ems:
  model: regulation  # or basic
  control: agc  # or droop
  epsilon_forecast: 1.0  # reserves, in standard deviations
  epsilon_regulation: 1.5
  solver: fast  # screen with fast, then confirm the best designs with exact

simulation:
  days: [01-15, 07-15]  # or dates, or {from: 01-01, to: 12-31, step: 7}
  seeds: [0]

# Any key above can be swept. Each design runs on every day and seed.
sweep:
  grid:
    site.batteries.bess.energy_kwh: [0, 400]
    site.ets.count: {from: 0, to: 50, step: 25}
  # points:
  #   - {ems.model: basic, ems.control: droop, ems.derating: 0.1}
  #   - {ems.model: regulation}
  # sample:
  #   method: lhs  # or sobol
  #   count: 16
  #   parameters:
  #     site.wind.capacity_kw: {low: 0, high: 1200}
