"""How a sequence behaves for large N, proved, and short texts for constants and rates."""

import math
import re
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits, sign, simplified
from smoothint_sym.language.expression import Expression, period_of
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.eventual import Asymptote

PARITY_NAMES = ("even", "odd")
_MAX_SHORT_TEXT = 24


class Rate(NamedTuple):
    """|x(N)| ~ size·scale on the N with the given residues."""

    size: Expr
    scale: Scale
    parities: tuple[int, ...]
    modulus: int = 2

    def compare(self, other: "Rate") -> int:
        """Positive when this one is the larger for large N."""
        return self.scale.compare(other.scale) or sign(self.size - other.size)

    def sentence(self, name: str, index: str = "N") -> str:
        along = f" along {class_text(self.parities, self.modulus, index)}"
        along *= len(self.parities) < self.modulus
        if is_short(self.size):
            return f"`|{name}| ~ {scaled_text(self.size, self.scale, index)}`{along}"
        value = decimal_text(Real.of(self.size))
        return f"`|{name}| ~ {scaled_text('c', self.scale, index)}`{along} with `c ≈ {value}`"


def class_text(residues: tuple[int, ...], modulus: int, index: str = "N") -> str:
    """Such as "even `N`", or "`N mod 3 = 1`"; ``index`` may carry a bound."""
    if len(residues) == modulus:
        return f"`{index}`"
    if modulus == 2:
        return f"{PARITY_NAMES[residues[0]]} `{index}`"
    return f"`{index}` with remainder {' or '.join(map(str, residues))} modulo {modulus}"


def class_rates(expression: Expression) -> list[Rate]:
    """The leading behaviour on each residue class where the expression does not end in zeros."""
    rates, modulus = [], math.lcm(2, period_of(expression))
    for residue in range(modulus):
        with LOCK, Deadline().enforced():
            found = Asymptote(expression, residue, modulus, {}).eventually(1)
        if found.leader is not None and found.size is not None:
            rates.append(Rate(found.size, found.leader, (residue,), modulus))
        elif found.sign != 0:
            raise UndecidedError("the sign for large N is proved, but not the rate")
    return rates


def extreme_rate(expression: Expression) -> Rate | None:
    """The largest rate of a class; None if all end in zeros."""
    best = None
    for rate in class_rates(expression):
        if best is None or (order := rate.compare(best)) > 0:
            best = rate
        elif order == 0:
            best = best._replace(parities=best.parities + rate.parities)
    return best


def rate_sentence(expression: Expression, name: str, index: str) -> str:
    rate = extreme_rate(expression)
    return f"`{name} = 0`" if rate is None else rate.sentence(name, index)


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
