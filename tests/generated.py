"""Small random studies that are valid and finite for every draw.

Values are built to lie in a stated range, rather than filtered. A formula is a tree of forms that each map
[0, 1] to [0, 1], scaled to its range, so it stays well conditioned at any depth. It names only what was
built before it, so there are no cycles; the file's order is shuffled afterwards. Years in paths are
strings, as JSON requires.
"""

from hypothesis import strategies as st

from tests import reference

MAX_INPUTS = 12

# {a}, {b} and {c} lie in [0, 1], and so does each form. Thresholds have many digits, and every other number
# has few, so no comparison is close. Only `year`, which is exact, is compared for equality.
FORMS = (
    "{a} * {b}",
    "({a} + {b}) / 2",
    "1 - {a} / 3 - {b} / 2",
    "{a} / 2 / (1 + {b}) * 150%",
    "-{a} ** 2 + 1",
    "2 ** -{a}",
    "0.5 ** 2 ** {a}",
    "(0.1 + 0.9 * {a}) ** {b}",
    "(({a} - 2) ** 3 + 9) / 8",
    "(1 + {a}) ** -2",
    "exp(-3 * {a})",
    "log(1.5 + {a})",
    "sqrt(1e-1 + 90% * {a})",
    "0.5 + sin(4 * pi * {a} - {b}) / 2.5",
    "abs({a} - {b})",
    "min({a}, {b})",
    "max({a}, {b})",
    "min({a}, {b}, {c})",
    "max({a}, {b}, {c})",
    "where({a} < 0.41379137, {b}, {c})",
    "where({a} + {b} >= 2 * 0.53170931, {c}, 25%)",
    "where({a} > 0.41379137, sqrt({a} - 0.4), {b})",
    "where({a} <= 0.58713793, {b}, -log({a} - 0.5) / 3)",
    "where(0.21379137 < {a} <= 0.73170931, {b}, {c})",
    "({a} > 0.37931713) * {b}",
    "crf(1% + {a} / 5, 2 + 20 * {b})",
    "crf(-2%, 10 + {a})",
    "crf(0, 2 + {a})",
)
TIME_FORMS = (
    "(year - {first}) / {count}",
    "cumsum({a}) / {count}",
    "at({a}, {year})",
    "at(cumsum({a}), {year}) / {count}",
    "where(year > {year}, {a}, {b})",
    "where(year == {year}, {a}, {b})",
    "where(year != {first}, {a} / (year - {first}), {b})",
    "crf((year - {year}) / 100, 5 + {a})",
)


@st.composite
def studies(draw):
    """A study as a JSON-serialisable dict, with 2 to 8 years or none, and 1 to MAX_INPUTS inputs."""
    return _Builder(draw).study()


class _Builder:
    def __init__(self, draw):
        self.draw = draw
        self.years = []
        self.inputs_left = self.integer(1, MAX_INPUTS)
        self.parameters = {}
        self.markets = {}
        self.ranges = {}  # parameter -> (low, high)
        self.terms = []  # one formula in [0, 1] for each name so far
        self.properties_declared = 0

    # Choices. Each shrinks towards its first or plainest option.

    def integer(self, low, high):
        return self.draw(st.integers(low, high))

    def pick(self, options):
        return self.draw(st.sampled_from(list(options)))

    def one_in(self, n):
        return self.pick([False] * (n - 1) + [True])

    def shuffled(self, mapping):
        return {key: mapping[key] for key in self.draw(st.permutations(list(mapping)))}

    def between(self, low, high):
        return round(low + (high - low) * self.integer(0, 20) / 20, 6)

    def written(self, number):
        """A number, sometimes as a percentage."""
        return f"{100 * number:.10g}%" if abs(number) < 2 and self.one_in(3) else round(number, 9)

    # Values

    def value(self, low, high, *, depth=2):
        """Any kind of value, in [low, high] in every year and draw."""
        kinds = ["number", "distribution", "distribution", "formula", "parameter"]
        if self.years:
            kinds.append("path")
        match self.pick(kinds if depth else kinds[:3]):
            case "formula":
                return f"{low} + {high - low:.10g} * {self.term(depth)}"
            case "parameter":
                fitting = [name for name, (a, b) in self.ranges.items() if low <= a and b <= high]
                if fitting and not self.one_in(3):
                    return self.pick(fitting)
                return self.parameter(self.value(low, high, depth=depth - 1), low, high)
            case "path":
                return {year: self.value(low, high, depth=depth - 1) for year in self.path_years()}
            case "distribution":
                return self.steady(low, high)
        return self.written(self.between(low, high))

    def steady(self, low, high):
        """A value that is the same in every year: uncertain while there are inputs left."""
        return self.distribution(low, high) if self.inputs_left else self.written(self.between(low, high))

    def rising(self, low, high):
        """A path that never falls: each point has its own slice of the range."""
        years = sorted(self.path_years())
        step = (high - low) / len(years)
        return {year: self.steady(low + k * step, low + (k + 0.9) * step) for k, year in enumerate(years)}

    def path_years(self):
        years = st.integers(self.years[0] - 3, self.years[-1] + 3)
        return [str(year) for year in self.draw(st.lists(years, min_size=1, max_size=3, unique=True))]

    def distribution(self, low, high, base=None):
        """A bounded distribution, with this base case if one is given."""
        self.inputs_left -= 1
        kind = self.pick(["uniform", "triangular", "pert", "normal"] + ["loguniform"] * (low > 0))
        keys = {"min": low, "max": high}
        centre = self.between(low, high) if base is None else base
        if kind in ("triangular", "pert"):
            keys["mode"] = centre
        elif kind == "normal":
            keys |= {"mean": centre, "sd": (high - low) * self.between(0.1, 1)}
        elif base is not None:
            keys["base"] = base
        if base is None and self.one_in(5):
            keys["base"] = self.between(low, high)
        dist = {"dist": kind} | {key: self.written(number) for key, number in keys.items()}
        return dist | {"note": "made up"} if self.one_in(8) else dist

    def unbounded(self, scale, *, positive):
        """A distribution with a tail, centred near `scale`."""
        self.inputs_left -= 1
        spread = round(scale * self.between(0.1, 0.5), 6)
        options = [
            {"dist": "lognormal", "mean": scale, "sd": spread},
            {"dist": "lognormal", "p10": scale - spread, "p90": scale + spread},
            {"dist": "normal", "mean": scale, "sd": spread, "min": scale / 2},
        ]
        if not positive:
            options += [
                {"dist": "normal", "mean": scale, "sd": spread},
                {"dist": "normal", "mean": scale, "sd": spread, "max": scale + spread},
            ]
        return self.pick(options)

    def term(self, depth):
        """A formula in [0, 1] that can stand as an operand."""
        if depth == 0 or self.one_in(4):
            return f"{self.between(0, 1)}" if self.one_in(5) else self.pick(self.terms[::-1])
        form = self.pick(FORMS + TIME_FORMS if self.years else FORMS)
        fields = {key: self.term(depth - 1) for key in "abc" if f"{{{key}}}" in form}
        if self.years:
            fields |= {"first": self.years[0], "count": len(self.years), "year": self.pick(self.years)}
        return f"({form.format(**fields)})"

    def parameter(self, value, low, high):
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        self.ranges[name] = (low, high)
        self.terms.append(name if (low, high) == (0, 1) else f"(({name} - {low}) / {high - low:.10g})")
        return name

    def offer(self, name, scale):
        """Let later formulas name a quantity of any sign and size."""
        self.terms.append(f"(1 / (1 + ({name} / {scale}) ** 2))")

    # Markets

    def market(self):
        match self.pick(["growth", "additions", "cumulative"]):
            case "growth":
                market = {"initial": self.value(1, 20), "growth": self.value(0.01, 0.6)}
                return market | {"decline": self.value(0.8, 1)} if self.one_in(2) else market
            case "additions":
                additions = 0 if self.one_in(8) else self.value(0.5, 15)
                return {"initial": self.value(1, 20), "additions": additions}
        if self.markets and self.one_in(2):
            names = [f"markets.{self.pick(self.markets)}" for _ in range(self.integer(1, 3))]
            return {"cumulative": " + ".join(names)}
        if self.one_in(3):
            return {"cumulative": f"2 + cumsum(0.5 + 9 * {self.term(1)})"}
        return {"cumulative": self.rising(1, 100)}

    def market_or_name(self):
        return self.pick(self.markets) if self.markets and not self.one_in(3) else self.market()

    # Technologies

    def node(self, place, above, *, depth, has_share):
        """A node, less its share. `above` holds what it inherits, and the properties it can follow."""
        is_leaf = depth == 0 or not self.one_in(2)
        node = self.learning_keys(above, is_leaf=is_leaf)
        properties = above.get("properties", {}) | node.get("properties", {})
        above = above | node | {"properties": properties}
        by_share = has_share or self.one_in(2)
        if not has_share and (is_leaf or by_share):
            with_tail = self.inputs_left and self.one_in(4)
            node["cost"] = self.unbounded(100, positive=True) if with_tail else self.value(20, 200)
        if not is_leaf:
            names = ["stack", "frame", "plant"][: self.pick([2, 3, 1])]
            shares = self.shares(len(names)) if by_share else None
            components = {}
            for k, name in enumerate(names):
                components[name] = self.node(f"{place}.{name}", above, depth=depth - 1, has_share=by_share)
                if shares:
                    components[name]["share"] = shares[k]
            node["components"] = self.shuffled(components)
        self.offer(place, 100)
        return node

    def learning_keys(self, above, *, is_leaf):
        node = {}
        if self.one_in(4):
            node["floor"] = self.value(0, 0.6)
        if not self.years:
            return node | {"learning_rate": 0}
        if self.one_in(2) or (is_leaf and "learning_rate" not in above):
            node["learning_rate"] = 0 if self.one_in(6) else self.value(-0.1, 0.35)
        if self.one_in(4):
            node["learning_starts"] = self.rising(2, 30) if self.one_in(4) else self.steady(2, 30)
        if self.one_in(3):
            node["properties"] = {}
            for _ in range(self.integer(1, 2)):
                self.properties_declared += 1
                name = f"property{self.properties_declared}"
                node["properties"][name] = {"learning_rate": self.value(-0.1, 0.1)}
        needs_market = "properties" in node or (is_leaf and (above | node)["learning_rate"] != 0)
        if self.one_in(3) or (needs_market and "market" not in above):
            node["market"] = self.market_or_name()
        visible = [*above.get("properties", {}), *node.get("properties", {})]
        if visible and not self.one_in(2 + 2 * ("properties" in node)):
            node["scales_with"] = {name: self.value(-1.5, 1.5) for name in visible if not self.one_in(4)}
        return node

    def shares(self, count):
        """Positive shares whose base cases sum to 1 in every year."""
        weights = [self.integer(1, 9) for _ in range(count)]
        bases = [round(weight / sum(weights), 2) for weight in weights[1:]]
        bases.append(round(1 - sum(bases), 2))
        shares = []
        if self.years and count > 1 and self.one_in(4):  # two siblings trade places
            start, end = str(self.years[0]), str(self.years[-1])
            a, b, *bases = bases
            shares = [{start: a, end: b}, {start: b, end: a}]
        for base in bases:
            low, high = base / 2, min(1.5 * base, 1)
            uncertain = self.inputs_left and self.one_in(2)
            share = self.distribution(low, high, base) if uncertain else self.written(base)
            shares.append(self.parameter(share, low, high) if self.one_in(5) else share)
        return shares

    def technology(self, name):
        technology = self.node(name, {}, depth=self.pick([1, 2, 3]), has_share=False)
        if self.years and self.one_in(2):
            technology["cost_year"] = self.pick(self.years)
        if self.one_in(2):
            technology["unit"] = "EUR/kW"
        return self.shuffled(technology)

    # The whole file

    def output(self, name):
        value = self.value(1, 5) if self.one_in(5) else f"3 * {self.term(2)} - {self.term(1)}"
        self.offer(name, 2)
        return {"formula": value, "unit": "EUR/kg"} if isinstance(value, str) and self.one_in(3) else value

    def target(self, base_case):
        """A threshold just off one year's base case, so that some draws reach it and others do not."""
        output = self.pick(base_case)
        level = self.pick(base_case[output][0].tolist())
        margin = 0.01371793 * (abs(level) + 1)
        level += self.pick([margin, -margin])
        threshold = level
        if self.inputs_left and self.one_in(3):
            threshold = self.distribution(level - 3 * margin, level + 4 * margin, level)
        elif self.one_in(3):
            threshold = f"{level} + {margin / 3} * {self.term(1)}"
        return {"output": output, self.pick(["below", "above"]): threshold}

    def study(self):
        study = {"name": "Generated", "parameters": self.parameters}
        if not self.one_in(6):
            first = self.integer(2020, 2030)
            self.years = list(range(first, first + self.integer(2, 8)))
            study["years"] = {"from": first, "to": self.years[-1]}

        self.parameter(self.distribution(0, 1), 0, 1)
        if self.inputs_left and self.one_in(3):
            self.parameters["tailed"] = self.unbounded(2, positive=False)
            self.offer("tailed", 2)
        for name in ["pem", "world", "sector"][: self.integer(0, 3) if self.years else 0]:
            self.markets[name] = self.market()
            self.offer(f"markets.{name}", 20)
        names = ["pem", "battery"][: self.pick([1, 2, 0] if self.years else [0, 1])]
        technologies = {name: self.technology(name) for name in names}
        outputs = {f"y{k}": self.output(f"y{k}") for k in range(self.integer(0 if names else 1, 3))}
        sections = {"markets": self.markets, "technologies": technologies, "outputs": outputs}
        study |= {key: self.shuffled(section) for key, section in sections.items() if section}

        if count := self.integer(0, 2):
            base_case = reference.evaluate(study, reference.base_inputs(study))
            study["targets"] = {f"goal{k}": self.target(base_case) for k in range(count)}
        study["parameters"] = self.shuffled(self.parameters)
        return self.shuffled(study)
