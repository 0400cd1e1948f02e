# Louwen, Junginger et al. (2018), REFLEX D3.2, chapter 3. Its text has learning rates and two-degree scenarios for these
# technologies, but few prices and no projections. So costs are indices with 2016 at 100, and the projections are ours.
name: Offshore wind, heat pumps, storage, electrolysis and CCS on the REFLEX experience curves
years: {from: 2016, to: 2040}

parameters:
  ambition: {dist: uniform, min: 0.6, max: 1, note: "The part of the two-degree doublings that happens. Centre and spread: assumed"}
  # Two-degree deployment, published unless marked. Logarithms give steady growth between years.
  offshore_path: {2016: log(14), 2050: log(521)}                   # GW, section 3.2.2; 2016 is assumed
  heat_pump_path: {2015: log(20), 2050: log(253)}                  # million units in buildings, section 3.5.2
  storage_path: {2016: log(1.719), 2040: log(380)}                 # GW, section 3.4.2; assumed for each kind alike
  capture_path: {2016: log(30), 2025: log(400), 2050: log(6800)}   # Mt of CO2 a year, section 3.6; likewise

markets:
  offshore: {cumulative: exp(ambition * offshore_path)}
  heat_pumps: {cumulative: exp(ambition * heat_pump_path)}
  storage: {cumulative: exp(ambition * storage_path)}
  capture: {cumulative: exp(ambition * capture_path)}
  electrolysis:  # GW. The report quotes no deployment.
    initial: 21
    growth: {dist: triangular, min: 3%, mode: 4%, max: 5%, note: "Centre and spread: Detz et al. 2018, Table 5"}

technologies:
  offshore_wind: {cost: 100, market: offshore, learning_rate: {dist: catalogue, name: reflex.wind_offshore}}
  heat_pump:
    cost: 100
    market: heat_pumps
    learning_rate: {dist: catalogue, name: reflex.heat_pumps, sd: 3%, note: "Spread: assumed"}
  lithium_residential: {cost: 100, market: storage, learning_rate: {dist: catalogue, name: reflex.li_ion_residential}}
  lithium_utility: {cost: 100, market: storage, learning_rate: {dist: catalogue, name: reflex.li_ion_utility}}
  redox_flow: {cost: 100, market: storage, learning_rate: {dist: catalogue, name: reflex.redox_flow}}
  alkaline: {cost: 100, market: electrolysis, learning_rate: {dist: catalogue, name: reflex.alkaline_electrolysis}}
  gas_ccs: {cost: 100, market: capture, learning_rate: {dist: catalogue, name: reflex.ngcc_ccs}}
  coal_ccs: {cost: 100, market: capture, learning_rate: {dist: catalogue, name: reflex.coal_ccs}}
  industrial_ccs: {cost: 100, market: capture, learning_rate: {dist: catalogue, name: reflex.amine_capture}}

scenarios:
  two_degrees: {ambition: 1}

labels:
  offshore_wind: the cost index of offshore wind
  heat_pump: the cost index of heat pumps
  lithium_residential: the cost index of residential lithium storage
  lithium_utility: the cost index of utility lithium storage
  redox_flow: the cost index of redox-flow storage
  alkaline: the cost index of alkaline electrolysis
  gas_ccs: the cost index of gas plants with CCS
  coal_ccs: the cost index of coal plants with CCS
  industrial_ccs: the cost index of industrial CCS
  offshore_wind.learning_rate: the learning rate of offshore wind
  heat_pump.learning_rate: the learning rate of heat pumps
  lithium_residential.learning_rate: the learning rate of residential lithium storage
  lithium_utility.learning_rate: the learning rate of utility lithium storage
  redox_flow.learning_rate: the learning rate of redox-flow storage
  alkaline.learning_rate: the learning rate of alkaline electrolysis
  gas_ccs.learning_rate: the learning rate of gas plants with CCS
  coal_ccs.learning_rate: the learning rate of coal plants with CCS
  industrial_ccs.learning_rate: the learning rate of industrial CCS
  ambition: climate ambition
  markets.electrolysis.growth: the growth of electrolysis
