# Syed's firmed 1.5 MW turbine (ch. 4), in the twelve cases of Table 4.1.
name: firming
site:
  load: {profile: 0}
  wind:
    capacity_kw: 1500
    profile: [288, 363, 457, 347, 821, 308, 359, 735, 526, 360, 408, 395,  # the thesis's hourly energies, which it prints
              352, 352, 357, 445, 300, 362, 437, 752, 595, 363, 378, 395]  # twelve times too large
  batteries:
    bess: {energy_kwh: 450, c_rate: 3.33, soc_min: 0.2, soc_max: 1, soc_initial: 0.6}
  grid: {import_kw: 0, export_kw: 1500, export_price: 0.05}
ems:
  model: firming
  firming: {penalty_per_kwh: 0.1}
uncertainty:  # As in the thesis, the errors below are the only ones.
  wind: {forecast_error_std: 0, fluctuation_std: 0}
sweep:
  grid:
    ems.firming.instructions:
      - []
      - [{hours: 07:35-07:40, change_kw: -615}]  # dispatch down
      - [{hours: 07:45-07:50, change_kw: 335}]   # dispatch up
    ems.firming.wind_errors:
      - []
      - [{hours: 01:55-02:00, change_kw: -90}, {hours: 05:50-05:55, change_kw: -120}]
      - [{hours: 01:55-02:00, change_kw: 120}]
      - [{hours: 01:55-02:00, change_kw: 120}, {hours: 05:50-05:55, change_kw: -120}]
