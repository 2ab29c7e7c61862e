# Storage heaters on the three-unit KLFN site, through three winter days in a row.
name: klfn
site:
  base: klfn  # Córdova's units, with Sand Point's weather and a synthetic load
simulation:
  days: [01-25]
  duration_days: 3  # the state carries over, and each row totals the three days
sweep:
  grid:
    site.ets.count: {from: 0, to: 60, step: 15}  # of the site's 60 heated homes
