# What a battery and storage heaters are worth to a northern village, on a winter and a spring day.
name: demo
site:
  base: klfn  # three diesels, wind, solar and a battery; real weather and a synthetic load
simulation:
  days: [01-25, 04-20]  # month-day, in a typical year
sweep:
  grid:
    site.batteries.bess.energy_kwh: [0, 500, 1000]
    site.ets.count: [0, 60]
