# The hybrid method of Rubin et al. (2021): a bottom-up cost for the first plant, then experience curves.
# The paper gives no worked plant. Learning rates and contingency ranges are published there; all else is assumed.
name: A coal plant with advanced carbon capture, from first to Nth of a kind
axis: {name: capacity, unit: MW, from: 500, to: 50000, step: 500}

parameters:
  baseline: {dist: triangular, min: 112, mode: 120, max: 130, note: "A plant with today's capture, in USD/MWh. Centre and spread: assumed"}
  accuracy: {dist: estimate, class: 4, note: "Centre: the assumed cost. Spread: the paper's range for a class 4 estimate; the class is assumed"}
  capture_learning: {dist: triangular, min: 5%, mode: 11%, max: 17%, note: "Centre: Table A.1, for flue gas desulphurisation. Spread: assumed"}
  plant_learning: {dist: triangular, min: 5.6%, mode: 8.3%, max: 12%, note: "Centre and spread: Table A.1, for pulverised coal plants"}

first_plants:
  ccs:
    unit: USD/MWh
    size: 500                      # MW; assumed, as is every value below that has no note
    engineering: 10%
    project_contingency: {dist: uniform, min: 15%, max: 30%, note: "Centre and spread: assumed"}
    owners_costs: 15%
    escalation: 1%
    construction_years: {steps: {500: 6, 2000: 4}}
    discount_rate: {steps: {500: 9%, 2000: 7.5%, 5500: 6.5%}}    # lenders' risk falls with the 4th and 11th plants
    lifetime: 30
    capacity_factor: {steps: {500: 70%, 2000: {dist: triangular, min: 65%, mode: 80%, max: 85%, note: "Centre and spread: assumed"}}}
    break_in: {years: {steps: {500: 3, 2000: 1}}, capacity_factor: 50%}
    fuel_price: {dist: triangular, min: 6, mode: 8, max: 12, note: "In USD per MWh of coal. Centre and spread: assumed"}
    sections:
      power_plant:
        readiness_level: 9
        experience: 2000000        # MW of coal plants, so that these few teach it almost nothing
        capital: {bare_erected_cost: 1700, learning_rate: plant_learning}
        fixed_om: {first: 70, learning_rate: 0}
        variable_om: {first: 8, learning_rate: 0}
        fuel_use: {first: 2.45, learning_rate: 0}
      capture:
        readiness_level: 6
        newly_integrated: true
        learning_starts: {dist: uniform, min: 500, max: 2500, note: "Centre and spread: assumed"}
        capital: {bare_erected_cost: 1000 * accuracy, learning_rate: capture_learning}
        fixed_om: {first: 40, learning_rate: 22%}        # published for flue gas desulphurisation
        variable_om: {first: 9, learning_rate: 22%}      # likewise
        fuel_use: {first: 0.6, floor: 40%, learning_rate: {dist: uniform, min: 5%, max: 15%, note: "Centre and spread: assumed"}}
      compression:
        readiness_level: 8
        newly_integrated: true
        experience: 10000
        capital: {bare_erected_cost: 120, learning_rate: 5%}
        fuel_use: {first: 0.15, learning_rate: 0}

outputs:
  capital: {formula: ccs.capital, unit: USD/kW}
  efficiency: 1 / ccs.fuel_use

targets:
  match_baseline: {output: ccs, below: baseline}
  reach_goal: {output: ccs, below: 100}

labels:
  ccs: the cost of electricity
  capital: the capital cost
  efficiency: net efficiency
  match_baseline: the cost of a plant with today's capture
  reach_goal: a cost below 100 USD/MWh
  accuracy: the error of the capture section's estimate
  baseline: the cost with today's capture
  capture_learning: the learning rate of capture
  plant_learning: the learning rate of the power plant
  ccs.capacity_factor.steps.2000: the capacity factor of later plants
  ccs.capture.fuel_use.learning_rate: the learning rate of capture's fuel use
  ccs.capture.learning_starts: the capacity at which capture starts to learn
  ccs.capture.process_contingency: the process contingency of capture
  ccs.compression.process_contingency: the process contingency of compression
  ccs.power_plant.process_contingency: the process contingency of the power plant
  ccs.project_contingency: the project contingency
  ccs.system_contingency: the system contingency
  ccs.fuel_price: the price of coal
