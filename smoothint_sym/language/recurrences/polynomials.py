"""Trees that are rational functions of the index, or that satisfy a constant recurrence."""

from functools import reduce

from flint import acb, fmpq, fmpq_poly, fmpz_poly

from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Defined

ONE, X = fmpq_poly([1]), fmpq_poly([0, 1])
_MAX_DEGREE = 64


def as_fraction(tree: e.Expression) -> tuple[fmpq_poly, fmpq_poly] | None:
    """The numerator and denominator of a rational function with rational coefficients.

    Nothing is cancelled: the denominator vanishes exactly where the tree divides by zero.
    """
    match tree:
        case e.Constant(value) if value.is_Rational:
            return fmpq_poly([fmpq(value.p, value.q)]), ONE
        case e.Index():
            return X, ONE
        case e.Power(base, exponent) if exponent.is_Integer and abs(exponent) <= _MAX_DEGREE:
            if (inner := as_fraction(base)) is None:
                return None
            top, bottom = (part ** abs(int(exponent)) for part in inner)
            return (top, bottom) if exponent > 0 else (bottom * inner[1], top * inner[1])
        case e.Sum() | e.Product() | Defined() if tree.condition is None:
            top, bottom = ONE * int(not isinstance(tree, e.Sum)), ONE
            for child in tree.children:
                if (inner := as_fraction(child)) is None:
                    return None
                is_sum = isinstance(tree, e.Sum)
                top = top * inner[1] + inner[0] * bottom if is_sum else top * inner[0]
                bottom *= inner[1]
            return top, bottom
    return None


def whole_roots(polynomial: fmpq_poly) -> list[int]:
    """The integers at which a polynomial other than zero vanishes, in rising order."""
    return sorted(int(root.p) for root, _ in polynomial.roots() if root.q == 1)


def complex_roots(polynomial: fmpz_poly) -> list[acb]:
    """Disjoint balls at the working precision, one about each root."""
    pairs: list[tuple[acb, int]] = polynomial.complex_roots()  # type: ignore[assignment]
    return [root for root, _ in pairs]


def lcm(left: fmpq_poly, right: fmpq_poly) -> fmpq_poly:
    return left * right // left.gcd(right)


def characteristic_of(tree: e.Expression) -> fmpq_poly | None:
    """The characteristic polynomial of a recurrence for Σ (polynomial in N)·ratio^N.

    The ratios have to be rational and not zero. None is for any other tree.
    """
    degrees = _degrees(tree)
    if degrees is None or sum(degrees.values()) + len(degrees) > _MAX_DEGREE:
        return None
    return reduce(lcm, ((X - ratio) ** (degree + 1) for ratio, degree in degrees.items()), ONE)


def _keeps_its_value(tree: e.Expression) -> bool:
    """False for a sequence whose index may fall below its first one."""
    line = tree.condition and e.line_of(tree.condition)
    return tree.condition is None or bool(line and line[0].is_positive)


def _degrees(tree: e.Expression) -> dict[fmpq, int] | None:
    """Each ratio, with a bound on the degree of the polynomial that multiplies its powers."""
    match tree:
        case e.Constant() | e.Index():
            return {fmpq(1): int(isinstance(tree, e.Index))}
        case e.Geometric(ratio) if ratio.is_Rational and ratio != 0:
            return {fmpq(ratio.p, ratio.q): 0}
        case e.Power(e.Geometric(ratio), exponent) if exponent.is_Integer and ratio != 0:
            return _degrees(e.Geometric(ratio**exponent))
        case e.Power(base, exponent) if exponent.is_Integer and 0 < exponent <= _MAX_DEGREE:
            return _degrees(e.Product((base,) * int(exponent)))
        case e.Sum() | e.Product() | Defined() if _keeps_its_value(tree):
            found = {} if isinstance(tree, e.Sum) else {fmpq(1): 0}
            for child in tree.children:
                if (inner := _degrees(child)) is None or len(found) > _MAX_DEGREE:
                    return None
                if isinstance(tree, e.Sum):
                    pairs = [*found.items(), *inner.items()]
                else:
                    pairs = [(r * s, i + j) for r, i in found.items() for s, j in inner.items()]
                found = dict(sorted(pairs))  # the largest degree of each ratio comes last
            return found
    return None
