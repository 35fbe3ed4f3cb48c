"""Sums of zⁿ times powers of Γ times a rational function.

Gosper's algorithm reduces the term to classical series. SymPy's ``hyperexpand`` tries the rest.
"""

from functools import lru_cache, partial

import sympy
from sympy import Expr, S, pi

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import special
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.constants import exponential, lazy_power
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import sign
from smoothint_sym.series.algebra.form import Form, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import line
from smoothint_sym.series.closed_forms.bounded import attempted
from smoothint_sym.series.closed_forms.gosper import gosper
from smoothint_sym.series.closed_forms.parts import moved
from smoothint_sym.series.closed_forms.telescoping import Split
from smoothint_sym.series.term import ClosedForm

_MAX_PARAMETERS = 5  # above and below together, for hyperexpand
_MAX_PARAMETER = 12


def reduced(shape: Shape, function: RationalFunction, first: int) -> Split:
    """The term as a difference and multiples of classical series, or else as it is."""
    known = list(_classical(shape))
    if (found := gosper(shape, function, known)) is None or found[0].poles_from(first):
        return Split(Form(), [Form.of(function, shape)])
    pairs = zip(found[1], known, strict=True)
    return Split(found[0], [Form.of(other.scaled(c), shape) for c, other in pairs if c != 0])


def hypergeometric_sum(shape: Shape, function: RationalFunction, first: int) -> ClosedForm:
    tree, scale = Form.of(function, shape).tree, function.top.lead
    total = _classical(shape).get(function.scaled(1 / scale))
    proposal = None

    def term(n: Expr) -> Expr:
        return tree.exact_at(int(n)) if n.is_Integer else tree.symbolic(n)

    if total is not None:
        constant = moved(scale * total, 1, first, term)
    else:
        # From 0 on, a factor n! leaves one parameter fewer, and SymPy knows those series best.
        zeros = [n + 1 for factor in function.powers for n in factor.whole_zeros]
        start = max([0, *zeros])
        if (found := expanded(_series(shape, function, start, S(start)))) is not None:
            proposal = moved(found * term(S(start)), start, first, term)
        constant = None if proposal is None else _as_constant(proposal)

    def remainder(n: Expr) -> Expr | None:
        if n == first - 1 and proposal is not None:
            return proposal
        series = _series(shape, function, first, n + 1)
        return None if series is None else series * term(n + 1)

    return ClosedForm(first, constant, remainder)


def _over(shift: Expr, power: int = 1) -> RationalFunction:
    return RationalFunction.power(line(S(shift)), -power)


@lru_cache(maxsize=64)
def _classical(shape: Shape) -> dict[RationalFunction, Expr]:
    """Σ function·shape over n >= 1, for the functions whose sums are elementary."""
    z, gammas, root_pi = shape.z, shape.gammas, sympy.sqrt(pi)
    assert z is not None
    is_positive, x = sign(z) > 0, lazy_power(shape.ratio, S.Half)
    if gammas == {1: -1}:
        return {_over(0, 0): exponential(z) - 1}
    if gammas == {1: -1, S.Half: -1}:  # Γ(n + 1)·Γ(n + 1/2) = √π·(2n)!/4ⁿ
        even, odd = (sympy.cosh, sympy.sinh) if is_positive else (sympy.cos, sympy.sin)
        return {
            _over(0, 0): (even(2 * x) - 1) / root_pi,
            _over(S.Half): (odd(2 * x) / x - 2) / root_pi,
        }
    if z == 1 and (balanced := _zero_balanced(gammas)):
        return balanced
    if sign(shape.ratio - 1) > 0 or len(gammas) != 2:
        return {}
    arc = sympy.asin(x) if is_positive else sympy.log(x + lazy_power(1 - z, S.Half))
    if gammas == {1: 1, S.Half: -1}:  # the series of arcsin², and Apéry's and Comtet's
        found = {_over(0, 2): 2 * sign(z) * arc**2}
        if z != 1:
            found[_over(0)] = 2 * sign(z) * x * arc / lazy_power(1 - z, S.Half)
        if z == -S.One / 4:
            found[_over(0, 3)] = -2 * polylog(S(3), S.One) / 5
        if z == S.One / 4:
            found[_over(0, 4)] = 17 * pi**4 / 3240
        return {function: total / root_pi for function, total in found.items()}
    h = next(h for h in gammas if h != 1)
    if gammas != {h: 1, 1: -1}:
        return {}
    found = {} if z == 1 else {_over(0, 0): lazy_power(1 - z, -h) - 1}  # the binomial series
    if h == S.Half:
        found[_over(0)] = 2 * sympy.log(2) - 2 * sympy.log(1 + sympy.sqrt(1 - z))
        found[_over(S.Half)] = 2 * arc / x - 2
        if z == 1:
            found[_over(0, 2)] = pi**2 / 6 - 2 * sympy.log(2) ** 2
            found[_over(S.Half, 2)] = 2 * pi * sympy.log(2) - 4
    return {function: total * special.gamma(h) for function, total in found.items()}


def _zero_balanced(gammas: dict[Expr, int]) -> dict[RationalFunction, Expr]:
    """Γ(n + a)·Γ(n + b)/(n!·Γ(n + a + b)), whose sums from 0 are log N - γ - ψ(a) - ψ(b) + o(1)."""
    above, below = ([h for h, k in gammas.items() for _ in range(k * side)] for side in (1, -1))
    if len(above) != 2 or len(below) != 2 or 1 not in below:
        return {}
    (a, b), c = above, below[below[0] == 1]
    if a + b not in (c, c + 1):
        return {}
    at_zero = special.gamma(a) * special.gamma(b) / special.gamma(a + b)
    total = -sympy.EulerGamma - special.digamma(a) - special.digamma(b) - at_zero
    return {_over(c, int(a + b != c)): total}


def _series(shape: Shape, function: RationalFunction, first: int, n: Expr) -> Expr | None:
    """The sum from n on, divided by its first term, as a convergent pFq."""
    above, below = [S.One], []
    for factor, k in function.powers.items():
        if factor.degree > 1 or any(zero >= first for zero in factor.whole_zeros):
            return None
        above += [n + factor[0] + int(k > 0)] * abs(k)
        below += [n + factor[0] + int(k < 0)] * abs(k)
    for h, k in shape.gammas.items():
        above, below = above + [n + h] * k, below + [n + h] * -k
    if (excess := len(above) - len(below) - 1) == 0 and (excess := sign(shape.ratio - 1)) == 0:
        power = function.degree + sum(h * k for h, k in shape.gammas.items())
        excess = 1 if sign(power + (1 if shape.z == 1 else 0)) >= 0 else -1
    return sympy.hyper(above, below, shape.z) if excess < 0 else None


def expanded(series: Expr | None) -> Expr | None:
    """SymPy's proposal for a pFq with a few small parameters."""
    if series is None:
        return None
    parameters = [*series.ap, *series.bq]
    is_small = all(
        (a.is_Rational or a.free_symbols)
        and max(abs(q := a.as_coeff_Add()[0]), q.q) <= _MAX_PARAMETER
        for a in parameters
    )
    if len(parameters) > _MAX_PARAMETERS or not is_small:
        return None
    found = attempted(lambda: sympy.hyperexpand(series))
    if found is not None and found.has(sympy.I) and not found.has(sympy.hyper):
        found = attempted(partial(_real_part, found))
    unwanted = (sympy.hyper, sympy.exp_polar, sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
    return None if found is None or found.has(*unwanted) else found


def _real_part(value: Expr) -> Expr:
    return sympy.re(sympy.expand_complex(value.replace(sympy.exp_polar, sympy.exp)))


def _as_constant(proposal: Expr) -> Expr | None:
    """The same in our own special values; None if it holds others, such as Bessel functions."""
    try:
        found = proposal.replace(sympy.gamma, special.gamma).replace(sympy.polylog, polylog)
        with working_precision(128):
            return found if ball(found).is_finite() else None
    except SmoothintError:
        return None
