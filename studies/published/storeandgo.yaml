paper: Böhm, Zauner, Goers, Tichler and Kroon (2018), STORE&GO D7.5, Report on experience curves and economies of scale
# The report only draws its deployment, so the S-curves are fitted to its costs, and those rows are calibrated. So is
# every alkaline row: the main parts' 12% is fitted, where Table 8-4 gives 22%.
values:
  # Table 10-1: costs, which it rounds to tens
  - {what: "PEM in 2030", study: power_to_gas, scenario: moderate,
     value: pem, year: 2030, published: 530, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "PEM in 2050", study: power_to_gas, scenario: moderate,
     value: pem, year: 2050, published: 290, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Alkaline in 2030", study: power_to_gas, scenario: moderate,
     value: alkaline, year: 2030, published: 760, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Alkaline in 2050", study: power_to_gas, scenario: moderate,
     value: alkaline, year: 2050, published: 440, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2030", study: power_to_gas, scenario: moderate,
     value: soec, year: 2030, published: 1090, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2050", study: power_to_gas, scenario: moderate,
     value: soec, year: 2050, published: 610, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Catalytic methanation in 2030", study: power_to_gas, scenario: moderate,
     value: catalytic, year: 2030, published: 440, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Catalytic methanation in 2050", study: power_to_gas, scenario: moderate,
     value: catalytic, year: 2050, published: 280, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Biological methanation in 2030", study: power_to_gas, scenario: moderate,
     value: biological, year: 2030, published: 360, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Biological methanation in 2050", study: power_to_gas, scenario: moderate,
     value: biological, year: 2050, published: 220, unit: EUR/kW, relative: 3%, evidence: calibrated}

  # Table 10-1: overall learning rates
  - {what: "PEM: overall learning rate in 2017", study: power_to_gas, scenario: moderate,
     value: pem.overall_learning_rate, year: 2017, published: 16.8%, absolute: 0.2%, evidence: independent}
  - {what: "PEM: overall learning rate in 2030", study: power_to_gas, scenario: moderate,
     value: pem.overall_learning_rate, year: 2030, published: 13.8%, absolute: 1%, evidence: assumed}
  - {what: "PEM: overall learning rate in 2050", study: power_to_gas, scenario: moderate,
     value: pem.overall_learning_rate, year: 2050, published: 12.0%, absolute: 1%, evidence: assumed}
  - {what: "Alkaline: overall learning rate in 2017", study: power_to_gas, scenario: moderate,
     value: alkaline.overall_learning_rate, year: 2017, published: 13.1%, absolute: 0.2%, evidence: calibrated}
  - {what: "Alkaline: overall learning rate in 2030", study: power_to_gas, scenario: moderate,
     value: alkaline.overall_learning_rate, year: 2030, published: 12.3%, absolute: 1%, evidence: calibrated}
  - {what: "Alkaline: overall learning rate in 2050", study: power_to_gas, scenario: moderate,
     value: alkaline.overall_learning_rate, year: 2050, published: 11.0%, absolute: 1%, evidence: calibrated}
  - {what: "SOEC: overall learning rate in 2017", study: power_to_gas, scenario: moderate,
     value: soec.overall_learning_rate, year: 2017, published: 15.6%, absolute: 0.2%, evidence: independent}
  - {what: "SOEC: overall learning rate in 2030", study: power_to_gas, scenario: moderate,
     value: soec.overall_learning_rate, year: 2030, published: 12.4%, absolute: 1%, evidence: assumed}
  - {what: "SOEC: overall learning rate in 2050", study: power_to_gas, scenario: moderate,
     value: soec.overall_learning_rate, year: 2050, published: 11.2%, absolute: 1%, evidence: assumed}
  - {what: "Catalytic methanation: overall learning rate in 2017", study: power_to_gas, scenario: moderate,
     value: catalytic.overall_learning_rate, year: 2017, published: 12.1%, absolute: 0.2%, evidence: independent}
  - {what: "Catalytic methanation: overall learning rate in 2030", study: power_to_gas, scenario: moderate,
     value: catalytic.overall_learning_rate, year: 2030, published: 12.0%, absolute: 1%, evidence: assumed}
  - {what: "Catalytic methanation: overall learning rate in 2050", study: power_to_gas, scenario: moderate,
     value: catalytic.overall_learning_rate, year: 2050, published: 11.7%, absolute: 1%, evidence: assumed}
  - {what: "Biological methanation: overall learning rate in 2017", study: power_to_gas, scenario: moderate,
     value: biological.overall_learning_rate, year: 2017, published: 12.3%, absolute: 0.2%, evidence: independent}
  - {what: "Biological methanation: overall learning rate in 2030", study: power_to_gas, scenario: moderate,
     value: biological.overall_learning_rate, year: 2030, published: 12.1%, absolute: 1%, evidence: assumed}
  - {what: "Biological methanation: overall learning rate in 2050", study: power_to_gas, scenario: moderate,
     value: biological.overall_learning_rate, year: 2050, published: 11.7%, absolute: 1%, evidence: assumed}

  # Tables 9-1 and 9-2: the ends of each range. The tolerance is at most half the gap between the ends, or else the rounding.
  - {what: "PEM in 2020, low deployment", study: power_to_gas, scenario: low,
     value: pem, year: 2020, published: 973, unit: EUR/kW, absolute: 1, evidence: calibrated,
     reason: &coarse "Within 3%, but the report's low and high deployment differ by less than that. It only draws its S-curves, and ours are too coarse to tell them apart."}
  - {what: "PEM in 2020, high deployment", study: power_to_gas, scenario: high,
     value: pem, year: 2020, published: 971, unit: EUR/kW, absolute: 1, evidence: calibrated, reason: *coarse}
  - {what: "PEM in 2030, low deployment", study: power_to_gas, scenario: low,
     value: pem, year: 2030, published: 532, unit: EUR/kW, absolute: 5, evidence: calibrated, reason: *coarse}
  - {what: "PEM in 2030, high deployment", study: power_to_gas, scenario: high,
     value: pem, year: 2030, published: 522, unit: EUR/kW, absolute: 5, evidence: calibrated}
  - {what: "PEM in 2050, low deployment", study: power_to_gas, scenario: low,
     value: pem, year: 2050, published: 303, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "PEM in 2050, high deployment", study: power_to_gas, scenario: high,
     value: pem, year: 2050, published: 265, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Alkaline in 2020, low deployment", study: power_to_gas, scenario: low,
     value: alkaline, year: 2020, published: 1059, unit: EUR/kW, absolute: 0.5, evidence: calibrated, reason: *coarse}
  - {what: "Alkaline in 2020, high deployment", study: power_to_gas, scenario: high,
     value: alkaline, year: 2020, published: 1058, unit: EUR/kW, absolute: 0.5, evidence: calibrated, reason: *coarse}
  - {what: "Alkaline in 2030, low deployment", study: power_to_gas, scenario: low,
     value: alkaline, year: 2030, published: 767, unit: EUR/kW, absolute: 6.5, evidence: calibrated, reason: *coarse}
  - {what: "Alkaline in 2030, high deployment", study: power_to_gas, scenario: high,
     value: alkaline, year: 2030, published: 754, unit: EUR/kW, absolute: 6.5, evidence: calibrated}
  - {what: "Alkaline in 2050, low deployment", study: power_to_gas, scenario: low,
     value: alkaline, year: 2050, published: 464, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Alkaline in 2050, high deployment", study: power_to_gas, scenario: high,
     value: alkaline, year: 2050, published: 408, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Catalytic methanation in 2020, low deployment", study: power_to_gas, scenario: low,
     value: catalytic, year: 2020, published: 579, unit: EUR/kW, absolute: 0.5, evidence: calibrated}
  - {what: "Catalytic methanation in 2020, high deployment", study: power_to_gas, scenario: high,
     value: catalytic, year: 2020, published: 579, unit: EUR/kW, absolute: 0.5, evidence: calibrated, reason: *coarse}
  - {what: "Catalytic methanation in 2030, low deployment", study: power_to_gas, scenario: low,
     value: catalytic, year: 2030, published: 444, unit: EUR/kW, absolute: 3.5, evidence: calibrated}
  - {what: "Catalytic methanation in 2030, high deployment", study: power_to_gas, scenario: high,
     value: catalytic, year: 2030, published: 437, unit: EUR/kW, absolute: 3.5, evidence: calibrated, reason: *coarse}
  - {what: "Catalytic methanation in 2050, low deployment", study: power_to_gas, scenario: low,
     value: catalytic, year: 2050, published: 295, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Catalytic methanation in 2050, high deployment", study: power_to_gas, scenario: high,
     value: catalytic, year: 2050, published: 270, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Biological methanation in 2020, low deployment", study: power_to_gas, scenario: low,
     value: biological, year: 2020, published: 552, unit: EUR/kW, absolute: 0.5, evidence: calibrated, reason: *coarse}
  - {what: "Biological methanation in 2020, high deployment", study: power_to_gas, scenario: high,
     value: biological, year: 2020, published: 551, unit: EUR/kW, absolute: 0.5, evidence: calibrated, reason: *coarse}
  - {what: "Biological methanation in 2030, low deployment", study: power_to_gas, scenario: low,
     value: biological, year: 2030, published: 363, unit: EUR/kW, absolute: 3, evidence: calibrated, reason: *coarse}
  - {what: "Biological methanation in 2030, high deployment", study: power_to_gas, scenario: high,
     value: biological, year: 2030, published: 357, unit: EUR/kW, absolute: 3, evidence: calibrated, reason: *coarse}
  - {what: "Biological methanation in 2050, low deployment", study: power_to_gas, scenario: low,
     value: biological, year: 2050, published: 232, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "Biological methanation in 2050, high deployment", study: power_to_gas, scenario: high,
     value: biological, year: 2050, published: 213, unit: EUR/kW, relative: 3%, evidence: calibrated}

  # Table 9-1: the range for SOEC is read as taking in its stack's rate of 28 ± 16% (Figure 9-5)
  - {what: "SOEC in 2020, low deployment, stack at 12%", study: power_to_gas, scenario: low,
     set: {soec.stack.learning_rate: 12%},
     value: soec, year: 2020, published: 2100, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2020, high deployment, stack at 44%", study: power_to_gas, scenario: high,
     set: {soec.stack.learning_rate: 44%},
     value: soec, year: 2020, published: 1850, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2030, low deployment, stack at 12%", study: power_to_gas, scenario: low,
     set: {soec.stack.learning_rate: 12%},
     value: soec, year: 2030, published: 1266, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2030, high deployment, stack at 44%", study: power_to_gas, scenario: high,
     set: {soec.stack.learning_rate: 44%},
     value: soec, year: 2030, published: 1031, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2050, low deployment, stack at 12%", study: power_to_gas, scenario: low,
     set: {soec.stack.learning_rate: 12%},
     value: soec, year: 2050, published: 751, unit: EUR/kW, relative: 3%, evidence: calibrated}
  - {what: "SOEC in 2050, high deployment, stack at 44%", study: power_to_gas, scenario: high,
     set: {soec.stack.learning_rate: 44%},
     value: soec, year: 2050, published: 560, unit: EUR/kW, relative: 3%, evidence: calibrated,
     reason: "The report only draws its deployment. Our S-curve already gives SOEC 2% too much in the moderate case, and falls less with volume."}

  # Section 9.3.1 calls the effect of replacements negligible. That is read as 0, within the tolerance on costs.
  - {what: "PEM in 2050, with replacements", study: power_to_gas, scenario: high,
     set: &replacements {
       markets.electrolysis.lifetime: 25, markets.pem.lifetime: 25, markets.natural_gas.lifetime: 25,
       pem.stack.market: {cumulative: markets.pem.installed, lifetime: 10},
       catalytic.reactor.market: {cumulative: markets.catalytic.installed, lifetime: 10}},
     change: true, value: pem, year: 2050, published: 0%, absolute: 3%, evidence: one-sided}
  - {what: "Catalytic methanation in 2050, with replacements", study: power_to_gas, scenario: high,
     set: *replacements,
     change: true, value: catalytic, year: 2050, published: 0%, absolute: 3%, evidence: one-sided}

  # Section 9.3.2: the learning rates of peripheral components
  - {what: "PEM in 2050, peripheral rates +25%", study: power_to_gas, scenario: high,
     set: {periphery: 1.25}, change: true, value: pem, year: 2050, published: -13%, absolute: 1%, evidence: assumed}
  - {what: "PEM in 2050, peripheral rates -25%", study: power_to_gas, scenario: high,
     set: {periphery: 0.75}, change: true, value: pem, year: 2050, published: 17%, absolute: 1%, evidence: assumed}
  - {what: "PEM in 2050, peripheral rates +50%", study: power_to_gas, scenario: high,
     set: {periphery: 1.5}, change: true, value: pem, year: 2050, published: -23%, absolute: 1%, evidence: assumed}
  - {what: "PEM in 2050, peripheral rates -50%", study: power_to_gas, scenario: high,
     set: {periphery: 0.5}, change: true, value: pem, year: 2050, published: 38%, absolute: 1%, evidence: assumed,
     reason: "It depends on how often each market doubles, which the report only draws. Our S-curve was not fitted to this value."}
  - {what: "Catalytic methanation in 2050, peripheral rates +25%", study: power_to_gas, scenario: high,
     set: {periphery: 1.25}, change: true, value: catalytic, year: 2050, published: -14%, absolute: 1%, evidence: assumed}
  - {what: "Catalytic methanation in 2050, peripheral rates -25%", study: power_to_gas, scenario: high,
     set: {periphery: 0.75}, change: true, value: catalytic, year: 2050, published: 18%, absolute: 1%, evidence: assumed}
  - {what: "Catalytic methanation in 2050, peripheral rates +50%", study: power_to_gas, scenario: high,
     set: {periphery: 1.5}, change: true, value: catalytic, year: 2050, published: -25%, absolute: 1%, evidence: assumed}
  - {what: "Catalytic methanation in 2050, peripheral rates -50%", study: power_to_gas, scenario: high,
     set: {periphery: 0.5}, change: true, value: catalytic, year: 2050, published: 42%, absolute: 1%, evidence: assumed,
     reason: "It depends on how often the methanation and natural-gas markets double, which the report only draws. Ours were not fitted to this value."}

  # Section 9.4: about 40% and about 90%, so to the nearest ten
  - {what: "Nominal over real cost in 2050, at 1% inflation", study: power_to_gas, scenario: moderate,
     set: {pem.inflation: 1%}, value: pem.nominal / pem - 1, year: 2050, published: 40%, absolute: 5%, evidence: independent}
  - {what: "Nominal over real cost in 2050, at 2% inflation", study: power_to_gas, scenario: moderate,
     set: {pem.inflation: 2%}, value: pem.nominal / pem - 1, year: 2050, published: 90%, absolute: 5%, evidence: independent}

  # Chapter 10
  - {what: "PEM in 2050, half the volume", study: power_to_gas, scenario: moderate,
     set: {electrolysis_2050: 5000}, change: true, value: pem, year: 2050, published: 12%, absolute: 1%, evidence: assumed}
  - {what: "PEM in 2050, initial cost +15%", study: power_to_gas, scenario: moderate,
     set: {pem.cost: 1380}, change: true, value: pem, year: 2050, published: 5%, absolute: 1%, evidence: independent,
     reason: "The claim cannot hold. The report's model (equation 13) is linear in the initial cost, so +15% gives +15%."}

  # Section 9.3.3 calls the effect of other technology shares negligible, which is read in the same way.
  - {what: "PEM in 2050, with other shares", study: power_to_gas, scenario: high,
     set: &shares {markets.pem.share.2050: 45%, markets.soec.share.2050: 15%, markets.biological.share.2050: 25%},
     change: true, value: pem, year: 2050, published: 0%, absolute: 3%, evidence: one-sided}
  - {what: "Alkaline in 2050, with other shares", study: power_to_gas, scenario: high,
     set: *shares,
     change: true, value: alkaline, year: 2050, published: 0%, absolute: 3%, evidence: calibrated}
  - {what: "SOEC in 2050, with other shares", study: power_to_gas, scenario: high,
     set: *shares,
     change: true, value: soec, year: 2050, published: 0%, absolute: 3%, evidence: one-sided,
     reason: &unprinted "The report draws this change and prints no number. The 3% is our reading of negligible."}
  - {what: "Catalytic methanation in 2050, with other shares", study: power_to_gas, scenario: high,
     set: *shares,
     change: true, value: catalytic, year: 2050, published: 0%, absolute: 3%, evidence: one-sided}
  - {what: "Biological methanation in 2050, with other shares", study: power_to_gas, scenario: high,
     set: *shares,
     change: true, value: biological, year: 2050, published: 0%, absolute: 3%, evidence: one-sided, reason: *unprinted}

  # Section 8.1: stacks alone
  - {what: "Alkaline stack's learning rate less PEM's, at Table 8-4's 22%", study: stack_curves,
     value: alkaline.overall_learning_rate - pem.overall_learning_rate, year: 1, published: 0%, bound: above, evidence: one-sided}
  - {what: "The same at the fitted 12%", study: stack_curves, scenario: fitted_alkaline,
     value: alkaline.overall_learning_rate - pem.overall_learning_rate, year: 1, published: 0%, bound: above, evidence: one-sided,
     reason: "The report disagrees with itself. Section 8.1.2 needs the 22% of Table 8-4, and Table 10-1 needs 12%."}
  - {what: "Change in the PEM stack's learning rate over 1000 times the volume", study: stack_curves,
     value: "pem.overall_learning_rate - at(pem.overall_learning_rate, 1)", year: 1000, published: 0%, bound: below, evidence: one-sided}

  # Section 5.3.1: about 90, so to the nearest ten
  - {what: CO2 from biogas upgrading at 12 ct for a cubic metre of methane, study: co2_supply,
     value: upgrading, published: 90, unit: EUR/t, absolute: 5, evidence: independent}
