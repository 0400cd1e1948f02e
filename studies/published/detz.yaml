paper: Detz, Reek and van der Zwaan (2018), The future of solar fuels
values:
  # Table 4
  - {what: Alkaline hydrogen in 2015, study: solar_fuels, value: h2_alkaline, year: 2015, published: 5.6, unit: USD/kg, relative: 6%}
  - {what: PEM hydrogen in 2015, study: solar_fuels, value: h2_pem, year: 2015, published: 7.1, unit: USD/kg, relative: 6%}
  - {what: SOE hydrogen in 2015, study: solar_fuels, value: h2_soe, year: 2015, published: 6.0, unit: USD/kg, relative: 6%}
  - {what: PEC hydrogen in 2015, study: solar_fuels, value: h2_pec, year: 2015, published: 10.8, unit: USD/kg, relative: 6%}
  - {what: Syngas in 2015, study: solar_fuels, value: syngas, year: 2015, published: 1.3, unit: USD/kg, relative: 6%}
  - {what: Methanol in 2015, study: solar_fuels, value: methanol, year: 2015, published: 1.5, unit: USD/kg, relative: 6%}
  - {what: Diesel in 2015, study: solar_fuels, value: diesel, year: 2015, published: 3.4, unit: USD/kg, relative: 6%}
  # Figure 7 and its text: the first year below the fossil price
  - {what: "Alkaline hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: alkaline_parity, published: 2048, absolute: 2,
     reason: "The stated inputs give 1.43 USD/kg in 2050, 2% above the fossil price, where the curve is almost flat."}
  - {what: "PEM hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: pem_parity, published: 2033, absolute: 2}
  - {what: "SOE hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: soe_parity, published: 2027, absolute: 2}
  - {what: "PEC hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: pec_parity, published: 2031, absolute: 2}
  - {what: "Syngas breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: syngas_parity, published: 2039, absolute: 2}
  - {what: "Methanol breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: methanol_parity, published: 2032, absolute: 2}
  - {what: "Diesel breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: diesel_parity, published: 2025, absolute: 2}
  - {what: "Alkaline hydrogen breaks even, base case", study: solar_fuels, target: alkaline_parity, published: never, absolute: 2}
  - {what: "PEM hydrogen breaks even, base case", study: solar_fuels, target: pem_parity, published: never, absolute: 2}
  - {what: "SOE hydrogen breaks even, base case", study: solar_fuels, target: soe_parity, published: 2043, absolute: 2}
  - {what: "PEC hydrogen breaks even, base case", study: solar_fuels, target: pec_parity, published: never, absolute: 2}
  - {what: "Syngas breaks even, base case", study: solar_fuels, target: syngas_parity, published: never, absolute: 2}
  - {what: "Methanol breaks even, base case", study: solar_fuels, target: methanol_parity, published: never, absolute: 2}
  - {what: "Diesel breaks even, base case", study: solar_fuels, target: diesel_parity, published: 2037, absolute: 2}
  - {what: "Alkaline hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: alkaline_parity, published: never, absolute: 2}
  - {what: "PEM hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: pem_parity, published: never, absolute: 2}
  - {what: "SOE hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: soe_parity, published: never, absolute: 2}
  - {what: "PEC hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: pec_parity, published: never, absolute: 2}
  - {what: "Syngas breaks even, conservative", study: solar_fuels, scenario: conservative, target: syngas_parity, published: never, absolute: 2}
  - {what: "Methanol breaks even, conservative", study: solar_fuels, scenario: conservative, target: methanol_parity, published: never, absolute: 2}
  - {what: "Diesel breaks even, conservative", study: solar_fuels, scenario: conservative, target: diesel_parity, published: never, absolute: 2}
  # Figure 6 and its text. Only the optimistic decline factor is stated; the other two are fitted to the capacities.
  - {what: "PV capacity in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: pv.market / 1e6, year: 2050, published: 35, unit: TW, absolute: 0.5}
  - {what: "PV electricity in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: pv, year: 2050, published: 0.007, unit: USD/kWh, relative: 6%}
  - {what: "PV capacity in 2050, base case", study: solar_fuels, value: pv.market / 1e6, year: 2050, published: 6, unit: TW, absolute: 0.5, calibrated: true}
  - {what: "PV electricity in 2050, base case", study: solar_fuels, value: pv, year: 2050, published: 0.019, unit: USD/kWh, relative: 6%, calibrated: true}
  - {what: "PV capacity in 2050, conservative", study: solar_fuels, scenario: conservative, value: pv.market / 1e6, year: 2050, published: 2, unit: TW, absolute: 0.5, calibrated: true}
  - {what: "PV electricity in 2050, conservative", study: solar_fuels, scenario: conservative, value: pv, year: 2050, published: 0.034, unit: USD/kWh, relative: 6%, calibrated: true}
