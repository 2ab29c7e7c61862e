# What do a battery and a spare generator each buy a village whose diesels break down? Run it with `sweep size`.
# Its load is synthetic, and its prices and failure rates are illustrative. `sweep adequacy` looks at one design.
name: breakdowns
site:  # as it stands: two diesels, of which only the large one can carry the peak
  generators:
    large: {max_kw: 220, min_kw: 66, fuel_cost_per_kwh: 0.36, no_load_cost_per_h: 9, start_cost: 6, min_up_min: 30,
            mttf_h: 1500, mttr_h: 30, start_delay_min: 10, start_failure_rate: 0.01}
    small: {max_kw: 150, min_kw: 45, fuel_cost_per_kwh: 0.39, no_load_cost_per_h: 6, start_cost: 4, min_up_min: 30,
            mttf_h: 1500, mttr_h: 30, start_delay_min: 10, start_failure_rate: 0.01}
    spare: {max_kw: 0, min_kw: 66, fuel_cost_per_kwh: 0.37, no_load_cost_per_h: 10, start_cost: 6, min_up_min: 30,
            mttf_h: 1500, mttr_h: 30, start_delay_min: 10, start_failure_rate: 0.01}  # none yet
  fuel: {curve_price_per_litre: 1.5}
  batteries:
    bess: {energy_kwh: 0, c_rate: 2.5}  # none yet
  load:
    profile: {builtin: synthetic_village, peak_kw: 200}
  restart_min: 5  # to close the feeders again after a blackout

ems:
  horizon: [{steps: 4, minutes: 15}, {steps: 5, minutes: 60}, {steps: 6, minutes: 180}]

economics:
  currency: USD
  generators:
    spare: {capital_per_kw: 900, upkeep_per_kw_year: 10}
  batteries:
    bess: {capital_per_kwh: 700, capital_per_kw: 250, upkeep_per_kwh_year: 12, replacement_fraction: 0.5}

size:
  security_level: null  # the usual reserves, untuned
  max_weeks: 32
  points:
    - {site.generators.spare.max_kw: 220}  # ends the long shortages, but not the blackout after each trip
    - {site.batteries.bess.energy_kwh: 100, ems.n_minus_1: true}  # rides through trips, but not through repairs
    - {site.generators.spare.max_kw: 220, site.batteries.bess.energy_kwh: 100, ems.n_minus_1: true}
