"""The normal form of an expression on one residue class, written as a tree again.

Shifts are removed by R(x - 1) - R(x) = a(x), Γ(x + 1) = x·Γ(x) and the like, and denominators are
cleared. So what cancels identically is gone, also where no expansion could show that.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from sympy import Expr

from smoothint_sym.algebra import NoValue, TooLarge
from smoothint_sym.algebra.atoms.powers import Power, power
from smoothint_sym.algebra.atoms.unopened import Absolute, constant, unopened
from smoothint_sym.algebra.atoms.zetas import Hurwitz, hurwitz
from smoothint_sym.algebra.parts import factors_of, lone_atom
from smoothint_sym.algebra.quotient import ONE, Atom, Quotient, Rules, product, total
from smoothint_sym.algebra.reading import applied
from smoothint_sym.algebra.signs import possible_signs
from smoothint_sym.algebra.trees import Subtree, TreeReader, power_tree, tree_of
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.asymptotics.coefficients import sign_of
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.asymptotics.scale import LEAST_START
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call
from smoothint_sym.language.conditions import Requirement
from smoothint_sym.language.functions import (
    COS,
    DIGAMMA,
    EXP,
    GAMMA,
    LOG,
    POWER,
    SIN,
)
from smoothint_sym.language.functions.hurwitz import HURWITZ
from smoothint_sym.language.functions.waves import ATAN
from smoothint_sym.prover.scaled_terms import SYMBOL, ScaledTerm, scale_of, scaled_terms
from smoothint_sym.prover.series_nodes import Remainder, Series
from smoothint_sym.prover.splitting import by_gammas, by_gaussian_factors, by_poles

_ORDER = 4  # of the expansion that shows from where an unopened part has a value
_SIGN_ORDERS = (2, 4, 8)
_MAX_DEGREE = 100  # to which a sum is multiplied out
_MAX_TERMS = 3000


class ClearedForm(NamedTuple):
    """expression × factor = numerator with a positive factor, for N >= ``start`` in the class."""

    numerator: e.Expression
    factor: e.Expression | None
    start: int


def form_of(
    expression: e.Expression, residue: int, modulus: int, signs: Mapping[e.Expression, int]
) -> ClearedForm:
    """``signs`` are those already known; any other is found for large N, which raises the start."""
    try:
        reader = _Reader(residue, modulus, signs)
        found = reader.read(expression)
        if (count := _linked_atoms(found)) > 1:
            finer = _Reader(residue, modulus, signs, splits=True)
            if _linked_atoms(other := finer.read(expression)) < count:
                reader, found = finer, other
        return reader.cleared(found)
    except NoValue as error:
        raise UndecidedError(str(error)) from None


def _linked_atoms(x: Quotient) -> int:
    """How many remainders and arctangents are left: identities may hold between those."""
    if sum(map(_is_linked, {inner for atom in x.atoms for inner in atom.nested})) < 2:
        return 0
    left = {
        inner for _, powers, _ in scaled_terms(x) for atom, _ in powers for inner in atom.nested
    }
    return sum(map(_is_linked, left))


def _is_linked(atom: Atom) -> bool:
    if isinstance(atom, Subtree):
        return isinstance(atom.node, Remainder)
    return atom.label is ATAN or (isinstance(atom, Hurwitz) and bool(atom.symbols))


class _Reader(TreeReader):
    """Each sign that is found for large N raises ``start``, from which every part has a value."""

    def __init__(
        self, residue: int, modulus: int, signs: Mapping[e.Expression, int], splits: bool = False
    ) -> None:
        super().__init__(SYMBOL)
        self.residue, self.modulus, self.signs = residue, modulus, signs
        self.splits = splits  # whether remainders and arctangents are split into independent parts
        self.start = LEAST_START
        self._has_zeta = False
        self._bases: list[tuple[Quotient, int]] = []  # with their signs
        self._serials: dict[e.Expression, int] = {}

    def read(self, expression: e.Expression) -> Quotient:
        calls = (x.function for x in expression.walk() if isinstance(x, Call))
        self._has_zeta = any(function in (DIGAMMA, HURWITZ) for function in calls)
        found = self.quotient(expression)
        # The algebra makes |x| of a root of a square, and (-1)^N of a reflected Γ.
        bars = {x: x.arguments[0] for x in found.atoms if isinstance(x, Absolute)}
        known: Rules = {bar: x * self._factor_sign(x) for bar, x in bars.items()}
        return found.replaced({**known, Power(-ONE, self.n): self.quotient(e.PARITY)})

    def constant(self, value: Expr) -> Quotient:
        try:
            return super().constant(value)
        except TooLarge:
            return constant(value)

    def quotient(self, node: e.Expression) -> Quotient:
        match node:
            case e.Geometric(ratio) if self.modulus % 2 == 0 and sign(ratio) < 0:
                return power(self.constant(-ratio), self.n) * (-1) ** (self.residue % 2)
            case e.Sinusoid(wave) if wave.is_constant_modulo(self.modulus):
                return self.constant(wave.at(self.residue))
            case e.Power(base, exponent):
                return self._power(base, exponent)
            case e.Absolute(argument):
                return self.quotient(argument) * self._sign(argument)
            case Series():
                self.start = max(self.start, node.regular_from, replace(node, shift=0).regular_from)
                return self.quotient(by_gammas(node) or node.body)
            case Remainder():
                return self._remainder(node)
            case Call(function, (x, *_)) if function in (LOG, POWER):
                self._require_positive(x)
            case Call(function, (x,)) if function is GAMMA:
                if not _has_poles_between_indices(x):
                    self._require_positive(x)
            case Call(function, (x,)) if function is ATAN and self.splits:
                angles = by_gaussian_factors(x)  # equal to the node up to a multiple of π
                if angles is not None and self._sign(1 - (node - angles) ** 2) > 0:
                    return self._unsplit(angles)
        return super().quotient(node)

    def unopened(self, node: e.Expression) -> Quotient:
        function = node.function if isinstance(node, Call) else None
        if function in (EXP, LOG, POWER, GAMMA, COS, SIN):
            return super().unopened(node)
        if function in (DIGAMMA, HURWITZ) and self._is_rising_line(node.children[-1]):
            *order, x = map(self.quotient, node.children)
            return applied(hurwitz, *order, x) if order else -applied(hurwitz, ONE, x)
        self.start = max(self.start, node.expansion(self._truncation(_ORDER)).start)
        if function is None or type(node) is not Call:
            return self._subtree(node)
        arguments = [self.quotient(x) for x in node.children]
        if any(x.symbols for x in arguments):
            return applied(lambda *x: unopened(function, *x), *arguments)
        value = self.constant(Call(function, tuple(map(tree_of, arguments))).exact_at(1))
        return value.under(*(x.conditions for x in arguments))

    def _subtree(self, node: e.Expression) -> Quotient:
        serial = self._serials.setdefault(node, len(self._serials))
        return Quotient.of(Subtree(node, self.n, serial))

    def _unsplit(self, parts: e.Expression) -> Quotient:
        """The quotient of what has just been split."""
        splits, self.splits = self.splits, False
        found = self.quotient(parts)
        self.splits = splits
        return found

    def _power(self, base: e.Expression, exponent: Expr) -> Quotient:
        found = self.quotient(base)
        if len(found.top) + len(found.bottom) > 2 and abs(floor_of(exponent)) > _MAX_DEGREE:
            raise TooLarge
        if not (exponent.is_Integer and exponent >= 0):
            its_sign = self._sign(base)
            if its_sign == 0 or (its_sign < 0 and not exponent.is_Integer):
                raise UndecidedError("a power has no value")
            self._bases.append((found, its_sign))
        return applied(power, found, self.constant(exponent))

    def _remainder(self, node: Remainder) -> Quotient:
        term, step, shift = node.term, node.step, node.shift
        if not term.has_expansion:  # nothing shows that it has a value at every index
            raise UndecidedError("a term has no expansion for large n")
        if term.remainder_tree is not None:
            return self.quotient(term.remainder_tree.reindexed(step, shift))
        is_zeta = self._has_zeta and term.monomial is not None and term.monomial.z == 1
        if (self.splits or is_zeta) and (parts := by_poles(node)) is not None:
            return self._unsplit(parts)
        between = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        steps = total(self.quotient(term.tree.reindexed(step, j)) for j in between)
        return self._subtree(Remainder(term, 0, step)) + steps * (-1 if shift > 0 else 1)

    def cleared(self, x: Quotient) -> ClearedForm:
        """Multiply by the sums in the denominator. Its single atoms stay below the line."""
        for requirement, part in sorted(
            x.conditions, key=lambda pair: (pair[1].order, pair[0].name)
        ):
            its_sign = self._sign(tree_of(part))
            if its_sign == 0 or (its_sign < 0 and requirement is not Requirement.NONZERO):
                raise UndecidedError("an identity does not hold for large N")
        if len(x.top) > _MAX_TERMS:
            raise TooLarge
        if not (terms := scaled_terms(x)):
            return ClearedForm(e.Sum(()), None, self.start)
        content, factors = factors_of(x.part(x.bottom))
        size, below, sums = Quotient.of(content), {}, []
        for factor, k in factors:
            if not factor.symbols:
                size *= factor**k
            elif (atom := lone_atom(factor)) is not None:
                below[atom] = k
            else:
                side = self._factor_sign(factor) if k % 2 else 1
                size *= side
                sums.append(tree_of(factor * side) ** k if k > 1 else tree_of(factor * side))
        for atom, k in self._shared_powers(terms, below).items():
            below[atom] = below.get(atom, 0) + k
            sums.append(power_tree(atom, -k))
        parts = []
        for scale, powers, c in scaled_terms(x, below):
            others: list[e.Expression] = [e.Geometric(scale.ratio)] * (scale.ratio != 1)
            others += [e.N**scale.power] * (scale.power != 0)
            others += [power_tree(atom, k) for atom, k in powers]
            parts.append(e.Product((e.Constant(c / formula_of(size)), *others)))
        return ClearedForm(
            e.Sum(tuple(parts)), e.Product(tuple(sums)) if sums else None, self.start
        )

    def _shared_powers(self, terms: list[ScaledTerm], below: Mapping[Atom, int]) -> dict[Atom, int]:
        """The positive atoms, such as Γ(N), that all terms hold to one power.

        The errors in their expansions would hide what is left when the terms nearly cancel.
        """
        shared = set(terms[0][1]).intersection(*(powers for _, powers, _ in terms))
        held = {atom for _, powers, _ in terms for atom, _ in powers}
        found = {atom: k - below.get(atom, 0) for atom, k in terms[0][1] if (atom, k) in shared}
        found |= {atom: -k for atom, k in below.items() if atom not in held and not scale_of(atom)}
        return {atom: k for atom, k in found.items() if k and atom.is_positive and len(terms) > 1}

    def _truncation(self, order: int) -> Truncation:
        return Truncation(order, residue=self.residue, modulus=self.modulus)

    def _sign(self, node: e.Expression) -> int:
        if node in self.signs:
            return self.signs[node]
        if (line := e.line_of(node)) is not None and line[0] != 0:
            self.start = max(self.start, floor_of(-line[1] / line[0]) + 1)
            return sign(line[0])
        for found in at_rising_orders(lambda k: node.expansion(self._truncation(k)), _SIGN_ORDERS):
            if found.top_term and (start := sign_start(found)) is not None:
                self.start = max(self.start, start)
                return sign_of(found.top_term.coefficient) or 0
        raise UndecidedError("the sign of a divisor or a base was not found")

    def _factor_sign(self, factor: Quotient) -> int:
        """The sign of an irreducible factor. That of a base which holds it may show it."""
        if len(own := possible_signs(factor) - {0}) == 1:
            return min(own)
        for base, its_sign in self._bases:
            content, factors = factors_of(base)
            odd = [f for f, k in factors if k % 2]
            rest = possible_signs(product(f for f in odd if f != factor) * content) - {0}
            if factor in odd and len(rest) == 1:
                return its_sign * min(rest)
        if its_sign := self._sign(tree_of(factor)):
            return its_sign
        raise UndecidedError("the sign of a divisor or a base was not found")

    def _require_positive(self, node: e.Expression) -> None:
        if self._sign(node) <= 0:
            raise UndecidedError("a function has an argument that is not positive")

    def _is_rising_line(self, node: e.Expression) -> bool:
        line = e.line_of(node)
        return line is not None and line[0] != 0 and self._sign(node) > 0


def _has_poles_between_indices(x: e.Expression) -> bool:
    """Whether x is mN + h with a whole m and a fraction h, so that Γ(x) always has a value."""
    line = e.line_of(x)
    return line is not None and bool(line[0].is_Integer and line[1].is_Rational and line[1].q > 1)
