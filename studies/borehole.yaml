# A test function of sensitivity analysis (Harper and Gupta 1983), with the uniform inputs of Morris et al. (1993).
name: Borehole function
parameters:
  rw: {dist: uniform, min: 0.05, max: 0.15, note: &defined "Centre and spread: by definition"}  # radius of the hole, m
  r: {dist: uniform, min: 100, max: 50000, note: *defined}      # radius of influence, m
  Tu: {dist: uniform, min: 63070, max: 115600, note: *defined}  # transmissivity of the upper aquifer, m2/yr
  Hu: {dist: uniform, min: 990, max: 1110, note: *defined}      # its head, m
  Tl: {dist: uniform, min: 63.1, max: 116, note: *defined}      # the same for the lower aquifer
  Hl: {dist: uniform, min: 700, max: 820, note: *defined}
  L: {dist: uniform, min: 1120, max: 1680, note: *defined}      # length of the hole, m
  Kw: {dist: uniform, min: 9855, max: 12045, note: *defined}    # its conductivity, m/yr
outputs:
  flow: 2 * pi * Tu * (Hu - Hl) / log(r / rw) / (1 + 2 * L * Tu / (log(r / rw) * rw**2 * Kw) + Tu / Tl)
