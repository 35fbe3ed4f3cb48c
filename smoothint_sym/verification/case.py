"""The family and constants under audit, and the numbers of a witness, confirmed by mpmath."""

from collections.abc import Callable, Container, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import sympy
from sympy import Expr

from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.integral_map import IntegralMap, read_code
from smoothint_sym.encoding.residue_classes import has_free_wave
from smoothint_sym.errors import DisagreementError, SmoothintError, UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language.expression import Expression
from smoothint_sym.numeric import mpmath_route, quantities
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.prover import runs
from smoothint_sym.series.family import Family
from smoothint_sym.verification import numbering
from smoothint_sym.verification.cross_checked import CrossChecked

T = TypeVar("T")

_WAVE_SECONDS = 3
LEAST_CONFIRMED_DIGITS = 15
MAX_QUADRATURE_DIGITS = 100  # its cost grows faster than the square of the digits


@dataclass(frozen=True)
class Case:
    """One family with its width and constants, as the check of a claim sees it.

    Print every computed number of a witness with ``text`` or ``equals``: mpmath then confirms it.
    """

    code: IntegralMap
    bound: Expr = sympy.S.One  # C and ρ of the geometric bound, §5.3
    rho: Expr = sympy.S.Half
    digits: int | None = None  # of every witness; by default each takes the few that it needs
    is_printed: bool = True  # False if only the verdict is wanted, as in an atlas
    # For each number so far, the digits that mpmath confirmed: 0 where it has no route.
    confirmations: list[int] = field(default_factory=list, compare=False)
    _proved: dict[Hashable, Any] = field(default_factory=dict, compare=False)

    def remembered(self, question: Hashable, prove: Callable[[], T]) -> T:
        """The answer to a question about this case, which is tried only once."""
        if question not in self._proved:
            try:
                self._proved[question] = prove()
            except UndecidedError as error:
                if has_free_wave(self.family):  # there a second attempt fails just as slowly
                    self._proved[question] = error
                raise
        found: T | UndecidedError = self._proved[question]
        if isinstance(found, UndecidedError):
            raise found
        return found

    def with_family(self, family: str) -> "Case":
        """Another family, with the same width and settings."""
        code = read_code(family, self.code.delta)
        return replace(self, code=code, confirmations=[], _proved={})

    @property
    def family(self) -> Family:
        return self.code.family

    @property
    def first(self) -> int:
        return self.family.first_index

    def nth(self, count: int) -> int:
        """The N that stands for the paper's N = count."""
        return numbering.nth(self.family, count)

    def rows(self, count: int) -> range:
        """The N that stand for the paper's N <= count."""
        return range(self.first, self.first + count)

    @property
    def is_zero(self) -> bool:
        return not self.family.terms and not any(self.family.early_values)

    @property
    def is_the_papers(self) -> bool:
        """Whether the family and δ are those of the paper's printed numbers."""
        printed = read_code("paper", "0.2")
        return self.family == printed.family and is_zero(self.code.delta - printed.delta)

    @property
    def tends_to_zero(self) -> bool:
        return self.family.converges and self.total().sign() == 0

    def first_exception(self, expression: Expression, signs: Container[int]) -> int | None:
        """The least index of the series at which the sign is not among ``signs``."""
        return runs.first_exception(expression, signs, self.first)

    def holds_from(self, expression: Expression, signs: Container[int]) -> int | None:
        """The least index of the series from which every sign is among ``signs``."""
        return runs.holds_from(expression, signs, self.first)

    def if_proved(self, prove: Callable[[], T]) -> T | None:
        """The answer to a question that only softens a failure. Under a wave it may be None."""
        if not has_free_wave(self.family):
            return prove()
        with suppress(UndecidedError), time_budget(_WAVE_SECONDS):
            return prove()
        return None

    def a(self, n: int) -> Real:
        number = quantities.coefficient(self.family, n)
        return CrossChecked(number, lambda mp: mpmath_route.coefficient(mp, self.family, n))

    def S(self, n: int) -> Real:
        number = quantities.partial_sum(self.family, n)
        return CrossChecked(number, lambda mp: mpmath_route.partial_sum(mp, self.family, n))

    def tail(self, n: int) -> Real:
        number = quantities.tail(self.family, n)
        return CrossChecked(number, lambda mp: mpmath_route.tail(mp, self.family, n))

    def total(self) -> Real:
        number = quantities.total(self.family)
        return CrossChecked(number, lambda mp: mpmath_route.total(mp, self.family))

    def I(self, n: int) -> Real:  # noqa: E743
        return self.S(n) * self.code.scale

    def confirm(self, number: Real | Expr, digits: int | None = None) -> Real:
        """The number, once mpmath has reproduced it. A disagreement is an error."""
        found = number if isinstance(number, Real) else CrossChecked.constant(number)
        count, reached = max(digits or self.digits or 0, LEAST_CONFIRMED_DIGITS), False
        try:
            if self.is_printed and isinstance(found, CrossChecked):
                confirmed(found, found.in_mpmath, 10 * count // 3 + 8)
                reached = True
        except DisagreementError:
            raise
        except SmoothintError:  # the certified number stands, and the claim says it stands alone
            pass
        self.confirmations.append(count if reached else 0)
        return found

    def text(self, number: Real | Expr, digits: int = 6, most: int | None = None) -> str:
        """A confirmed decimal, of ``digits`` unless others were asked for, up to ``most``."""
        count = self.digits or digits
        count = min(count, most or count)
        return decimal_text(self.confirm(number, count), count)

    def equals(self, number: Real | Expr, digits: int = 6) -> str:
        """``= 0.125`` where the decimal is the number itself, and otherwise ``≈ 0.167``."""
        is_exact = certify(Real.of(number), Precision(self.digits or digits)).is_exact
        return f"{'=' if is_exact else '≈'} {self.text(number, digits)}"
