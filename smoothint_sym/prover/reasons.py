"""Why an expression has one sign for all large N, or why none was found."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import enclosure
from smoothint_sym.asymptotics.expansion import Expansion
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball_sign, working_precision
from smoothint_sym.language.expression import Expression

BITS = 128
_SAMPLED = 1000


class Bounded(NamedTuple):
    """A part that lies between two ends, each with whether the part may equal it."""

    node: Expression
    ends: tuple[tuple[Expression, bool], tuple[Expression, bool]]


@dataclass(frozen=True)
class EventualSign:
    """Why one sign holds for all N of a class from ``start``.

    ``expansion`` is that of the expression times the positive ``factor``, and its largest term
    outweighs the rest; without terms it shows an identity. If ``by_difference``, the expansion is
    that of the fall D(N) - D(N + modulus), and the expression tends to zero or is constant.
    """

    start: int
    sign: int
    expansion: Expansion
    factor: Expression | None = None
    by_difference: bool = False
    extremes: tuple[Bounded, str] | None = None  # a part, and the expression's shape in it
    or_zero: bool = False  # only "not negative" is proved
    has_floors: bool = False  # some floor was replaced by its proved value
    # The largest term is size·leader. A wave or an error beside it may have the same scale.
    leader: Scale | None = None
    size: Expr | None = None


class SettlesTooLate(UndecidedError):
    """The sign is fixed in the end, but only beyond the limit on N."""


class WavesLead(UndecidedError):
    """The largest terms of the expansion hold waves, and outgrow its error."""

    def __init__(self, expansion: Expansion | None = None) -> None:
        super().__init__("the bound on its waves is too weak to give a sign")
        self.expansion = expansion or Expansion()

    def __reduce__(self) -> tuple[object, ...]:
        return UndecidedError, self.args

    def recurring_signs(self, residue: int, modulus: int) -> set[int]:
        """Signs that are taken infinitely often: a sum of waves returns near each of its values."""
        top, signs = self.expansion.top_scale, set()
        with working_precision(BITS):
            largest = [t for t in self.expansion.terms if top and not t.scale.compare(top)]
            terms = [(enclosure(c), wave) for c, _, wave in largest]
            for n in range(residue, residue + _SAMPLED * modulus, modulus):
                signs.add(ball_sign(sum((c * wave.ball_at(n) for c, wave in terms), arb(0))))
        return {its_sign for its_sign in signs if its_sign}
