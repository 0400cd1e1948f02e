# A small model of world electricity in the manner of Way, Ives, Mealy and Farmer (2022, Joule 6, 2057): clean
# technologies follow stochastic learning curves, and fossil power wanders about a level without getting cheaper.
# Compare the scenarios on the same draws: mcl run transition --scenario all
#
# The technologies' and the fuels' numbers are the paper's, taken from a public replication of it
# (carnegie/clab_experience_curve), with exponents restated as learning rates. The system around them is assumed,
# and is far simpler than the paper's: no grid, no seasonal storage, and no energy but electricity.
name: A fast energy transition against a slow one
years: {from: 2020, to: 2050}

parameters:                                        # energy is in EJ, and money in USD of 2020
  demand_growth: {dist: triangular, min: 1%, mode: 2%, max: 3%, note: Assumed}
  demand: 70 * (1 + demand_growth) ** (year - 2020)
  clean_share: {2020: 12%, 2040: 95%}
  clean: demand * clean_share                      # half solar, half wind
  added: clean - previous(clean, 0)                # each year's new plants keep the cost at which they were built

  storage_hours: {dist: uniform, min: 2, max: 8, note: Assumed}
  storage: clean * clean_share * storage_hours / 8760
  batteries_bought: storage - previous(storage) + storage / 12

  gas_power:
    {process: mean_reverting, start: 13.9, level: 16.5, persistence: 0.827, volatility: 0.131, note: Way et al. 2022}
  coal_power:
    {process: mean_reverting, start: 16.7, level: 16.8, persistence: 0.927, volatility: 0.102, note: Way et al. 2022}

technologies:
  solar:
    cost: 15.7
    unit: USD/GJ
    market: {initial: 13.3, additions: clean / 2}
    history: {learning_rate: 19.8%, standard_error: 2.4%, noise: 0.111}
  wind:
    cost: 11.3
    unit: USD/GJ
    market: {initial: 40, additions: clean / 2}
    history: {learning_rate: 12.6%, standard_error: 2.5%, noise: 0.065}
  battery:
    cost: 86000
    unit: USD/GJ of storage
    market: {initial: 0.00422, additions: batteries_bought}
    history: {learning_rate: 25.3%, standard_error: 3.3%, noise: 0.103}

correlations:                                      # assumed
  - {between: [gas_power, coal_power], rank: 0.5}

outputs:
  clean_cost: {formula: cumsum(added * (solar + wind) / 2) + batteries_bought * battery, unit: bn USD/yr}
  fossil_cost: {formula: (demand - clean) * (gas_power + coal_power) / 2, unit: bn USD/yr}
  present_cost: {formula: "npv(2%, clean_cost + fossil_cost) / 1000", unit: trillion USD}

scenarios:
  slow: {clean_share: {2020: 12%, 2070: 95%}}
  no_transition: {clean_share: 12%}

labels:
  present_cost: the present cost of electricity to 2050
  clean_cost: spending on solar, wind and batteries
  fossil_cost: spending on gas and coal power
  solar: solar power
  wind: wind power
  battery: batteries
  gas_power: the cost of gas power
  coal_power: the cost of coal power
  demand_growth: the growth of demand
  storage_hours: hours of storage

run: {samples: 16384}
