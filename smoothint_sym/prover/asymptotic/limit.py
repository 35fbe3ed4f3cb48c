"""The limit of an expression as N tends to infinity."""

from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.errors import DivergentError
from smoothint_sym.language.expression import Expression
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.leading_part import leading_parts
from smoothint_sym.prover.runs import modulus_of
from smoothint_sym.prover.texts import class_text, exact_text
from smoothint_sym.series.range_arithmetic import compare


class NoLimit(DivergentError):
    """A sequence has no limit, not even an infinite one. ``witness`` says why, in markup."""

    def __init__(self, witness: str) -> None:
        super().__init__(f"there is no limit: {as_plain(witness)}")
        self.witness = witness

    def __reduce__(self) -> tuple[object, ...]:
        return NoLimit, (self.witness,)


def limit_of(expression: Expression) -> Expr:
    """The exact limit, which may be ±∞. Raises NoLimit, or UndecidedError.

    >>> from smoothint_sym.language.expression import N
    >>> limit_of((N**2 + N) ** sympy.S.Half - N)
    1/2
    """
    modulus = modulus_of(expression)
    limits: list[Expr] = []
    for residue in range(modulus):
        found = _class_limit(expression, residue, modulus)
        if isinstance(found, _Oscillation):
            raise NoLimit(_oscillation_text(found))
        if limits and compare(found, limits[0]):
            raise NoLimit(
                f"along {class_text((0,), modulus)} it tends to `{limit_text(limits[0])}`, "
                f"and along {class_text((residue,), modulus)} to `{limit_text(found)}`"
            )
        limits.append(found)
    return limits[0]


class _Oscillation(NamedTuple):
    """The waves that keep a sequence from having a limit, and the value that they swing about."""

    waves: Expr | None
    centre: Expr


def _class_limit(expression: Expression, residue: int, modulus: int) -> Expr | _Oscillation:
    """The limit along N ≡ residue, which may be ±∞, or what shows that there is none."""
    for part in leading_parts(expression, residue, modulus):
        if part.vanishes:
            return S.Zero
        if part.scale != UNIT and part.least is not None:
            return min(part.signs) * sympy.oo
        if part.scale != UNIT and len(part.signs) == 2:
            return _Oscillation(part.main, S.Zero)
        if part.limit is not None and part.main is not None:
            if part.main == part.limit:
                return part.limit
            waves = next(leading_parts(expression - part.limit, residue, modulus))
            if len(waves.signs) == 2 and waves.scale == UNIT:
                return _Oscillation(waves.main, part.limit)
    raise AssertionError("leading_parts ends by raising")


def is_infinite(value: Expr) -> bool:
    return value is sympy.oo or value is -sympy.oo


def limit_text(value: Expr) -> str:
    return "-inf" if value is -sympy.oo else "inf" if value is sympy.oo else exact_text(value)


def _oscillation_text(found: _Oscillation) -> str:
    waves = "its waves" if found.waves is None else f"its part `{exact_text(found.waves)}`"
    return (
        f"{waves} keeps it a fixed distance above `{exact_text(found.centre)}` along one "
        "subsequence, and below along another"
    )
