# Solanki's storage heaters at KLFN (5.2.2 and 5.2.3): six winter days, with and without 250 kW of solar.
name: solanki
site:
  base: klfn  # the published units, with Sand Point's weather and a synthetic load
  batteries: {bess: null}
  load:
    profile: {builtin: synthetic_village, peak_kw: 781}  # peaks at the published 771 kW on these days
  wind: {capacity_kw: 30}
  solar: {capacity_kw: 12.4}
  # Heating is 30 % of residential demand, which we take as three quarters of the load.
  heating: {homes: 40, loss_kw_per_degc: 0.16}
ems:
  horizon_end: initial_charge  # as in the thesis
  model: basic
  control: droop
  derating: 0.05  # stands for the thesis's spinning reserve of 5 %
uncertainty:  # The thesis has forecast errors, and nothing faster than its 5-minute steps.
  load: {fluctuation_std: 0}
  wind: {fluctuation_std: 0}
  solar: {fluctuation_std: 0}
simulation:
  start: stated  # as in the thesis
  days: [01-25]
  duration_days: 6
sweep:
  points:  # charging power in proportion to the largest unit's
    - {site.ets.unit_kwh: 20, site.ets.unit_kw: 5.4}
    - {site.ets.unit_kwh: 27, site.ets.unit_kw: 7.3}
    - {site.ets.unit_kwh: 33, site.ets.unit_kw: 8.9}
    - {site.ets.unit_kwh: 40, site.ets.unit_kw: 10.8}
  grid:
    site.solar.capacity_kw: [12.4, 262.4]
    site.ets.count: {from: 0, to: 40, step: 10}  # 0 to 100 % of the homes
