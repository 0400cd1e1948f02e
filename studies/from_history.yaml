# The history is simulated, not real: a random walk with a learning rate of 18% and a yearly noise of 0.07.
# `mcl fit simulated_history` shows what is fitted to it. Every other number here is assumed.
name: A forecast from a simulated cost history
years: {from: 2025, to: 2050}
technologies:
  device:
    cost: 543                                      # the history's last cost
    unit: EUR/kW
    history: {file: data/simulated_history.csv}    # the rate, its error and the yearly shocks
    market:
      initial: 32326                               # MW, the history's last value
      growth: {dist: uniform, min: 12%, max: 24%, note: "Centre and spread: assumed"}
      decline: 0.95
    rank_on: log
targets:
  cheap: {output: device, below: 300}
scenarios:
  short_history: {device.history.since: 2019, device.history.shrink: true}
  no_history: {device.history: {prior: pooled}}

labels:
  device: the device's cost
  device.market.growth: market growth
  device.history.rate_error: the error of the fitted learning rate
  device.history.noise_error: the error of the fitted noise
  device.history.shocks: the yearly shocks to cost
  cheap: a cost below 300
