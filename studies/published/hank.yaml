# The paper's wind and prices are not published. Ours are simulated, and fitted to its hours. Grid prices are those of
# its Table 5; the text gives lower ones (31.1 to 32.8 EUR/MWh). Its costs are matched only with no credit for oxygen or
# certificates, against its text, so none of them counts as independent. Where the paper has several scenarios, a tolerance
# is about half the gap to the nearest, or less.
paper: Hank et al. (2018), Economics & carbon dioxide avoidance cost of methanol production
values:
  # Table 4
  - {what: "Full-load hours, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant.full_load_hours, year: 2018, published: 8400, unit: h/yr, relative: 2%, evidence: input}
  - {what: "Full-load hours, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant.full_load_hours, year: 2018, published: 4620, unit: h/yr, relative: 2%, evidence: calibrated}
  - {what: "Full-load hours, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant.full_load_hours, year: 2018, published: 3585, unit: h/yr, relative: 2%, evidence: calibrated}
  - {what: "Full-load hours, scenario 6", study: methanol, scenario: wind_steady,
     value: plant.full_load_hours, year: 2018, published: 3896, unit: h/yr, relative: 2%, evidence: assumed,
     reason: "Table 4 disagrees with itself: these hours make 883 t of hydrogen, not its 1210 t. Its costs follow the 1210 t, and so do we."}
  - {what: "Operating hours on wind", study: methanol, scenario: wind_flexible,
     value: plant.operating_hours, year: 2018, published: 7044, unit: h/yr, relative: 2%, evidence: calibrated}
  - {what: "Hydrogen, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant.hydrogen, year: 2018, published: 1906, unit: t/yr, relative: 1%, evidence: independent}
  - {what: "Hydrogen, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant.hydrogen, year: 2018, published: 992, unit: t/yr, relative: 9%, evidence: assumed}
  - {what: "Hydrogen, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant.hydrogen, year: 2018, published: 791, unit: t/yr, relative: 9%, evidence: assumed}
  - {what: "Hydrogen, scenario 6", study: methanol, scenario: wind_steady,
     value: plant.hydrogen, year: 2018, published: 1210, unit: t/yr, relative: 2%, evidence: calibrated}
  - {what: "Methanol, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant, year: 2018, published: 10031, unit: t/yr, relative: 1%, evidence: calibrated}
  - {what: "Methanol, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant, year: 2018, published: 5139, unit: t/yr, relative: 9%, evidence: assumed}
  - {what: "Methanol, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant, year: 2018, published: 4188, unit: t/yr, relative: 9%, evidence: assumed}
  - {what: "Methanol, scenario 6", study: methanol, scenario: wind_steady,
     value: plant, year: 2018, published: 6408, unit: t/yr, relative: 2%, evidence: calibrated}
  # The ends of the ranges in the text. A is CO2 from ammonia, and B from biogas.
  - {what: "Lowest investment", study: methanol, scenario: price_led,
     value: investment / 1e6, year: 2018, published: 14.4, unit: MEUR, relative: 5%, evidence: calibrated}
  - {what: "Highest investment", study: methanol, scenario: wind_steady,
     value: investment / 1e6, year: 2018, published: 27.1, unit: MEUR, relative: 5%, evidence: calibrated}
  - {what: "Highest yearly cost", study: methanol, scenario: grid_levies,
     value: yearly / 1e6, year: 2018, published: 12.93, unit: MEUR, relative: 5%, evidence: assumed}
  - {what: "Electricity's share of the yearly cost, scenario 5, middle of 42 to 44%", study: methanol, scenario: wind_flexible,
     value: power / yearly, year: 2018, published: 43%, absolute: 1%, evidence: assumed}
  - {what: "Electricity's share of the yearly cost, scenario 6, middle of 42 to 44%", study: methanol, scenario: wind_steady,
     value: power / yearly, year: 2018, published: 43%, absolute: 1%, evidence: assumed}
  - {what: "Production cost, 1B", study: methanol, scenario: grid_levies,
     value: cost_biogas, year: 2018, published: 1284, unit: EUR/t, relative: 5%, evidence: assumed}
  - {what: "Production cost, 2B", study: methanol, scenario: grid,
     value: cost_biogas, year: 2018, published: 608, unit: EUR/t, relative: 5%, evidence: assumed}
  - {what: "Production cost, 3A", study: methanol, scenario: price_led_levies,
     value: cost_ammonia, year: 2018, published: 1453, unit: EUR/t, relative: 5%, evidence: assumed}
  - {what: "Production cost, 4A", study: methanol, scenario: price_led,
     value: cost_ammonia, year: 2018, published: 782, unit: EUR/t, relative: 5%, evidence: assumed}
  - {what: "Production cost, 5B", study: methanol, scenario: wind_flexible,
     value: cost_biogas, year: 2018, published: 1028, unit: EUR/t, relative: 1.5%, evidence: assumed}
  - {what: "Production cost, 6B", study: methanol, scenario: wind_steady,
     value: cost_biogas, year: 2018, published: 1062, unit: EUR/t, relative: 1.5%, evidence: assumed}
  - {what: "Production cost, 6A", study: methanol, scenario: wind_steady,
     value: cost_ammonia, year: 2018, published: 1067, unit: EUR/t, relative: 1.5%, evidence: assumed}
  - {what: "Avoidance cost at the published cost of 5B", study: methanol, scenario: wind_flexible,
     value: avoidance_biogas, year: 2018, published: 421, unit: EUR/t CO2, set: {cost_biogas: 1028}, absolute: 0.5, evidence: independent}
  - {what: "Avoidance cost, 5B", study: methanol, scenario: wind_flexible,
     value: avoidance_biogas, year: 2018, published: 421, unit: EUR/t CO2, relative: 2.5%, evidence: assumed}
  - {what: "Avoidance cost at the published cost of 6B", study: methanol, scenario: wind_steady,
     value: avoidance_biogas, year: 2018, published: 444, unit: EUR/t CO2, set: {cost_biogas: 1062}, absolute: 0.5, evidence: independent}
  - {what: "Avoidance cost, 6B", study: methanol, scenario: wind_steady,
     value: avoidance_biogas, year: 2018, published: 444, unit: EUR/t CO2, relative: 2.5%, evidence: assumed}
  # The text on Figure 7, whose lines have no printed numbers
  - {what: "Investment with an electrolyser 10% cheaper", study: methanol, scenario: wind_flexible,
     value: investment, year: 2018, published: -6.2%, absolute: 0.5%, evidence: assumed,
     set: {electrolyser_price.2018: 720}, change: true,
     reason: &overheads "The paper takes off the electrolyser's price alone. Here buildings and engineering, a share of it, fall too."}
  - {what: "Investment with an electrolyser at 440 EUR/kW", study: methanol, scenario: wind_flexible,
     value: investment, year: 2018, published: -27%, absolute: 0.5%, evidence: assumed,
     set: {electrolyser_price.2018: 440}, change: true, reason: *overheads}
  # Figure 8. The avoidance cost is said to fall by 124%, and the growth of the fossil price is fitted to that.
  - {what: "Production cost in 2035, 5A", study: methanol, scenario: wind_flexible,
     value: cost_ammonia, year: 2035, published: 543, unit: EUR/t, relative: 1.5%, evidence: assumed}
  - {what: "Avoidance cost in 2035 at the published cost", study: methanol, scenario: wind_flexible,
     value: avoidance_ammonia, year: 2035, published: -101, unit: EUR/t CO2, set: {cost_ammonia: 543}, relative: 2.5%, evidence: calibrated}
  - {what: Parity with a rising fossil price, study: methanol, scenario: wind_flexible,
     target: parity, published: 2032, absolute: 1, evidence: assumed}
