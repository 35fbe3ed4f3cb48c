"""Orders of growth whose exponents hold parameters, compared at each point of a box.

Nothing here is uniform on the box: the constant in an O may depend on the point. So an open or
endless range is no obstacle, and no constant has to be tracked.
"""

from collections.abc import Iterable
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import Signs, is_number
from smoothint_sym.prover.regions.formulas import Size
from smoothint_sym.prover.regions.rules.goals import SignProver

_MAX_TERMS = 60


class Growth(NamedTuple):
    """x^(steep·x)·ratio^x·x^power·(log x)^logs·(log log x)^loglogs·wave.

    The ratio may have any sign. The wave is 1, or the sine or cosine of a linear function of x.
    """

    steep: Expr = S.Zero
    ratio: Expr = S.One
    power: Expr = S.Zero
    logs: Expr = S.Zero
    loglogs: Expr = S.Zero
    wave: Expr = S.One

    def times(self, other: "Growth") -> "Growth":
        steep, _, power, logs, loglogs, _ = (x + y for x, y in zip(self, other, strict=True))
        return Growth(steep, self.ratio * other.ratio, power, logs, loglogs, self.wave * other.wave)

    def raised(self, exponent: Expr) -> "Growth":
        steep, _, power, logs, loglogs, _ = (sympy.expand_mul(x * exponent) for x in self)
        return Growth(steep, self.ratio**exponent, power, logs, loglogs)

    def formula(self, x: Expr) -> Expr:
        slow = sympy.log(x) ** self.logs * sympy.log(sympy.log(x)) ** self.loglogs
        return x ** sympy.expand_mul(self.steep * x + self.power) * self.ratio**x * slow * self.wave


UNIT = Growth()


class GrowthSeries(NamedTuple):
    """Σ coefficient·growth, plus O(error) for each error. A coefficient may vanish at points."""

    terms: dict[Growth, Expr]
    errors: tuple[Growth, ...] = ()

    @property
    def growths(self) -> list[Growth]:
        return [*self.terms, *self.errors]


class GrowthOrder:
    """The partial order of growths on one box, and the arithmetic of series that rests on it.

    ``doubts`` gathers the formulas whose sign was needed and is not constant: a cut may help there.
    """

    def __init__(self, prover: SignProver, box: Box) -> None:
        self.prover, self.box = prover, box
        self.doubts: list[Expr] = []

    def signs(self, formula: Expr) -> Signs:
        found = self.prover.signs(formula, self.box)
        if len(found) > 1 and formula not in self.doubts:
            self.doubts.append(formula)
        return found

    def require_value(self, formula: Expr) -> Expr:
        if not self.prover.has_value(formula, self.box):
            self.doubts.append(formula)
            raise UndecidedError("a constant in the expansion may have no value")
        return formula

    def modulus(self, ratio: Expr) -> Expr:
        signs = self.prover.signs(ratio, self.box)
        return ratio if -1 not in signs else -ratio if 1 not in signs else Size(ratio)

    def is_below(self, small: Growth, large: Growth, *, strictly: bool) -> bool:
        """Whether small = o(large), or O(large) if not strictly. Waves count as 1."""
        if small.ratio == 0:
            return True
        gaps = [y - x for x, y in zip(small[:5], large[:5], strict=True)]
        gaps[1] = self.modulus(large.ratio) - self.modulus(small.ratio)
        if gaps[0] != 0 and 0 in self.signs(large.ratio):
            return False
        for gap in gaps:
            signs = self.signs(gap)
            if 0 not in signs or -1 in signs:
                return signs == {1}
        return not strictly

    def vanishes(self, growth: Growth) -> bool:
        return self.is_below(growth, UNIT, strictly=True)

    def series(
        self, terms: Iterable[tuple[Growth, Expr]], errors: Iterable[Growth] = ()
    ) -> GrowthSeries:
        """Gather like terms, and drop what an error covers."""
        checkpoint()
        kept: list[Growth] = []
        for error in dict.fromkeys(x._replace(wave=S.One) for x in errors if x.ratio != 0):
            if not self._is_covered(error, kept):
                kept = [x for x in kept if not self._is_covered(x, [error])] + [error]
        sums: dict[Growth, Expr] = {}
        for growth, c in terms:
            sums[growth] = sums.get(growth, S.Zero) + c
        found = {}
        for growth, c in sums.items():
            is_left = growth.ratio != 0 and c != 0 and not self._is_covered(growth, kept)
            if is_left and (short := self._short(c)) != 0:
                found[growth] = short
        if len(found) > _MAX_TERMS:
            raise UndecidedError("the expansion has too many terms")
        return GrowthSeries(found, tuple(kept))

    def _is_covered(self, growth: Growth, errors: list[Growth]) -> bool:
        return any(self.is_below(growth, error, strictly=False) for error in errors)

    def _short(self, c: Expr) -> Expr:
        if is_number(c):
            return S.Zero if self.signs(c) == {0} else c
        return self.prover.factored(c, self.box) if c.has(sympy.Add) else c

    def added(self, *parts: GrowthSeries) -> GrowthSeries:
        terms = [term for part in parts for term in part.terms.items()]
        return self.series(terms, [error for part in parts for error in part.errors])

    def times(self, x: GrowthSeries, y: GrowthSeries) -> GrowthSeries:
        errors = [g.times(h) for g in x.errors for h in y.growths]
        errors += [g.times(h) for g in x.terms for h in y.errors]
        terms = []
        for g, c in x.terms.items():
            for h, d in y.terms.items():
                if S.One in (g.wave, h.wave):
                    terms.append((g.times(h), c * d))
                else:
                    errors.append(g.times(h))
        return self.series(terms, errors)

    def scaled(self, x: GrowthSeries, c: Expr, growth: Growth = UNIT) -> GrowthSeries:
        return self.times(x, GrowthSeries({growth: c}))

    def leader(self, x: GrowthSeries) -> tuple[Growth, Expr] | None:
        """The term, nowhere zero and without a wave, of which all else is o(…)."""
        for growth, c in x.terms.items():
            others = [g for g in x.terms if g != growth] + list(x.errors)
            if growth.wave == 1 and all(self.is_below(g, growth, strictly=True) for g in others):
                return None if 0 in self.signs(c) | self.signs(growth.ratio) else (growth, c)
        return None

    def relative(self, x: GrowthSeries) -> tuple[Growth, Expr, GrowthSeries]:
        """(g, c, u) with x = c·g·(1 + u), where u tends to 0."""
        if (found := self.leader(x)) is None:
            raise UndecidedError("no one term leads at every point")
        growth, c = found
        rest = GrowthSeries({g: d for g, d in x.terms.items() if g != growth}, x.errors)
        return growth, c, self.scaled(rest, 1 / c, growth.raised(S.NegativeOne))
