"""A term as a sum of waves, each times an amplitude that does not oscillate."""

from collections.abc import Iterable
from contextlib import suppress
from functools import reduce

import sympy
from sympy import S

from smoothint_sym.asymptotics.coefficients import constant_of
from smoothint_sym.asymptotics.expansion import NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import INDEX
from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_of, wave_product
from smoothint_sym.exact.balls import rational, working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import COS, SIN

Amplitudes = dict[Wave, e.Expression]

MAX_PERIOD = 24  # of waves inside other functions
_MAX_WAVES = 32
_MAX_POWER = 8  # of a sum that is multiplied out
_ONE = e.Constant(S.One)


def amplitudes(node: e.Expression) -> Amplitudes:
    """At whole n the term is Σ wave·amplitude. A wave that will not come out stays inside."""
    if not any(_is_wave(part) or _slope(part) != 0 for part in node.walk()):
        return {FLAT: node}
    match node:
        case Defined():
            return amplitudes(node.body)
        case e.Geometric():
            return {Wave(S.One): _ONE if node.ratio == -1 else e.Geometric(-node.ratio)}
        case e.Sinusoid():
            return {node.wave: _ONE}
        case e.Sum():
            return _gathered(pair for part in node.parts for pair in amplitudes(part).items())
        case e.Product():
            found = reduce(_product, map(amplitudes, node.parts))
        case e.Power() if node.exponent.is_Integer and 0 < node.exponent < _MAX_WAVES:
            base = amplitudes(node.base)
            if node.exponent > _MAX_POWER and any(part.children for part in base.values()):
                return _by_residues(node)
            found = reduce(_product, [base] * int(node.exponent))
        case Call() if (slope := _slope(node)) != 0:  # by the addition formulas
            line = e.N * slope
            rest = node.arguments[0] - line
            if node.function is SIN:
                return amplitudes(SIN(line) * COS(rest) + COS(line) * SIN(rest))
            return amplitudes(COS(line) * COS(rest) - SIN(line) * SIN(rest))
        case _:
            found = _by_residues(node)
    return found if len(found) <= _MAX_WAVES else {FLAT: node}


def has_waves(node: e.Expression) -> bool:
    return any(map(_is_wave, node.walk()))


def indicator(residue: int, modulus: int) -> dict[Wave, sympy.Expr]:
    """1 on the residue class and 0 off it: the mean of cos(2πk(N - r)/m) over k."""
    found: dict[Wave, sympy.Expr] = {}
    for k in range(modulus):
        turn = sympy.Rational(2 * k, modulus)
        for is_sine, of in ((False, sympy.cos), (True, sympy.sin)):
            factor, wave = wave_of(turn, is_sine)
            if (c := of(sympy.pi * turn * residue) * factor / modulus) != 0:
                found[wave] = found.get(wave, S.Zero) + c
    return found


def _is_wave(node: e.Expression) -> bool:
    return isinstance(node, e.Sinusoid) or (isinstance(node, e.Geometric) and sign(node.ratio) < 0)


def _slope(node: e.Expression) -> sympy.Expr:
    """θ if the node is the cosine or sine of θ·n plus something bounded, and else 0."""
    if not (isinstance(node, Call) and node.function in (COS, SIN)):
        return S.Zero
    with working_precision(128), suppress(NoExpansion, TooCoarse):
        angle = node.arguments[0].expansion(Truncation(3))
        if [(t.scale, t.wave) for t in angle.terms if t.scale.trend > 0] == [(INDEX, FLAT)]:
            return constant_of(angle.coefficient(INDEX))
    return S.Zero


def _product(left: Amplitudes, right: Amplitudes) -> Amplitudes:
    return _gathered(
        (wave, _multiplied(f, g, e.Constant(rational(c))))
        for s, f in left.items()
        for t, g in right.items()
        for c, wave in wave_product(s, t)
    )


def _multiplied(*parts: e.Expression) -> e.Expression:
    c = sympy.Mul(*(part.value for part in parts if isinstance(part, e.Constant)))
    kept = [part for part in parts if not isinstance(part, e.Constant)]
    kept += [e.Constant(c)] if c != 1 or not kept else []
    return kept[0] if len(kept) == 1 else e.Product(tuple(kept))


def _gathered(pairs: Iterable[tuple[Wave, e.Expression]]) -> Amplitudes:
    groups: dict[Wave, list[e.Expression]] = {}
    for wave, part in pairs:
        groups.setdefault(wave, []).append(part)
    return {wave: _added(parts) for wave, parts in groups.items()}


def _added(parts: list[e.Expression]) -> e.Expression:
    values = [part.value for part in parts if isinstance(part, e.Constant)]
    if len(values) == len(parts):
        return e.Constant(sympy.Add(*values))
    return parts[0] if len(parts) == 1 else e.Sum(tuple(parts))


def _by_residues(node: e.Expression) -> Amplitudes:
    period = e.period_of(node)
    if period > MAX_PERIOD:
        return {FLAT: node}
    return _gathered(
        (wave, _multiplied(_frozen(node, residue), e.Constant(c)))
        for residue in range(period)
        for wave, c in indicator(residue, period).items()
    )


def _frozen(node: e.Expression, residue: int) -> e.Expression:
    """The node with each periodic wave replaced by its value on the residue class."""
    if isinstance(node, e.Sinusoid) and node.wave.period:
        return e.Constant(node.wave.at(residue))
    if isinstance(node, e.Geometric) and _is_wave(node):
        return _multiplied(amplitudes(node)[Wave(S.One)], e.Constant(S.NegativeOne**residue))
    return node.rebuilt(tuple(_frozen(child, residue) for child in node.children))
