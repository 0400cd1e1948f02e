"""What PyPSA makes of the export. It rescales only `/kW` and `/GW`, and takes FOM as a percentage."""

import pytest

import mcl
from tests.commands import read_table

# The value, its unit, the row, and the number that PyPSA should end up with: per MW, per MWh or per t/h.
CONVERTED = [
    ("4%", "", "electrolysis:FOM", 4),
    (4, "%", "electrolysis:FOM", 4),
    (4, "%/year", "electrolysis:FOM", 4),
    (0.04, "1/yr", "mine:FOM", 4),
    (0.9, "EUR/W", "solar:investment", 900_000),
    (900, "EUR/(kW_el)", "electrolysis:investment", 900_000),
    (900, "EUR / kW", "electrolysis:investment", 900_000),
    (900, "€ per kWp", "solar:investment", 900_000),
    (0.9, "MEUR/MW", "onwind:investment", 900_000),
    (900, "MEUR/GW", "mine:investment", 900_000),
    (900_000, "EUR/MW", "mine:investment", 900_000),
    (0.1, "EUR/Wh", "battery storage:investment", 100_000),
    (700, "EUR/(t/yr)", "direct air capture:investment", 700 * 8760),
    (700, "MEUR/(Mt_CO2/a)", "mine:investment", 700 * 8760),
    (5, "EUR/(kg/d)", "direct air capture:investment", 5 * 1000 * 24),
    (5e6, "EUR/t_CO2/h", "direct air capture:investment", 5e6),
    (0.4, "EUR/kW/km", "HVDC overhead:investment", 400),
    (0.3, "EURct/kWh", "onwind:VOM", 3),
    (10, "EUR/GJ", "gas:fuel", 36),
    (40, "EUR/kW/yr", "solar:capital_cost", 40_000),
    (65, "%", "electrolysis:efficiency", 0.65),
    (0.65, "", "electrolysis:efficiency", 0.65),
    (1.8, "GJ/MWh", "CCGT:efficiency", 0.5),
    (240, "months", "electrolysis:lifetime", 20),
    (20, "", "electrolysis:lifetime", 20),
    (200, "g/kWh", "gas:CO2 intensity", 0.2),
    (7.2, "GJ/t", "direct air capture:heat-input", 2),
]
REFUSED = [
    (900, "", "electrolysis:investment", "has no unit, but PyPSA reads `electrolysis:investment` in EUR/kW_el"),
    (900, "EUR/kW_H2", "electrolysis:investment", "is in EUR/kW_H2, but"),
    (900, "EUR/(kg/d)", "electrolysis:investment", "in EUR/kW_el"),
    (90, "EUR/kW/yr", "battery storage:investment", "in EUR/kWh"),
    (90, "EUR/kW", "battery storage:investment", "in EUR/kWh"),
    (90, "EUR/t", "direct air capture:investment", r"in EUR/\(t_CO2/h\)"),
    (20, "EUR/kW/yr", "mine:FOM", "in %/year"),
    (4, "", "electrolysis:FOM", "which is 400%"),
    ("4%", "%/year", "electrolysis:FOM", "could mean 0.04% or 4%"),
    (52, "kWh/kg", "electrolysis:efficiency", "in per unit"),
    (80_000, "h", "electrolysis:lifetime", "in years"),
    (90, "EUR/t", "coal:fuel", "in EUR/MWh"),
    ("4%", "", "electrolysis:fom", "Did you mean `FOM`"),
]
WARNED = [
    (900, "EUR2015/kW", "solar:investment", "is in prices of 2015"),
    (900, "USD/kW", "solar:investment", "is in USD, which PyPSA takes for EUR"),
    (900, "EUR/module", "mine:investment", "written unconverted"),
    (3, "m", "solar:height", "does not know the unit of `solar:height`"),
]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    written = list(dict.fromkeys(case[:2] for case in CONVERTED + REFUSED + WARNED))
    outputs = {f"x{k}": {"formula": x, "unit": unit} if unit else x for k, (x, unit) in enumerate(written)}
    study = {"years": {"from": 2030, "to": 2030}, "outputs": outputs}

    def exported(value, unit, row):
        name = f"x{written.index((value, unit))}"
        (path,) = results.export("pypsa", output=name, rename={name: row}, out=".")
        return read_table(path)[0]

    with mcl.run(study, samples=128, out=tmp_path_factory.mktemp("pypsa"), report=False) as results:
        yield exported


@pytest.mark.parametrize(("value", "unit", "row", "expected"), CONVERTED)
def test_pypsa_reads_what_was_meant(exported, value, unit, row, expected, caplog):
    cells = exported(value, unit, row)
    scale = 1e3 if "/kW" in cells["unit"] else 1e-3 if "/GW" in cells["unit"] else 1
    assert float(cells["value"]) * scale == pytest.approx(expected, rel=1e-12)
    assert not caplog.text


@pytest.mark.parametrize(("value", "unit", "row", "message"), REFUSED)
def test_what_pypsa_would_misread_is_refused(exported, value, unit, row, message):
    with pytest.raises(mcl.MclError, match=message):
        exported(value, unit, row)


@pytest.mark.parametrize(("value", "unit", "row", "message"), WARNED)
def test_what_cannot_be_converted_here_gets_a_warning(exported, value, unit, row, message, caplog):
    assert float(exported(value, unit, row)["value"]) == value
    assert message in caplog.text
