# The paper's wind and prices are not published, and its stated assumptions give its costs to about 10% only.
# So that is the tolerance on costs and simulated quantities. The series here are simulated, and fitted to the
# paper's hours. Grid prices are those of its Table 5; the text gives lower ones (31.1 to 32.8 EUR/MWh).
paper: Hank et al. (2018), Economics & carbon dioxide avoidance cost of methanol production
values:
  # Table 4
  - {what: "Full-load hours, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant.full_load_hours, year: 2018, published: 8400, unit: h/yr, relative: 10%, calibrated: true}
  - {what: "Full-load hours, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant.full_load_hours, year: 2018, published: 4620, unit: h/yr, relative: 10%, calibrated: true}
  - {what: "Full-load hours, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant.full_load_hours, year: 2018, published: 3585, unit: h/yr, relative: 10%, calibrated: true}
  - {what: "Full-load hours, scenario 6", study: methanol, scenario: wind_steady,
     value: plant.full_load_hours, year: 2018, published: 3896, unit: h/yr, relative: 10%, calibrated: true}
  - {what: Operating hours on wind, study: methanol, scenario: wind_flexible,
     value: plant.operating_hours, year: 2018, published: 7044, unit: h/yr, relative: 10%, calibrated: true}
  - {what: "Hydrogen, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant.hydrogen, year: 2018, published: 1906, unit: t/yr, relative: 10%}
  - {what: "Hydrogen, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant.hydrogen, year: 2018, published: 992, unit: t/yr, relative: 10%}
  - {what: "Hydrogen, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant.hydrogen, year: 2018, published: 791, unit: t/yr, relative: 10%}
  - {what: "Hydrogen, scenario 6", study: methanol, scenario: wind_steady,
     value: plant.hydrogen, year: 2018, published: 1210, unit: t/yr, relative: 10%,
     reason: "Table 4 disagrees with itself: 46.75 GWh at 4.76 kWh/Nm3 make 883 t of hydrogen, not 1210 t."}
  - {what: "Methanol, scenarios 1 and 2", study: methanol, scenario: grid,
     value: plant, year: 2018, published: 10031, unit: t/yr, relative: 10%}
  - {what: "Methanol, scenarios 3 and 4", study: methanol, scenario: price_led,
     value: plant, year: 2018, published: 5139, unit: t/yr, relative: 10%}
  - {what: "Methanol, scenario 5", study: methanol, scenario: wind_flexible,
     value: plant, year: 2018, published: 4188, unit: t/yr, relative: 10%}
  - {what: "Methanol, scenario 6", study: methanol, scenario: wind_steady,
     value: plant, year: 2018, published: 6408, unit: t/yr, relative: 10%,
     reason: "It rests on 1210 t of hydrogen, where the paper's own 46.75 GWh make 883 t."}
  # The ends of the ranges in the text. A is CO2 from ammonia, and B from biogas.
  - {what: Lowest investment, study: methanol, scenario: price_led,
     value: investment / 1e6, year: 2018, published: 14.4, unit: MEUR, relative: 10%, calibrated: true}
  - {what: Highest investment, study: methanol, scenario: wind_steady,
     value: investment / 1e6, year: 2018, published: 27.1, unit: MEUR, relative: 10%, calibrated: true}
  - {what: "Production cost, 1B", study: methanol, scenario: grid_levies,
     value: cost_biogas, year: 2018, published: 1284, unit: EUR/t, relative: 10%}
  - {what: "Production cost, 2B", study: methanol, scenario: grid,
     value: cost_biogas, year: 2018, published: 608, unit: EUR/t, relative: 10%, calibrated: true}
  - {what: "Production cost, 3A", study: methanol, scenario: price_led_levies,
     value: cost_ammonia, year: 2018, published: 1453, unit: EUR/t, relative: 10%}
  - {what: "Production cost, 4A", study: methanol, scenario: price_led,
     value: cost_ammonia, year: 2018, published: 782, unit: EUR/t, relative: 10%,
     reason: "The simulated prices average 34.7 EUR/MWh as bought, against the paper's 36.7. And its
       costs seem to leave out the credit for certificates."}
  - {what: "Production cost, 5B", study: methanol, scenario: wind_flexible,
     value: cost_biogas, year: 2018, published: 1028, unit: EUR/t, relative: 10%}
  - {what: "Production cost, 6B", study: methanol, scenario: wind_steady,
     value: cost_biogas, year: 2018, published: 1062, unit: EUR/t, relative: 10%,
     reason: "It rests on 1210 t of hydrogen, where the paper's own 46.75 GWh make 883 t."}
  - {what: "Production cost, 6A", study: methanol, scenario: wind_steady,
     value: cost_ammonia, year: 2018, published: 1067, unit: EUR/t, relative: 10%,
     reason: "It rests on 1210 t of hydrogen, where the paper's own 46.75 GWh make 883 t."}
  - {what: Avoidance cost at the published cost of 5B, study: methanol, scenario: wind_flexible,
     set: {cost_biogas: 1028}, value: avoidance_biogas, year: 2018, published: 421, unit: EUR/t CO2, absolute: 0.5}
  - {what: Avoidance cost at the published cost of 6B, study: methanol, scenario: wind_steady,
     set: {cost_biogas: 1062}, value: avoidance_biogas, year: 2018, published: 444, unit: EUR/t CO2, absolute: 0.5}
  - {what: "Avoidance cost, 5B", study: methanol, scenario: wind_flexible,
     value: avoidance_biogas, year: 2018, published: 421, unit: EUR/t CO2, relative: 10%}
  - {what: "Avoidance cost, 6B", study: methanol, scenario: wind_steady,
     value: avoidance_biogas, year: 2018, published: 444, unit: EUR/t CO2, relative: 10%,
     reason: "It rests on 1210 t of hydrogen, where the paper's own 46.75 GWh make 883 t."}
  # The outlook. The avoidance cost is said to fall by 124%.
  - {what: "Production cost in 2035, 5A", study: methanol, scenario: wind_flexible,
     value: cost_ammonia, year: 2035, published: 543, unit: EUR/t, relative: 10%,
     reason: "The paper's cost falls by about 485 EUR/t, but its three stated changes take off 538 on its own
       quantities, before any saving on upkeep. Here they take off 613."}
  - {what: Avoidance cost in 2035 at the published cost, study: methanol, scenario: wind_flexible,
     set: {cost_ammonia: 543}, value: avoidance_ammonia, year: 2035, published: -101, unit: EUR/t CO2, relative: 10%, calibrated: true}
