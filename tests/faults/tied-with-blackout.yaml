site:
  generators:
    diesel: {max_kw: 80, fuel_cost_per_kwh: 0.4}
  batteries: {bess: {energy_kwh: 100}}
  load: {profile: 20}
  wind:
    capacity_kw: 100
    profile: {step_min: 1440, values: [0, 60, 60, 60, 60]}
ems: {model: load_following}
size:
  security_level: null
  weights: {01-01: 120, 03-01: 85, 06-01: 80, 09-01: 80}
  grid: {site.generators.diesel.max_kw: [80, 0]}
