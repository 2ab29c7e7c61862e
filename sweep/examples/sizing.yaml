# Should a diesel village add solar, a battery or storage heaters? Prices are illustrative.
name: village
site:  # as it stands
  generators:
    large: {max_kw: 800, min_kw: 240, fuel_cost_per_kwh: 0.36, no_load_cost_per_h: 21,
            start_cost: 13, stop_cost: 5, min_up_min: 30, min_down_min: 30, initially_on: true}
    small: {max_kw: 400, min_kw: 120, fuel_cost_per_kwh: 0.39, no_load_cost_per_h: 11,
            start_cost: 7, stop_cost: 2, min_up_min: 30, min_down_min: 30}
  fuel: {curve_price_per_litre: 1.5}  # the price behind the costs above; add price_per_litre to pay another
  batteries:
    bess: {energy_kwh: 0}  # none yet
  load:
    profile: {builtin: synthetic_village, peak_kw: 900}  # synthetic; the weather is Sand Point's
  wind: {capacity_kw: 600, hub_height_m: 50, speed: {builtin: sand_point_wind}}
  solar: {capacity_kw: 0, profile: {builtin: sand_point_solar}}
  temperature: {builtin: sand_point_temperature}
  heating: {homes: 50, loss_kw_per_degc: 0.12}

economics:
  currency: USD
  years: 20
  discount_rate: 0.06  # net of inflation
  fuel_escalation: 0.02
  batteries:
    bess: {capital_per_kwh: 900, capital_fixed: 100000, upkeep_per_kwh_year: 12, replacement_fraction: 0.5}
  solar: {capital_per_kw: 3200, upkeep_per_kw_year: 30, life_years: 25}
  ets: {capital_per_unit: 4500}

size:
  security_level: medium  # every design is tuned to an LHP of 5 %
  full_detail: weeks  # how the best screened designs are checked; or `year`, or `none`
  max_shed_fraction: 0.001
  budget: 1500000
  grid:
    site.batteries.bess.energy_kwh: [0, 300, 600]
    site.solar.capacity_kw: [0, 250]
    site.ets.count: [0, 50]
  # For a large space, in place of the grid:
  # search:
  #   trials: 40
  #   parameters:
  #     site.batteries.bess.energy_kwh: {low: 0, high: 1500, step: 100}
  #     site.wind.capacity_kw: {low: 600, high: 1500, step: 100}

sensitivity:  # for the best.yaml that `sweep size` writes
  method: tornado  # or morris, or sobol
  outputs: [saving, diesel_litres]
  factors:
    site.fuel.price_per_litre: {low: 1.1, high: 2.2}
    economics.discount_rate: {low: 0.03, high: 0.1}
    economics.batteries.bess.capital_per_kwh: {low: 600, high: 1300}
