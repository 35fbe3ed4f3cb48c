"""The properties of a series that several claims rest on."""

from dataclasses import dataclass

from sympy import Expr

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.collisions import Injectivity, injectivity
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.zero import sign
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.geometric import slow_decay
from smoothint_sym.verification.properties import Always, Eventually, Inequality, Property, Tested

_SEARCHED_TERMS = 1000  # for one that is zero, where no proof covers all N

POSITIVE = Inequality(lambda x: x.a(0))
NEGATIVE = Inequality(lambda x: -x.a(0))
ALTERNATING = Inequality(lambda x: -x.a(0) * x.a(1))
NONZERO = Inequality(lambda x: x.a(0), (-1, 1))
CROSSING = Inequality(lambda x: -x.S(0) * x.S(1))
SHRINKING = Inequality(lambda x: abs(x.S(0)) - abs(x.S(1)))

CONVERGES = Tested("the series converges", "the series diverges", lambda x: x.family.converges)
CONVERGES_ABSOLUTELY = Tested(
    "the series converges absolutely",
    "the series does not converge absolutely",
    lambda case: case.family.converges_absolutely,
)
SUMS_TO_ZERO = Tested(
    "the series converges to 0", "the series does not converge to 0", lambda x: x.tends_to_zero
)
ALL_TERMS_ZERO = Always("every `a_n` is zero", "some `a_n` is not zero", NONZERO.negation)
VANISHES = Tested(
    ALL_TERMS_ZERO.words,
    ALL_TERMS_ZERO.denial,
    lambda case: case.is_zero or (not case.a(case.first).sign() and ALL_TERMS_ZERO.holds(case)),
)
GEOMETRIC = Tested(
    "the terms decay geometrically",
    "the terms outgrow every `C·ρ^n`",
    lambda case: slow_decay(Series("a", case.family)) is None,
)
NO_ZERO_TERM = Always(
    "no `a_n` is zero", "some `a_n` is zero", NONZERO, needs="the sign of `a_n` for every `n`"
)
ALTERNATES = Always(
    "neighbouring terms have opposite signs",
    "some neighbouring terms do not have opposite signs",
    ALTERNATING,
)
KEEPS_CROSSING = Eventually(
    "`S` changes sign at every late step", "`S` does not change sign at every late step", CROSSING
)
KEEPS_SHRINKING = Eventually(
    "`|S|` falls at every late step", "`|S|` does not fall at every late step", SHRINKING
)


def distinct_codes(case: Case) -> Injectivity:
    """Whether S is one to one. Where no proof covers all N, a collision is still looked for."""
    found = injectivity(case.family)
    if found.holds is not None:
        return found
    with suppress_undecided():
        pair, gap = smallest_gap(case.family, case.nth(PAPER_TABLE))
        if gap.sign():
            later = range(case.nth(PAPER_TABLE), case.nth(_SEARCHED_TERMS))
            if (n := next((n for n in later if not case.a(n).sign()), None)) is None:
                return found
            pair = n - 1, n
        return Injectivity(False, pair, "`S({}) = S({})`, in exact arithmetic.".format(*pair))
    return found


def _is_injective(case: Case) -> bool:
    found = distinct_codes(case)
    if found.holds is None:
        reason = as_plain(found.argument).removesuffix(".")
        raise UndecidedError(reason[0].lower() + reason[1:])
    return found.holds


INJECTIVE = Tested("the sums `S(N)` are all distinct", "two sums `S(N)` are equal", _is_injective)


@dataclass(frozen=True, eq=False)
class Separated(Property):
    """The first ``count`` codes I(N) are distinct, and at least ``distance`` apart."""

    count: int
    distance: Expr

    def _decide(self, case: Case) -> bool:
        gap = smallest_gap(case.family, case.nth(self.count)).size
        return bool(gap.sign()) and gap * case.code.scale >= self.distance


@dataclass(frozen=True, eq=False)
class NarrowBumps(Property):
    """The width δ is below ``widest``."""

    widest: Expr

    def _decide(self, case: Case) -> bool:
        return sign(self.widest - case.code.delta) > 0
