# A test function of sensitivity analysis (Forrester, Sóbester and Keane 2008): a light aircraft's wing, in pounds.
name: Wing weight function
parameters:
  area: {dist: uniform, min: 150, max: 200, note: &defined "Centre and spread: by definition"}  # ft2
  fuel: {dist: uniform, min: 220, max: 300, note: *defined}            # lb
  aspect_ratio: {dist: uniform, min: 6, max: 10, note: *defined}
  sweep: {dist: uniform, min: -10, max: 10, note: *defined}            # degrees
  pressure: {dist: uniform, min: 16, max: 45, note: *defined}          # lb/ft2
  taper: {dist: uniform, min: 0.5, max: 1, note: *defined}
  thickness: {dist: uniform, min: 0.08, max: 0.18, note: *defined}     # over the chord
  load_factor: {dist: uniform, min: 2.5, max: 6, note: *defined}
  gross_weight: {dist: uniform, min: 1700, max: 2500, note: *defined}  # lb
  paint: {dist: uniform, min: 0.025, max: 0.08, note: *defined}        # lb/ft2
  cosine: sin((90 - sweep) * pi / 180)
outputs:
  weight: >-
    0.036 * area**0.758 * fuel**0.0035 * (aspect_ratio / cosine**2)**0.6 * pressure**0.006 * taper**0.04
    * (100 * thickness / cosine)**-0.3 * (load_factor * gross_weight)**0.49 + area * paint

labels:
  weight: the wing's weight
  area: the wing's area
  fuel: the weight of fuel in the wing
  aspect_ratio: the aspect ratio
  sweep: the angle of sweep
  pressure: the dynamic pressure at cruise
  taper: the taper ratio
  thickness: the thickness ratio
  load_factor: the ultimate load factor
  gross_weight: the aircraft's gross weight
  paint: the weight of paint
