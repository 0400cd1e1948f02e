# Three cases of NREL's Annual Technology Baseline, from the test data of NREL/ATB-calc (BSD-3-Clause, © 2023 Alliance
# for Sustainable Energy, LLC and Skye Analytics, Inc.). Its inputs are rounded here. It gives no distributions.
name: Wind and solar power in the Annual Technology Baseline

plants:
  wind:  # land-based, class 1; advanced scenario, 2025, no tax credit
    unit: USD/MWh
    capex: 1544.244 USD/kW
    om: 30.14482 USD/kW/yr
    capacity_factor: 52.83646%
    lifetime: 20
    discount_rate: 3.657772%
    finance: &taxed {tax: 25.74%, inflation: 2.5%, depreciation: macrs-5}
  pv:  # utility-scale, class 1; moderate scenario, 2035, no tax credit
    unit: USD/MWh
    capex: 895.3211 USD/kW
    om: 15.02168 USD/kW/yr
    capacity_factor: 33.79909%
    lifetime: 30
    discount_rate: 3.427745%
    finance: *taxed
  csp:  # class 2; moderate scenario, 2050, with the investment credit
    unit: USD/MWh
    capex: 4455.097 USD/kW
    om: 52 USD/kW/yr
    variable_om: 3 USD/MWh
    capacity_factor: 66.6%
    lifetime: 30
    discount_rate: 5.257825%
    finance: {<<: *taxed, investment_credit: 30%}

labels:
  wind: the cost of onshore wind
  pv: the cost of utility-scale PV
  csp: the cost of concentrating solar power
