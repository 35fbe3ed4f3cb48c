"""Terms c·wave(n)·(log n)^k/n^s, whose totals Arb has as derivatives of ζ and as polylogarithms."""

from typing import NamedTuple

from flint import arb, arb_series, ctx
from sympy import Expr, S

from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import LOG
from smoothint_sym.series.general.clausen import clausen
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.term import Term

_MAX_LOGARITHMS = 12
_MAX_ORDER = 20  # of |s|; beyond it the first terms cancel too much of the total
_MAX_HEAD = 200  # terms that are taken off the total


class _Monomial(NamedTuple):
    c: Expr = S.One
    s: Expr = S.Zero
    logs: Expr = S.Zero
    wave: Wave = FLAT


class LogarithmicTerm(GeneralTerm):
    """Near the start it is summed by special functions, and elsewhere as any general term."""

    def __init__(self, tree: e.Expression, first: int, parts: _Monomial) -> None:
        super().__init__(tree, first)
        self._parts = parts

    @cached_property
    def _key(self) -> tuple[object, ...]:
        c, s, logs, wave = self._parts
        return c, s, logs, wave.turn, wave.is_sine, self.first

    @property
    def converges(self) -> bool:
        return self.converges_absolutely or (self._parts.wave != FLAT and sign(self._parts.s) > 0)

    @property
    def converges_absolutely(self) -> bool:
        return sign(self._parts.s - 1) > 0

    def remainder(self, n: int) -> arb:
        c, s, logs, wave = self._parts
        if (s, logs, wave) == (0, 1, FLAT):  # Stirling's series without its constant term
            return ball(c) * ((2 * arb.pi()).log() / 2 - arb(n + 1).lgamma())
        if n <= _MAX_HEAD and self.converges and (logs == 0 or wave.turn in (0, 1)):
            bits = ctx.prec
            with working_precision(bits + 32 + _MAX_ORDER * n.bit_length()):
                found = ball(c) * self._total() - self.finite_sum(1, n + 1)
            if found.is_finite() and found.rel_accuracy_bits() >= bits:
                return found
        return super().remainder(n)

    def _total(self) -> arb:
        _, s, logs, wave = self._parts
        if logs == 0:
            return clausen(s, wave)
        with series_length(int(logs) + 2):
            order = arb_series([ball(s), -1])  # so that the coefficient of h^k has (log n)^k/k!
            if wave == FLAT:
                series = order.zeta()
            elif s == 1:  # the factor's zero cancels the pole, which deflation leaves out
                factor = ((1 - order) * arb.const_log2()).exp().coeffs()[1:]
                series = arb_series(factor) * (arb_series([0, 1]) * order.zeta(deflate=True) - 1)
            else:
                series = order.zeta() * (((1 - order) * arb.const_log2()).exp() - 1)
        return series[int(logs)] * arb.fac_ui(int(logs))


def logarithmic_terms(tree: e.Expression, first: int) -> tuple[Term, ...] | None:
    parts = None if tree.symbols else _monomial(tree)
    if parts is None or not (parts.logs.is_Integer and 0 <= parts.logs <= _MAX_LOGARITHMS):
        return None
    is_power = parts.logs == 0 and parts.wave.turn in (0, 1)
    with working_precision(64):
        is_moderate = abs(ball(parts.s)) < _MAX_ORDER
    if is_power or not is_moderate or sign(parts.c) == 0:
        return None
    return (LogarithmicTerm(tree, first, parts),)


def _monomial(node: e.Expression) -> _Monomial | None:
    """None unless the node is written as such a term, with a value at every n >= 1."""
    match node:
        case e.Constant():
            return _Monomial(node.value)
        case e.Index():
            return _Monomial(s=S.NegativeOne)
        case e.Geometric() if node.ratio == -1:
            return _Monomial(wave=Wave(S.One))
        case e.Sinusoid():
            return _Monomial(wave=node.wave)
        case Call() if node.function is LOG and node.arguments == (e.N,):
            return _Monomial(logs=S.One)
        case Defined() | e.Sum() if len(node.children) == 1:
            return _monomial(node.children[0])
        case e.Power() if (base := _monomial(node.base)) and base.c == 1 and base.wave == FLAT:
            if base.logs == 0 or (node.exponent.is_Integer and node.exponent > 0):
                return _Monomial(S.One, base.s * node.exponent, base.logs * node.exponent)
        case e.Product():
            found = _Monomial()
            for part in map(_monomial, node.parts):
                if part is None or FLAT not in (part.wave, found.wave):
                    return None
                wave = part.wave if found.wave == FLAT else found.wave
                found = _Monomial(found.c * part.c, found.s + part.s, found.logs + part.logs, wave)
            return found
    return None
