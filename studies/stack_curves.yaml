# STORE&GO D7.5 (Böhm et al. 2018), section 8.1. A stack's fastest learners soon cost little, so its learning slows down,
# while a single curve carries on. Costs are indices, and the axis counts multiples of the first cumulative production.
name: Electrolyser stacks by component, against a single learning curve
axis: {name: volume, points: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]}

parameters:
  main_parts: {dist: triangular, min: 12%, mode: 22%, max: 25%, note: "Centre and spread: the three rates of Tables 8-1 and 8-4"}

markets:
  stacks: {cumulative: volume}

technologies:
  pem:  # Tables 8-1 and 8-2
    cost: 100
    market: stacks
    publish: overall_learning_rate
    properties: {power_density: {learning_rate: -2.5%}}
    scales_with: {power_density: -1}
    components:
      main: {share: 73%, learning_rate: main_parts}
      catalysts_and_plates: {share: 22%, learning_rate: 8%}
      small_parts: {share: 3%, learning_rate: 5%}
      assembly: {share: 2%, learning_rate: 8%, scales_with: {}}
  alkaline:  # Tables 8-4 and 8-5, whose shares sum to 99%
    cost: 100
    market: stacks
    publish: overall_learning_rate
    properties: {power_density: {learning_rate: -5.5%}}
    scales_with: {power_density: -1}
    components:
      main: {share: 73%, learning_rate: main_parts}
      sealing: {share: 4%, learning_rate: 8%}
      rings_and_rods: {share: 22%, learning_rate: 5%}
  single_curve: {cost: 100, market: stacks, learning_rate: 18%}  # Figures 8-3 and 8-8

outputs:
  pem_over_single: pem / single_curve
  alkaline_over_single: alkaline / single_curve

scenarios:
  historical: {single_curve.learning_rate: 18.8%}  # section 8.1.4's fit, whose data the report does not print
  fitted_alkaline: {alkaline.main.learning_rate: 12%}  # fitted to Table 10-1, as in `electrolysis`; Table 8-4 gives 22%

labels:
  pem: the cost of a PEM stack
  alkaline: the cost of an alkaline stack
  single_curve: the cost on a single curve
  pem.overall_learning_rate: the PEM stack's overall learning rate
  alkaline.overall_learning_rate: the alkaline stack's overall learning rate
  pem_over_single: the PEM stack over the single curve
  alkaline_over_single: the alkaline stack over the single curve
  main_parts: the learning rate of the main parts
