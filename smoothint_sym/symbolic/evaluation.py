"""The certified value of a formula, or of a SymPy expression made of the same functions."""

import sympy
from sympy import Expr

from smoothint_sym import limits, printing
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.tokens import canonical_name
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.prover.checker.statement import Vocabulary, expression_syntax
from smoothint_sym.prover.checker.values import value_of
from smoothint_sym.series.family import family
from smoothint_sym.symbolic.record import Formula
from smoothint_sym.symbolic.special_values import (
    holds,
    quick_constant,
    real_value,
    written_constant,
)
from smoothint_sym.symbolic.symbols import N

# A sum written with these may be zero, or a tie, without algebra showing it.
_OPAQUE = (sympy.lerchphi, sympy.hyper, sympy.polygamma, sympy.zeta, sympy.loggamma)


def evaluate(
    formula: Formula | Expr | str,
    /,
    digits: int | None = None,
    *,
    places: int | None = None,
    **values: inputs.Number,
) -> Value:
    """A formula's value, correctly rounded, with its symbols given by name.

    A record is held to its conditions; a bare expression has none to check. Text is read as
    ``smoothint eval`` reads it, so it may be a sum, a product or a limit.

    >>> print(evaluate("sum(x^k/k^2, k=1..inf)", 10, x=1))
    1.644934067

    >>> from smoothint_sym.symbolic.catalogue import formulas
    >>> print(evaluate(formulas("general").tail, N=10**6, alpha=0.5, beta=0, gamma=3, digits=10))
    1.010027999e-301048
    """
    precision = precision_of(digits, places)
    if isinstance(formula, str):
        return certify(_typed_value(formula, values), precision)
    if not isinstance(formula, Formula | Expr):
        kind = type(formula).__name__
        raise SmoothintError(f"evaluate needs text, a formula or a SymPy expression, not {kind}")
    with LOCK:
        given = _read_values(formula, values)
        if isinstance(formula, Formula):
            return certify(checked_value(formula, given), precision)
        return certify(real_value(formula, given), precision)


def _typed_value(text: str, values: dict[str, inputs.Number]) -> Real:
    index = values.pop("N", values.pop("n", None))
    given = {canonical_name(name): inputs.exact(value, name) for name, value in values.items()}
    at = None if index is None else inputs.index(index, "N", -limits.MAX_EARLY_TERMS)
    vocabulary = Vocabulary(family(), given)
    if unknown := sorted(given.keys() - expression_syntax(text, vocabulary, at).names):
        raise SmoothintError(f"the formula has no symbol {quoted(unknown[0])}")
    return value_of(text, vocabulary, at)


def checked_value(formula: Formula, values: dict[Expr, Expr]) -> Real:
    statement = formula._statement
    for condition, value in formula.special_values:
        if condition.free_symbols <= values.keys() and holds(condition, values):
            for on_index in formula.conditions[: 2 * (formula.valid_from is not None)]:
                _require(formula, on_index, values)
            return real_value(value, values)
    on_result = [c for c in formula.conditions if statement.solves and c.has(statement.solves)]
    for condition in formula.conditions:
        if condition not in on_result:
            _require(formula, condition, values)
    number = real_value(formula.expression, values)
    if (in_sums := formula._in_sums) is not None and formula.expression.has(*_OPAQUE):
        number = Real(number.enclose, lambda: written_constant(in_sums(), values))
    for condition in on_result:
        result = quick_constant(formula.expression, values)
        _require(formula, condition, values | {statement.solves: result})
    return number


def _require(formula: Formula, condition: sympy.Basic, values: dict[Expr, Expr]) -> None:
    # A parameter that only a condition mentions need not be given.
    if condition.free_symbols <= values.keys() and not holds(condition, values):
        raise SmoothintError(f"{formula.name} holds only if {printing.text(condition)}")


def _read_values(formula: Formula | Expr, values: dict[str, inputs.Number]) -> dict[Expr, Expr]:
    given = {canonical_name(k): as_rational(inputs.exact(v, k)) for k, v in values.items()}
    needed = sympy.sympify(formula, strict=True).free_symbols
    allowed = {*needed, N, *(formula._symbols if isinstance(formula, Formula) else ())}
    if missing := sorted({symbol.name for symbol in needed} - given.keys()):
        raise SmoothintError(f"a number needs a value for {', '.join(missing)}")
    if unknown := sorted(given.keys() - {symbol.name for symbol in allowed}):
        raise SmoothintError(f"the formula has no symbol {quoted(unknown[0])}")
    if N.name in given and given[N.name].is_Integer and given[N.name] > 0:
        inputs.index(int(given[N.name]))
    return {symbol: given[symbol.name] for symbol in allowed if symbol.name in given}
