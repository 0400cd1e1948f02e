# A study for mcl. Every number below is assumed: replace them with your own.
#   mcl check FILE    finds every error      mcl eval FILE    prints the base case
#   mcl run FILE      gives probability bands, and ranks the inputs
#
# Wherever a quantity goes, you may write
#   a number          1200, 1e6, 12%
#   a distribution    {dist: normal, mean: 18%, sd: 3%}
#   a path            {2025: 5%, 2050: 8%}
#   a formula         capex * crf(rate, 20)
name: My technology
years: {from: 2025, to: 2050}

parameters:  # named values; one that is used in several places is still one draw
  discount_rate: {dist: triangular, min: 5%, mode: 7%, max: 10%, note: assumed}
  full_load_hours: {2025: 3000, 2050: {dist: uniform, min: 3500, max: 5000}}

markets:  # cumulative production, in any unit: only its doublings matter
  world:
    initial: 10
    growth: {dist: uniform, min: 15%, max: 30%}
    decline: 0.95  # each year's growth is this times the one before

technologies:  # each is an output
  plant:
    cost: {dist: lognormal, p10: 900, p90: 1400}  # in the first year, or in `cost_year`
    unit: EUR/kW
    market: world  # components inherit this
    components:
      core:
        share: 60%
        learning_rate: {dist: normal, mean: 18%, sd: 3%}  # the fall in cost with each doubling
        floor: 10%  # the part that never learns
      installation:
        share: 40%
        learning_rate: {dist: pert, min: 2%, mode: 6%, max: 12%}
        # With a table of past costs, write this in place of the rate. `mcl fit FILE --model drifting` shows the fit.
        # history: {file: costs.csv, model: drifting}

outputs:
  capital_charge:
    formula: 1000 * plant * crf(discount_rate, 25) / full_load_hours
    unit: EUR/MWh

targets:  # the probability of having got there, year by year
  competitive: {output: capital_charge, below: 15}

scenarios:  # mcl run FILE --scenario slow
  slow: {markets.world.growth: 10%}

run: {samples: 65536, seed: 1}
