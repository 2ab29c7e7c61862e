# Does hydrogen pay beside a battery, in a windy village that still burns diesel in calm weeks? Run it with `sweep size`.
# Its load is synthetic, and its prices are illustrative.
name: hydrogen
site:  # as it stands
  generators:
    diesel: {max_kw: 220, min_kw: 44, fuel_cost_per_kwh: 0.6, no_load_cost_per_h: 12, start_cost: 6, min_up_min: 30}
  fuel: {curve_price_per_litre: 2.4}
  batteries:
    bess: {energy_kwh: 500, power_kw: 250}
    hydrogen:
      energy_kwh: 0  # none yet. The tank, at 33.3 kWh a kg
      charge_kw: 150  # the electrolyser's input
      discharge_kw: 80  # the fuel cell's output
      charge_efficiency: 0.62
      discharge_efficiency: 0.5
      self_discharge_per_day: 0.0005
      holds_reserve: false
      soc_min: 0.05
      soc_max: 1
      ageing_coefficient: 0  # a tank does not wear with its cycles
  load:
    profile: {builtin: synthetic_village, peak_kw: 200}
  wind: {capacity_kw: 900, hub_height_m: 37, speed: {builtin: sand_point_wind}}
  solar: {capacity_kw: 200, profile: {builtin: sand_point_solar}}

ems:
  horizon: [{steps: 4, minutes: 15}, {steps: 5, minutes: 60}, {steps: 6, minutes: 180}]

economics:
  currency: USD
  batteries:
    hydrogen: {capital_per_kwh: 15, charge_capital_per_kw: 1500, discharge_capital_per_kw: 2500, life_years: 20,
               charge_upkeep_per_kw_year: 45, discharge_upkeep_per_kw_year: 75}

size:
  security_level: null  # the usual reserves, untuned
  max_weeks: 12
  points:
    - {site.batteries.hydrogen.energy_kwh: 10000}
    - {site.batteries.hydrogen.energy_kwh: 40000, site.batteries.hydrogen.charge_kw: 250}
