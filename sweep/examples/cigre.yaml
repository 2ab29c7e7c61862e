# The price of security on the five-unit CIGRE site: reserves against cost and limit hits.
name: cigre
site:
  base: cigre  # Córdova's units, with Sand Point's weather and a synthetic load
simulation:
  days: [01-15, 04-15, 07-15, 10-15]
sweep:
  grid:
    ems.control: [droop, agc]
    ems.epsilon_regulation: {from: 1, to: 3, step: 0.5}
