# STORE&GO D7.5, the CoLLeCT model (Böhm et al. 2018), chapters 8 and 9. Costs are in euros of 2017, markets in GW.
# Base values are published unless marked calibrated or assumed. Spreads are assumed unless marked published.
# Components that the report gives the same learning rate are merged.
name: Power-to-gas systems to 2050
years: {from: 2014, to: 2050}

parameters:
  electrolysis_2050: {dist: triangular, min: 6500, mode: 10000, max: 14200, note: "Range published, mode calibrated"}
  methanation_2050: {dist: triangular, min: 3400, mode: 5283, max: 7100, note: "Range published, mode calibrated"}
  delay: {dist: normal, mean: 0, sd: 1.5, note: "Assumed: years by which deployment is late"}
  standard_parts: {dist: normal, mean: 5%, sd: 1%}
  specific_parts: {dist: normal, mean: 8%, sd: 1.5%}
  reactor_parts: {dist: normal, mean: 15%, sd: 3%}
  periphery: {dist: triangular, min: 0.5, mode: 1, max: 1.5, note: "Published: scales the three rates below"}
  electronics: 12% * periphery
  gas_handling: 7% * periphery
  plant: 13% * periphery

markets:
  # The report only draws its S-curves, so steepness and midpoint are calibrated. Its deployments start alike
  # and part later, so a larger total moves the midpoint.
  electrolysis:
    initial: 21.1
    s_curve:
      total: electrolysis_2050
      steepness: 0.323
      midpoint: 2036.4 + delay + log(electrolysis_2050 / 10000) / 0.323
  pem: {initial: 1, share_of: electrolysis, share: {2015: 40%, 2050: {dist: uniform, min: 23.33%, max: 43.33%}}}
  soec: {initial: 0.1, share_of: electrolysis, share: {2015: 10%, 2050: {dist: uniform, min: 23.33%, max: 43.33%}}}
  alkaline: {initial: 20, share_of: electrolysis}
  hydrogen: {initial: 971, spillover: {electrolysis: 100%}}  # calibrated
  methanation:
    initial: 33
    s_curve:
      total: methanation_2050
      steepness: 0.279
      midpoint: 2036 + delay + log(methanation_2050 / 5283) / 0.279
  biological: {initial: 5% * 33, share_of: methanation, share: {2015: 10%, 2050: {dist: uniform, min: 25%, max: 55%}}}
  catalytic: {initial: 95% * 33, share_of: methanation}
  natural_gas: {initial: 1, growth: 1.93%}  # calibrated; an index

technologies:
  pem:
    cost: {dist: triangular, min: 960, mode: 1200, max: 2100, note: Published range}
    cost_year: 2017
    unit: EUR/kW
    market: pem
    publish: [fractions, overall_learning_rate]
    learning_investment: {break_even: 500, from: 2017, unit: million EUR}  # assumed
    components:
      stack:
        share: 60%
        properties: {power_density: {learning_rate: {dist: normal, mean: -2.5%, sd: 1%}}}
        scales_with: {power_density: -1}
        components:
          main_parts:
            {share: 73%, learning_rate: {dist: triangular, min: 12%, mode: 22%, max: 25%, note: Published range}}
          catalysts_and_plates: {share: 22%, learning_rate: specific_parts}
          small_parts: {share: 3%, learning_rate: standard_parts}
          assembly: {share: 2%, learning_rate: specific_parts, scales_with: {}}
      power_electronics: {share: 15%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 10%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 15%, learning_rate: plant}

  alkaline:
    cost: {dist: triangular, min: 870, mode: 1100, max: 2530, note: Published range}
    cost_year: 2017
    unit: EUR/kW
    market: alkaline
    components:
      stack:
        share: 50%
        properties: {power_density: {learning_rate: {dist: normal, mean: -5.5%, sd: 1.5%}}}
        scales_with: {power_density: -1}
        components:  # as printed, these sum to 99%
          main_parts:  # Table 8-4 lists 12%, 22% and 25%. Only 12% gives the report's results.
            {share: 73%, learning_rate: {dist: triangular, min: 8%, mode: 12%, max: 22%, note: Calibrated choice}}
          sealing: {share: 4%, learning_rate: specific_parts}
          rings_and_rods: {share: 22%, learning_rate: standard_parts}
      power_electronics: {share: 15%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 20%, learning_rate: plant}

  soec:
    cost: {dist: triangular, min: 2125, mode: 2500, max: 2875}
    cost_year: 2017
    unit: EUR/kW
    market: soec
    components:
      stack: {share: 22%, learning_rate: {dist: triangular, min: 12%, mode: 28%, max: 44%, note: Published range}}
      power_electronics: {share: 13%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 50%, learning_rate: plant}

  catalytic:  # methanation, per kW of methane
    cost: {dist: triangular, min: 450, mode: 600, max: 750}
    cost_year: 2017
    unit: EUR/kW
    market: catalytic
    components:
      reactor:
        share: 21%
        components:
          vessel_and_cooling: {share: 74%, learning_rate: reactor_parts}
          catalyst: {share: 26%, learning_rate: specific_parts}
      controls: {share: 20%, learning_rate: electronics, market: methanation}
      gas_conditioning: {share: 12%, learning_rate: gas_handling, market: natural_gas}
      balance_of_plant: {share: 47%, learning_rate: plant}

  biological:
    cost: {dist: triangular, min: 450, mode: 600, max: 750}
    cost_year: 2017
    unit: EUR/kW
    market: biological
    components:
      reactor: {share: 17%, learning_rate: reactor_parts}
      controls: {share: 21%, learning_rate: electronics, market: methanation}
      gas_conditioning: {share: 13%, learning_rate: gas_handling, market: natural_gas}
      balance_of_plant: {share: 49%, learning_rate: plant}

targets:
  pem_break_even: {output: pem, below: pem.learning_investment.break_even}

correlations:
  - {between: [electrolysis_2050, methanation_2050], rank: 0.9}  # assumed: both follow the share of renewables

scenarios:
  low: {electrolysis_2050: 6500, methanation_2050: 3400}
  moderate: {electrolysis_2050: 10000, methanation_2050: 5283}
  high: {electrolysis_2050: 14200, methanation_2050: 7100}
  replacements:  # section 9.3.1: high deployment, with stacks and reactors replaced sooner than systems
    electrolysis_2050: 14200
    methanation_2050: 7100
    markets.electrolysis.lifetime: 25
    markets.pem.lifetime: 25
    markets.natural_gas.lifetime: 25
    pem.stack.market: {cumulative: markets.pem.installed, lifetime: 10}
    catalytic.reactor.market: {cumulative: markets.catalytic.installed, lifetime: 10}
  nominal:  # section 9.4
    {pem.inflation: 2%, alkaline.inflation: 2%, soec.inflation: 2%, catalytic.inflation: 2%, biological.inflation: 2%}
