"""The layout of a SymPy formula or condition."""

import sympy
from sympy import Basic, Expr, S

from smoothint_sym.exact.balls import Inert, integer_text
from smoothint_sym.exact.balls import Power as LazyPower
from smoothint_sym.exact.polylog import Li
from smoothint_sym.exact.printing import plain
from smoothint_sym.printing.from_text import text_layout
from smoothint_sym.printing.layout import (
    Call,
    Cases,
    Chain,
    Constant,
    Iterated,
    Layout,
    Listing,
    Name,
    Negation,
    Number,
    Power,
    Progression,
    Root,
    Sum,
    Token,
    quotient,
)
from smoothint_sym.printing.order import ordered_terms
from smoothint_sym.printing.products import as_fraction

_CONSTANTS = {
    S.Pi: "pi",
    S.Exp1: "e",
    S.EulerGamma: "EulerGamma",
    S.Catalan: "Catalan",
    S.GoldenRatio: "GoldenRatio",
    S.ImaginaryUnit: "i",
    S.Infinity: "inf",
    S.Integers: "Integers",
    S.true: "True",
    S.false: "False",
}
_ITERATED = {sympy.Sum: "sum", sympy.Product: "prod", sympy.Integral: "integral"}


def formula_layout(formula: Basic) -> Layout:
    """The formula with its terms and factors in the order of a textbook."""
    if isinstance(formula, sympy.Tuple):
        return Listing(tuple(map(formula_layout, formula)))
    if not formula.args or isinstance(formula, sympy.CRootOf):
        return _atom(formula)
    if formula.is_Add:
        return Sum(tuple(_term(term, k == 0) for k, term in enumerate(ordered_terms(formula))))
    if formula.is_Mul or formula.is_Pow or isinstance(formula, sympy.exp):
        return _term(formula, is_leading=True)
    if isinstance(formula, sympy.Rel | sympy.And | sympy.Or | sympy.Contains):
        return _condition(formula)
    if isinstance(formula, sympy.Not) and isinstance(formula.args[0], sympy.Contains):
        return Chain(tuple(map(formula_layout, formula.args[0].args)), ("not in",))
    if isinstance(formula, sympy.Range) and formula.start.is_Integer and formula.stop.is_infinite:
        return Progression(int(formula.start), int(formula.step))
    kind = next((name for type_, name in _ITERATED.items() if isinstance(formula, type_)), None)
    if kind and all(len(limit) == 3 for limit in formula.limits):
        body = formula_layout(formula.function)
        for index, first, last in (map(formula_layout, limit) for limit in formula.limits):
            body = Iterated(kind, body, index, first, last)
        return body
    return _call(formula)


def _atom(atom: Basic) -> Layout:
    if atom in _CONSTANTS:
        return Constant(_CONSTANTS[atom])
    if atom.is_Symbol:
        return Name(atom.name)
    if isinstance(atom, sympy.CRootOf):
        near, nearer = (formula_layout(atom.eval_approx(digits)) for digits in (6, 30))
        return Root(formula_layout(atom.expr), Name(atom.poly.gen.name), atom.index, near, nearer)
    if atom.is_Number and atom.is_extended_negative:
        return Negation(_atom(-atom))
    if atom.is_Rational:
        below: list[Layout] = [Number(integer_text(atom.q))] if atom.q > 1 else []
        return quotient([Number(integer_text(atom.p))], below)
    return Number(sympy.sstr(atom, full_prec=False)) if atom.is_Float else Token(str(atom))


def _term(term: Expr, is_leading: bool) -> Layout:
    if term.is_Atom or term.is_Add or isinstance(term, sympy.CRootOf):
        return formula_layout(term)
    is_negative, above, below = as_fraction(term, is_leading)
    size = quotient([*map(_factor, above)], [*map(_factor, below)])
    return Negation(size) if is_negative else size


def _factor(factor: Expr) -> Layout:
    if isinstance(factor, sympy.exp):
        return Call("exp", (formula_layout(factor.args[0]),))
    if not factor.is_Pow:
        return formula_layout(factor)
    base, exponent = _base(factor.base), formula_layout(factor.exp)
    return Call("sqrt", (base,)) if factor.exp == S.Half else Power(base, exponent)


def _base(base: Expr) -> Layout:
    """A constant such as (√5 + 1)/2 has one bar here, although SymPy multiplies the half in."""
    denominators = {term.as_coeff_Mul(rational=True)[0].q for term in sympy.Add.make_args(base)}
    if base.is_Add and base.is_number and len(denominators) == 1 and (q := max(denominators)) > 1:
        return quotient([formula_layout(base * q)], [Number(integer_text(q))])
    return formula_layout(base)


def _call(call: Basic) -> Layout:
    if isinstance(call, LazyPower):
        return Power(*map(formula_layout, call.args))
    if isinstance(call, Li) or (isinstance(call, Inert) and call.text is not None):
        return text_layout(plain(call))
    if isinstance(call, sympy.Limit):
        body, index, point = map(formula_layout, call.args[:3])
        return Iterated("limit", body, index, None, point)
    if isinstance(call, sympy.Piecewise):
        rows = ((value, None if test == S.true else test) for value, test in call.args)
        return Cases(
            tuple((formula_layout(v), t if t is None else formula_layout(t)) for v, t in rows)
        )
    if isinstance(call, sympy.re) and _is_real_anyway(call.args[0]):
        return Call("real", (formula_layout(call.args[0]),))
    if isinstance(call, sympy.Order):
        return Call("O", (formula_layout(call.expr),))
    if isinstance(call, sympy.UnevaluatedExpr):
        return formula_layout(call.args[0])
    return Call(type(call).__name__, tuple(map(formula_layout, call.args)))


def _is_real_anyway(function: Expr) -> bool:
    """Whether ``re`` stands around Li only to drop an imaginary part that mpmath invents."""
    return isinstance(function, sympy.polylog) and bool(function.args[1].is_negative)


def _condition(condition: Basic) -> Layout:
    if chain := as_chain(condition):
        sides = (chain[0].lhs, *chain[1].args)
        return Chain(tuple(map(formula_layout, sides)), (chain[0].rel_op, chain[1].rel_op))
    if isinstance(condition, sympy.And | sympy.Or):
        parts = sorted(condition.args, key=lambda part: (isinstance(part, sympy.And), plain(part)))
        word = "and" if isinstance(condition, sympy.And) else "or"
        return Chain(tuple(map(formula_layout, parts)), (word,) * (len(parts) - 1))
    sign = "in" if isinstance(condition, sympy.Contains) else condition.rel_op.replace("==", "=")
    return Chain(tuple(map(formula_layout, condition.args)), (sign,))


def as_chain(condition: Basic) -> tuple[Basic, Basic] | None:
    """The two halves of a condition a < x < b, in that order; None for any other condition."""
    if isinstance(condition, sympy.And) and len(condition.args) == 2:
        for low, high in (condition.args, condition.args[::-1]):
            if all(isinstance(c, sympy.Lt | sympy.Le) for c in (low, high)) and low.rhs == high.lhs:
                return low, high
    return None
