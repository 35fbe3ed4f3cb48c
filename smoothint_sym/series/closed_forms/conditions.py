"""Conditions on parameters. One without symbols is decided on the spot, with proof."""

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign

SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


def compare(left: Expr, relation: str, right: Expr | int) -> Boolean:
    difference = left - right
    if difference.free_symbols:
        shift, rest = left.as_coeff_Add()
        if rest != 0 and sympy.sympify(right).is_Rational:
            left, right = rest, right - shift
        return sympy.Rel(left, right, relation, evaluate=False)
    return S.true if sign(difference) in SIGNS[relation] else S.false


def known(left: Expr, relation: str, right: Expr | int) -> bool:
    """Whether the comparison holds whatever the parameters are."""
    return compare(left, relation, right) is S.true


def solved(value: Expr, relation: str) -> Boolean:
    """``value relation 0``, as a bound on one quantity where it can be.

    >>> solved(1 - 4 * sympy.Symbol("x"), ">")
    x < 1/4
    """
    if not value.free_symbols:
        return compare(value, relation, 0)
    number, rest = value.as_independent(*value.free_symbols, as_Add=True)
    scale, quantity = sympy.factor_terms(rest).as_independent(*rest.free_symbols, as_Add=False)
    if sum(map(Expr.could_extract_minus_sign, terms := sympy.Add.make_args(quantity))) == len(
        terms
    ):
        scale, quantity = -scale, -quantity
    if sign(scale) < 0:
        relation = relation.translate(str.maketrans("<>", "><"))
    edge, (base, power) = -number / scale, quantity.as_base_exp()
    if isinstance(quantity, sympy.Abs) and edge == 0 and relation in (">", "!="):
        return solved(quantity.args[0], "!=")
    if power.is_even and power > 0 and edge == 0 and relation in (">", "!="):
        return solved(base, "!=")
    if power.is_even and power > 0 and sign(edge) > 0:
        return compare(size(base), relation, edge ** (1 / power))
    if isinstance(quantity, sympy.exp) and sign(edge) > 0:
        return solved(quantity.args[0] - sympy.log(edge), relation)
    if power.is_odd and power > 1:
        return solved(base - sign(edge) * abs(edge) ** (1 / power), relation)
    if edge == 0 and len(terms) == 2 and relation in ("!=", "=="):
        left, right = sorted(sympy.ordered(terms), key=Expr.could_extract_minus_sign)
        return sympy.Rel(left, -right, relation, evaluate=False)
    return compare(quantity, relation, edge)


def size(value: Expr) -> Expr:
    """|value|."""
    if not value.free_symbols:
        return sign(value) * value
    number, rest = value.as_coeff_Mul()
    if rest.is_Pow and rest.base == -1:  # its exponent is an index
        return abs(number)
    if all(x.is_Pow and x.exp.is_even for x in sympy.Mul.make_args(rest)):
        return abs(number) * rest
    return abs(number) * sympy.Abs(rest, evaluate=False)


def avoids_poles(start: Expr) -> Boolean:
    """The condition that none of start, start + 1, start + 2, … is zero.

    >>> avoids_poles(sympy.Symbol("c") + 1)
    ~Contains(c, Range(-1, -oo, -1))
    """
    if not start.free_symbols:
        return S(sign(start) > 0 or sign(start - floor_of(start)) != 0)
    shift, rest = start.as_coeff_Add()
    whole = floor_of(shift)
    quantity, poles = rest + shift - whole, sympy.Range(-whole, -sympy.oo, -1)
    if rest.could_extract_minus_sign():
        quantity, poles = -quantity, sympy.Range(whole, sympy.oo)
    return sympy.Not(sympy.Contains(quantity, poles, evaluate=False))


def inside_unit_interval(z: Expr, with_low: bool = False, with_high: bool = False) -> Boolean:
    """The condition -1 < z < 1, with the ends as asked, solved for the quantity that z is made of.

    >>> inside_unit_interval(4 * sympy.Symbol("x") ** 2)
    Abs(x) < 1/2
    """
    if not z.free_symbols:
        return compare(z, ">=" if with_low else ">", -1) & compare(z, "<=" if with_high else "<", 1)
    scale, moving = sympy.factor_terms(z).as_independent(*z.free_symbols, as_Add=False)
    if sign(scale) < 0:
        scale, with_low, with_high = -scale, with_high, with_low
    base, power = moving.as_base_exp()
    if known(base, ">", 0) and not known(base, "==", 1):  # such as e^-x
        rate, quantity = power.as_coeff_Mul()
        relation = "<" if sign(rate * sympy.log(base)) > 0 else ">"
        edge = -sympy.log(scale) / (rate * sympy.log(base))
        return compare(quantity, relation + "=" * with_high, edge)
    if not power.is_Integer or (with_low != with_high and power.is_odd and power < 0):
        base, power = moving, S.One
    radius = scale ** (-1 / power)
    is_moved = base.is_Add and len(base.free_symbols) == 1 and power > 0
    if is_moved and power.is_odd:
        low, high = (">" + "=" * with_end for with_end in (with_low, with_high))
        return solved(base + radius, low) & solved(radius - base, high)
    if power.is_even or with_low == with_high:
        relation = ("<" if power > 0 else ">") + "=" * with_high
        half_line = _half_line(z, relation)
        return compare(size(base), relation, radius) if half_line is None else half_line
    return compare(-radius, "<" + "=" * with_low, base) & compare(
        base, "<" + "=" * with_high, radius
    )


def _half_line(z: Expr, relation: str) -> Boolean | None:
    """|p/q| < 1 means q² - p² > 0, which is linear for a ratio such as b/(1 + b)."""
    top, bottom = z.as_numer_denom()
    gap = sympy.expand(bottom**2 - top**2)
    x, *others = gap.free_symbols or (None,)
    if relation != "<" or x is None or others or not (slope := gap.diff(x)).is_Rational:
        return None
    return compare(x, ">" if slope > 0 else "<", x - sympy.expand(gap / slope))


def signed_root(z: Expr, degree: int) -> tuple[int, Expr, Boolean]:
    """(±1, x, condition) with z = ±x^degree for a real x, which may have either sign.

    >>> signed_root(-sympy.Symbol("t") ** 2 / 4, 2)
    (-1, t/2, True)
    """
    scale, moving = sympy.factor_terms(z).as_independent(*z.free_symbols, as_Add=False)
    if not z.free_symbols:
        scale, moving = z, S.One
    side, roots, others = sign(scale), [], []
    for factor in sympy.Mul.make_args(moving):
        base, exponent = factor.as_base_exp()
        if (exponent / degree).is_Integer or known(base, ">", 0):
            roots.append(base ** (exponent / degree))
        else:
            others.append(factor)
    radicand = sympy.Mul(*others)
    root = lazy_power(side * scale, S.One / degree) * sympy.Mul(*roots)
    return side, root * radicand ** (S.One / degree), solved(radicand, ">=")
