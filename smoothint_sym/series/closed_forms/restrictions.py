"""The conditions under which a formula has a value, read off its divisions, roots and poles."""

from collections.abc import Iterator

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.language.conditions import Condition, Requirement
from smoothint_sym.language.functions import domain_of
from smoothint_sym.series.closed_forms.conditions import avoids_poles, known, size, solved
from smoothint_sym.series.closed_forms.products import INDEX, Product, line_of, shift_of
from smoothint_sym.series.closed_forms.redundancy import has_sign
from smoothint_sym.series.closed_forms.shapes import Unknowns, factored


def restrictions(formula: Expr, start: int) -> Iterator[Boolean]:
    """What the parameters must meet for a value at every whole ``INDEX`` from ``start`` on.

    A condition that cannot be stated for all those indices at once still holds the index.
    """
    for condition in _Scan(S(start)).of(formula):
        if condition is not S.true:
            yield condition


class _Scan:
    def __init__(self, start: Expr) -> None:
        self.start = start

    def of(self, part: Expr) -> Iterator[Boolean]:
        if part.is_Atom or not part.free_symbols or isinstance(part, sympy.CRootOf):
            return
        if part.is_Pow and part.exp.is_Integer and part.exp < 0 and _is_gamma(part.base):
            yield from self.of(part.base.args[0])  # 1/Γ has a value everywhere
            return
        for inner in part.args:
            yield from self.of(inner)
        yield from self._own(part)

    def _own(self, part: Expr) -> Iterator[Boolean]:
        match part:
            case sympy.Pow(args=(base, exponent)):
                yield from self._power(base, exponent)
            # In a printed formula these three are SymPy's, whose domains are not the language's.
            case sympy.loggamma(args=(x,)):
                yield from self._positive(x, ">")
            case sympy.lerchphi(args=(_, s, a)):
                yield from [self._off_poles(a)] if s.is_Integer else self._positive(a, ">")
            case sympy.hyper():
                yield from map(self._off_poles, part.bq)
            case _:
                for condition in domain_of(part) or ():
                    yield from self._stated(condition)

    def _stated(self, condition: Condition) -> Iterator[Boolean]:
        requirement, x = condition
        if requirement is Requirement.NO_POLE:
            yield self._off_poles(x)
        elif requirement is Requirement.NONZERO:
            yield from self._nonzero(x)
        else:
            yield from self._positive(x, ">" if requirement is Requirement.POSITIVE else ">=")

    def _power(self, base: Expr, exponent: Expr) -> Iterator[Boolean]:
        line = line_of(exponent)
        if line and all(x.is_Integer for x in line):
            if line[0] < 0 or line[0] * self.start + line[1] < 0:
                yield from self._nonzero(base)
        elif not known(base, ">", 0):
            yield from self._positive(base, ">=" if known(exponent, ">", 0) else ">")

    def _off_poles(self, x: Expr) -> Boolean:
        """That x is never zero or a negative whole number."""
        if x.has(sympy.I, sympy.CRootOf):
            return S.true
        line = line_of(x)
        if line and line[0].is_Integer and line[0] >= 0:
            return avoids_poles(line[0] * self.start + line[1])
        if line and known(line[0], ">", 0) and known(line[0] * self.start + line[1], ">", 0):
            return S.true
        return sympy.Not(sympy.Contains(x, sympy.Range(0, -sympy.oo, -1), evaluate=False))

    def _from_start(self, x: Expr) -> Expr:
        return x.xreplace({INDEX: self.start + sympy.Dummy(integer=True, nonnegative=True)})

    def _positive(self, x: Expr, relation: str) -> Iterator[Boolean]:
        signs = [f for f in sympy.Mul.make_args(x) if isinstance(f, sympy.sinh)]
        x = x.xreplace({f: f.args[0] for f in signs})  # sinh y has the sign of y
        if x.has(sympy.I, sympy.CRootOf) or has_sign(self._from_start(x), relation):
            return
        line = line_of(x)
        if isinstance(x, sympy.log):
            yield from self._positive(x.args[0] - 1, relation)
        elif line and known(line[0], ">=", 0):
            yield solved(sympy.expand(line[0] * self.start + line[1]), relation)
        elif x.has(INDEX) and all(map(line_of, parts := sympy.fraction(sympy.together(x)))):
            for part, part_relation in zip(parts, (relation, ">"), strict=True):
                is_new = part != x
                yield from self._positive(part, part_relation) if is_new else [solved(x, relation)]
        else:
            yield solved(x, relation)

    def _nonzero(self, x: Expr) -> Iterator[Boolean]:
        if x.is_Atom or (x.has(INDEX) and shift_of(x) is not None):
            yield from self._nonzero_factor(x)
            return
        unknowns = Unknowns()
        for factor in sympy.Mul.make_args(factored(unknowns.hidden(x))):
            base, times = factor.as_base_exp()
            yield from self._nonzero_factor(unknowns.shown(base)) if times > 0 else ()

    def _nonzero_factor(self, x: Expr) -> Iterator[Boolean]:
        if not x.free_symbols or isinstance(x, sympy.exp | sympy.cosh) or _is_gamma(x):
            return
        if x.is_Mul or x.is_Pow or isinstance(x, sympy.sinh | sympy.Abs):
            for inner in x.args if x.is_Mul else x.args[:1]:
                yield from self._nonzero(inner) if not x.is_Mul else self._nonzero_factor(inner)
        elif isinstance(x, sympy.binomial | sympy.RisingFactorial) and x.has(INDEX):
            yield from (avoids_poles(h) for h, k in Product(factorials=x).gammas.items() if k > 0)
        elif x.free_symbols == {INDEX} and (h := shift_of(x)) is not None:
            yield avoids_poles(self.start + h)
        elif has_sign(self._from_start(x), "!="):
            return
        elif isinstance(x, sympy.log) and x.has(INDEX):
            yield from self._positive(x, ">")
        elif (q := self._unit_root(x)) is not None:
            yield solved(size(q) - 1, "!=")
        elif x.has(INDEX) and (line := line_of(x)) and not line[0].free_symbols:
            yield avoids_poles(sympy.expand(self.start + line[1] / line[0]))
        elif (
            x.has(INDEX)
            and x.is_polynomial(INDEX)
            and (found := self._without_roots(x)) is not None
        ):
            yield found
        else:
            yield solved(x, "!=")

    def _unit_root(self, x: Expr) -> Expr | None:
        """The q, if x is ±1 ± q^m with a whole m > 0, which vanishes only where |q| = 1."""
        number, rest = x.as_coeff_Add()
        side, power = rest.as_coeff_Mul()
        q, exponent = power.as_base_exp()
        line = line_of(exponent) if x.has(INDEX) and not q.has(INDEX) else None
        if line and all(c.is_Integer for c in line) and abs(number) == abs(side):
            return q if line[0] > 0 and line[0] * self.start + line[1] > 0 else None
        return None

    def _without_roots(self, polynomial: Expr) -> Boolean | None:
        """A condition under which a polynomial has no zero at any of the indices."""
        lead, *lower = sympy.Poly(polynomial, INDEX).all_coeffs()
        if not (polynomial.free_symbols - {INDEX}):
            roots = sympy.Poly(polynomial, INDEX).ground_roots() if lead.is_Rational else ()
            return S(not any(root.is_Integer and root >= self.start for root in roots))
        if not lower[1:]:  # such as an + b
            return solved(lead, ">=") & solved(lead * self.start + lower[0], ">")
        if len(lower) == 2 and not lead.free_symbols:  # (n + u)² + d
            d = sympy.expand(lower[1] / lead - (lower[0] / lead) ** 2 / 4)
            if lower[0] == 0 and self.start > 0:
                return solved(d + self.start**2, ">")
            return solved(d, ">")
        return None


def _is_gamma(call: Expr) -> bool:
    return isinstance(call, sympy.gamma | sympy.factorial | sympy.factorial2)
