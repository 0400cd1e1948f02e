# Louwen, Junginger et al. (2018), REFLEX D3.2. The report fits learning rates and quotes deployment scenarios, but
# prints no projections; these are ours. Prices are in USD of about 2016, as the report quotes them.
name: Four technologies on the REFLEX experience curves
years: {from: 2016, to: 2040}

parameters:
  ambition: {dist: uniform, min: 0, max: 1, note: "0 is announced policies, 1 the two-degree scenario. Spread: those two. Centre: assumed"}
  # Published (sections 3.1, 3.2 and 3.7, after the World Energy Outlook 2017). Logarithms give steady growth between years.
  pv_policies: {2016: log(300), 2025: log(939), 2040: log(2000)}          # GW
  pv_two_degrees: {2016: log(300), 2030: log(1846), 2040: log(3245)}
  wind_policies: {2016: log(487), 2030: log(1174), 2040: log(1664)}       # GW
  wind_two_degrees: {2016: log(487), 2030: log(1706), 2040: log(2629)}
  car_policies: {2016: log(2), 2030: log(106), 2040: log(277)}            # million electric cars
  car_two_degrees: {2016: log(2), 2030: log(243), 2040: log(873)}
  # Japan's units: published for 2016 (223,000 less the last year's 40,000) and as the goal for 2030; assumed for 2040.
  chp_units: {2016: log(183e3), 2030: log(5.3e6), 2040: log(10e6)}

markets:
  pv: {cumulative: exp(pv_policies + ambition * (pv_two_degrees - pv_policies))}
  # Assumed: onshore wind grows as all wind does, and pack production as the stock of cars does.
  wind: {cumulative: exp(wind_policies + ambition * (wind_two_degrees - wind_policies))}
  cars: {cumulative: exp(car_policies + ambition * (car_two_degrees - car_policies))}
  chp: {cumulative: exp(chp_units)}

technologies:  # every learning rate is published
  pv:
    unit: USD/kW
    market: pv
    components:
      modules:
        cost: {dist: uniform, min: 430, max: 610, note: "Spread: China and California in 2016, section 3.1.2. Centre: assumed half way"}
        learning_rate: {dist: catalogue, name: reflex.pv_modules}
      balance_of_system:
        cost: {dist: triangular, min: 390, mode: 520, max: 650, note: "Centre: about as much as modules, section 3.1.4. Spread: assumed"}
        learning_rate: {dist: catalogue, name: reflex.pv_bos}
  onshore_wind:
    unit: USD/kW
    market: wind
    cost: {dist: triangular, min: 1200, mode: 1350, max: 1560, note: "Centre and spread: inferred from a turbine at 1000 that is 64-84% of it, section 3.2.2"}
    learning_rate: {dist: catalogue, name: reflex.wind_onshore}
  battery_pack:
    unit: USD/kWh
    market: cars
    cost: 210  # published for 2015; assumed to hold in 2016
    learning_rate: {dist: catalogue, name: reflex.bev_packs}
  micro_chp:
    unit: USD/unit
    market: chp
    cost: 12600  # published
    learning_rate: {dist: catalogue, name: reflex.micro_chp}

targets:
  engine_parity: {output: battery_pack, below: 150}  # published

scenarios:
  policies: {ambition: 0}
  two_degrees: {ambition: 1}
  # The report asks that a higher rate for onshore wind be tried. This one is the mean of twelve other studies.
  faster_wind: {onshore_wind.learning_rate.name: rubin.wind_onshore}

labels:
  pv: the price of a PV system
  onshore_wind: the price of onshore wind
  battery_pack: the price of a battery pack
  micro_chp: the price of a micro-CHP unit
  engine_parity: packs that compete with engines
  ambition: climate ambition
  pv.modules.cost: the price of PV modules in 2016
  pv.modules.learning_rate: the learning rate of PV modules
  pv.balance_of_system.cost: the price of PV's balance of system in 2016
  pv.balance_of_system.learning_rate: the learning rate of PV's balance of system
  onshore_wind.cost: the price of onshore wind in 2016
  onshore_wind.learning_rate: the learning rate of onshore wind
  battery_pack.learning_rate: the learning rate of battery packs
  micro_chp.learning_rate: the learning rate of micro-CHP
