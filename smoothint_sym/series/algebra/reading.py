"""From an expression tree to its normal form, by identities that hold from the first index on."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.constants import lazy_power, logarithm
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import GAMMA, LOG, RECIPROCAL_GAMMA
from smoothint_sym.series.algebra.form import ALTERNATING, Atom, Form, Kind, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import INDEX, Polynomial, Unsuited, line

_MAX_GAMMA_STEP = 12


class Reading(NamedTuple):
    """The tree has a value at every index from the first on, except perhaps at ``doubtful``.
    Where both it and the form have one, they agree.
    """

    form: Form
    doubtful: list[int]


@lru_cache(maxsize=256)
def read(tree: e.Expression, first: int) -> Reading | None:
    """None if the tree has no normal form."""
    if tree.symbols:
        return None
    reader = _Reader(first)
    try:
        return Reading(reader.power(tree, S.One), sorted(reader.doubtful))
    except TimeLimitError:
        raise
    except UndecidedError:
        return None


class _Reader:
    def __init__(self, first: int) -> None:
        self.first = first
        self.doubtful: set[int] = set()

    def power(self, node: e.Expression, exponent: Expr) -> Form:
        """A whole exponent is taken to each factor alone, which keeps denominators factored."""
        if not exponent.is_Integer:
            return self.root(self.power(node, S.One), exponent)
        match node:
            case Defined(body=body):
                return self.power(body, exponent)
            case e.Product(parts):
                forms = [self.power(part, exponent) for part in parts] or [Form.constant(S.One)]
                return math.prod(forms[1:], start=forms[0])
            case e.Power(base, inner):
                if not (inner.is_Integer and inner > 0 and exponent != 0):
                    return self.raised(self.power(base, inner), int(exponent))
                return self.power(base, inner * exponent)
        return self.raised(self.form(node), int(exponent))

    def raised(self, form: Form, exponent: int) -> Form:
        return form**exponent if exponent >= 0 else self.inverse(form) ** -exponent

    def form(self, node: e.Expression) -> Form:
        match node:
            case e.Constant(value):
                return Form.constant(value)
            case e.Index():
                return Form.of(RationalFunction(INDEX))
            case e.Geometric(ratio):
                side = sign(ratio)
                wave = ALTERNATING if side < 0 else FLAT
                return Form.product((), side * ratio, wave) if side else Form()
            case e.Sinusoid(wave):
                return Form.product((), wave=wave)
            case e.Sum(parts):
                return Form(piece for part in parts for piece in self.power(part, S.One))
            case Call(function, (x,)) if function is LOG:
                return self.logarithm(self.power(x, S.One))
            case Call(function, (x,)) if function in (GAMMA, RECIPROCAL_GAMMA):
                return self.gamma(x, 1 if function is GAMMA else -1)
        raise Unsuited

    def inverse(self, form: Form) -> Form:
        if len(form) == 2:  # 1/(a + b) = (a - b)/(a² - b²), which helps for square roots
            a, b = (Form([part]) for part in form)
            if len(norm := a * a - b * b) == 1:
                return (a - b) * self.inverse(norm)
        if len(form) != 1:
            raise Unsuited
        ((shape, function),) = form
        if shape.z is None or any(atom.kind == Kind.LOG for atom, _ in shape.powers):
            raise Unsuited
        powers = ((atom, -k) for atom, k in shape.powers)
        inverses = Form.product(powers, 1 / shape.ratio, shape.wave), Form.of(function.inverse())
        self.doubtful.update(n for inverse in inverses for n in inverse.poles_from(self.first))
        return inverses[0] * inverses[1]

    def factored(self, form: Form) -> tuple[Expr, Expr, list[tuple[Polynomial, Expr]]]:
        """(c, z, powers) with form = c·zⁿ·Π p^k, where c, z > 0 and no p is ever negative."""
        if len(form) != 1:
            raise Unsuited
        ((shape, function),) = form
        powers = [(factor, S(k)) for factor, k in function.powers.items()]
        powers += [(atom.of, k) for atom, k in shape.powers]
        signs = [factor.sign_from(self.first) for factor, _ in powers]
        is_plain = shape.wave == FLAT and all(atom.kind == Kind.ROOT for atom, _ in shape.powers)
        if not is_plain or sign(function.top.lead) < 0 or -1 in signs:
            raise Unsuited
        if 0 in signs:
            self.doubtful.add(self.first)
        return function.top.lead, shape.ratio, powers

    def root(self, form: Form, exponent: Expr) -> Form:
        c, z, powers = self.factored(form)
        roots = ((Atom(Kind.ROOT, factor), k * exponent) for factor, k in powers)
        return Form.product(roots, lazy_power(z, exponent)).scaled(lazy_power(c, exponent))

    def logarithm(self, form: Form) -> Form:
        c, z, powers = self.factored(form)
        if any(factor.sign_from(self.first) == 0 for factor, _ in powers):
            raise Unsuited
        parts = (Form.product([(Atom(Kind.LOG, factor), S.One)]).scaled(k) for factor, k in powers)
        linear = RationalFunction(Polynomial([logarithm(c), logarithm(z)]))
        return sum(parts, Form.of(linear))

    def gamma(self, argument: e.Expression, exponent: int) -> Form:
        """Γ(mn + h)^±1 through Γ(n + x) with 0 < x <= 1, by Gauss's multiplication formula."""
        step, offset = e.line_of(argument) or (S.Zero, S.Zero)
        if not (step.is_Integer and 0 < abs(step) <= _MAX_GAMMA_STEP):
            raise Unsuited
        if step < 0:  # by reflection, Γ(h - mn) = (-1)^(mn)·π/(sin(πh)·Γ(1 - h + mn))
            if offset.is_Integer:
                raise Unsuited
            signs = Form.product((), wave=ALTERNATING if step % 2 else FLAT)
            size = (sympy.pi / sympy.sin(sympy.pi * offset)) ** exponent
            return (signs * self.gamma(e.N * -step + (1 - offset), -exponent)).scaled(size)
        if exponent > 0 and offset.is_Integer and step * self.first + offset <= 0:
            raise Unsuited
        size = (2 * sympy.pi) ** ((1 - step) / 2) * lazy_power(step, offset - S.Half)
        function, powers = RationalFunction.constant(size**exponent), []
        for k in range(step):
            x = undisguised((offset + k) / step)
            passed = ceiling_of(x) - 1
            powers.append((Atom(Kind.GAMMA, line(x - passed)), S(exponent)))
            for j in range(min(passed, 0), max(passed, 0)):
                times = exponent if passed > 0 else -exponent
                function *= RationalFunction.power(line(x - passed + j), times)
        return Form.of(function, Shape((step**step) ** exponent, FLAT, frozenset(powers)))
