# A test function whose indices have a closed form. Each input's part of the variance is 1 / (3 (1 + a)^2).
name: Sobol's G function, with a = 0, 0.5, 3, 9, 99 and 99
parameters:
  x1: &unit {dist: uniform, min: 0, max: 1, note: "Centre and spread: by definition"}
  x2: *unit
  x3: *unit
  x4: *unit
  x5: *unit
  x6: *unit
outputs:
  y: >-
    abs(4 * x1 - 2) * (abs(4 * x2 - 2) + 0.5) / 1.5 * (abs(4 * x3 - 2) + 3) / 4
    * (abs(4 * x4 - 2) + 9) / 10 * (abs(4 * x5 - 2) + 99) / 100 * (abs(4 * x6 - 2) + 99) / 100

labels:
  y: the G function
  x1: x₁
  x2: x₂
  x3: x₃
  x4: x₄
  x5: x₅
  x6: x₆
