paper: Louwen, Junginger et al. (2018), REFLEX D3.2, experience curves for energy technologies
values:
  # Modules and the rest cost about the same today (section 3.1.4), after about 16 doublings (section 4.2). Their two
  # curves, run backwards from today, should give the rate fitted to whole systems. The tolerance is that rate's error.
  - what: Learning rate of PV systems over their past, from their two parts
    study: reflex
    set: {pv.cost_year: 2040, markets.pv.cumulative: 2 ** (16 * (year - 2040) / 24)}
    value: "1 - (pv / at(pv, 2016)) ** (1 / 16)"
    year: 2040
    published: 18.6%
    absolute: 1%
    evidence: independent

  # The report publishes rates, but no projections and no data. Each rate of Table 13 is read back from our projected
  # costs, which checks the catalogue and the curve, not the report's fit.
  - {what: Learning rate of PV modules, study: reflex, year: 2040, published: 21.4%, absolute: 0.05%, evidence: input,
     value: "1 - (at(pv.modules, 2040) / at(pv.modules, 2016)) ** (log(2) / log(at(markets.pv, 2040) / at(markets.pv, 2016)))"}
  - {what: Learning rate of PV balance of system, study: reflex, year: 2040, published: 12.9%, absolute: 0.05%, evidence: input,
     value: "1 - (at(pv.balance_of_system, 2040) / at(pv.balance_of_system, 2016)) ** (log(2) / log(at(markets.pv, 2040) / at(markets.pv, 2016)))"}
  - {what: Learning rate of onshore wind, study: reflex, year: 2040, published: 5.9%, absolute: 0.05%, evidence: input,
     value: "1 - (at(onshore_wind, 2040) / at(onshore_wind, 2016)) ** (log(2) / log(at(markets.wind, 2040) / at(markets.wind, 2016)))"}
  - {what: Learning rate of battery packs, study: reflex, year: 2040, published: 15.2%, absolute: 0.05%, evidence: input,
     value: "1 - (at(battery_pack, 2040) / at(battery_pack, 2016)) ** (log(2) / log(at(markets.cars, 2040) / at(markets.cars, 2016)))"}
  - {what: Learning rate of micro-CHP, study: reflex, year: 2040, published: 19.3%, absolute: 0.05%, evidence: input,
     value: "1 - (at(micro_chp, 2040) / at(micro_chp, 2016)) ** (log(2) / log(at(markets.chp, 2040) / at(markets.chp, 2016)))"}
  - {what: Learning rate of offshore wind, study: reflex_sectors, year: 2040, published: 10.3%, absolute: 0.05%, evidence: input,
     value: "1 - (at(offshore_wind, 2040) / at(offshore_wind, 2016)) ** (log(2) / log(at(markets.offshore, 2040) / at(markets.offshore, 2016)))"}
  - {what: Learning rate of heat pumps, study: reflex_sectors, year: 2040, published: 10%, absolute: 0.05%, evidence: input,
     value: "1 - (at(heat_pump, 2040) / at(heat_pump, 2016)) ** (log(2) / log(at(markets.heat_pumps, 2040) / at(markets.heat_pumps, 2016)))"}
  - {what: Learning rate of residential lithium storage, study: reflex_sectors, year: 2040, published: 12.5%, absolute: 0.05%, evidence: input,
     value: "1 - (at(lithium_residential, 2040) / at(lithium_residential, 2016)) ** (log(2) / log(at(markets.storage, 2040) / at(markets.storage, 2016)))"}
  - {what: Learning rate of utility lithium storage, study: reflex_sectors, year: 2040, published: 15.2%, absolute: 0.05%, evidence: input,
     value: "1 - (at(lithium_utility, 2040) / at(lithium_utility, 2016)) ** (log(2) / log(at(markets.storage, 2040) / at(markets.storage, 2016)))"}
  - {what: Learning rate of redox-flow storage, study: reflex_sectors, year: 2040, published: 15.5%, absolute: 0.05%, evidence: input,
     value: "1 - (at(redox_flow, 2040) / at(redox_flow, 2016)) ** (log(2) / log(at(markets.storage, 2040) / at(markets.storage, 2016)))"}
  - {what: Learning rate of alkaline electrolysis, study: reflex_sectors, year: 2040, published: 17.7%, absolute: 0.05%, evidence: input,
     value: "1 - (at(alkaline, 2040) / at(alkaline, 2016)) ** (log(2) / log(at(markets.electrolysis, 2040) / at(markets.electrolysis, 2016)))"}
  - {what: Learning rate of gas plants with CCS, study: reflex_sectors, year: 2040, published: 2.2%, absolute: 0.05%, evidence: input,
     value: "1 - (at(gas_ccs, 2040) / at(gas_ccs, 2016)) ** (log(2) / log(at(markets.capture, 2040) / at(markets.capture, 2016)))"}
  - {what: Learning rate of coal plants with CCS, study: reflex_sectors, year: 2040, published: 2.1%, absolute: 0.05%, evidence: input,
     value: "1 - (at(coal_ccs, 2040) / at(coal_ccs, 2016)) ** (log(2) / log(at(markets.capture, 2040) / at(markets.capture, 2016)))"}
  - {what: Learning rate of industrial CCS, study: reflex_sectors, year: 2040, published: 11%, absolute: 0.05%, evidence: input,
     value: "1 - (at(industrial_ccs, 2040) / at(industrial_ccs, 2016)) ** (log(2) / log(at(markets.capture, 2040) / at(markets.capture, 2016)))"}
  - {what: Learning rate of hybrid packs, study: reflex_vehicles, year: 2040, published: 10.8%, absolute: 0.05%, evidence: input,
     value: "1 - (at(hybrid_pack, 2040) / at(hybrid_pack, 2016)) ** (log(2) / log(at(markets.hybrids, 2040) / at(markets.hybrids, 2016)))"}
  - {what: Learning rate of fuel-cell stacks, study: reflex_vehicles, year: 2040, published: 18.0%, absolute: 0.05%, evidence: input,
     value: "1 - (at(fuel_cell, 2040) / at(fuel_cell, 2016)) ** (log(2) / log(at(markets.fuel_cell_cars, 2040) / at(markets.fuel_cell_cars, 2016)))"}
