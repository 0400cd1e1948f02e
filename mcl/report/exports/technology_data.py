"""The units in which PyPSA reads each row of technology-data, and converting a study's unit to them.

PyPSA-Eur looks at a unit only to see whether it contains `/kW` or `/GW`, so any other must be right already.
The names and units below are those of technology-data's tables of May 2026.
"""

import re
from dataclasses import dataclass
from fractions import Fraction

from mcl.errors import Place
from mcl.units import parsing, unit
from mcl.units.unit import Unit

PRICE_YEAR = "2025"
_HOURS_IN_A_YEAR = 8760
_PLACE = Place("the export")
_CARRIERS = {"el", "th", "h2", "ch4", "nh3", "meoh", "ft", "co2"}  # labels that cannot stand for one another

# By a pattern for the technology's name. The first that matches counts.
_INVESTMENT_UNITS = {
    r"electrolysis( small)?|fuel cell|solar(-.*)?|onwind|offwind(-float)?|[CO]CGT|nuclear|coal|lignite": "EUR/kW_el",
    r"methanation|SMR( CC)?": "EUR/kW_CH4",
    r"methanolisation": "EUR/kW_MeOH",
    r"Haber-Bosch": "EUR/kW_NH3",
    r"Fischer-Tropsch": "EUR/kW_FT",
    r"direct air capture|(biomass CHP|cement) capture|CO2 liquefaction|.* carbon capture retrofit": "EUR/(t_CO2/h)",
    r"CO2( submarine)? pipeline": "EUR/(t_CO2/h)/km",
    r"CO2 storage tank": "EUR/t_CO2",
    r"air separation unit|electric arc furnace.*|.* reduction furnace|blast furnace-.*": "EUR/(t/h)",
    r"cement (dry clinker|finishing)|electric steam cracker|methanol-to-olefins/aromatics": "EUR/(t/h)",
    r"seawater desalination": "EUR/(m3/h)",
    r"(CH4|H2)( \(g\))?( submarine)? pipeline.*|HV[AD]C (overhead|submarine|underground)": "EUR/MW/km",
    r"offwind-\w+-connection-\w+": "EUR/MW/km",
    r".*-(bi|dis)?charger|.*inverter( pair)?|.* heat pump.*|.* CHP( CC)?|.* boiler|.* electrolyzer .*": "EUR/kW",
    r"hydro|ror|PHS|oil|biomass|biogas.*|SOEC|Ammonia cracker|H2 liquefaction|hydrogen storage compressor": "EUR/kW",
    r".*-store|(home )?battery storage|iron-air battery|gas storage|(de)?central water \w+ storage": "EUR/kWh",
    r"hydrogen storage (tank|underground).*|(H2|NH3) \(l\) storage tank.*|csp-tower TES": "EUR/kWh",
}
_ANY_INVESTMENT = ("EUR/kW", "EUR/kWh", "EUR/(t/h)", "EUR/t", "EUR/MW/km", "EUR/(t/h)/km", "EUR/(m3/h)", "EUR/m3")
_FUELS = "gas|coal|lignite|oil|uranium|nuclear|(solid )?biomass|biogas"

# By a pattern for the parameter's name. Where there are several, the output's dimensions choose.
_PARAMETER_UNITS = {
    "investment": (*_ANY_INVESTMENT, "EUR"),
    "FOM": ("%/year",),
    "VOM": ("EUR/MWh", "EUR/t", "EUR/km"),
    "fuel|marginal_cost": ("EUR/MWh",),
    "capital_cost": ("EUR/MW/year", "EUR/MWh/year", "EUR/(t/h)/year"),
    "(economic_)?lifetime": ("years",),
    "efficiency(-.*)?|discount rate|capture[ _]rate": ("per unit",),
    "standing losses": ("%/hour",),
    "CO2 (intensity|stored)": ("t/MWh",),
    ".*-(in|out)put": ("MWh/MWh", "MWh/t", "t/MWh", "t/t"),
}
PARAMETERS = ("investment", "FOM", "VOM", "fuel", "lifetime", "efficiency", "discount rate", "CO2 intensity")
_NEED_NO_UNIT = ("%/year", "%/hour", "years", "per unit")  # a plain number has one meaning there


@dataclass(frozen=True)
class Expected:
    units: tuple[str, ...]
    is_certain: bool  # False where a user's own model may read the row in another unit


@dataclass(frozen=True)
class Conversion:
    factor: float
    unit: str  # as it is written in the table


def expected(technology: str, parameter: str) -> Expected | None:
    """Return what is expected of a parameter, or None if the parameter is not known."""
    known = next((text for names, text in _INVESTMENT_UNITS.items() if re.fullmatch(names, technology)), None)
    if parameter == "investment" and known:
        return Expected((known,), is_certain=True)
    if parameter == "VOM" and known and "/kW" in known:
        return Expected(("EUR/MWh",), is_certain=True)
    for names, units in _PARAMETER_UNITS.items():
        if re.fullmatch(names, parameter):
            is_known_row = bool(known or re.fullmatch(_FUELS, technology))
            has_one_unit = units[0] in _NEED_NO_UNIT and parameter != "efficiency"  # a vehicle's is in kWh/km
            return Expected(units, is_certain=is_known_row or has_one_unit)
    return None


def read(text: str) -> Unit:
    """Read a study's unit, or one of technology-data's own spellings."""
    if text.strip() in ("", "per unit", "p.u."):
        return unit.BARE
    return parsing.stated(re.sub(r"/(t\w*)/h$", r"/(\1/h)", text), _PLACE)


def money(have: Unit) -> tuple[str, str]:
    """The currency and its price year. Either may be empty."""
    currency = next(iter(have.powers("currency")), "")
    name = currency.rstrip("0123456789")
    return name, currency.removeprefix(name)


def _carriers_clash(have: Unit, want: Unit) -> bool:
    ours, theirs = ({factor.label for factor in x.factors} & _CARRIERS for x in (have, want))
    return bool(ours and theirs and ours != theirs)


def _factor(have: Unit, want: Unit) -> Fraction | None:
    if "percent" in want.powers() and not have.dimensions:  # a share, whose period goes without saying
        return 100 * have.size
    if have == unit.BARE:
        return Fraction(1)
    ratio = have / want
    if not ratio.dimensions:
        return ratio.size
    if ratio.dimensions == {"year": 1, "time": -1} and have.dimensions.get("year") == 1 and "money" in have.dimensions:
        return ratio.size * unit.of("h").size * _HOURS_IN_A_YEAR  # the cost of a yearly capacity
    return None


def _spelt(text: str, have: Unit) -> str:
    """A unit of the tables, in the study's currency, and naming a carrier only if the study does."""
    if not any(factor.label in _CARRIERS for factor in have.factors):
        text = re.sub(r"_[A-Za-z0-9]+", "", text)
    return text.replace("EUR", money(have)[0])


def conversion(have: Unit, choices: tuple[str, ...]) -> Conversion | None:
    """The conversion to the first of the choices that measures the same thing."""
    if len(have.powers("currency")) > 1:
        return None
    for text in choices:
        want = read(text)
        if (have == unit.BARE and text not in _NEED_NO_UNIT) or _carriers_clash(have, want):
            continue
        if not want.dimensions and want.above and {x.kind for x in have.factors} != {want.above[0].kind}:
            continue  # t/t is not MWh/MWh
        if (factor := _factor(have, want)) is not None:
            return Conversion(float(factor), _spelt(text, have))
    return None
