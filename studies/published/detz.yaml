paper: Detz, Reek and van der Zwaan (2018), The future of solar fuels
values:
  # Table 4. Methanol and diesel rest on our reading of the store's cost and of the synthesis plant's hours.
  - {what: Alkaline hydrogen in 2015, study: solar_fuels, value: h2_alkaline, year: 2015, published: 5.6, unit: USD/kg, relative: 3%, evidence: independent}
  - {what: PEM hydrogen in 2015, study: solar_fuels, value: h2_pem, year: 2015, published: 7.1, unit: USD/kg, relative: 3%, evidence: independent}
  - {what: SOE hydrogen in 2015, study: solar_fuels, value: h2_soe, year: 2015, published: 6.0, unit: USD/kg, relative: 3%, evidence: independent}
  - {what: PEC hydrogen in 2015, study: solar_fuels, value: h2_pec, year: 2015, published: 10.8, unit: USD/kg, relative: 3%, evidence: independent}
  - {what: Syngas in 2015, study: solar_fuels, value: syngas, year: 2015, published: 1.3, unit: USD/kg, relative: 3%, evidence: independent}
  - {what: Methanol in 2015, study: solar_fuels, value: methanol, year: 2015, published: 1.5, unit: USD/kg, relative: 3%, evidence: assumed}
  - {what: Diesel in 2015, study: solar_fuels, value: diesel, year: 2015, published: 3.4, unit: USD/kg, relative: 3%, evidence: assumed}
  # Figure 7 and its text: the first year below the fossil price. These rest on decline factors that the paper
  # gives only for most technologies.
  - {what: "Alkaline hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: alkaline_parity, published: 2048, absolute: 2, evidence: assumed}
  - {what: "PEM hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: pem_parity, published: 2033, absolute: 2, evidence: assumed}
  - {what: "SOE hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: soe_parity, published: 2027, absolute: 2, evidence: assumed}
  - {what: "PEC hydrogen breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: pec_parity, published: 2031, absolute: 2, evidence: assumed}
  - {what: "Syngas breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: syngas_parity, published: 2039, absolute: 2, evidence: assumed}
  - {what: "Methanol breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: methanol_parity, published: 2032, absolute: 2, evidence: assumed}
  - {what: "Diesel breaks even, optimistic", study: solar_fuels, scenario: optimistic, target: diesel_parity, published: 2025, absolute: 2, evidence: assumed}
  - {what: "Alkaline hydrogen breaks even, base case", study: solar_fuels, target: alkaline_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "PEM hydrogen breaks even, base case", study: solar_fuels, target: pem_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "SOE hydrogen breaks even, base case", study: solar_fuels, target: soe_parity, published: 2043, absolute: 2, evidence: assumed}
  - {what: "PEC hydrogen breaks even, base case", study: solar_fuels, target: pec_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Syngas breaks even, base case", study: solar_fuels, target: syngas_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Methanol breaks even, base case", study: solar_fuels, target: methanol_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Diesel breaks even, base case", study: solar_fuels, target: diesel_parity, published: 2037, absolute: 2, evidence: assumed}
  - {what: "Alkaline hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: alkaline_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "PEM hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: pem_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "SOE hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: soe_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "PEC hydrogen breaks even, conservative", study: solar_fuels, scenario: conservative, target: pec_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Syngas breaks even, conservative", study: solar_fuels, scenario: conservative, target: syngas_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Methanol breaks even, conservative", study: solar_fuels, scenario: conservative, target: methanol_parity, published: never, absolute: 2, evidence: one-sided}
  - {what: "Diesel breaks even, conservative", study: solar_fuels, scenario: conservative, target: diesel_parity, published: never, absolute: 2, evidence: one-sided}
  # Figure 6 and its text. Only the optimistic decline factor is stated; the other two are fitted to the capacities.
  - {what: "PV capacity in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: pv.market / 1e6, year: 2050, published: 35, unit: TW, absolute: 0.5, evidence: independent}
  - {what: "PV electricity in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: pv, year: 2050, published: 0.007, unit: USD/kWh, relative: 3%, evidence: independent}
  - {what: "PV capacity in 2050, base case", study: solar_fuels, value: pv.market / 1e6, year: 2050, published: 6, unit: TW, absolute: 0.5, evidence: calibrated}
  - {what: "PV electricity in 2050, base case", study: solar_fuels, value: pv, year: 2050, published: 0.019, unit: USD/kWh, relative: 3%, evidence: calibrated}
  - {what: "PV capacity in 2050, conservative", study: solar_fuels, scenario: conservative, value: pv.market / 1e6, year: 2050, published: 2, unit: TW, absolute: 0.5, evidence: calibrated}
  - {what: "PV electricity in 2050, conservative", study: solar_fuels, scenario: conservative, value: pv, year: 2050, published: 0.034, unit: USD/kWh, relative: 3%, evidence: calibrated}
  - {what: "Wind over PV electricity in 2050, base case", study: solar_fuels, value: wind / pv, year: 2050, published: 1, bound: above, evidence: one-sided}
  # Figure 4 and its text. The figures are round: to 10 below 100, to 50 below 500 and to 100 above.
  - {what: "Alkaline capex in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: alkaline, year: 2050, published: 450, unit: USD/kW, absolute: 25, evidence: calibrated}
  - {what: "Alkaline capex in 2050, conservative", study: solar_fuels, scenario: conservative, value: alkaline, year: 2050, published: 1200, unit: USD/kW, absolute: 50, evidence: calibrated}
  - {what: "PEM capex in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: pem, year: 2050, published: 70, unit: USD/kW, absolute: 5, evidence: assumed}
  - {what: "PEM capex in 2050, conservative", study: solar_fuels, scenario: conservative, value: pem, year: 2050, published: 1100, unit: USD/kW, absolute: 50, evidence: assumed}
  - {what: "SOE capex in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: soe, year: 2050, published: 10, unit: USD/kW, absolute: 5, evidence: assumed}
  - {what: "SOE capex in 2050, conservative", study: solar_fuels, scenario: conservative, value: soe, year: 2050, published: 700, unit: USD/kW, absolute: 50, evidence: assumed}
  # The text on Figure 7: the share of CO2 in the three carbon fuels
  - {what: "Lowest share of CO2 in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: "min(syngas.costs.co2 / syngas, methanol.costs.co2 / methanol, diesel.costs.co2 / diesel)", year: 2050, published: 32%, absolute: 1%, evidence: assumed}
  - {what: "Highest share of CO2 in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: "max(syngas.costs.co2 / syngas, methanol.costs.co2 / methanol, diesel.costs.co2 / diesel)", year: 2050, published: 48%, absolute: 1%, evidence: assumed}
  # Table 3: capex over a life's output. It follows with electrolysers at full load, which the paper does not say.
  - {what: "Alkaline hydrogen: capex in 2015", study: solar_fuels, value: capex_h2_alkaline, year: 2015, published: 2.6, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  - {what: "PEM hydrogen: capex in 2015", study: solar_fuels, value: capex_h2_pem, year: 2015, published: 3.7, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  - {what: "SOE hydrogen: capex in 2015", study: solar_fuels, value: capex_h2_soe, year: 2015, published: 3.3, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  - {what: "PEC hydrogen: capex in 2015", study: solar_fuels, value: capex_h2_pec, year: 2015, published: 23.8, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: independent}
  - {what: "Syngas: capex in 2015", study: solar_fuels, value: capex_syngas, year: 2015, published: 3.6, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  - {what: "Methanol: capex in 2015", study: solar_fuels, value: capex_methanol, year: 2015, published: 5.2, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  - {what: "Diesel: capex in 2015", study: solar_fuels, value: capex_diesel, year: 2015, published: 5.7, set: {capacity_factor: 100%}, unit: USD/GJ, absolute: 0.05, evidence: assumed}
  # The text on Figure 5, whose bars have no printed numbers
  - {what: "Lowest capex of any route in 2015, base case", study: solar_fuels, value: "min(capex_h2_alkaline, capex_h2_pem, capex_h2_soe, capex_h2_pec, capex_syngas, capex_methanol, capex_diesel)", year: 2015, published: 4, bound: above, unit: USD/GJ, evidence: one-sided}
  - {what: "Highest capex in 2050 but for alkaline, optimistic", study: solar_fuels, scenario: optimistic, value: "max(capex_h2_pem, capex_h2_soe, capex_h2_pec, capex_syngas, capex_methanol, capex_diesel)", year: 2050, published: 1, bound: below, unit: USD/GJ, evidence: one-sided}
  - {what: "Alkaline hydrogen: capex in 2050, optimistic", study: solar_fuels, scenario: optimistic, value: capex_h2_alkaline, year: 2050, published: 1, bound: above, unit: USD/GJ, evidence: one-sided}
  - {what: "Higher capex of SOE hydrogen and syngas in 2050, base case", study: solar_fuels, value: "max(capex_h2_soe, capex_syngas)", year: 2050, published: 1, bound: below, unit: USD/GJ, evidence: one-sided}
  # The end of section 4
  - {what: "Methanol in Iceland", study: solar_fuels, scenario: iceland, value: methanol, year: 2015, published: 0.65, unit: USD/kg, relative: 3%, evidence: assumed,
     reason: "The paper lists five of its conditions as examples, and those five give less. Nothing was fitted to close the gap."}
