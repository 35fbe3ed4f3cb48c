"""The values and the possible signs of a formula on a box of parameters."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Self, TypeAlias

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import Power, ball, ball_sign, height_bits, rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions import jets
from smoothint_sym.prover.regions.box import Box, end_points, fraction_of, simplest, symbol
from smoothint_sym.prover.regions.formulas import INDEX, Size, Unopened, fixed_tree
from smoothint_sym.prover.regions.jets import NOWHERE, Jet
from smoothint_sym.prover.regions.rewriting import factored, innermost_size, relative

Signs: TypeAlias = frozenset[int]  # those that a formula may have; it need not take them all
ANY, POSITIVE, NOT_NEGATIVE = frozenset({-1, 0, 1}), frozenset({1}), frozenset({0, 1})

BITS = 192
_MAX_SUBSTITUTED_BITS, _MAX_SUBSTITUTED_INDEX = 10, 2**12
_MAX_REWRITINGS = 4


class Enclosure:
    """Answers for one box, inside ``working_precision(BITS)``. ``n`` is the value of the index."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._faces: dict[Box, Self] = {}
        self._jets: dict[tuple[Expr, int | None], Jet] = {}
        self._bounds: dict[tuple[Expr, int | None], arb] = {}
        self._signs: dict[tuple[Expr, int | None], Signs] = {}

    def on(self, part: Box) -> Self:
        """The same for a face or a point of the box."""
        if part not in self._faces:
            self._faces[part] = self._restricted(part)
        return self._faces[part]

    def _restricted(self, part: Box) -> Self:
        return type(self)(part)

    @cached_property
    def centre(self) -> Self:
        return self.on(self.box.centre())

    def _atom(self, atom: Expr, n: int | None) -> Jet:
        """The jet of an unopened sequence. Here only those without parameters have one."""
        if n is None and atom.index.has(INDEX):
            return NOWHERE
        m = int(atom.index.xreplace({INDEX: sympy.Integer(n or 0)}))
        with suppress_undecided(SmoothintError):
            return NOWHERE if (tree := fixed_tree(atom)) is None else Jet(tree.ball_at(m), {})
        return NOWHERE

    def jet(self, formula: Expr, n: int | None = None) -> Jet:
        """Not finite if the formula may lack a value somewhere in the box."""
        key = formula, n if _has_index(formula) else None
        if key not in self._jets:
            self._jets[key] = self._evaluated(formula, n)
        return self._jets[key]

    def _evaluated(self, formula: Expr, n: int | None) -> Jet:
        if formula == INDEX:
            return NOWHERE if n is None else Jet(arb(n), {})
        if formula.is_Symbol:
            if self.box[formula.name].is_endless:
                return NOWHERE
            low, high = self.box[formula.name][1:3]
            if low == high:
                return Jet(ball(low), {})
            return Jet(ball(low).union(ball(high)), {formula.name: arb(1)})
        if isinstance(formula, Unopened):
            return self._atom(formula, n)
        if is_number(formula):
            with suppress_undecided(SmoothintError):
                return Jet(ball(formula), {})
        if formula.is_Add or formula.is_Mul:
            parts = (self.jet(part, n) for part in formula.args)
            return reduce(Jet.plus if formula.is_Add else Jet.times, parts)
        if formula.is_Pow or isinstance(formula, Power):
            return self._power(*formula.args, n)  # type: ignore[call-arg]
        if isinstance(formula, Size | sympy.Abs):
            return jets.size(self.jet(formula.args[0], n))
        if (call := call_of(formula)) is None:
            return NOWHERE
        return jets.applied(call[0], [self.jet(argument, n) for argument in call[1]])

    def _power(self, base: Expr, exponent: Expr, n: int | None) -> Jet:
        x, y = self.jet(base, n), self.jet(exponent, n)
        if (k := y.whole) is not None:
            return x.raised(k)
        if x.value > 0:
            return jets.exp(jets.log(x).times(y))
        if y.value > 0 and x.value.is_finite() and self.signs(base, n) <= NOT_NEGATIVE:
            top = arb(0) if x.value.is_zero() else (x.value.upper().log() * y.value).exp()
            return Jet(top.union(0), dict.fromkeys(x.slopes | y.slopes, arb.nan()))
        return NOWHERE

    def bounds(self, formula: Expr, n: int | None = None) -> arb:
        """The values, by the mean value theorem, and on the faces where the formula is monotone."""
        if (formula, n) not in self._bounds:
            self._bounds[formula, n] = self._sharpened(formula, n)
        return self._bounds[formula, n]

    def _sharpened(self, formula: Expr, n: int | None) -> arb:
        value, slopes = self.jet(formula, n)
        if not (slopes and value.is_finite()):
            return value
        if faces := self._extreme_faces(formula, n):
            low, high = (face.bounds(formula, n) for face in faces)
            other = low.lower().union(high.upper())
        else:
            other = self.centre.jet(formula, n).value
            for name, slope in slopes.items():
                offset = self.jet(symbol(name)).value - self.centre.jet(symbol(name)).value
                other += slope * offset
        return value.intersection(other) if other.is_finite() else value

    def _extreme_faces(self, formula: Expr, n: int | None) -> tuple[Self, Self] | None:
        """The faces that hold the least and the greatest value, if the slopes show any."""
        value, slopes = self.jet(formula, n)
        ends = {
            name: self.box[name][1:3][::direction]
            for name, slope in slopes.items()
            if (direction := 1 if slope >= 0 else -1 if slope <= 0 else 0)
        }
        if not (ends and value.is_finite()):
            return None
        low, high = (self.box.pinned({k: end[side] for k, end in ends.items()}) for side in (0, 1))
        return self.on(low), self.on(high)

    def ceiling(self, formula: Expr) -> Expr:
        """A short fraction that the formula does not exceed: its maximum, if that is simple."""
        values = self.bounds(formula)
        if not abs(values) < 2**200:
            raise UndecidedError("a ratio or an exponent has no bound on this part of the box")
        top = fraction_of((values + arb(0, (1, -200))).upper())
        slack = abs(top) / 2**22 + fraction_of((values.rad() + arb((1, -160))).upper()) / 2**22
        guess = rational(simplest(top - slack, top + slack))
        if guess >= top or self.signs(guess - formula) <= NOT_NEGATIVE:
            return guess
        return rational(simplest(top, top + slack))

    def signs(self, formula: Expr, n: int | None = None, effort: int = _MAX_REWRITINGS) -> Signs:
        """The signs that the formula may take where it has a value."""
        if (formula, n) not in self._signs:
            checkpoint()
            self._signs[formula, n] = self._possible_signs(formula, n, effort)
        return self._signs[formula, n]

    def _possible_signs(self, formula: Expr, n: int | None, effort: int) -> Signs:
        if (found := ball_sign(self.jet(formula, n).value)) is not None:
            return frozenset({found})
        if is_number(formula):
            return _exact_signs(formula)
        if formula.is_Mul:
            return product_signs(self.signs(part, n, effort) for part in formula.args)
        if formula.is_Pow:
            return self._power_signs(formula, n, effort)
        if isinstance(formula, Size):
            return frozenset(map(abs, self.signs(formula.args[0], n, effort)))
        if found := ball_sign(self.bounds(formula, n)):
            return frozenset({found})
        scaled = relative(formula)
        is_scaled = scaled is not None and self.signs(scaled[0], n, effort) == POSITIVE
        if scaled and is_scaled and (found := ball_sign(self.bounds(scaled[1], n))):
            return frozenset({found})
        if faces := self._extreme_faces(formula, n):
            # Only a face on which the extreme value may be just 0 is worth exact work.
            low, high = (face.bounds(formula, n) for face in faces)
            least = min(faces[0].signs(formula, n, effort)) if not low < 0 else -1
            greatest = max(faces[1].signs(formula, n, effort)) if not high > 0 else 1
            if least >= 0 or greatest <= 0:
                return frozenset(range(least, greatest + 1))
        if not effort or self._changes_sign(formula, n):
            return ANY
        return self._by_algebra(formula, n, effort - 1)

    def steepest_corner(self, formula: Expr, n: int | None, direction: int) -> Box:
        """The corner towards which the formula seems to rise, or for direction -1 to fall."""
        slopes = self.jet(formula, n).slopes
        ends = {k: end_points(self.box[k])[(s * direction).mid() > 0] for k, s in slopes.items()}
        return self.box.pinned(ends).simplest_point()

    def _changes_sign(self, formula: Expr, n: int | None) -> bool:
        """Whether two points show that no algebra can help."""
        side = ball_sign(self.centre.jet(formula, n).value)
        corner = self.on(self.steepest_corner(formula, n, -side)) if side else None
        return corner is not None and corner.jet(formula, n).value * (side or 0) < 0

    def _power_signs(self, power: Expr, n: int | None, effort: int) -> Signs:
        base, exponent = self.signs(power.base, n, effort), self.jet(power.exp, n)
        if (k := exponent.whole) is not None:
            return frozenset(s ** (2 + k % 2) if k else 1 for s in base)
        return (base if exponent.value > 0 else base | POSITIVE) if base <= NOT_NEGATIVE else ANY

    def without_sizes(self, formula: Expr, n: int | None, effort: int = _MAX_REWRITINGS) -> Expr:
        """The formula with ±x for |x|, as far as the signs are known."""
        while (size := innermost_size(formula)) is not None:
            if {-1, 1} <= (inner := self.signs(size.args[0], n, effort)):
                break
            formula = formula.xreplace({size: size.args[0] * (-1 if -1 in inner else 1)})
        return formula

    def _by_algebra(self, formula: Expr, n: int | None, effort: int) -> Signs:
        """Put in what is fixed, open the absolute values and factor: zeros then show exactly."""
        fixed = {
            symbol(k): x for k, x in self.box.values.items() if symbol(k) in formula.free_symbols
        }
        # SymPy would write out a power, or Γ, of a long fraction or a large index.
        long = [x for x, value in fixed.items() if height_bits(value) > _MAX_SUBSTITUTED_BITS]
        long += [INDEX] * (n is not None and abs(n) > _MAX_SUBSTITUTED_INDEX)
        growing = (x.args[-1] for x in formula.atoms(sympy.Pow, sympy.gamma, sympy.polygamma))
        if long and any(x.has(*long) for x in growing):
            return ANY
        exact = formula.xreplace(fixed if n is None else fixed | {INDEX: sympy.Integer(n)})
        exact = self.without_sizes(exact, None, effort)
        if exact.has(sympy.nan, sympy.zoo):
            return ANY
        simpler = exact if is_number(exact) else factored(exact)
        return ANY if simpler == formula else self.signs(simpler, None, effort)


def product_signs(factors: Iterable[Signs]) -> Signs:
    return reduce(lambda x, y: frozenset(s * t for s in x for t in y), factors, POSITIVE)


def _exact_signs(constant: Expr) -> Signs:
    with suppress_undecided(SmoothintError):
        return frozenset({sign(constant)})
    return ANY


@lru_cache(maxsize=16384)
def is_number(formula: Expr) -> bool:
    return not (formula.free_symbols or formula.has(Unopened, Size))


@lru_cache(maxsize=16384)
def _has_index(formula: Expr) -> bool:
    return INDEX in formula.free_symbols
