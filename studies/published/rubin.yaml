paper: Rubin et al. (2021), from first to Nth of a kind
values:
  - what: Cost left after 20 replications at 15%
    study: carbon_capture
    set: {capture_learning: 15%, ccs.capture.learning_starts: 0, ccs.system_contingency: 0, ccs.escalation: 0}
    value: ccs.capture.capital / at(ccs.capture.capital, 500)
    year: 10000
    published: 50%
    absolute: 0.5%
    evidence: independent
  - {what: "Process contingency at readiness level 5 or 6, middle of 20 to 35%", study: carbon_capture, value: ccs.capture.process_contingency, year: 500, published: 27.5%, absolute: 0.05%, evidence: input}
  - {what: "Process contingency at level 7 or 8, middle of 5 to 20%", study: carbon_capture, value: ccs.compression.process_contingency, year: 500, published: 12.5%, absolute: 0.05%, evidence: input}
  - {what: "Process contingency at level 9, middle of 0 to 10%", study: carbon_capture, value: ccs.power_plant.process_contingency, year: 500, published: 5%, absolute: 0.05%, evidence: input}
  - what: System contingency of the first plant, upper end
    study: carbon_capture
    set: &bare {capture_learning: 0, ccs.system_contingency: 20%, ccs.escalation: 0, ccs.engineering: 0, ccs.project_contingency: 0, ccs.owners_costs: 0, ccs.capture.process_contingency: 0}
    value: &system ccs.capture.capital / ccs.capture.capital.bare_erected_cost - 1
    year: 500
    published: 20%
    absolute: 0.05%
    evidence: input
  - {what: "Of the third plant, upper end", study: carbon_capture, set: *bare, value: *system, year: 1500, published: 10%, absolute: 0.05%, evidence: input}
  - {what: "Of the fifth plant, upper end", study: carbon_capture, set: *bare, value: *system, year: 2500, published: 5%, absolute: 0.05%, evidence: input}
  - {what: Of the sixth plant, study: carbon_capture, set: *bare, value: *system, year: 3000, published: 0%, absolute: 0.05%, evidence: input}
