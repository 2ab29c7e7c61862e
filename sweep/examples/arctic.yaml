# Should an Arctic village that heats its school and washhouse from its diesels buy wind? Run it with `sweep size`.
# Each kWh of wind takes recovered heat away, and an electric boiler gives some back.
# The weather is Sand Point's, in the Aleutians. The load and the heat are synthetic, and the prices are illustrative.
name: Arctic village
site:  # as it stands
  generators:
    large: {max_kw: 220, min_kw: 66, fuel_cost_per_kwh: 0.36, no_load_cost_per_h: 9, start_cost: 6, min_up_min: 30}
    small: {max_kw: 110, min_kw: 33, fuel_cost_per_kwh: 0.39, no_load_cost_per_h: 5, start_cost: 3, min_up_min: 30}
  min_generators_on: 1
  fuel: {curve_price_per_litre: 1.5}
  load:
    profile: {builtin: synthetic_village, peak_kw: 200}
  temperature: {builtin: sand_point_temperature}
  wind: {capacity_kw: 0, hub_height_m: 37, speed: {builtin: sand_point_wind}}
  heat_loop: {base_kw: 25, loss_kw_per_degc: 6, price_per_litre: 1.5}
  heat_recovery: {max_kw: 120}
  electric_boiler: {max_kw: 0}  # none yet

ems:
  horizon: [{steps: 4, minutes: 15}, {steps: 5, minutes: 60}, {steps: 6, minutes: 180}]

economics:
  currency: USD
  wind: {capital_per_kw: 5000, upkeep_per_kw_year: 100}
  electric_boiler: {capital_per_kw: 300, capital_fixed: 20000}

size:
  security_level: medium
  max_weeks: 24
  points:
    - {site.wind.capacity_kw: 200}
    - {site.wind.capacity_kw: 200, site.electric_boiler.max_kw: 100}
