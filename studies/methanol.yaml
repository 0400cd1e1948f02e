# After Hank et al. (2018), Economics & carbon dioxide avoidance cost of methanol production based on renewable
# hydrogen and recycled carbon dioxide. As written, this is their scenario 5: wind power and a flexible reactor.
# The wind and prices are SIMULATED, since the paper's are not published. Every range is assumed.
# The paper's text credits oxygen and CO2 certificates, but its costs are matched only without either. So the costs
# here leave both out, which is an inference against the text, and `cost_with_credits` follows the text.
name: Power-to-methanol, simulated hour by hour (Hank et al. 2018)
years: {from: 2018, to: 2035}

simulations:
  plant:  # MW, kWh/kg, hours and tonnes. Its own output is methanol.
    supply:
      wind:
        file: data/simulated_year.csv
        column: simulated wind
        capacity: 36  # published
        scale: {dist: normal, mean: 1, sd: 6%, min: 0.7, max: 1.3, note: "Good and poor sites. Centre: fitted to Table 4's hours. Spread: assumed"}
    grid: {file: data/simulated_year.csv, column: simulated price, capacity: 0}
    electrolyser:
      capacity: 12  # published
      electricity: {dist: triangular, min: 50, mode: 52.96, max: 58, note: "Centre: Table 1's 4.76 kWh/Nm3. Spread: assumed"}
      min_load: 0  # published
      stack_life: {dist: triangular, min: 35000, mode: 50000, max: 70000, note: "Centre: Table 2. Spread: assumed"}
    store:
      capacity: store_size * store_margin
      reserve: {dist: uniform, min: 10%, max: 40%, note: "Centre and spread: assumed"}
    reactor:
      capacity: reactor_size * plant.electrolyser.capacity / plant.electrolyser.electricity / 0.19
      hydrogen: 0.19  # published: 1906 t for 10031 t
      min_load: 20%  # published

parameters:
  store_size: 6  # t; published as 345 m3, where 2840 m3 hold 50 t
  store_margin: {dist: uniform, min: 0.7, max: 1.3, note: "Scales the store. Centre: Table 4. Spread: assumed"}
  reactor_size: 0.6  # of the electrolyser's output; calibrated to 3585 full-load hours
  electrolyser_price:  # EUR/kW
    2018: {dist: triangular, min: 700, mode: 800, max: 1200, note: "Centre: Table 2. Spread: assumed"}
    2035: {dist: triangular, min: 250, mode: 300, max: 650, note: "Centre: the outlook of Figure 8. Spread: assumed"}
  wind_price:  # EUR/MWh, paid on what is used
    2018: {dist: triangular, min: 38, mode: 44, max: 55, note: "Centre: Table 5. Spread: assumed"}
    2035: {dist: triangular, min: 15, mode: 18, max: 35, note: "Centre: the outlook of Figure 8. Spread: assumed"}
  certificate:  # EUR/t CO2
    2018: 10  # published
    2035: {dist: triangular, min: 40, mode: 80, max: 150, note: "Centre: the outlook of Figure 8. Spread: assumed"}
  interest: {dist: triangular, min: 2%, mode: 2.5%, max: 7%, note: "Centre: Table 2. Spread: assumed"}
  oxygen_price: {dist: triangular, min: 0, mode: 50, max: 75, note: "In EUR/t. Centre: Table 5. Spread: assumed"}
  market_growth: {dist: normal, mean: 3.3%, sd: 1%, note: "Centre: fitted to the avoidance cost of 2035. Spread: assumed"}
  levy: 0  # EUR/MWh on top of the series. In full it is 67 (published): electrolysers pay no grid fee or tax.
  auxiliaries: 0  # MWh/t for compression and synthesis, which the paper does not print
  market_price: 400  # EUR/t in 2018; published
  reactor_price: 3.3e6  # EUR for 10031 t a year; published

  # In EUR. Published, with the paper's scaling exponent, but for the 6.5% for engineering, which is calibrated.
  electrolyser: electrolyser_price * 1000 * plant.electrolyser.capacity
  connection: 66 * 1000 * plant.grid.capacity
  store: 11.9e6 * (plant.store.capacity / 50) ** 0.67
  reactor: reactor_price * (plant / 10031) ** 0.67
  investment: (107% * electrolyser + connection + store + reactor) * 106.5%
  upkeep: 2% * (electrolyser + connection + store) + 10% * reactor + 14 * 52 * 100
  stacks: 2% * 50000 / 8400 * electrolyser * plant.stack_replacements  # 2% a year at 8400 h of a 50000 h life
  power: wind_price * (plant.electricity - plant.bought) + plant.grid_cost + levy * plant.bought
  yearly: investment * crf(interest, 10) + upkeep + stacks + power * (1 + auxiliaries * plant / plant.electricity)
  fossil: market_price * (1 + market_growth) ** (year - 2018)  # EUR/t
  avoided: 2.011 - 0.520  # t CO2/t; published for wind and biogas, so too high for today's grid

outputs:  # CO2 from biogas is free. That from ammonia costs 3 EUR/t, at 1.518 t/t (published).
  cost_biogas: {formula: yearly / plant, unit: EUR/t}
  cost_ammonia: {formula: cost_biogas + 1.518 * 3, unit: EUR/t}
  cost_with_credits: {formula: cost_ammonia - 1.518 * certificate - oxygen_price * plant.oxygen / plant, unit: EUR/t}
  margin: {formula: fossil - cost_biogas, unit: EUR/t}
  avoidance_biogas: {formula: (cost_biogas - fossil) / avoided, unit: EUR/t CO2}
  avoidance_ammonia: {formula: (cost_ammonia - fossil) / avoided, unit: EUR/t CO2}

targets:
  parity: {output: cost_ammonia, below: fossil}

scenarios:
  # The paper's 1 to 6, in order.
  grid_levies: &grid
    plant.supply.wind.capacity: 0
    plant.grid.capacity: plant.electrolyser.capacity
    plant.availability: 8400 / 8760  # published
    plant.reactor.min_load: 100%
    reactor_size: 1
    store_size: 0
    levy: 67
  grid: {<<: *grid, levy: 0}
  price_led_levies: &price_led
    <<: *grid
    plant.grid.max_price: {dist: normal, mean: 31.8, sd: 2, note: "Centre: fitted to 4620 full-load hours. Spread: assumed"}
    plant.grid.firm_load: 40%  # published
    plant.reactor.min_load: 20%
    store_size: 0.1  # published
  price_led: {<<: *price_led, levy: 0}
  wind_flexible: {}
  wind_steady:  # Table 4 gives 1210 t of hydrogen, but power for 883 t. The paper's costs follow the 1210 t.
    plant.supply.wind.capacity: 110  # fitted to that; the paper has 36
    plant.reactor.min_load: 100%
    reactor_size: 0.65  # likewise
    store_size: 50
  # Figure 8 has two prices of fossil methanol: rising, as above, and constant.
  constant_price: {market_growth: 0}
  sensitivity:  # Figure 7, which is `mcl tornado methanol --scenario sensitivity --output margin --year 2018`
    market_price: {dist: uniform, min: 360, max: 440, note: &tenth "Centre: published. Spread: assumed, a tenth each way"}
    electrolyser_price.2018: {dist: uniform, min: 720, max: 880, note: *tenth}
    wind_price.2018: {dist: uniform, min: 39.6, max: 48.4, note: *tenth}
    reactor_price: {dist: uniform, min: 2.97e6, max: 3.63e6, note: *tenth}
    interest: {dist: uniform, min: 2.25%, max: 2.75%, note: *tenth}
    plant.supply.wind.scale: 1
    plant.electrolyser.electricity: 52.96
    plant.electrolyser.stack_life: 50000
    plant.store.reserve: 25%
    store_margin: 1

run: {samples: 65536}

labels:
  plant: methanol production
  cost_biogas: the cost with CO2 from biogas
  cost_ammonia: the cost with CO2 from ammonia
  cost_with_credits: the cost with oxygen and certificate credits
  margin: the margin over fossil methanol
  avoidance_biogas: the avoidance cost with CO2 from biogas
  avoidance_ammonia: the avoidance cost with CO2 from ammonia
  parity: parity with fossil methanol
  certificate.2035: the certificate price in 2035
  electrolyser_price.2018: the electrolyser's price in 2018
  electrolyser_price.2035: the electrolyser's price in 2035
  wind_price.2018: the price of wind power in 2018
  wind_price.2035: the price of wind power in 2035
  interest: the interest rate
  market_price: the price of fossil methanol in 2018
  market_growth: the growth of the fossil price
  oxygen_price: the price of oxygen
  reactor_price: the reactor's price
  store_margin: the size of the store
  plant.store.reserve: the store's reserve
  plant.electrolyser.electricity: the electrolyser's use of power
  plant.electrolyser.stack_life: the stack's life
  plant.supply.wind.scale: the wind resource
  plant.grid.max_price: the highest price paid for grid power
