paper: Louwen, Junginger et al. (2018), REFLEX D3.2, experience curves for energy technologies
# The report publishes rates, not projections, and not the data behind them. So each rate is read back from our projected
# costs: 1 - (cost ratio) ** (1 / doublings). `year == 2016` avoids 0 / 0 in the first year. Where the rate is itself
# the input, it is marked as calibrated: this checks the catalogue and the curve, not the report's fit.
values:
  - what: Learning rate of PV modules
    study: reflex
    value: "1 - (pv.modules / at(pv.modules, 2016)) ** (log(2) / log(markets.pv / at(markets.pv, 2016) + (year == 2016)))"
    year: 2040
    published: 21.4%
    absolute: 0.05%
    calibrated: true
  - what: Learning rate of PV balance of system
    study: reflex
    value: "1 - (pv.balance_of_system / at(pv.balance_of_system, 2016)) ** (log(2) / log(markets.pv / at(markets.pv, 2016) + (year == 2016)))"
    year: 2040
    published: 12.9%
    absolute: 0.05%
    calibrated: true
  - what: Learning rate of onshore wind
    study: reflex
    value: "1 - (onshore_wind / at(onshore_wind, 2016)) ** (log(2) / log(markets.wind / at(markets.wind, 2016) + (year == 2016)))"
    year: 2040
    published: 5.9%
    absolute: 0.05%
    calibrated: true
  - what: Learning rate of battery packs
    study: reflex
    value: "1 - (battery_pack / at(battery_pack, 2016)) ** (log(2) / log(markets.cars / at(markets.cars, 2016) + (year == 2016)))"
    year: 2040
    published: 15.2%
    absolute: 0.05%
    calibrated: true
  - what: Learning rate of micro-CHP
    study: reflex
    value: "1 - (micro_chp / at(micro_chp, 2016)) ** (log(2) / log(markets.chp / at(markets.chp, 2016) + (year == 2016)))"
    year: 2040
    published: 19.3%
    absolute: 0.05%
    calibrated: true
  - what: Learning rate of PV systems, from their two parts
    study: reflex
    value: "1 - (pv / at(pv, 2016)) ** (log(2) / log(markets.pv / at(markets.pv, 2016) + (year == 2016)))"
    year: 2040
    published: 18.6%
    absolute: 1%
    reason: >-
      The published rate, whose error is the tolerance here, was fitted to past decades. Modules learn faster than the
      rest, so their share of the cost shrinks and the rate of the sum falls.
  - what: Year in which battery packs reach 150 USD/kWh
    study: reflex
    published: 2025
    target: engine_parity
    absolute: 1
    reason: >-
      The report quotes this year from a study of 2015, not from its own curve. That curve, on the growth in electric
      cars that it quotes, gets there sooner.
