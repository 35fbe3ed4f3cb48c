"""Gosper's algorithm, extended to take away multiples of terms whose sums are known."""

from collections import Counter
from collections.abc import Sequence

from sympy import Expr, S

from smoothint_sym.series.algebra.form import Form, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction, product_of
from smoothint_sym.series.algebra.polynomial import INDEX, ONE, ZERO, Polynomial, line, tidy

_MAX_DEGREE = 60

_Row = tuple[Polynomial, Polynomial, Polynomial]


def gosper(
    shape: Shape, function: RationalFunction, known: Sequence[RationalFunction] = ()
) -> tuple[Form, list[Expr]] | None:
    """(G, c) with function·shape = G(n) - G(n + 1) + Σ c_j·known_j·shape, if there are such.

    The shape is zⁿ times powers of Γ.
    """
    assert shape.z is not None
    common = Counter(function.factors)
    for other in known:
        common |= Counter(other.factors)
    denominator = product_of(common)
    a, b, c = _gosper_form(shape, common)
    a, b = a.scaled(shape.z), b.shifted(-1)
    target, *others = (f.top * (denominator // f.bottom) * c for f in (function, *known))
    # G = b·x·shape/(c·denominator) has the difference (b·x(n) - a·x(n + 1))·shape/(c·denominator).
    degree = _degree_bound(a, b, max(p.degree for p in (target, *others)))
    if degree > _MAX_DEGREE:
        return None
    # A row is a polynomial, with the x and the multiples c_j that give it.
    powers = (INDEX**k for k in range(degree + 1))
    rows = [(b * x - a * x.shifted(1), x, ZERO) for x in powers]
    rows += [(other, ZERO, INDEX**j) for j, other in enumerate(others)]
    pivots: dict[int, _Row] = {}
    for row in rows:
        if (row := _reduced(row, pivots))[0]:
            pivots[row[0].degree] = row
    rest, x, multiples = _reduced((target, ZERO, ZERO), pivots)
    if rest:
        return None
    found = RationalFunction(b * x, common) * RationalFunction(c).inverse()
    return Form.of(found.scaled(S.NegativeOne), shape), [-multiples[j] for j in range(len(known))]


def _gosper_form(shape: Shape, common: Counter[Polynomial]) -> _Row:
    """Monic a, b, c with a(n)·c(n + 1)/(b(n)·c(n)) the ratio of shape/Π common, but for z.

    No root of b lies a whole number of steps, zero included, above a root of a.
    """
    steps = Counter({line(h): k for h, k in shape.gammas.items()})
    above = common + +steps  # unary + keeps the positive counts, and - the negative ones
    below = Counter({factor.shifted(1): k for factor, k in common.items()}) + -steps
    pairs = [(f.offset - g.offset, f, g) for f in above for g in below]
    c = ONE
    for gap, f, g in sorted(pairs, key=lambda pair: pair[0]):
        if gap >= 0 and g.shifted(gap) == f and (times := min(above[f], below[g])):
            above[f], below[g] = above[f] - times, below[g] - times
            for j in range(gap):
                c *= g.shifted(j) ** times
    return product_of(above), product_of(below), c


def _degree_bound(a: Polynomial, b: Polynomial, wanted: int) -> int:
    top = max(a.degree, b.degree)
    if (a - b).degree == top:
        return wanted - top
    # The leading terms cancel, and for one degree of x the next ones may do so too.
    special = tidy(b[top - 1] - a[top - 1])
    return max(
        wanted - top + 1, int(special) if special.is_Integer and special <= _MAX_DEGREE else 0
    )


def _reduced(row: _Row, pivots: dict[int, _Row]) -> _Row:
    while (pivot := pivots.get(row[0].degree)) is not None:
        factor = row[0].lead / pivot[0].lead
        rest, x, multiples = (p - q.scaled(factor) for p, q in zip(row, pivot, strict=True))
        row = rest, x, multiples
    return row
