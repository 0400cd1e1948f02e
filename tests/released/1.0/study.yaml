name: Stored by version 1.0   # all numbers are assumed
years: {from: 2025, to: 2027}
parameters:
  price: {file: prices.csv}
technologies:
  stack:
    unit: EUR/kW
    cost: {dist: triangular, min: 800, mode: 1000, max: 1400, note: Assumed}
    market: {initial: 10, growth: {dist: uniform, min: 20%, max: 60%}}
    components:
      cells: {share: 70%, learning_rate: {dist: normal, mean: 18%, sd: 3%}}
      frame: {share: 30%, learning_rate: 5%}
outputs:
  hydrogen: {formula: "stack * crf(8%, 20) / 80 + 0.05 * price", unit: EUR/kg}
targets:
  cheap: {output: hydrogen, below: 3.7}
scenarios:
  slow: {stack.frame.learning_rate: 0}
run: {samples: 128, seed: 7, second_order: true}
