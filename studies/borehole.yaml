# A test function of sensitivity analysis (Harper and Gupta 1983), with the uniform inputs of Morris et al. (1993).
name: Borehole function
parameters:
  rw: {dist: uniform, min: 0.05, max: 0.15, note: &defined "Centre and spread: by definition"}  # m
  r: {dist: uniform, min: 100, max: 50000, note: *defined}      # m
  Tu: {dist: uniform, min: 63070, max: 115600, note: *defined}  # m2/yr
  Hu: {dist: uniform, min: 990, max: 1110, note: *defined}      # m
  Tl: {dist: uniform, min: 63.1, max: 116, note: *defined}      # m2/yr
  Hl: {dist: uniform, min: 700, max: 820, note: *defined}       # m
  L: {dist: uniform, min: 1120, max: 1680, note: *defined}      # m
  Kw: {dist: uniform, min: 9855, max: 12045, note: *defined}    # m/yr
outputs:
  flow: 2 * pi * Tu * (Hu - Hl) / log(r / rw) / (1 + 2 * L * Tu / (log(r / rw) * rw**2 * Kw) + Tu / Tl)

labels:
  flow: the flow of water
  rw: the hole's radius
  r: the radius of influence
  Tu: the upper aquifer's transmissivity
  Hu: the upper aquifer's head
  Tl: the lower aquifer's transmissivity
  Hl: the lower aquifer's head
  L: the hole's length
  Kw: the hole's conductivity
