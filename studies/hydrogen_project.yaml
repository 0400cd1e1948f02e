# An electrolyser as an investment, for each year in which it could start. Every number is assumed.
name: A hydrogen project with tax, debt and stack replacement
years: {from: 2026, to: 2050}

parameters:
  contract: {dist: uniform, min: 5.2 EUR/kg, max: 6 EUR/kg, note: &assumed "Centre and spread: assumed"}

markets:
  electrolysers:  # GW
    initial: 8
    growth: {dist: triangular, min: 20%, mode: 35%, max: 45%, note: *assumed}
    decline: 0.94

technologies:
  stack:
    unit: EUR/kW
    cost: {dist: triangular, min: 450, mode: 600, max: 850, note: *assumed}
    learning_rate: {dist: uniform, min: 12%, max: 22%, note: *assumed}
    market: electrolysers
    output: false
  balance_of_plant:
    unit: EUR/kW
    cost: {dist: triangular, min: 700, mode: 900, max: 1300, note: *assumed}
    learning_rate: {dist: uniform, min: 5%, max: 12%, note: *assumed}
    market: electrolysers
    output: false

plants:
  hydrogen:
    unit: EUR/kg
    capex: stack + balance_of_plant
    capex_per: electricity
    capacity_factor: {dist: uniform, min: 50%, max: 70%, note: *assumed}
    lifetime: 25 yr
    discount_rate: {dist: uniform, min: 7%, max: 11%, note: *assumed}  # the real return on equity
    om: 2.5%
    feedstocks:
      electricity:
        amount: 53 kWh/kg
        price: {dist: triangular, min: 35 EUR/MWh, mode: 50 EUR/MWh, max: 60 EUR/MWh, note: *assumed}
    finance:
      tax: 25%
      inflation: 2%
      depreciation: {straight_line: 15}
      construction: [40%, 60%]
      degradation: 0.5%
      debt: {share: 60%, rate: {dist: uniform, min: 4%, max: 8%, note: *assumed}, years: 15}
      replacements:  # each new stack costs what the learning curve says in its year
        stack: {cost: stack, every: {dist: uniform, min: 50000 h, max: 90000 h, note: *assumed}}
      price: contract * 0.992 ** (year - 2026)  # later projects get less, and each keeps its price for life
      irr_if_none: -100%  # for a sample that loses money at every rate

targets:
  bankable: {output: hydrogen.irr, above: 20%}

scenarios:
  subsidy: {hydrogen.finance.production_credit: {amount: 1 EUR/kg, years: 10}}
  no_debt: {hydrogen.finance.debt.share: 0, hydrogen.finance.debt.rate: 0}

labels:
  hydrogen: the cost of hydrogen
  hydrogen.npv: net present value
  hydrogen.irr: return on equity
  hydrogen.payback: payback time
  bankable: a return above 20%
  markets.electrolysers.growth: market growth
  stack.cost: the stack's cost in 2026
  stack.learning_rate: the stack's learning rate
  balance_of_plant.cost: the balance of plant's cost in 2026
  balance_of_plant.learning_rate: the balance of plant's learning rate
  hydrogen.capacity_factor: the capacity factor
  hydrogen.discount_rate: the required return
  hydrogen.feedstocks.electricity.price: the price of electricity
  hydrogen.finance.debt.rate: the interest rate
  hydrogen.finance.replacements.stack.every: the stack's life
  contract: the price of hydrogen in 2026
