"""Ridding the term of a sum of the sequences inside it, so that it can be a family's term."""

from smoothint_sym.language import expression as e
from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.prover.bound_sums import BoundSum
from smoothint_sym.prover.series_nodes import Series, Subsequence, Total
from smoothint_sym.series.family import constant_part, family_of


def in_closed_form(tree: e.Expression) -> e.Expression | None:
    """The tree with a closed form for each of its partial sums; None if one has none."""
    for part in [x for x in tree.walk() if isinstance(x, Series | Subsequence | Total)]:
        if not isinstance(part, Series) or (closed := _closed_form(part)) is None:
            return None
        tree = tree.replaced(part, closed)
    return tree


def by_formulas(term: e.Expression, first: int) -> e.Expression | None:
    """A term with each a(m·k + h) in it replaced by the family's formula; None if it holds sums."""
    for part in [x for x in term.walk() if isinstance(x, Series | Subsequence | Total | BoundSum)]:
        if not (isinstance(part, Series) and part.kind == "a" and _has_formula_from(part, first)):
            return None
        term = term.replaced(part, part.body)
    return term


def _has_formula_from(term: Series, first: int) -> bool:
    """Whether the family's formula gives the term from ``first`` on. It may not, before n = 1."""
    if term.symbols:
        return term.step > 0 and term.step * first + term.shift >= term.least_index
    try:
        early = range(first, term.regular_from)
        return all((term.at(k) - term.body.at(k)).sign() == 0 for k in early)
    except e.Undefined:
        return False


def _closed_form(series: Series) -> e.Expression | None:
    """A partial sum or a tail as a tree without sums, if it telescopes or is harmonic."""
    family, index = series.family, e.N.reindexed(series.step, series.shift)
    if series.symbols or family.first_index < 1:
        return None
    if series.kind == "S" and family == family_of(1 / e.N, "1/n"):
        return FUNCTIONS["harmonic"](index)
    trees = [tree for term in family.terms if (tree := term.remainder_tree)]
    if len(trees) < len(family.terms):
        return None
    tail = e.Sum(tuple(trees)).reindexed(series.step, series.shift)
    return tail if series.kind == "tail" else e.Constant(constant_part(family)) - tail
