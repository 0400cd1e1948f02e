"""Studies that stretch a report. All their numbers are invented."""

import json

import mcl

PLAIN = """
name: Two inputs
years: {from: 2030, to: 2040}
parameters:
  price: {dist: uniform, min: 100, max: 200, note: An assumed range}
  fall: {dist: uniform, min: 1%, max: 5%}
outputs:
  cost: {formula: price * (1 - fall)**(year - 2030), unit: EUR/kW}
targets:
  cheap: {output: cost, below: 100}
scenarios:
  dearer: {price: {dist: uniform, min: 101, max: 201}}
"""

SCRIPT, DOLLARS = "<script>document.title='x'</script>", r"$\frac{ per $"
AWKWARD = f"""
name: {json.dumps(SCRIPT)}
years: {{from: 2030, to: 2033}}
technologies:
  cell:
    unit: {json.dumps(DOLLARS)}
    learning_rate: 0
    components:
      _hidden: {{cost: {{dist: uniform, min: 1, max: 2, note: {json.dumps(SCRIPT + ' id="a" 1.23456 =1+1')}}}}}
      "<b>$x^$&amp;": {{cost: {{dist: discrete, values: [1, 2, 3]}}}}
      电解槽: {{cost: {{dist: normal, mean: 3, sd: 0.1}}}}
targets:
  "<i>$_$": {{output: cell, below: 6.2}}
"""


def wide(inputs, outputs):
    names = [f"a_long_name_for_uncertain_input_number_{j}" for j in range(inputs)]
    lines = [f"name: {inputs} inputs and {outputs} outputs", "parameters:"]
    lines += [f"  {name}: {{dist: uniform, min: 0, max: {1 / (j + 1):.6f}}}" for j, name in enumerate(names)]
    lines.append(f"  total: {' + '.join(names)}")
    lines.append("outputs:")
    lines += [f"  y{k}: {{formula: total + {k} * {names[k % inputs]}, unit: USD}}" for k in range(outputs)]
    return "\n".join([*lines, "targets: {low: {output: y0, below: 3}}", ""])


def finished(folder, text, *, scenario=None, samples=4096, **options):
    """Run a study into `folder`, with no report."""
    path = folder.with_suffix(".yaml")
    path.write_text(text, encoding="utf-8")
    mcl.run(mcl.load(path, scenario=scenario), samples=samples, out=folder, **{"report": False, **options}).close()
    return folder


TROUBLED = """
axis: {name: capacity, unit: MW, points: [10, 100, 1000, 10000]}
parameters:
  a: {dist: lognormal, p10: 0.01, p90: 100}
  b: {dist: normal, mean: 3, sd: 1.3}
  level: {dist: uniform, min: 1, max: 3}
outputs:
  y: {formula: a * sqrt(b) * capacity**-0.3, unit: USD, rank_on: log}
  narrow: 1e9 + b / 1000
targets:
  parity: {output: y, below: level}
  never: {output: y, below: 0}
"""

LABELLED = """
years: {from: 2030, to: 2040}
parameters:
  price: {dist: uniform, min: 100, max: 200}
  fall: {dist: uniform, min: 1%, max: 5%}
outputs:
  cost: {formula: price * (1 - fall)**(year - 2030), unit: EUR/kW}
  fleet: {formula: -1000 * price, unit: EUR}
targets:
  cheap: {output: cost, below: 100, rank: true}
run: {quantiles: [2.5%, 97.5%]}
labels: {price: price today, fall: "=yearly fall", cost: system cost, cheap: grid parity}
"""

RUNS = {
    "labelled": (LABELLED, {}),
    "plain": (PLAIN, {}),
    "awkward": (AWKWARD, {}),
    "wide": (wide(300, 30), {"samples": 256}),
    "troubled": (TROUBLED, {"on_invalid": "drop"}),
}
