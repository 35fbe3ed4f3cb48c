"""Polynomials in atoms on one residue class: their signs, factors and denominators."""

from collections.abc import Mapping

from flint import fmpq, fmpq_poly
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    constant_of,
    inverse,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import INDEX, LEAST_START, Scale, by_growth
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call
from smoothint_sym.language.functions import EXP, GAMMA
from smoothint_sym.prover.polynomial import (
    Monomial,
    Polynomial,
    added,
    atom_power,
    multiplied,
    nonzero,
    number,
    scaled,
)

MAX_DEGREE = 100  # to which a sum is multiplied out
_ORDERS = (2, 4, 8)


class Factoring:
    """Each sign that is found for large N raises ``start``."""

    def __init__(self, residue: int, modulus: int, signs: Mapping[e.Expression, int]) -> None:
        self.residue, self.modulus, self.signs = residue, modulus, signs
        self.start = LEAST_START
        self.sums: dict[e.Expression, Polynomial] = {}  # the positive atoms that can be opened
        self.rank: dict[object, int] = {}  # a fixed order, so that equal sums give equal trees

    def truncation(self, order: int) -> Truncation:
        return Truncation(order, residue=self.residue, modulus=self.modulus)

    def sign(self, node: e.Expression) -> int:
        if node in self.signs:
            return self.signs[node]
        if (line := e.line_of(node)) is not None and line[0] != 0:
            self.start = max(self.start, floor_of(-line[1] / line[0]) + 1)
            return sign(line[0])
        for order in _ORDERS:
            try:
                found = node.expansion(self.truncation(order))
            except TooCoarse:
                continue
            if found.top_term and (start := sign_start(found)) is not None:
                self.start = max(self.start, start)
                return sign_of(found.top_term.coefficient) or 0
        raise UndecidedError("the sign of a divisor or a base was not found")

    def tree(self, polynomial: Polynomial) -> e.Expression:
        parts = []
        for monomial in sorted(polynomial, key=self._place):
            scale, wave, powers = monomial
            factors = [e.Geometric(scale.ratio)] * (scale.ratio != 1)
            factors += [e.N**scale.power] * (scale.power != 0) + [e.Sinusoid(wave)] * (wave != FLAT)
            factors += [
                atom**k for atom, k in sorted(powers, key=lambda item: self._place(item[0]))
            ]
            parts.append(e.Product((e.Constant(constant_of(polynomial[monomial])), *factors)))
        return e.Sum(tuple(parts))

    def _place(self, key: object) -> int:
        return self.rank.setdefault(key, len(self.rank))

    def is_positive(self, atom: e.Expression) -> bool:
        return atom in self.sums or (isinstance(atom, Call) and atom.function in (EXP, GAMMA))

    def factored(self, positive: Polynomial, is_whole: bool = False) -> tuple[Expr, Monomial]:
        """A positive polynomial as a constant times powers of positive atoms."""
        numerator, factor = ({}, {}) if len(positive) == 1 else self.cleared(positive)
        numerator, (below,) = nonzero(numerator or positive), factor or number(ONE)
        atoms = {atom for m in numerator for atom, _ in m.powers if self.is_positive(atom)}
        first = min(numerator, key=self._place)
        shared = frozenset(item for item in first.powers if item[0] in atoms)
        shared = shared.intersection(*(m.powers for m in numerator))
        common = Monomial(min((m.scale for m in numerator), key=by_growth), FLAT, shared)
        rest = multiplied(numerator, {common**-S.One: ONE})
        top = max(rest, key=lambda m: (by_growth(m.scale), -self._place(m)))
        size = rest[top] * (sign_of(rest[top]) or self._unsigned())
        parts = [{common: ONE}, {below**-S.One: ONE}]
        if rest.keys() != {Monomial()}:
            rest = scaled(rest, inverse(size))
            parts += [self._sum(*part) for part in ([(rest, 1)] if is_whole else self._split(rest))]
        (monomial,) = multiplied(*parts)
        return constant_of(size), monomial

    @staticmethod
    def _unsigned() -> int:
        raise UndecidedError("a coefficient is too close to zero to tell its sign")

    def _sum(self, positive: Polynomial, times: int) -> Polynomial:
        atom = self.tree(positive)
        self.sums.setdefault(atom, positive)
        return atom_power(atom, S(times))

    def _split(self, monic: Polynomial) -> list[tuple[Polynomial, int]]:
        """A polynomial in N over ℚ in its monic factors, from where each is positive."""
        degrees = {
            m.scale.power: c for m, c in monic.items() if m == Monomial(Scale(power=m.scale.power))
        }
        is_plain = len(degrees) == len(monic) and all(
            k.is_Integer and k <= MAX_DEGREE and isinstance(c, fmpq) for k, c in degrees.items()
        )
        if not is_plain or degrees[max(degrees)] != 1:
            return [(monic, 1)]
        factors = []
        for factor, times in fmpq_poly(
            [degrees.get(k, 0) for k in range(max(degrees) + 1)]
        ).factor()[1]:
            coefficients = enumerate((factor / factor.leading_coefficient()).coeffs())
            part = added({Monomial(INDEX**k): c} for k, c in coefficients)
            self.sign(self.tree(part))
            factors.append((part, int(times)))
        return factors

    def cleared(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """(P·Q, Q), with Q a monomial that leaves every sum in P·Q a power in [0, 1)."""
        factor = number(ONE)
        for atom in reversed(list(self.sums)):  # a sum holds only sums that were made before it
            floors = {m: floor_of(dict(m.powers).get(atom, S.Zero)) for m in polynomial}
            lift = -min([0, *floors.values()])
            if not any(floors.values()):
                continue
            if max(floors.values()) + lift > MAX_DEGREE:
                raise UndecidedError("a power is too high to multiply out")
            opened = {
                k: multiplied(*[self.sums[atom]] * (k + lift), atom_power(atom, S(-k)))
                for k in set(floors.values())
            }
            polynomial = added(multiplied({m: c}, opened[floors[m]]) for m, c in polynomial.items())
            factor = multiplied(factor, atom_power(atom, S(lift)))
        return polynomial, factor
