"""Sums of zⁿ·wave·log(n + h)^k/(n + h)^s: ζ, ψ and Φ, logarithms, and Clausen's sums."""

import math
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.asymptotics.wave import wave_of
from smoothint_sym.exact import special
from smoothint_sym.exact.constants import lazy_power, logarithm
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE, polylog
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.series.closed_forms import zeta
from smoothint_sym.series.closed_forms.conditions import known, signed_root, solved
from smoothint_sym.series.closed_forms.convergence import converges_if
from smoothint_sym.series.closed_forms.parts import Known, moved, value_at
from smoothint_sym.series.closed_forms.products import INDEX, Product

_ELEMENTARY_DENOMINATORS = (1, 2, 3, 4, 6, 8)  # of h, where Φ(z, 1, h) has plain logarithms


def power_sum(signs: Product, k: int, s: Expr, h: Expr, first: int) -> Known:
    """``signs`` holds z and the wave."""
    z, has_wave = signs.ratio, signs.wave != 1
    if known(z**2, ">", 1):
        return Known()
    has_symbols = bool(sympy.Tuple(signs.kernel, s, h).free_symbols - {INDEX})
    is_unit = z in (1, -1) and not has_wave
    sums = _Polylogarithms(s)
    constant = None if k or is_unit else sums.of(signs, h, first)
    if constant is None and not has_symbols and known(z**2, "==", 1):
        constant = _periodic_sum(signs, k, s, h, first)
    elif is_unit and not k:
        constant = _unit_sum(z, s, h, first)
    # Φ holds both waves, so the sums of the cosine have to converge also where a sine is asked.
    cosine = sympy.cos(signs.angle * INDEX)
    whole = replace(signs, wave=cosine, powers=((INDEX + h, -s),))
    converges = S.true if is_unit else converges_if(whole)
    needed = (converges,) if has_symbols and converges is not None else ()
    conditions = (*needed, *sums.conditions) if constant is not None else needed
    return Known(constant, lambda n: _remainder(signs, k, s, h, n), conditions, needed)


def lerch_tail(signs: Product, s: Expr, h: Expr, n: Expr) -> Expr:
    """Σ zʲ·wave(j)/(j + h)^s over j > n in SymPy's functions. Without a wave, h may be complex."""
    a, z = n + 1 + h, signs.ratio
    if signs.wave != 1:
        turned, phase = z * sympy.exp(sympy.I * signs.angle), signs.wave.args[0]
        if a == 1:
            power = z**n * sympy.exp(sympy.I * phase.xreplace({INDEX: n}))
            whole = power * sympy.polylog(s, turned, evaluate=False)
        else:
            power = z ** (n + 1) * sympy.exp(sympy.I * phase.xreplace({INDEX: n + 1}))
            whole = power * sympy.lerchphi(turned, s, a, evaluate=False)
        return (sympy.im if isinstance(signs.wave, sympy.sin) else sympy.re)(whole, evaluate=False)
    if z != 1:
        return z ** (n + 1) * sympy.lerchphi(z, s, a, evaluate=False)
    return -sympy.polygamma(0, a, evaluate=False) if s == 1 else sympy.zeta(s, a, evaluate=False)


def _remainder(signs: Product, k: int, s: Expr, h: Expr, n: Expr) -> Expr | None:
    is_flat = signs.kernel == 1
    if k == 0:
        return lerch_tail(signs, s, h, n) - (zeta.constant_term(k, s, h) if is_flat else 0)
    if (k, s, signs.wave) != (1, 0, 1) or signs.ratio not in (1, -1):
        return None
    if is_flat:
        return zeta.LOG_ROOT_TWO_PI - sympy.loggamma(n + 1 + h, evaluate=False)
    low, high = (sympy.loggamma((n + j + h) / 2, evaluate=False) for j in (1, 2))
    return (-1) ** (n + 1) * (high - low + sympy.log(2) / 2)


def _periodic_sum(signs: Product, k: int, s: Expr, h: Expr, first: int) -> Expr | None:
    """For numbers with |z| = 1, by the residue classes of the wave."""
    turn = signs.angle / sympy.pi + int(sign(signs.ratio) < 0)
    total = S.Zero
    weights = _phase_weights(signs.wave, value_at(_phase(signs), 0))
    for c, is_sine in zip(weights, (False, True), strict=True):
        factor, wave = wave_of(turn, is_sine)
        if c * factor != 0:
            if (part := zeta.periodic_sum(wave, k, s, h, first)) is None:
                return None
            total += c * factor * part
    return total


def _phase(signs: Product) -> Expr:
    return S.Zero if signs.wave == 1 else signs.wave.args[0]


def _phase_weights(wave: Expr, phase: Expr) -> tuple[Expr, Expr]:
    """The factors of cos x and sin x in the wave's function of x + phase. No wave is a cosine."""
    cos, sin = sympy.cos(sympy.expand(phase)), sympy.sin(sympy.expand(phase))
    return (sin, cos) if isinstance(wave, sympy.sin) else (cos, -sin)


def _unit_sum(z: Expr, s: Expr, h: Expr, first: int) -> Expr | None:
    """For z = ±1 and a parameter in s or h, by Riemann's ζ or Dirichlet's η where h allows."""

    def term(n: Expr) -> Expr:
        return z**n * (n + h) ** -s

    riemann = sympy.zeta(s, evaluate=False)
    if h.is_Integer:
        whole = riemann if z == 1 else -sympy.dirichlet_eta(s, evaluate=False)
        return moved(z**h * whole, 1 - h.p, first, term)
    if (2 * h).is_Integer and z == 1:
        return moved((2**s - 1) * riemann, int(S.Half - h), first, term)
    return None


@dataclass
class _Polylogarithms:
    """Sums that reduce to Σ xᵐ·cos(mθ)/mˢ and its sine. It notes the conditions that they need."""

    s: Expr
    conditions: list[Boolean] = field(default_factory=list)

    def of(self, signs: Product, h: Expr, first: int) -> Expr | None:
        """With m = qn + p for h = p/q, roots of unity pick the terms out of a sum over all m."""
        z, s = signs.ratio, self.s
        if not (h.is_Rational and h.q in _ELEMENTARY_DENOMINATORS):
            return None
        if abs(first + h) > MAX_POLYNOMIAL_DEGREE:
            return None
        x, angle = z, signs.angle
        if h.q > 1 or known(z, "==", -1):
            side, x, condition = signed_root(z, h.q)
            angle += sympy.pi * int(side < 0)
            self.conditions.append(condition)
        total, start = S.Zero, 1 - math.ceil(h) if h.q == 1 else -math.floor(h)
        for j in range(h.q):
            turned = sympy.expand((angle + 2 * sympy.pi * j) / h.q)
            phase = _phase(signs).xreplace({INDEX: S.Zero}) - h.p * turned
            for c, is_sine in zip(_phase_weights(signs.wave, phase), (False, True), strict=True):
                if c != 0:
                    if (part := self._circular(x, turned, is_sine, h.q)) is None:
                        return None
                    total += c * part

        def term(n: Expr) -> Expr:
            weight = (n + h) ** -s if s.is_Integer else _power(n + h, -s)
            return value_at(signs.kernel, n) * weight

        return moved(total * _power(S(h.q), s - 1) * _power(x, S(-h.p)), start, first, term)

    def _circular(self, x: Expr, angle: Expr, is_sine: bool, q: int) -> Expr | None:
        """Σ xᵐ·cos(m·angle)/mˢ over m >= 1, or the same with the sine."""
        cos, sin, s = sympy.cos(angle), sympy.sin(angle), self.s
        if sin == 0:
            if is_sine:
                return S.Zero
            if s == 1 and x.free_symbols and q % 2 == 0:  # so that the even parts cancel
                return cos * sympy.atanh(x) - sympy.log(1 - x**2) / 2
            if s == 1 or (s.free_symbols | x.free_symbols):
                return -logarithm(1 - cos * x) if s == 1 else sympy.polylog(s, cos * x)
            return polylog(s, cos * x)
        if x == 1:
            return self._clausen(angle, is_sine)
        if s != 1:
            return None
        if is_sine:
            slope = x * sin / (1 - x * cos)
            return sympy.atan(slope) if slope.free_symbols else special.arctangent(slope)
        return -logarithm(1 - 2 * x * cos + x * x) / 2

    def _clausen(self, angle: Expr, is_sine: bool) -> Expr | None:
        """For x = 1. An angle with parameters is held to the period that holds their 0."""
        s, fixed = self.s, angle.as_independent(*angle.free_symbols, as_Add=True)[0]
        turns = (fixed if angle.free_symbols else angle) / (2 * sympy.pi)
        turns = sympy.expand(angle / (2 * sympy.pi)) - floor_of(turns)
        is_bernoulli = s.is_Integer and 0 < s < MAX_POLYNOMIAL_DEGREE and bool(s % 2) == is_sine
        if is_bernoulli or (s == 1 and not is_sine):
            relation = ">" if s == 1 else ">="
            self.conditions += [solved(turns, relation), solved(1 - turns, relation)]
        if is_bernoulli:  # the Fourier series of a Bernoulli polynomial
            size = (-1) ** (s // 2 + 1) * (2 * sympy.pi) ** s / (2 * math.factorial(s))
            x = sympy.Dummy()
            return sympy.expand(size * sympy.bernoulli(s, x).subs(x, turns))
        if is_sine:
            return None
        if s == 1:
            return -logarithm(2 * sympy.sin(sympy.expand(sympy.pi * turns)))
        if s.free_symbols or not (turns.is_Rational and turns.q in (3, 4, 6)):
            return None
        twos, threes = lazy_power(S(2), 1 - s) - 1, lazy_power(S(3), 1 - s) - 1
        factors = {3: threes / 2, 4: twos * (twos + 1) / 2, 6: twos * threes / 2}
        return factors[turns.q] * polylog(s, S.One)


def _power(base: Expr, exponent: Expr) -> Expr:
    is_plain = base.free_symbols or exponent.free_symbols or sign(base) < 0
    return base**exponent if is_plain else lazy_power(base, exponent)
