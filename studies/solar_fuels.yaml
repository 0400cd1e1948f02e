# Detz, Reek and van der Zwaan (2018), The future of solar fuels: when could they become competitive?
# Energy Environ. Sci. 11, 1653. Dollars of 2015, lower heating values. Inputs are published unless marked.
# The paper gives a central value and two extremes; a triangle between them is assumed.
name: Solar fuels (Detz et al. 2018)
years: {from: 2015, to: 2050}

parameters:
  discount_rate: {dist: triangular, min: 8%, mode: 12%, max: 16%, note: "Centre: Table 2. Spread: assumed"}
  om: {dist: triangular, min: 3%, mode: 5%, max: 10%, note: "Centre: Table 2. Spread: section 3"}
  capacity_factor: {dist: triangular, min: 20%, mode: 50%, max: 90%, note: "Of electrolysis. Centre and spread: section 3"}
  co2: {dist: triangular, min: 10 USD/t, mode: 50 USD/t, max: 200 USD/t, note: "Centre: Table 2. Spread: section 3"}
  water: 2 USD/t
  power_price: pv
  repaid: 20 * crf(discount_rate, 20)  # what is paid over a plant's life for each dollar of capex
  decline: {dist: triangular, min: 0.93, mode: 0.96, max: 0.99, note: "Centre and spread: section 4, for most technologies; assumed for all but PV, wind and alkaline"}

technologies:  # Tables 3 and 5; markets in MW
  pv:
    unit: USD/kWh
    cost: {dist: triangular, min: 0.057, mode: 0.063, max: 0.069, note: "Centre: Table 2. Spread: section 4"}
    learning_rate: {dist: triangular, min: 21%, mode: 23%, max: 25%, note: "Centre and spread: Table 5"}
    market:
      initial: 228000
      growth: {dist: triangular, min: 20%, mode: 25%, max: 30%, note: "Centre and spread: Table 5"}
      decline: {dist: triangular, min: 0.92, mode: 0.94, max: 0.96, note: "Centre and low end: fitted to 6 and 2 TW in 2050. High end: section 4"}
  wind:  # the paper lists its curve, but runs no route on it
    unit: USD/kWh
    cost: {dist: triangular, min: 0.057, mode: 0.063, max: 0.069, note: "Centre and spread: assumed to be as for PV"}
    learning_rate: {dist: triangular, min: 8%, mode: 12%, max: 16%, note: "Centre and spread: Table 5"}
    market:
      initial: 420000
      growth: {dist: triangular, min: 15%, mode: 18%, max: 21%, note: "Centre and spread: Table 5"}
      decline: pv.market.decline  # assumed
  alkaline:
    unit: USD/kW
    cost: {dist: triangular, min: 825, mode: 1100, max: 1375, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 15%, mode: 18%, max: 21%, note: "Centre and spread: Table 5"}
    market:
      initial: 21000
      growth: {dist: triangular, min: 3%, mode: 4%, max: 5%, note: "Centre and spread: Table 5"}
      decline: {dist: triangular, min: 0.96, mode: 0.98, max: 1, note: "Spread: fitted to 1200 and 450 USD/kW in 2050. Centre: half way, as in section 4"}
  pem:
    unit: USD/kW
    cost: {dist: triangular, min: 1125, mode: 1500, max: 1875, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 18%, mode: 21%, max: 24%, note: "Centre and spread: Table 5"}
    market:
      initial: 800
      growth: {dist: triangular, min: 16%, mode: 21%, max: 26%, note: "Centre and spread: Table 5"}
      decline: decline
  soe:
    unit: USD/kW
    cost: {dist: triangular, min: 1500, mode: 2000, max: 2500, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 24%, mode: 27%, max: 30%, note: "Centre and spread: Table 5"}
    market:
      initial: 200
      growth: {dist: triangular, min: 28%, mode: 33%, max: 38%, note: "Centre and spread: Table 5"}
      decline: decline
  pec:
    unit: USD/kW
    cost: {dist: triangular, min: 2250, mode: 3000, max: 3750, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 17%, mode: 20%, max: 23%, note: "Centre and spread: Table 5"}
    market:
      initial: 580
      growth: {dist: triangular, min: 20%, mode: 30%, max: 40%, note: "Centre and spread: Table 5"}
      decline: decline
  synthesis:  # of methanol
    unit: USD/kW
    cost: {dist: triangular, min: 450, mode: 600, max: 750, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 7%, mode: 10%, max: 13%, note: "Centre and spread: Table 5"}
    market:
      initial: 84000
      growth: {dist: triangular, min: 2%, mode: 7%, max: 12%, note: "Centre and spread: Table 5"}
      decline: decline
  ft:  # Fischer-Tropsch
    unit: USD/kW
    cost: {dist: triangular, min: 450, mode: 600, max: 750, note: "Centre and spread: Table 3"}
    learning_rate: {dist: triangular, min: 4%, mode: 10%, max: 16%, note: "Centre and spread: Table 5"}
    market:
      initial: 40000
      growth: {dist: triangular, min: 8%, mode: 13%, max: 18%, note: "Centre and spread: Table 5"}
      decline: decline

plants:  # Tables 1 and 2. Amounts of water and CO2 are assumed to be stoichiometric
  h2_alkaline:
    <<: &common {unit: USD/kg, lifetime: 20 yr, discount_rate: discount_rate, om: om}
    energy_content: 120 MJ/kg
    capex: alkaline
    capex_per: electricity
    rated_efficiency: 68%
    capacity_factor: capacity_factor
    feedstocks: {electricity: {efficiency: 63%, price: power_price}, water: &water {amount: 9 kg/kg, price: water}}
  h2_pem:
    <<: *common
    energy_content: 120 MJ/kg
    capex: pem
    capex_per: electricity
    rated_efficiency: 64%
    capacity_factor: capacity_factor
    feedstocks: {electricity: {efficiency: 56%, price: power_price}, water: *water}
  h2_soe:
    <<: *common
    energy_content: 120 MJ/kg
    capex: soe
    capex_per: electricity
    rated_efficiency: 97%
    capacity_factor: capacity_factor
    feedstocks: {electricity: {efficiency: 68%, price: power_price}, water: *water}
  h2_pec:
    <<: *common
    energy_content: 120 MJ/kg
    capex: pec
    capex_per: product
    capacity_factor: 20%
    feedstocks: {water: *water}
  syngas:  # CO + 2 H2, by co-electrolysis
    <<: *common
    energy_content: 23.9 MJ/kg  # 419 t hold 10,000 GJ
    capex: soe * 2150 / 2000
    capex_per: electricity
    rated_efficiency: 96%
    capacity_factor: capacity_factor
    feedstocks:
      electricity: {efficiency: 67%, price: power_price}
      water: {amount: 1.125 kg/kg, price: water}
      co2: {amount: 1.375 kg/kg, price: co2}
  methanol:
    <<: *common
    energy_content: 20 MJ/kg
    capex: synthesis
    capex_per: product
    capacity_factor: 95%
    storage: {of: hydrogen, share: 6.5%}  # "6-7% of CAPEX", assumed to be the electrolyser's
    feedstocks:
      hydrogen: {amount: 0.19 kg/kg, price: h2_pem}  # 95 t for 500 t
      electricity: {amount: 1.01 MJ/kg, price: power_price}  # assumed: the rest of the energy at 84% efficiency
      co2: {amount: 1.375 kg/kg, price: co2}
  diesel:
    <<: *common
    energy_content: 42.9 MJ/kg  # 233 t hold 10,000 GJ
    capex: ft
    capex_per: product
    capacity_factor: 95%  # assumed to be as for methanol
    storage: {of: syngas, share: 6.5%}
    feedstocks: {syngas: {efficiency: 51% / 67%, price: syngas}}  # section 3 has 51% in all; Table 1's 80% would give 53.6%

outputs:  # Figure 5: capex over all that a route makes in its life
  capex_h2_alkaline: {formula: h2_alkaline.costs.capital / repaid / h2_alkaline.energy_content, unit: USD/GJ}
  capex_h2_pem: {formula: h2_pem.costs.capital / repaid / h2_pem.energy_content, unit: USD/GJ}
  capex_h2_soe: {formula: h2_soe.costs.capital / repaid / h2_soe.energy_content, unit: USD/GJ}
  capex_h2_pec: {formula: h2_pec.costs.capital / repaid / h2_pec.energy_content, unit: USD/GJ}
  capex_syngas: {formula: syngas.costs.capital / repaid / syngas.energy_content, unit: USD/GJ}
  capex_methanol: {formula: (methanol.costs.capital + methanol.costs.h2_pem.capital) / repaid / methanol.energy_content, unit: USD/GJ}
  capex_diesel: {formula: (diesel.costs.capital + diesel.costs.syngas.capital) / repaid / diesel.energy_content, unit: USD/GJ}

targets:  # the price of the fossil fuel
  alkaline_parity: {output: h2_alkaline, below: 1.40 USD/kg}
  pem_parity: {output: h2_pem, below: 1.40 USD/kg}
  soe_parity: {output: h2_soe, below: 1.40 USD/kg}
  pec_parity: {output: h2_pec, below: 1.40 USD/kg}
  syngas_parity: {output: syngas, below: 0.19 USD/kg}
  methanol_parity: {output: methanol, below: 0.41 USD/kg}
  diesel_parity: {output: diesel, below: 1.05 USD/kg}

scenarios:
  # Every curve at its centre or at one extreme. Finance, O&M, the capacity factor and CO2 stay uncertain.
  optimistic: {
    decline: 0.99, pv.market.decline: 0.96, alkaline.market.decline: 1,
    pv.cost: 0.057, pv.learning_rate: 25%, pv.market.growth: 30%,
    wind.cost: 0.057, wind.learning_rate: 16%, wind.market.growth: 21%,
    alkaline.cost: 825, alkaline.learning_rate: 21%, alkaline.market.growth: 5%,
    pem.cost: 1125, pem.learning_rate: 24%, pem.market.growth: 26%,
    soe.cost: 1500, soe.learning_rate: 30%, soe.market.growth: 38%,
    pec.cost: 2250, pec.learning_rate: 23%, pec.market.growth: 40%,
    synthesis.cost: 450, synthesis.learning_rate: 13%, synthesis.market.growth: 12%,
    ft.cost: 450, ft.learning_rate: 16%, ft.market.growth: 18%}
  central: {
    decline: 0.96, pv.market.decline: 0.94, alkaline.market.decline: 0.98,
    pv.cost: 0.063, pv.learning_rate: 23%, pv.market.growth: 25%,
    wind.cost: 0.063, wind.learning_rate: 12%, wind.market.growth: 18%,
    alkaline.cost: 1100, alkaline.learning_rate: 18%, alkaline.market.growth: 4%,
    pem.cost: 1500, pem.learning_rate: 21%, pem.market.growth: 21%,
    soe.cost: 2000, soe.learning_rate: 27%, soe.market.growth: 33%,
    pec.cost: 3000, pec.learning_rate: 20%, pec.market.growth: 30%,
    synthesis.cost: 600, synthesis.learning_rate: 10%, synthesis.market.growth: 7%,
    ft.cost: 600, ft.learning_rate: 10%, ft.market.growth: 13%}
  conservative: {
    decline: 0.93, pv.market.decline: 0.92, alkaline.market.decline: 0.96,
    pv.cost: 0.069, pv.learning_rate: 21%, pv.market.growth: 20%,
    wind.cost: 0.069, wind.learning_rate: 8%, wind.market.growth: 15%,
    alkaline.cost: 1375, alkaline.learning_rate: 15%, alkaline.market.growth: 3%,
    pem.cost: 1875, pem.learning_rate: 18%, pem.market.growth: 16%,
    soe.cost: 2500, soe.learning_rate: 24%, soe.market.growth: 28%,
    pec.cost: 3750, pec.learning_rate: 17%, pec.market.growth: 20%,
    synthesis.cost: 750, synthesis.learning_rate: 7%, synthesis.market.growth: 2%,
    ft.cost: 750, ft.learning_rate: 4%, ft.market.growth: 8%}
  wind_powered: {power_price: wind}
  sensitivity:  # Figure 3, which is `mcl tornado solar_fuels --scenario sensitivity --output methanol --year 2015`
    pv.cost: {dist: triangular, min: 0.03, mode: 0.063, max: 0.10, note: "Centre: Table 2. Spread: section 3"}
    h2_pem.feedstocks.electricity.efficiency:
      {dist: triangular, min: 50%, mode: 56%, max: 62%, note: "Centre: Table 1. Spread: assumed, since only the figure has it"}
    h2_pem.rated_efficiency: h2_pem.feedstocks.electricity.efficiency * 64 / 56
  iceland:  # the end of section 4: alkaline electrolysis on geothermal power
    methanol.feedstocks.hydrogen.price: h2_alkaline
    capex_methanol: (methanol.costs.capital + methanol.costs.h2_alkaline.capital) / repaid / methanol.energy_content
    h2_alkaline.feedstocks.electricity.efficiency: 71%
    h2_alkaline.rated_efficiency: 68% * 71 / 63  # assumed to rise in step
    capacity_factor: 95%
    power_price: 0.035 USD/kWh
    discount_rate: 8%
    co2: 0 USD/t

labels:
  h2_alkaline: the cost of alkaline hydrogen
  h2_pem: the cost of PEM hydrogen
  h2_soe: the cost of solid oxide hydrogen
  h2_pec: the cost of photoelectrochemical hydrogen
  syngas: the cost of syngas
  methanol: the cost of methanol
  diesel: the cost of diesel
  capex_h2_alkaline: the capex of alkaline hydrogen
  capex_h2_pem: the capex of PEM hydrogen
  capex_h2_soe: the capex of solid oxide hydrogen
  capex_h2_pec: the capex of photoelectrochemical hydrogen
  capex_syngas: the capex of syngas
  capex_methanol: the capex of methanol
  capex_diesel: the capex of diesel
  alkaline_parity: fossil parity for alkaline hydrogen
  pem_parity: fossil parity for PEM hydrogen
  soe_parity: fossil parity for solid oxide hydrogen
  pec_parity: fossil parity for photoelectrochemical hydrogen
  syngas_parity: fossil parity for syngas
  methanol_parity: fossil parity for methanol
  diesel_parity: fossil parity for diesel
  pv: the cost of PV power
  pv.cost: the cost of PV power in 2015
  pv.learning_rate: the learning rate of PV power
  pv.market.growth: the growth of PV power
  pv.market.decline: the persistence of growth in PV power
  wind: the cost of wind power
  wind.cost: the cost of wind power in 2015
  wind.learning_rate: the learning rate of wind power
  wind.market.growth: the growth of wind power
  alkaline: the cost of alkaline electrolysers
  alkaline.cost: the cost of alkaline electrolysers in 2015
  alkaline.learning_rate: the learning rate of alkaline electrolysers
  alkaline.market.growth: the growth of alkaline electrolysers
  alkaline.market.decline: the persistence of growth in alkaline electrolysers
  pem: the cost of PEM electrolysers
  pem.cost: the cost of PEM electrolysers in 2015
  pem.learning_rate: the learning rate of PEM electrolysers
  pem.market.growth: the growth of PEM electrolysers
  soe: the cost of solid oxide electrolysers
  soe.cost: the cost of solid oxide electrolysers in 2015
  soe.learning_rate: the learning rate of solid oxide electrolysers
  soe.market.growth: the growth of solid oxide electrolysers
  pec: the cost of photoelectrochemical cells
  pec.cost: the cost of photoelectrochemical cells in 2015
  pec.learning_rate: the learning rate of photoelectrochemical cells
  pec.market.growth: the growth of photoelectrochemical cells
  synthesis: the cost of methanol plants
  synthesis.cost: the cost of methanol plants in 2015
  synthesis.learning_rate: the learning rate of methanol plants
  synthesis.market.growth: the growth of methanol plants
  ft: the cost of Fischer-Tropsch plants
  ft.cost: the cost of Fischer-Tropsch plants in 2015
  ft.learning_rate: the learning rate of Fischer-Tropsch plants
  ft.market.growth: the growth of Fischer-Tropsch plants
  decline: the persistence of growth in other markets
  discount_rate: the discount rate
  om: O&M
  capacity_factor: the capacity factor
  co2: the price of CO2
  h2_pem.feedstocks.electricity.efficiency: PEM's efficiency
