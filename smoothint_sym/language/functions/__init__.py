"""The functions of the language. Each is taught once, in one of the files here."""

import sympy
from sympy import Expr

from smoothint_sym.language.calls import MANY, Function
from smoothint_sym.language.conditions import Condition
from smoothint_sym.language.functions import (
    acosh,
    erf,
    exponentials,
    factorials,
    hurwitz,
    piecewise,
    sequences,
    special,
    waves,
    zeta,
)
from smoothint_sym.language.functions.exponentials import EXP, LOG, POWER, power
from smoothint_sym.language.functions.factorials import DIGAMMA, GAMMA, RECIPROCAL_GAMMA
from smoothint_sym.language.functions.hurwitz import HURWITZ
from smoothint_sym.language.functions.piecewise import FLOOR
from smoothint_sym.language.functions.waves import COS, SIN
from smoothint_sym.language.node import Node

__all__ = [
    "COS",
    "DIGAMMA",
    "EXP",
    "FLOOR",
    "FUNCTIONS",
    "GAMMA",
    "LOG",
    "MANY",
    "POWER",
    "RECIPROCAL_GAMMA",
    "SIN",
    "call_of",
    "domain_of",
    "function_of",
    "is_analytic",
    "is_sequence",
    "power",
]

_FILES = (exponentials, waves, piecewise, factorials, hurwitz, zeta, acosh, erf, special, sequences)
FUNCTIONS = {function.name: function for file in _FILES for function in file.FUNCTIONS}
_BY_CLASS: dict[object, Function] = {function.symbolic: function for function in FUNCTIONS.values()}
_BY_CLASS |= {
    sympy.acot: FUNCTIONS["acot"],
    sympy.polylog: FUNCTIONS["Li"],
    sympy.stieltjes: FUNCTIONS["stieltjes"],
}


def function_of(sympy_function: object) -> Function | None:
    """The record of a SymPy function, such as ``sympy.gamma``."""
    return _BY_CLASS.get(sympy_function)


def call_of(formula: Expr) -> tuple[Function, tuple[Expr, ...]] | None:
    """The record of the function at the top of a SymPy formula, and its arguments."""
    if isinstance(formula, sequences.SequenceValue) and (known := sequences.recurrence_of(formula)):
        return sequences.sequence_function(known), formula.args[:1]
    if isinstance(formula, sympy.polygamma) and formula.args[0] == 0:
        return DIGAMMA, formula.args[1:]
    if isinstance(formula, sympy.zeta) and len(formula.args) == 2:
        return HURWITZ, formula.args
    function = function_of(formula.func)
    return None if function is None else (function, formula.args)


def domain_of(formula: Expr) -> list[Condition] | None:
    """What the function at the top of a formula asks of its arguments; None if that is unknown.

    >>> [str(condition) for condition in domain_of(sympy.acosh(sympy.Symbol("x")))]
    ['x - 1 is not negative']
    """
    call = call_of(formula)
    return call and call[0].domain(*call[1])


def is_analytic(formula: Expr) -> bool:
    """Whether the function at the top of a formula is analytic on the real line, but for poles."""
    return bool((call := call_of(formula)) and call[0].is_analytic)


def is_sequence(node: Node) -> bool:
    """Whether the syntax is a term of a sequence with a recurrence, such as fibonacci(n)."""
    return isinstance(node.function or FUNCTIONS.get(node.op), sequences.SequenceFunction)
