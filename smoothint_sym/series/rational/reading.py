"""The normal form of a term, together with the few indices at which it may have no value."""

import operator
from functools import reduce

import sympy
from sympy import S

from smoothint_sym.algebra.atoms.gammas import ReciprocalGamma
from smoothint_sym.algebra.atoms.powers import Power
from smoothint_sym.algebra.atoms.symbols import Variable
from smoothint_sym.algebra.parts import factors_of, lone_atom, varying_terms
from smoothint_sym.algebra.quotient import ONE, Quotient
from smoothint_sym.algebra.signs import is_no_pole, is_positive
from smoothint_sym.algebra.trees import TreeReader
from smoothint_sym.algebra.univariate import as_univariate
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import GAMMA, LOG
from smoothint_sym.series.rational.fraction import RationalFunction
from smoothint_sym.series.rational.polynomial import MAX_DEGREE, Polynomial, Unsuited

_N = sympy.Dummy("n", integer=True, positive=True)


class FractionReader(TreeReader):
    """Raises Unsuited unless the tree has a value from ``first`` on, but for ``doubtful`` ones."""

    def __init__(self, first: int) -> None:
        super().__init__(_N)
        self.first = first
        self.doubtful: set[int] = set()
        self._known: dict[e.Expression, Quotient] = {}
        self._irrational_divisors: list[Polynomial] = []

    def fraction(self, tree: e.Expression) -> tuple[Quotient, Quotient]:
        """A numerator, and a denominator without (-1)^n."""
        found = self.quotient(tree)
        if found.conditions:
            raise Unsuited
        top, bottom = found.part(found.top), found.part(found.bottom)
        mirror = self._mirrored(bottom)
        return (top, bottom) if mirror is bottom else (top * mirror, bottom * mirror)

    def reciprocal(self, polynomial: Polynomial, times: int) -> RationalFunction:
        """polynomial^-times. FLINT factors over ℚ only, so typed divisors such as n + √2 help."""
        factors: list[Polynomial] = []
        for divisor in self._irrational_divisors:
            while polynomial.degree > divisor.degree and not polynomial % divisor:
                factors, polynomial = [*factors, divisor], polynomial // divisor
        inverses = [RationalFunction(factor).inverse() for factor in [*factors, polynomial]]
        return reduce(operator.mul, inverses * times)

    def quotient(self, node: e.Expression) -> Quotient:
        if node not in self._known:  # a base is read twice
            self._known[node] = self._checked(node)
        return self._known[node]

    def _checked(self, node: e.Expression) -> Quotient:
        match node:
            case e.Power(_, exponent) if exponent.is_Integer and abs(exponent) > MAX_DEGREE:
                if not isinstance(node.base, e.Index | e.Geometric | e.Constant):
                    raise Unsuited
            case e.Sinusoid() | e.Absolute():
                raise Unsuited
            case Defined() if node.condition is not None:
                raise Unsuited
        if isinstance(node, e.Power) and node.condition is not None:
            self._check_base(node.base, must_be_positive=not node.exponent.is_Integer)
        return super().quotient(node)

    def unopened(self, node: e.Expression) -> Quotient:
        function = node.function if isinstance(node, Call) else None
        if function is LOG:
            self._check_base(node.children[0], must_be_positive=True)
        elif function is not GAMMA or not self._avoids_poles(self.quotient(node.children[0])):
            raise Unsuited
        return super().unopened(node)

    def _mirrored(self, x: Quotient) -> Quotient:
        """x with -(-1)^n for (-1)^n. Its product with x is free of that sign."""
        parity = Power(-ONE, self.n)
        return x.replaced({parity: -Quotient.of(parity)})

    def _avoids_poles(self, x: Quotient) -> bool:
        return is_no_pole(x) or polynomial_of(x).sign_from(self.first) > 0

    def _check_base(self, node: e.Expression, must_be_positive: bool) -> None:
        """Note the zeros of a divisor. The base of a root or a logarithm may not be negative."""
        if isinstance(node, e.Product) and not must_be_positive:
            for part in node.parts:
                self._check_base(part, must_be_positive)
            return
        content, factors = factors_of(self.quotient(node))
        side = int(content > 0) - int(content < 0)
        for factor, k in factors:
            side *= self._side(factor, must_be_positive) ** (k % 2)
        if side == 0 or (must_be_positive and side < 0):
            raise Unsuited

    def _side(self, factor: Quotient, must_keep_sign: bool) -> int:
        """The sign of a factor where it is not zero, if it must have only one."""
        if not factor.symbols:
            return sign(formula_of(factor)) or _refuse()
        atom = lone_atom(factor)
        if is_positive(factor) or (isinstance(atom, Power) and atom.is_nonnegative):
            self._note_irrational(factor)
            return 1  # the zeros of a root were noted with its base
        if not must_keep_sign and isinstance(atom, ReciprocalGamma):
            return int(self._avoids_poles(atom.x)) or _refuse()
        mirror = self._mirrored(factor)
        polynomial = polynomial_of(factor if mirror is factor else factor * mirror)
        if not polynomial or (must_keep_sign and mirror is not factor):
            raise Unsuited
        self._note_irrational(factor)
        self.doubtful.update(RationalFunction(polynomial).inverse().poles_from(self.first))
        if must_keep_sign and polynomial.monic().sign_from(self.first) < 0:
            raise Unsuited
        return sign(polynomial.lead)

    def _note_irrational(self, factor: Quotient) -> None:
        varying = [atom for atom in factor.atoms if atom.symbols]
        if varying == list(self.n.atoms) and len(factor.atoms) > 1:
            self._irrational_divisors.append(polynomial_of(factor))


def _refuse() -> int:
    raise Unsuited


def polynomial_of(x: Quotient) -> Polynomial:
    """Raises Unsuited unless x is a polynomial in the index with constant coefficients."""
    if len(x.atoms) == 1 and isinstance(x.atoms[0], Variable) and x.bottom.is_one():
        return Polynomial(as_univariate(x.top, x.ring.index(x.atoms[0])))
    bottom = x.part(x.bottom)
    if bottom.symbols or any(atom.arguments and atom.symbols for atom in x.atoms):
        raise Unsuited
    terms = {sum(k for _, k in powers): c for powers, c in varying_terms(x).items()}
    if (degree := max(terms, default=0)) > MAX_DEGREE:
        raise Unsuited
    coefficients = (formula_of(terms[k]) if k in terms else S.Zero for k in range(degree + 1))
    return Polynomial(coefficients).scaled(1 / formula_of(bottom))
