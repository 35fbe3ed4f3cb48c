"""When the series of a term converges, and whether other values of the parameters remove it."""

from collections.abc import Sequence

import sympy
from sympy import And, Expr, Or, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import DivergentError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic.conditions import compare, known, size


def convergence(term: PowerTerm) -> Boolean:
    """When Σ z^n/n^s converges."""
    z, s = term.z, term.s
    if z.free_symbols and known(s, ">", 1):
        return compare(size(z), "<=", 1)
    if z.free_symbols and known(s, ">", 0):
        return And(compare(S.NegativeOne, "<=", z), compare(z, "<", 1))
    return Or(
        compare(size(z), "<", 1),
        And(compare(z, "==", -1), compare(s, ">", 0)),
        And(compare(z, "==", 1), compare(s, ">", 1)),
    )


def convergence_conditions(terms: Sequence[PowerTerm]) -> tuple[Boolean, ...]:
    """The conditions under which every term's series converges, unless one surely diverges."""
    conditions = tuple(map(convergence, terms))
    if S.false not in conditions:
        return conditions
    divergent = [term for term in terms if convergence(term) is S.false]
    term = next((term for term in divergent if persists(term, terms)), divergent[0])
    shown = quoted(plain(term.expression(sympy.Symbol("n"))))
    if persists(term, terms):
        raise DivergentError(f"the series diverges, because of its term {shown}")
    raise DivergentError(
        f"the series diverges unless its term {shown} vanishes or cancels: "
        "give the parameters those values"
    )


def persists(term: PowerTerm, terms: Sequence[PowerTerm]) -> bool:
    """Whether no values of the parameters make the term vanish, or cancel against others."""
    if not (known(term.c, "!=", 0) and known(term.z, "!=", 0)):
        return False
    rivals = (t for t in terms if _may_equal(t.z, term.z) and _may_equal(t.s, term.s))
    return all(known(rival.c * term.c, ">", 0) for rival in rivals if rival is not term)


def _may_equal(left: Expr, right: Expr) -> bool:
    return not known(left, "!=", right)
