# What predictive control is worth on an isolated site, against load following and cycle charging.
name: rules
site:
  base: cigre  # the published units, with Sand Point's weather and a synthetic load
ems:
  spinning_reserve: {load: 0.1, wind: 0.5, solar: 0.25}  # the rules' operating reserve, as utilities set it
simulation:
  days: [01-15, 04-15, 07-15, 10-15]
sweep:
  grid:
    ems.model: [regulation, load_following, cycle_charging]
