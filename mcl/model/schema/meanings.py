"""What each distribution, process and function means, for the reference page. Keys have theirs in their records."""

DISTRIBUTIONS = {
    "uniform": "Every value from `min` to `max` is equally likely.",
    "loguniform": "Its logarithm is uniform. Both ends are above 0.",
    "triangular": "Give any three of `min`, `mode`, `max` and percentiles. Two percentiles give a symmetric triangle.",
    "pert": "A beta with the mean (min + 4 · mode + max) / 6. Give those three, or three percentiles.",
    "normal": "Give `mean` and `sd`, or two percentiles.",
    "lognormal": (
        "Give `mean` or `median`, with `sd` or the geometric `gsd`; or two percentiles. "
        "These describe the quantity itself, whereas `mu` and `sigma` describe its logarithm."
    ),
    "skewed": "A shifted lognormal that passes through any three percentiles.",
    "beta": "Give `alpha` and `beta`, or `mean` and `sd`. It runs from `min` to `max`, by default from 0 to 1.",
    "weibull": "Give `shape` and `scale`.",
    "gamma": "Give `shape` (or `a`) with `scale` or `rate`; or give `mean` and `sd`.",
    "exponential": "Give one of `mean`, `scale` and `rate`.",
    "discrete": "One of `values`. The `weights` are equal by default, and need not sum to 1.",
    "integer": "Every whole number from `min` to `max`, both included.",
    "discrete_uniform": "Another name for `integer`.",
    "bernoulli": "1 with the probability `p`, and otherwise 0.",
    "binomial": "The number of events in `n` trials, each with the probability `p`.",
    "poisson": "A count of independent events. Its keys are four names for its mean.",
    "empirical": "One of the observations in `values`, or in a `column` of a `file`, with no smoothing.",
    "estimate": "A cost estimate of `class` 1 to 5 around `value` (default 1). It is lognormal.",
    "catalogue": "The published learning rate of that `name`, from `mcl catalogue`.",
    "mixture": "One of the parts in `of`, chosen by `weights`. A part is a number or a distribution, but no mixture.",
}
RULES_OF_DISTRIBUTIONS = """\
Each also takes `base` for its base case, `note` for its source, and `each_year: true` for a new draw in every year.

- The base case is the first of `base`, `mode` and `mean` that is written. It is the median if none is, if that value
  is truncated away, or if the distribution is discrete. Of two middle values, the median is the lower.
  An `estimate` takes its `value`, and a `catalogue` entry its published rate.
- `min` and `max` truncate a continuous distribution that has no such ends of its own. The tails are removed and the
  rest is rescaled. `mean`, `sd` and percentiles describe the distribution before it is truncated.
- `sd: 10%` is the number 0.1. For a tenth of the mean, write `relative_sd: 10%`. With no width, it is a constant.
- Where `p10` is listed, any percentile will do, such as `p2.5`. A normal or lognormal passes through the outer two,
  and any between them must agree to 2% of that span (of its logarithm, for a lognormal). If no triangle, PERT or
  lognormal has your three percentiles, the study uses `skewed` and warns.
- Any key may be a formula of constants. The keys of `normal`, `lognormal`, `uniform`, `loguniform` and `triangular`
  may be any value, even an uncertain one. The input is then the percentile at which it is drawn, from 0 to 1.
  Percentiles that vary must be two, and a sample whose keys are impossible is invalid.
- Any other `dist` names a continuous distribution of `scipy.stats`, with its shapes, `loc` and `scale`. Write
  `scipy.beta` for scipy's keys where the name is also one of mcl's. `ksone`, `kstwo`, `levy_stable` and
  `studentized_range` are refused because scipy is too slow at them. Give a sample of them as `empirical`."""

PROCESSES = {
    "random_walk": "ln p(t) = ln p(t−1) + ln(1 + growth) + volatility · z(t). `growth` is 0 by default.",
    "mean_reverting": "ln p(t) = ln level + persistence · (ln p(t−1) − ln level) + volatility · z(t).",
}
RULES_OF_PROCESSES = """\
A process p is `start` in the first year, and z(t) is a new standard normal draw in each year. Each key is a value,
and each process also takes `note`.

- The standard deviation of ln p is volatility · √years for a walk. With reversion, it settles at
  volatility / √(1 − persistence²).
- The draws of all years are ranked as one input, but each counts towards the limit on inputs.
- In a tornado they move together, by 1.645 standard deviations in the direction that changes the output fastest.
  Discrete yearly draws get no bar."""

FUNCTIONS = {
    "exp(x), log(x), log2(x), log10(x), sqrt(x)": "`log` is the natural logarithm.",
    "sin(x), cos(x), tanh(x)": "Angles are in radians.",
    "abs(x), min(a, b, …), max(a, b, …)": "These work within one year.",
    "floor(x), ceil(x), round(x, digits)": "`round` takes a half to the even side. `digits` is 0 by default.",
    "mod(a, b)": "The remainder, with the sign of b.",
    "where(test, a, b)": "a if the test holds, and otherwise b. The branch that is not taken is never an error.",
    "crf(rate, years)": "The capital recovery factor, rate / (1 − (1 + rate)^−years), or 1 / years at a rate of 0.",
    "previous(x, first)": "x one step earlier. The first step has `first`, or by default x's own first value.",
    "lag(x, years, before)": (
        "x that many years earlier. `years` may be uncertain, and a fraction splits between two years. "
        "Before the study starts, it is `before`, or by default x's first value."
    ),
    "at(x, year)": "x in that year, and linear between two years. A sample whose year is outside the study is invalid.",
    "sum(x), mean(x), minimum(x), maximum(x)": "These run over all years.",
    "cumsum(x), cumprod(x)": "These run over the years so far.",
    "npv(rate, x)": (
        "The present value of the yearly flows x. The first year is not discounted. "
        "A rate that changes applies from the year before to its own year."
    ),
    "irr(x)": "The rate nearest to 0 at which `npv` is 0, to 1e-10. A sample that has none is invalid.",
}
RULES_OF_FORMULAS = """\
Formulas have `+ - * / **`, comparisons such as `a <= x < b`, and `and`, `or` and `not`, with Python's precedence.
A test gives 1 or 0. They may use `pi`, `year` or the name of another axis, and any name in the study.

- A function's name is still free for a value of your own.
- A test after the one that settles `and` or `or` may be invalid.
- `lag`, `npv` and `irr` need `years`.
- A loop must read only earlier years, through `previous` with `first`, or `lag` with `before`. A sample whose lag in a
  loop is under one year is invalid. A later `cost_year` or a `sum` inside a loop looks ahead, and is refused.
- In a scenario, the name that is replaced means the old value, except in the first argument of `previous` or `lag`."""

RULES_OF_UNITS = """\
Join symbols with `*`, `/`, brackets and `^`, as in `EUR/(t/yr)`. `$/kW-yr` is read too.

- Money takes a price year, as in `EUR2017`, or `2017 EUR` in a `unit` or a table. Its multiples are written `kEUR`,
  `M€`, `MMUSD`, `GEUR`, `bnUSD` and `EURct`. `US$` is `USD`, but `$` matches only `$`, since many countries use it.
- A symbol may have a label, as in `kWh_el`, `kWe`, `MJ_LHV` or `t CO2`, and any word may follow `_`. Two different
  labels never match, and a symbol with no label matches any. A label that contradicts `capex_per` is refused.
- A year never converts to hours. Only a capacity factor or an `h/yr` links `EUR/kW/yr` to `EUR/kWh`.
- `Nm3` converts only through an energy content. Temperatures, pressures and moles are not known.
- `ton`, `MT`, `ct`, `mWh` and `EUR/kW yr` are refused as ambiguous.
- The `unit` of a technology or an output may be other text, such as `EUR/module`. It then matches only itself.
- `%` is always a hundredth. In a study with units, `unit: "%"` shows 0.4 as 40 in the results, but formulas and
  targets still take `0.4` or `40%`. A formula that multiplies by 100 itself keeps its number, with a warning.
- The value `3%/year` is 0.03, and counts as per year where that is needed. In a longer formula, `year` is the
  calendar year, and a warning says so.
- A rate under `currencies` works both ways, and rates chain but may not form a circle. It may be any value, and as an
  input it is named `currencies.USD2017`. The keys of one distribution must share a currency."""
