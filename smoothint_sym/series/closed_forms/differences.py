"""Terms typed as a difference f(n) - f(n + k), whatever f is."""

import itertools
from collections.abc import Iterator

import sympy

from smoothint_sym.language.expression import Constant, Expression, Product, Sum
from smoothint_sym.series.closed_forms.bounded import attempted

_MAX_PARTS = 8
_MAX_GAP = 4
_INDEX = sympy.Dummy("n", integer=True, positive=True)


def typed_antidifference(tree: Expression) -> Expression | None:
    """G with tree = G(n) - G(n + 1), if the summands pair off as f(n) and -f(n + k)."""
    parts = list(itertools.islice(_summands(tree), _MAX_PARTS + 1))
    return None if len(parts) % 2 else attempted(lambda: _paired(parts))


def _summands(node: Expression) -> Iterator[Expression]:
    if isinstance(node, Product):
        constants = [part for part in node.parts if isinstance(part, Constant)]
        if len(others := [part for part in node.parts if part not in constants]) == 1:
            return (Product((*constants, part)) for part in _summands(others[0]))
    if isinstance(node, Sum):
        return itertools.chain.from_iterable(map(_summands, node.parts))
    return iter([node])


def _paired(parts: list[Expression]) -> Expression | None:
    found: list[Expression] = []
    while parts:
        trials = itertools.product(range(1, _MAX_GAP + 1), itertools.permutations(parts, 2))
        for gap, (low, high) in trials:
            if sympy.expand(low.symbolic(_INDEX + gap) + high.symbolic(_INDEX)) == 0:
                found += [low.reindexed(1, j) for j in range(gap)]
                parts.remove(low)
                parts.remove(high)
                break
        else:
            return None
    return Sum(tuple(found))
