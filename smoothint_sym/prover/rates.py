"""How a sequence behaves for large N, proved, and short texts for constants and rates."""

import re
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits, sign, simplified
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.estimate import Scale
from smoothint_sym.prover.expression import Expression
from smoothint_sym.prover.runs import sign_runs

PARITY_NAMES = ("even", "odd")
_MAX_EXACT_TEXT = 16


class Rate(NamedTuple):
    """|x(N)| ~ size·scale on the N of the given parities."""

    size: Expr
    scale: Scale
    parities: tuple[int, ...]

    def compare(self, other: "Rate") -> int:
        """Positive when this one is the larger for large N."""
        return self.scale.compare(other.scale) or sign(self.size - other.size)

    def sentence(self, name: str, index: str = "N") -> str:
        along = f" along {PARITY_NAMES[self.parities[0]]} `{index}`" * (len(self.parities) == 1)
        return f"`|{name}| ~ {scaled_text(self.size, self.scale, index)}`{along}"


def class_rates(expression: Expression) -> list[Rate]:
    """The leading behaviour on each parity class where the expression does not end in zeros.

    The expression must have no quotients, other than by powers of N + k.
    """
    rates = []
    for parity in (0, 1):
        reason = sign_runs(expression, parity)[-1].reason
        assert reason is not None
        if reason.leader is not None:
            lift = sum(reason.form.cleared.values())
            scale = reason.leader.times(Scale(power=sympy.Integer(-lift)))
            rates.append(Rate(reason.sign * reason.estimate.terms[reason.leader], scale, (parity,)))
    return rates


def extreme_rate(expression: Expression) -> Rate | None:
    """The larger class's rate; None if both end in zeros."""
    rates = class_rates(expression)
    if len(rates) < 2:
        return rates[0] if rates else None
    even, odd = rates
    order = even.compare(odd)
    return even._replace(parities=(0, 1)) if order == 0 else even if order > 0 else odd


def rate_sentence(expression: Expression, name: str, index: str) -> str:
    rate = extreme_rate(expression)
    return f"`{name} = 0`" if rate is None else rate.sentence(name, index)


def scaled_text(size: Expr | str, scale: Scale, index: str = "N") -> str:
    """A positive size times a scale, such as ``1/(2·N)`` or ``0.2689·(1/2)^N/N``."""
    ratio, power, logs = scale
    top = [f"{_operand(constant_text(ratio))}^{index}"] if ratio != 1 else []
    top += [f"log({index})"] * logs
    bottom: list[str] = []
    if power != 0:
        exponent = _operand(constant_text(sign(power) * power))
        (top if sign(power) > 0 else bottom).append(index + f"^{exponent}" * (exponent != "1"))
    factor = size if isinstance(size, str) else constant_text(size)
    if re.fullmatch(r"\d+/\d+", factor):
        factor, divisor = factor.split("/")
        bottom.insert(0, divisor)
    text = "·".join(top if factor == "1" and top else [_operand(factor), *top])
    return text + (
        f"/({'·'.join(bottom)})" if len(bottom) > 1 else "".join(f"/{x}" for x in bottom)
    )


def _operand(text: str) -> str:
    return text if re.fullmatch(r"[\d.]+|[a-z]+", text) else f"({text})"


def constant_text(constant: Expr) -> str:
    """The constant itself if it is short, else six correctly rounded digits."""
    if constant.is_Rational and height_bits(constant) > 20:  # 0.4999999 rather than a fraction
        return decimal_text(Real.of(constant), 30 if _is_short_decimal(constant) else 6)
    text = min(plain(constant), plain(simplified(constant)), key=len).replace("*", "·")
    return text if len(text) <= _MAX_EXACT_TEXT else decimal_text(Real.of(constant), 6)


def _is_short_decimal(number: sympy.Rational) -> bool:
    return 10**30 % number.q == 0


def index_text(n: int) -> str:
    """A whole number in full, or to four digits when it is long."""
    return str(n) if n < 10**21 else f"{decimal_text(Real.of(n), 4)} (rounded)"
