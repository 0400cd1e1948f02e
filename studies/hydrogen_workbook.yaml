# An Excel cash-flow model, fed by a learning curve. Every number here and in the workbook is assumed.
name: Hydrogen from an Excel model, fed by a learning curve
years: {from: 2025, to: 2050}

parameters:
  power_price: {dist: triangular, min: 30, mode: 55, max: 80, note: "Range and mode: assumed"}
  hours: {dist: uniform, min: 4000, max: 6000, note: "Range: assumed"}
  stack_life: {dist: uniform, min: 40000, max: 80000, note: "Range: assumed"}
  rate: {dist: triangular, min: 4%, mode: 7%, max: 10%, note: "Range and mode: assumed"}

technologies:
  electrolyser:
    cost: 1200
    unit: EUR/kW
    learning_rate: {dist: normal, mean: 14%, sd: 3%, note: "Centre and spread: assumed"}
    market: {initial: 5, growth: {dist: uniform, min: 25%, max: 50%, note: "Range: assumed"}, decline: 0.92}

workbooks:
  plant:  # evaluated for each year, as a plant built in that year
    file: data/hydrogen_plant.xlsx
    inputs:
      capex: electrolyser
      power_price: power_price
      discount_rate: rate
      Inputs!B6: hours
      Inputs!B9: stack_life
    outputs: {lcoh: Results!B3}
    units: {lcoh: EUR/kg}

targets:
  competitive: {output: plant.lcoh, below: 3}

scenarios:
  cheap_power: {power_price: {dist: uniform, min: 20, max: 40, note: "Range: assumed"}}

labels:
  plant.lcoh: the cost of hydrogen
  electrolyser: the electrolyser's cost
  electrolyser.learning_rate: the learning rate
  electrolyser.market.growth: market growth
  power_price: the electricity price
  hours: full-load hours
  stack_life: stack life
  rate: the discount rate
  competitive: hydrogen below 3 EUR/kg
