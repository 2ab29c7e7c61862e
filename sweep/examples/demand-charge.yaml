# What a battery takes off a bill with monthly demand charges. The load is synthetic, and the tariff is invented.
name: demand-charge
site:
  load:
    profile: {builtin: synthetic_village, peak_kw: 300}
  solar:
    capacity_kw: 150
    profile: {builtin: sand_point_solar}
  batteries:
    bess: {energy_kwh: 200, c_rate: 0.5}
  grid:
    import_kw: 500
    import_price: 0.08
    fixed_charge_per_month: 150
    demand_charge_per_kw_month: 18
    demand_periods:
      evening: {demand_charge_per_kw_month: 9, days: weekdays, hours: 16:00-21:00}
simulation:  # A whole month, since a few days would miss its peak.
  days: [04-01]
  duration_days: 30
  detail: screening
sweep:
  grid:
    site.batteries.bess.energy_kwh: [0, 100, 200, 400]
