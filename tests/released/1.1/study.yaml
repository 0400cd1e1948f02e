name: Stored by version 1.1   # all numbers are assumed
years: {from: 2025, to: 2027}
parameters:
  price: {file: prices.csv}
  gas: {process: mean_reverting, start: 30, level: 25, persistence: 0.8, volatility: 0.2}
  today: 1000 EUR/kW
  rate: {dist: normal, mean: 7%, relative_sd: 10%}
technologies:
  stack:
    unit: EUR/kW
    cost: {dist: skewed, p10: 800, p50: 1000, p90: 1400}
    learning_rate: {dist: triangular, min: 10%, mode: 18%, max: 22%}
    market: {initial: 10, additions: "4 * today / previous(stack, today)"}
workbooks:
  sheet:
    file: plant.xlsx
    inputs: {capex: stack, power_price: price, discount_rate: rate}
    outputs: {lcoh: Results!B3}
plants:
  turbine:
    unit: EUR/MWh
    capex: stack
    capacity_factor: 50%
    lifetime: 20
    discount_rate: rate
    finance: {tax: 25%, depreciation: macrs-5, debt: {share: 60%, rate: 5%, years: 15}}
outputs:
  fuel: npv(rate, gas)
correlations:
  - {between: [stack.cost, stack.learning_rate], rank: 0.5}
targets:
  cheap: {output: stack, below: 900 EUR/kW, rank: true}
scenarios:
  slow: {stack.learning_rate: stack.learning_rate * 0.8}
labels: {stack: the cost of a stack}
run: {samples: 128, seed: 7, second_order: true, quantiles: [2.5%, 97.5%]}
