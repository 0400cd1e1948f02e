paper: Three test functions, whose Sobol indices are known exactly
# The G function's indices have a closed form. The others' are by quadrature, with no sampling. A test computes them all.
# Ours come from a run of 65,536 base samples.
values:
  - {what: "G function: S1 of x1", study: sobol_g, value: y, index: S1, input: x1, published: 0.5868, absolute: 0.001, evidence: outside}
  - {what: "G function: ST of x1", study: sobol_g, value: y, index: ST, input: x1, published: 0.6901, absolute: 0.001, evidence: outside}
  - {what: "G function: S1 of x2", study: sobol_g, value: y, index: S1, input: x2, published: 0.2608, absolute: 0.001, evidence: outside}
  - {what: "G function: ST of x2", study: sobol_g, value: y, index: ST, input: x2, published: 0.3562, absolute: 0.001, evidence: outside}
  - {what: "G function: S1 of x3", study: sobol_g, value: y, index: S1, input: x3, published: 0.0367, absolute: 0.001, evidence: outside}
  - {what: "G function: ST of x3", study: sobol_g, value: y, index: ST, input: x3, published: 0.0563, absolute: 0.001, evidence: outside}
  - {what: "G function: S1 of x4", study: sobol_g, value: y, index: S1, input: x4, published: 0.0059, absolute: 0.001, evidence: outside}
  - {what: "G function: ST of x4", study: sobol_g, value: y, index: ST, input: x4, published: 0.0092, absolute: 0.001, evidence: outside}
  - {what: "Borehole: S1 of rw", study: borehole, value: flow, index: S1, input: rw, published: 0.8289, absolute: 0.001, evidence: outside}
  - {what: "Borehole: ST of rw", study: borehole, value: flow, index: ST, input: rw, published: 0.8668, absolute: 0.001, evidence: outside}
  - {what: "Borehole: S1 of Hu", study: borehole, value: flow, index: S1, input: Hu, published: 0.0414, absolute: 0.001, evidence: outside}
  - {what: "Borehole: ST of Hu", study: borehole, value: flow, index: ST, input: Hu, published: 0.0541, absolute: 0.001, evidence: outside}
  - {what: "Borehole: S1 of L", study: borehole, value: flow, index: S1, input: L, published: 0.0393, absolute: 0.001, evidence: outside}
  - {what: "Borehole: ST of L", study: borehole, value: flow, index: ST, input: L, published: 0.0521, absolute: 0.001, evidence: outside}
  - {what: "Borehole: S1 of Kw", study: borehole, value: flow, index: S1, input: Kw, published: 0.0095, absolute: 0.001, evidence: outside}
  - {what: "Borehole: ST of Kw", study: borehole, value: flow, index: ST, input: Kw, published: 0.0127, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: S1 of load_factor", study: wing_weight, value: weight, index: S1, input: load_factor, published: 0.4116, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: ST of load_factor", study: wing_weight, value: weight, index: ST, input: load_factor, published: 0.4196, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: S1 of aspect_ratio", study: wing_weight, value: weight, index: S1, input: aspect_ratio, published: 0.2202, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: ST of aspect_ratio", study: wing_weight, value: weight, index: ST, input: aspect_ratio, published: 0.2260, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: S1 of thickness", study: wing_weight, value: weight, index: S1, input: thickness, published: 0.1410, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: ST of thickness", study: wing_weight, value: weight, index: ST, input: thickness, published: 0.1451, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: S1 of area", study: wing_weight, value: weight, index: S1, input: area, published: 0.1245, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: ST of area", study: wing_weight, value: weight, index: ST, input: area, published: 0.1279, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: S1 of gross_weight", study: wing_weight, value: weight, index: S1, input: gross_weight, published: 0.0850, absolute: 0.001, evidence: outside}
  - {what: "Wing weight: ST of gross_weight", study: wing_weight, value: weight, index: ST, input: gross_weight, published: 0.0876, absolute: 0.001, evidence: outside}
