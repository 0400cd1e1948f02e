# The study that the answers beside it were computed from. It is the bundled one with wider ranges of cost, which are
# not the paper's for plants of 5 MW.
name: Electrolyser systems to 2050
years: {from: 2014, to: 2050}

parameters:
  deployed_by_2050: {dist: triangular, min: 6500, mode: 10000, max: 14200}  # GW
  steepness: {dist: normal, mean: 0.323, sd: 0.02}
  midpoint: {dist: normal, mean: 2036.4, sd: 1.5}
  s_curve: where(year > 2014, 1 / (1 + exp(-steepness * (year - midpoint))), 0)
  built: deployed_by_2050 * s_curve / at(cumsum(s_curve), 2050)
  pem_share: {2015: 40%, 2050: {dist: uniform, min: 23.33%, max: 43.33%}}
  soec_share: {2015: 10%, 2050: {dist: uniform, min: 23.33%, max: 43.33%}}
  standard_parts: {dist: normal, mean: 5%, sd: 1%}
  specific_parts: {dist: normal, mean: 8%, sd: 1.5%}
  pem_main_parts: {dist: triangular, min: 12%, mode: 22%, max: 25%}
  alkaline_main_parts: {dist: triangular, min: 8%, mode: 12%, max: 22%}
  electronics: {dist: triangular, min: 6%, mode: 12%, max: 18%}
  gas_handling: {dist: triangular, min: 3.5%, mode: 7%, max: 10.5%}
  plant: {dist: triangular, min: 6.5%, mode: 13%, max: 19.5%}

markets:
  alkaline: {initial: 20, additions: built * (1 - pem_share - soec_share)}
  pem: {initial: 1, additions: built * pem_share}
  soec: {initial: 0.1, additions: built * soec_share}
  electrolysis: {cumulative: markets.alkaline + markets.pem + markets.soec}
  hydrogen: {cumulative: 971 + markets.electrolysis}

technologies:
  pem:
    cost: {dist: triangular, min: 960, mode: 1200, max: 2100}
    cost_year: 2017
    unit: EUR/kW
    market: pem
    components:
      stack:
        share: {dist: normal, mean: 60%, sd: 4%}
        properties:
          power_density: {learning_rate: {dist: normal, mean: -2.5%, sd: 1%}}
        scales_with: {power_density: -1}
        learning_rate: specific_parts
        components:
          assembly: {share: 2%, scales_with: {}}
          small_parts: {share: 3%, learning_rate: standard_parts}
          mea: {share: 10%}
          cathode_catalyst: {share: 2%}
          anode_catalyst: {share: 6%}
          membranes: {share: 5%, learning_rate: pem_main_parts}
          cathode_collectors: {share: 9%, learning_rate: pem_main_parts}
          anode_collectors: {share: 8%, learning_rate: pem_main_parts}
          bipolar_plates: {share: 51%, learning_rate: pem_main_parts}
          end_plates: {share: 1%}
          pressure_plates: {share: 3%}
      power_electronics: {share: {dist: normal, mean: 15%, sd: 2%}, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: {dist: normal, mean: 10%, sd: 1.5%}, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: {dist: normal, mean: 15%, sd: 2%}, learning_rate: plant}

  alkaline:
    cost: {dist: triangular, min: 870, mode: 1100, max: 2530}
    cost_year: 2017
    unit: EUR/kW
    market: alkaline
    components:
      stack:
        share: {dist: normal, mean: 50%, sd: 4%}
        properties:
          power_density: {learning_rate: {dist: normal, mean: -5.5%, sd: 1.5%}}
        scales_with: {power_density: -1}
        learning_rate: alkaline_main_parts
        components:  # as printed, these sum to 99%
          rings: {share: 15%, learning_rate: standard_parts}
          sealing: {share: 4%, learning_rate: specific_parts}
          bipolar_plates: {share: 7%}
          pre_electrode: {share: 8%}
          anode: {share: 26%}
          cathode: {share: 25%}
          membrane: {share: 7%}
          flanges: {share: 4%, learning_rate: standard_parts}
          tie_rods: {share: 3%, learning_rate: standard_parts}
      power_electronics: {share: 15%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 20%, learning_rate: plant}

  soec:
    cost: {dist: triangular, min: 2125, mode: 2500, max: 2875}
    cost_year: 2017
    unit: EUR/kW
    market: soec
    components:
      stack: {share: 22%, learning_rate: {dist: triangular, min: 12%, mode: 28%, max: 44%}}
      power_electronics: {share: 13%, learning_rate: electronics, market: electrolysis}
      gas_conditioning: {share: 15%, learning_rate: gas_handling, market: hydrogen}
      balance_of_plant: {share: 50%, learning_rate: plant}

targets:
  pem_below_400: {output: pem, below: 400}
