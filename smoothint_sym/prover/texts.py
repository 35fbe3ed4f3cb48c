"""Short texts for the constants, scales, indices and residue classes that a verdict names."""

import re
from collections.abc import Sequence

import sympy
from sympy import Expr

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits, sign, simplified
from smoothint_sym.numeric.value import decimal_text

PARITY_NAMES = ("even", "odd")
_MAX_SHORT_TEXT = 24


def class_text(residues: tuple[int, ...], modulus: int, index: str = "N") -> str:
    """Such as "even `N`", or "`N mod 3 = 1`"; ``index`` may carry a bound."""
    if len(residues) == modulus:
        return f"`{index}`"
    if modulus == 2:
        return f"{PARITY_NAMES[residues[0]]} `{index}`"
    return f"`{index}` with remainder {' or '.join(map(str, residues))} modulo {modulus}"


def scaled_text(size: Expr | str, scale: Scale, index: str = "N") -> str:
    """A positive size times a scale, such as ``1/(2·N)``. Nothing in it is rounded."""
    top = [f"{_operand(exact_text(scale.ratio))}^{index}"] if scale.ratio != 1 else []
    bottom: list[str] = []
    if scale.exponent:
        steep = Scale(exponent=scale.exponent).expression(sympy.Symbol(index))
        top.append(plain(steep).replace("*", "·"))
    powers = ((f"log({index})", scale.logs), (f"log(log({index}))", scale.loglogs))
    for base, power in (*powers, (index, scale.power)):
        if power != 0:
            exponent = _operand(exact_text(sign(power) * power))
            (top if sign(power) > 0 else bottom).append(base + f"^{exponent}" * (exponent != "1"))
    factor = size if isinstance(size, str) else exact_text(size)
    if re.fullmatch(r"\d+/\d+", factor):
        factor, divisor = factor.split("/")
        bottom.insert(0, divisor)
    text = "·".join(top if factor == "1" and top else [_operand(factor), *top])
    return text + (
        f"/({'·'.join(bottom)})" if len(bottom) > 1 else "".join(f"/{x}" for x in bottom)
    )


def _operand(text: str) -> str:
    return text if re.fullmatch(r"[\d.]+|[a-zA-Z]+", text) else f"({text})"


def exact_text(constant: Expr) -> str:
    """The constant itself, in the shortest form at hand."""
    if constant.is_Rational and height_bits(constant) > 20 and 10**30 % constant.q == 0:
        return decimal_text(Real.of(constant), 31 + height_bits(constant) // 3)  # as 0.4999999
    return min(plain(constant), plain(simplified(constant)), key=len).replace("*", "·")


def is_short(constant: Expr) -> bool:
    return height_bits(constant) < 200 and len(exact_text(constant)) <= _MAX_SHORT_TEXT


def constant_text(constant: Expr) -> str:
    """The constant itself if it is short, else six correctly rounded digits."""
    return exact_text(constant) if is_short(constant) else decimal_text(Real.of(constant), 6)


def index_text(n: int) -> str:
    """A whole number in full, or to four digits when it is long."""
    return str(n) if n < 10**21 else f"{decimal_text(Real.of(n), 4)} (rounded)"


def joined(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
