"""Pieces of wording that the answers share."""

from markupsafe import Markup

from mcl.analysis.formatting import decimals, number, typeset
from mcl.analysis.questions.scrambles import Measured

_MOST_PLACES = 6


def plain(sentence: Markup) -> str:
    return sentence.striptags()


def with_error(measured: Measured, percent: bool = False) -> str:
    """`12.6 ± 0.2`, or only the value if it has no error."""
    value, conf = (100 * x if percent else x for x in measured)
    sign = "%" if percent else ""
    if not conf:
        return number(value) + sign
    places = 1 if percent else decimals(max(abs(value), conf))
    if not 0 <= places <= _MOST_PLACES:
        return f"{number(value)} ± {number(conf)}"
    error = f"{conf:.{places}f}" if round(conf, places) else f"<{10**-places:.{places}f}"
    return f"{typeset(f'{value:z.{places}f}')}{sign} ± {error}{sign}"
