"""Making sure that a term has a value at every index of a finite range."""

from smoothint_sym.asymptotics.dominance import between
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import Expression, Span, Undefined
from smoothint_sym.series.general.euler_maclaurin import box_about

_MAX_PIECES = 50_000


def require_defined(tree: Expression, first: int, last: int) -> None:
    """Raise an error that names the least index from ``first`` to ``last`` without a value."""
    pending = [(first, last)] if first <= last else []
    for _ in range(_MAX_PIECES):
        if not pending:
            return
        low, high = pending.pop()
        with working_precision(64 + (2 * high.bit_length() | 63)):
            if tree.over(Span(low, high)).is_finite():
                continue
            if 0 < low < high and box_about(low, high).factored(tree).factor.is_finite():
                continue  # Arb's Γ gives up on a wide ball, but Stirling's formula does not
        if low < high:
            middle = between(low, high) if low > 0 else (low + high) // 2
            pending += [(middle + 1, high), (low, middle)]
            continue
        try:
            tree.at(low)
        except Undefined as error:
            raise SmoothintError(
                f"the term {quoted(tree.text())} has no value at n = {low}, because of {error}"
            ) from None
    raise UndecidedError(f"the term {quoted(tree.text())} is not shown to have a value at every n")
