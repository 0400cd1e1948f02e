# Louwen, Junginger et al. (2018), REFLEX D3.2, section 5.3. A car's price is a base price, a store of energy on its
# learning curve, and the rest of its drive. The report prints few of the numbers, so all are assumed unless marked.
name: Car prices from the REFLEX curves of their components
years: {from: 2016, to: 2040}

parameters:  # USD of about 2016
  ambition: {dist: uniform, min: 0, max: 1, note: "0 is announced policies, 1 the two-degree scenario. Spread: those two. Centre: assumed"}
  policies: {2016: log(2), 2030: log(106), 2040: log(277)}  # million electric cars; published in section 3.7.2
  two_degrees: {2016: log(2), 2030: log(243), 2040: log(873)}
  base_price: 20000 * 1.003 ** (year - 2016)
  engine: 4000
  electric_drive: 3000 * 0.99 ** (year - 2016)
  pack_size: {2016: 45, 2040: {dist: uniform, min: 55, max: 85, note: "In kWh. Centre and spread: assumed"}}

markets:
  cars: {cumulative: exp(policies + ambition * (two_degrees - policies))}
  hybrids: {initial: 1, growth: {dist: uniform, min: 4%, max: 12%, note: "Centre and spread: assumed"}}
  fuel_cell_cars: {initial: 1, growth: {dist: uniform, min: 20%, max: 50%, note: "Centre and spread: assumed"}, decline: 0.97}

technologies:
  battery_pack: {unit: USD/kWh, cost: 210, market: cars, learning_rate: {dist: catalogue, name: reflex.bev_packs}}  # published
  hybrid_pack: {unit: USD/kWh, cost: 900, market: hybrids, learning_rate: {dist: catalogue, name: reflex.hev_packs}}
  fuel_cell:  # what is left of the published 60,000 for the whole car
    {unit: USD, cost: 37000, market: fuel_cell_cars, learning_rate: {dist: catalogue, name: reflex.fcev_stacks}}

outputs:
  engine_car: {formula: base_price + engine, unit: USD}
  hybrid_car: {formula: base_price + 1.5 * hybrid_pack + engine + electric_drive / 3, unit: USD}
  plug_in_car: {formula: base_price + 10 * battery_pack * 270 / 210 + engine + electric_drive, unit: USD}  # 270 is published
  battery_car: {formula: base_price + pack_size * battery_pack + electric_drive, unit: USD}
  fuel_cell_car: {formula: base_price + fuel_cell + electric_drive, unit: USD}

targets:
  battery_within_a_tenth: {output: battery_car, below: 1.1 * engine_car}
  fuel_cell_within_a_tenth: {output: fuel_cell_car, below: 1.1 * engine_car}

labels:
  battery_pack: the price of a battery pack
  hybrid_pack: the price of a hybrid's pack
  fuel_cell: the price of a fuel-cell system
  engine_car: the price of a combustion car
  hybrid_car: the price of a hybrid car
  plug_in_car: the price of a plug-in hybrid car
  battery_car: the price of a battery car
  fuel_cell_car: the price of a fuel-cell car
  battery_within_a_tenth: a battery car within 10% of a combustion car's price
  fuel_cell_within_a_tenth: a fuel-cell car within 10% of a combustion car's price
  ambition: climate ambition
  pack_size.2040: the size of a pack in 2040
  markets.hybrids.growth: the growth of hybrid cars
  markets.fuel_cell_cars.growth: the growth of fuel-cell cars
  battery_pack.learning_rate: the learning rate of battery packs
  hybrid_pack.learning_rate: the learning rate of hybrids' packs
  fuel_cell.learning_rate: the learning rate of fuel cells
