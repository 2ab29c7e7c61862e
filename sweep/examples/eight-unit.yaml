# Zein Alabedin's eight units (ch. 4): a day-ahead commitment for 75 scenarios, at 0 to 30 % of spinning reserve.
name: eight-unit
site:
  generators:  # Table 4-1, with fuel taken as linear
    u1: {max_kw: 600, min_kw: 100, no_load_cost_per_h: 5, fuel_cost_per_kwh: 4, min_up_min: 300, min_down_min: 300,
         start_cost: 550, cold_start_cost: 1100, cold_after_min: 180}
    u2: {max_kw: 600, min_kw: 100, no_load_cost_per_h: 5, fuel_cost_per_kwh: 6, min_up_min: 300, min_down_min: 300,
         start_cost: 500, cold_start_cost: 1000, cold_after_min: 180}
    u3: {max_kw: 400, min_kw: 100, no_load_cost_per_h: 20, fuel_cost_per_kwh: 8, min_up_min: 180, min_down_min: 180,
         start_cost: 450, cold_start_cost: 900, cold_after_min: 120}
    u4: {max_kw: 300, min_kw: 50, no_load_cost_per_h: 30, fuel_cost_per_kwh: 10, min_up_min: 120, min_down_min: 120,
         start_cost: 800, cold_start_cost: 1600, cold_after_min: 60}
    u5: {max_kw: 300, min_kw: 100, no_load_cost_per_h: 30, fuel_cost_per_kwh: 12, min_up_min: 120, min_down_min: 120,
         start_cost: 750, cold_start_cost: 1500, cold_after_min: 60}
    u6: {max_kw: 200, min_kw: 100, no_load_cost_per_h: 40, fuel_cost_per_kwh: 14, min_up_min: 120, min_down_min: 120,
         start_cost: 720, cold_start_cost: 1440, cold_after_min: 60}
    u7: {max_kw: 100, min_kw: 50, no_load_cost_per_h: 55, fuel_cost_per_kwh: 15, min_up_min: 60, min_down_min: 60,
         start_cost: 560, cold_start_cost: 1120, cold_after_min: 0}
    u8: {max_kw: 100, min_kw: 50, no_load_cost_per_h: 55, fuel_cost_per_kwh: 17, min_up_min: 60, min_down_min: 60,
         start_cost: 570, cold_start_cost: 1140, cold_after_min: 0}
  grid: {import_kw: 1000, export_kw: 1000, import_price: 100}
  # The excess-demand day, recovered from Tables 5-3 and 5-4.
  load:
    profile: [1230, 1088, 983, 938, 825, 870, 1178, 1605, 2183, 2378, 2498, 2723, 2670, 2648, 2603, 2468,
              2400, 2753, 3105, 3098, 3015, 2723, 2258, 1695]
  wind:
    profile: [460, 484, 538, 669, 605, 602, 314, 319, 776, 1101, 1100, 1108, 1094, 1105, 1045, 963, 846, 676,
              445, 524, 814, 921, 1040, 808]
  solar:
    profile: [0, 0, 0, 0, 0, 0, 64, 110, 139, 158, 191, 190, 200, 193, 157, 137, 49, 49, 33, 0, 0, 0, 0, 0]
  shed_cost_per_kwh: 200
  curtailment_cost_per_kwh: 200
ems:
  model: day_ahead
  spinning_reserve: {load: 0.1, price_per_kwh: 0.01}  # Table 4-6, isolated, adds critical_share: 0.3333
  shed_only_when_short: true
  scenarios:  # Table 4-2
    load: {-0.02: 0.05, -0.015: 0.15, 0: 0.60, 0.02: 0.15, 0.03: 0.05}
    wind: {-0.025: 0.10, -0.01: 0.15, 0: 0.50, 0.01: 0.15, 0.025: 0.10}
    solar: {-0.015: 0.15, 0: 0.70, 0.015: 0.15}
tune:
  max_shed_fraction: null  # Isolated, the thesis sheds load to keep the reserve, so every design is ranked.
sweep:
  grid:
    site.grid: [{import_kw: 1000, export_kw: 1000, import_price: 100}, null]  # connected, and isolated
    ems.spinning_reserve.load: {from: 0, to: 0.3, step: 0.01}
