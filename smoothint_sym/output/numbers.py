"""One number as text, LaTeX or JSON."""

import json
from fractions import Fraction

from smoothint_sym.exact.balls import integer_text
from smoothint_sym.exact.printing import latex_number
from smoothint_sym.numeric.value import Value


def value_text(value: Value, style: str) -> str:
    if style == "json":
        return json.dumps({"value": str(value), "exact": value.is_exact})
    return latex_number(str(value)) if style == "latex" else str(value)


def fraction_text(fraction: Fraction, style: str) -> str:
    sign = "-" * (fraction < 0)
    top, bottom = integer_text(abs(fraction.numerator)), integer_text(fraction.denominator)
    if style == "latex" and bottom != "1":
        return rf"{sign}\frac{{{top}}}{{{bottom}}}"
    text = sign + top + (f"/{bottom}" if bottom != "1" else "")
    return json.dumps({"value": text, "exact": True}) if style == "json" else text
