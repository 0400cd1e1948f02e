paper: NREL, Annual Technology Baseline, as in the test data of NREL/ATB-calc
values:
  - {what: Onshore wind in 2025, study: atb, value: wind, published: 31.585, unit: USD/MWh, absolute: 0.0005, evidence: outside}
  - {what: Utility-scale PV in 2035, study: atb, value: pv, published: 22.200, unit: USD/MWh, absolute: 0.0005, evidence: outside}
  - {what: "Concentrating solar in 2050, with a 30% credit", study: atb, value: csp, published: 47.865, unit: USD/MWh, absolute: 0.0005, evidence: outside}
