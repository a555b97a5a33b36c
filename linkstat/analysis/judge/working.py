"""The working of a check: lines that a reader can follow with a pocket calculator."""

import math
import re
from typing import NamedTuple

import numpy as np

from linkstat.model.document import Units
from linkstat.plane import Value
from linkstat.words import amount, shown

# With so many, a line keyed in from its rounded figures still gives the three digits of a utilisation.
DIGITS = 5
_SYMBOL = re.compile(r"\{(\w+)\}")


class Step(NamedTuple):
    """One line, such as "bending stress", "σ = M / W", "120000 / 800", 150.0, "N/mm²".

    `figures` is the right side of `formula` in bare numbers, with + − × / ( ) | ² ³ ⁴ √ π, and max, min, sin, cos, tan
    and atan in degrees. It is empty for a figure that is given, or that comes from the statics.
    """

    what: str
    formula: str
    figures: str
    result: float
    unit: str = ""


def single(value: Value) -> float:
    """The figure of a batch's one pose."""
    return float(np.ravel(value)[0])


def number(value: float) -> str:
    """As it is keyed in: no exponent and no separators."""
    if not math.isfinite(value):
        return "unbounded"
    digits = max(DIGITS, len(str(int(abs(value)))))
    text = np.format_float_positional(value + 0.0, precision=digits, fractional=False, trim="-")
    return text.replace("-", "−")


def given(what: str, symbol: str, value: Value, unit: str = "") -> Step:
    """A figure from the file, a table or the statics."""
    return Step(what, symbol, "", single(shown(value, unit)), unit)


def in_newtons(what: str, symbol: str, force: Value, units: Units) -> Step:
    """A force in the file's unit. The line converts it, if that is another."""
    if units.force == "N":
        return given(what, symbol, force, "N")
    newtons = force * units.newtons
    figures = f"{number(single(force))} × {number(units.newtons)}"
    return Step(f"{what}, from {units.force}", symbol, figures, single(newtons), "N")


def in_millimetres(what: str, symbol: str, millimetres: Value, units: Units) -> Step:
    """A length in mm. The line names it in the file's unit too, if that is another."""
    if units.length != "mm":
        what += f", {amount(single(millimetres) / 1000 / units.metres, units.length, DIGITS)}"
    return given(what, symbol, millimetres, "mm")


def worked(what: str, formula: str, result: Value, unit: str = "", /, **figures: Value) -> Step:
    """`formula` has its symbols in braces, and `figures` their values.

    >>> worked("bending stress", "σ = {M} / {W}", 150, "N/mm²", M=120000, W=800)[1:3]
    ('σ = M / W', '120000 / 800')
    """

    def keyed(symbol: re.Match[str]) -> str:
        value = single(figures[symbol[1]])
        is_enclosed = symbol.string[: symbol.start()].endswith("|") and symbol.string[symbol.end() :].startswith("|")
        return f"({number(value)})" if value < 0 and not is_enclosed else number(value)

    right = formula.split(" = ", 1)[-1]
    return Step(what, _SYMBOL.sub(r"\1", formula), _SYMBOL.sub(keyed, right), single(result), unit)


def ratio(above: Step, below: Step) -> Step:
    """The last line of a working: the utilisation, from the results of two lines before it."""
    top, bottom = (step.formula.split(" = ")[0] for step in (above, below))
    if above.result <= 0:
        return Step("utilisation, since nothing is asked", "u", "", 0.0)
    if below.result == 0:
        return Step("utilisation, since nothing resists", "u", "", math.inf)
    figures = f"{number(above.result)} / {number(below.result)}"
    return Step("utilisation", f"u = {top} / {bottom}", figures, above.result / below.result)
