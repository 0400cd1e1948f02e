# STORE&GO D7.5, the CoLLeCT model (Böhm et al. 2018), chapters 8 and 9. Costs are in euros of 2017, markets in GW.
# Plain numbers are published unless marked. Tables and figures are the report's. Every distribution's shape is assumed.
# Components that the report gives the same learning rate are merged.
name: Power-to-gas systems to 2050
years: {from: 2014, to: 2050}

parameters:
  electrolysis_2050: {dist: triangular, min: 6500, mode: 10000, max: 14200, note: "Centre: fitted to Table 10-1. Spread: the low and high scenarios of chapter 6"}
  methanation_2050: {dist: triangular, min: 3400, mode: 5283, max: 7100, note: "Centre: fitted to Table 10-1. Spread: the low and high scenarios of chapter 6"}
  delay: {dist: normal, mean: 0, sd: 1.5, note: "Years by which deployment is late. Centre and spread: assumed"}
  standard_parts: {dist: normal, mean: 5%, sd: 1%, note: "Centre: Table 8-1. Spread: assumed"}
  specific_parts: {dist: normal, mean: 8%, sd: 1.5%, note: "Centre: Table 8-1. Spread: assumed"}
  reactor_parts: {dist: normal, mean: 15%, sd: 3%, note: "Centre: section 8.3.2.1. Spread: assumed"}
  periphery: {dist: triangular, min: 0.5, mode: 1, max: 1.5, note: "Scales the peripheral rates. Centre and spread: the ±50% of section 9.3.2"}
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
  pem: {initial: 1, share_of: electrolysis, share: {2015: 40%, 2050: {dist: uniform, min: 23.33%, max: 43.33%, note: "Centre: equal thirds, section 8.2.1. Spread: assumed"}}}
  soec: {initial: 0.1, share_of: electrolysis, share: {2015: 10%, 2050: {dist: uniform, min: 23.33%, max: 43.33%, note: "Centre: equal thirds, section 8.2.1. Spread: assumed"}}}
  alkaline: {initial: 20, share_of: electrolysis}
  hydrogen: {initial: 971, spillover: {electrolysis: 100%}}  # calibrated
  methanation:
    initial: 33
    s_curve:
      total: methanation_2050
      steepness: 0.279
      midpoint: 2036 + delay + log(methanation_2050 / 5283) / 0.279
  biological: {initial: 5% * 33, share_of: methanation, share: {2015: 10%, 2050: {dist: uniform, min: 25%, max: 55%, note: "Centre: section 8.3.1. Spread: down to the 25% of section 9.3.3, and assumed as far up"}}}
  catalytic: {initial: 95% * 33, share_of: methanation}
  natural_gas: {initial: 1, growth: 1.93%}  # calibrated; an index

technologies:
  pem:
    cost: {dist: triangular, min: 1020, mode: 1200, max: 1380, note: "Centre: Table 10-1, for 5 MW. Spread: the ±15% of Figure 10-1"}
    cost_year: 2017
    unit: EUR/kW
    market: pem
    publish: [fractions, overall_learning_rate]
    learning_investment: {break_even: 500, from: 2017, unit: million EUR}  # assumed
    components:
      stack:
        share: 60%
        properties: {power_density: {learning_rate: {dist: normal, mean: -2.5%, sd: 1%, note: "Centre: Table 8-2. Spread: assumed"}}}
        scales_with: {power_density: -1}
        components:
          main_parts:
            {share: 73%, learning_rate: {dist: triangular, min: 12%, mode: 22%, max: 25%, note: "Centre and spread: the three rates of Table 8-1"}}
          catalysts_and_plates: {share: 22%, learning_rate: specific_parts}
          small_parts: {share: 3%, learning_rate: standard_parts}
          assembly: {share: 2%, learning_rate: specific_parts, scales_with: {}}
      power_electronics: {share: 15%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 10%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 15%, learning_rate: plant}

  alkaline:
    cost: {dist: triangular, min: 935, mode: 1100, max: 1265, note: "Centre: Table 10-1, for 5 MW. Spread: the ±15% of Figure 10-1"}
    cost_year: 2017
    unit: EUR/kW
    market: alkaline
    components:
      stack:
        share: 50%
        properties: {power_density: {learning_rate: {dist: normal, mean: -5.5%, sd: 1.5%, note: "Centre: Table 8-5. Spread: assumed"}}}
        scales_with: {power_density: -1}
        components:  # as printed, these sum to 99%
          main_parts:  # fitted: Table 8-4 gives 22%, but only 12% gives the report's results
            {share: 73%, learning_rate: {dist: triangular, min: 8%, mode: 12%, max: 22%, note: "Centre: fitted to Table 10-1, where Table 8-4 gives 22%. Spread: assumed"}}
          sealing: {share: 4%, learning_rate: specific_parts}
          rings_and_rods: {share: 22%, learning_rate: standard_parts}
      power_electronics: {share: 15%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 20%, learning_rate: plant}

  soec:
    cost: {dist: triangular, min: 2125, mode: 2500, max: 2875, note: "Centre: Table 10-1, for 5 MW. Spread: the ±15% of Figure 10-1"}
    cost_year: 2017
    unit: EUR/kW
    market: soec
    components:
      stack: {share: 22%, learning_rate: {dist: triangular, min: 12%, mode: 28%, max: 44%, note: "Centre and spread: 28 ± 16%, section 8.1.3"}}
      power_electronics: {share: 13%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 50%, learning_rate: plant}

  catalytic:  # methanation, per kW of methane
    cost: {dist: triangular, min: 510, mode: 600, max: 690, note: "Centre: Table 10-1, for 5 MW. Spread: the ±15% of Figure 10-2"}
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
    cost: {dist: triangular, min: 510, mode: 600, max: 690, note: "Centre: Table 10-1, for 5 MW. Spread: the ±15% of Figure 10-2"}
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
  shares:  # section 9.3.3: high deployment, with less solid oxide electrolysis and biological methanation
    electrolysis_2050: 14200
    methanation_2050: 7100
    markets.pem.share.2050: 45%
    markets.soec.share.2050: 15%
    markets.biological.share.2050: 25%
  all_sizes:  # the costs of 2017 anywhere in the range that the report collected, before it scaled them to 5 MW
    pem.cost: {dist: triangular, min: 960, mode: 1200, max: 2100, note: "Centre: Table 1-1, for 5 MW. Spread: its raw range, over plants of all sizes"}
    alkaline.cost: {dist: triangular, min: 870, mode: 1100, max: 2530, note: "Centre: Table 1-1, for 5 MW. Spread: its raw range, over plants of all sizes"}
    soec.cost: {dist: triangular, min: 700, mode: 2500, max: 9400, note: "Centre: Table 1-1, for 5 MW. Spread: its raw range, over plants of all sizes"}
    catalytic.cost: {dist: triangular, min: 110, mode: 600, max: 2000, note: "Centre: Table 1-1, for 5 MW. Spread: its raw range, over plants of all sizes"}
    biological.cost: {dist: triangular, min: 100, mode: 600, max: 1450, note: "Centre: Table 1-1, for 5 MW. Spread: its raw range, over plants of all sizes"}
  alkaline_as_printed: {alkaline.stack.main_parts.learning_rate: 22%}  # Table 8-4
  nominal:  # section 9.4
    {pem.inflation: 2%, alkaline.inflation: 2%, soec.inflation: 2%, catalytic.inflation: 2%, biological.inflation: 2%}

labels:
  pem: the cost of PEM electrolysis
  alkaline: the cost of alkaline electrolysis
  soec: the cost of solid oxide electrolysis
  pem.cost: PEM's cost in 2017
  alkaline.cost: the alkaline cost in 2017
  soec.cost: the solid oxide cost in 2017
  standard_parts: the learning rate of standard parts
  specific_parts: the learning rate of special parts
  pem.stack.power_density.learning_rate: the learning rate of PEM's power density
  alkaline.stack.power_density.learning_rate: the learning rate of alkaline power density
  soec.stack.learning_rate: the learning rate of solid oxide stacks
  catalytic: the cost of catalytic methanation
  biological: the cost of biological methanation
  catalytic.cost: the catalytic cost in 2017
  biological.cost: the biological cost in 2017
  pem.stack.main_parts.learning_rate: the learning rate of PEM's main stack parts
  alkaline.stack.main_parts.learning_rate: the learning rate of the alkaline main stack parts
  reactor_parts: the learning rate of reactors
  periphery: the learning rates of peripheral parts
  electrolysis_2050: the electrolysis built by 2050
  methanation_2050: the methanation built by 2050
  delay: the delay in deployment
  markets.pem.share.2050: PEM's market share in 2050
  markets.soec.share.2050: the solid oxide market share in 2050
  markets.biological.share.2050: the biological market share in 2050
  pem.stack.fraction: the stack's share of PEM's cost
  pem.power_electronics.fraction: power electronics' share of PEM's cost
  pem.gas_conditioning.fraction: gas conditioning's share of PEM's cost
  pem.balance_of_plant.fraction: the balance of plant's share of PEM's cost
  pem.overall_learning_rate: PEM's overall learning rate
  pem.learning_investment: PEM's learning investment
  pem_break_even: PEM at its break-even cost
