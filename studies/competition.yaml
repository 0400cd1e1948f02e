# Heating systems that compete on last year's cost: cheaper means more sold, which means cheaper again.
# Buyers choose by logit shares of the total cost of ownership, as in the FORECAST model (Louwen, Junginger et al. 2018,
# REFLEX D3.2, section 5.5). The report gives that method and two of the learning rates. Every other number is assumed.
name: Three heating systems that compete for sales
years: {from: 2025, to: 2050}

parameters:
  sales: 6             # million systems a year
  heat: 15             # MWh a year for each home
  rate: {dist: uniform, min: 3%, max: 9%, note: "Assumed. The buyers' discount rate"}
  thrift: {dist: uniform, min: 0.15%, max: 0.35%, note: "Assumed. The fall in the odds of a sale for each EUR a year of extra cost"}
  power_price: {dist: triangular, min: 180, mode: 240, max: 300, note: "Assumed. EUR/MWh"}
  gas_in_2050: {dist: triangular, min: 80, mode: 120, max: 170, note: "Assumed. EUR/MWh, with a price on carbon"}
  gas_price: {2025: 90, 2050: gas_in_2050}
  performance: {dist: triangular, min: 2.8, mode: 3.4, max: 4, note: "Assumed. A heat pump's heat over its power"}

  # The yearly cost of owning each system, at last year's price. A fuel cell burns more gas, but makes power.
  annuity: crf(rate, 20)
  own_heat_pump: previous(heat_pump, heat_pump.cost) * annuity + heat * power_price / performance
  own_fuel_cell: previous(fuel_cell, fuel_cell.cost) * annuity + heat * (1.5 * gas_price - 0.3 * power_price)
  own_boiler: previous(boiler, boiler.cost) * annuity + heat * gas_price / 0.92
  # The odds of a sale, against a boiler.
  heat_pump_odds: exp(thrift * (own_boiler - own_heat_pump))
  fuel_cell_odds: exp(thrift * (own_boiler - own_fuel_cell))

technologies:  # markets are in million systems
  heat_pump:
    unit: EUR
    cost: {dist: triangular, min: 13000, mode: 16000, max: 19000, note: Assumed}
    learning_rate: {dist: triangular, min: 5%, mode: 10%, max: 15%, note: "Centre: REFLEX, Table 13. Spread: assumed"}
    market: {initial: 20, additions: sales * heat_pump_share}
  fuel_cell:
    unit: EUR
    cost: {dist: triangular, min: 24000, mode: 30000, max: 36000, note: Assumed}
    learning_rate: {dist: catalogue, name: reflex.micro_chp}
    market: {initial: 1, additions: sales * fuel_cell_share}
  boiler:
    output: false
    cost: 7000
    learning_rate: 5%
    market: {initial: 300, additions: sales * boiler_share}

outputs:
  heat_pump_share: heat_pump_odds * boiler_share
  fuel_cell_share: fuel_cell_odds * boiler_share
  boiler_share: 1 / (1 + heat_pump_odds + fuel_cell_odds)

targets:
  majority: {output: heat_pump_share, above: 50%}

scenarios:
  no_learning: {heat_pump.learning_rate: 0, fuel_cell.learning_rate: 0}

labels:
  heat_pump: the price of a heat pump
  fuel_cell: the price of a fuel cell
  heat_pump_share: the share of heat pumps in sales
  fuel_cell_share: the share of fuel cells in sales
  boiler_share: the share of gas boilers in sales
  majority: a majority for heat pumps
  heat_pump.cost: today's price of a heat pump
  fuel_cell.cost: today's price of a fuel cell
  heat_pump.learning_rate: the learning rate of heat pumps
  fuel_cell.learning_rate: the learning rate of fuel cells
  rate: the discount rate
  thrift: the buyers' sensitivity to cost
  power_price: the price of power
  gas_in_2050: the price of gas in 2050
  performance: a heat pump's efficiency
