"""The numbers that the entries of a printed table should be."""

from flint import fmpq
from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.table_columns import least_index
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact, quantities

_MAX_RUNNING_TERMS = 10_001  # the usual length of a b-file
_MAX_RUNNING_BITS = 100_000  # more than the longest entry has


class TrueValues:
    """Each quantity at each N. Exact sums are kept, so a column of fractions takes one pass."""

    def __init__(self, code: IntegralMap) -> None:
        self._code, self._family = code, code.family
        self._sums = [fmpq(0)]  # from the empty sum on, while the terms are fractions
        self._most_terms = _MAX_RUNNING_TERMS

    def at(self, quantity: str, n: int | None) -> Real:
        """``n`` is None for the limit."""
        if n is None:
            total = quantities.total(self._family)  # if it exists, terms and tail tend to 0
            return {"S": total, "I": self._code.limit()}.get(quantity, Real.of(0))
        if n < (least := least_index(self._family, quantity)):
            raise SmoothintError(
                f"{quantity} begins at N = {least}, not {n}: "
                "give --first-index if the series starts earlier"
            )
        if quantity == "I":
            return self._code.integral(n)
        number = quantities.BY_NAME[quantity](self._family, n)
        return Real(number.enclose, lambda: self._exact_sum(n)) if quantity == "S" else number

    def _exact_sum(self, n: int) -> Expr:
        before, sums = least_index(self._family, "S"), self._sums
        while len(sums) <= n - before <= self._most_terms:
            term = exact.coefficient(self._family, before + len(sums))
            if term.is_Rational and sums[-1].height_bits() <= _MAX_RUNNING_BITS:
                sums.append(sums[-1] + fmpq(term.p, term.q))
            else:
                self._most_terms = len(sums) - 1
        if n - before < len(sums):
            return rational(sums[n - before])
        return exact.partial_sum(self._family, n)
