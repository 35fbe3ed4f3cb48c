"""Where a non-decreasing sequence of real numbers reaches zero, in few evaluations."""

from collections.abc import Callable

from flint import arb

from smoothint_sym import limits
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball_sign, working_precision
from smoothint_sym.exact.real import Real

_DOUBLED_UP_TO = 2**12
_HALVED_UP_TO = 16


def bits_near(n: int) -> int:
    """A precision that usually tells S(n) from its neighbours at the first try."""
    return 96 + n.bit_length() // 16 * 32


class BeyondLimit(UndecidedError):
    """The answer, if there is one, is an N above the limit."""

    def __init__(self) -> None:
        super().__init__(
            f"the answer is not settled by N = 10^{limits.MAX_INDEX_EXPONENT}: give n_max"
        )


def first_reaching(
    sequence: Callable[[int], Real],
    first: int,
    last: int | None,
    step: int = 1,
    *,
    strictly: bool = False,
    extra: int = limits.MAX_EXTRA_BITS,
) -> int | None:
    """The least N among first, first + step, …, last with sequence(N) >= 0, or > 0 if strictly.

    None proves there is none. An endless search raises BeyondLimit instead.

    >>> first_reaching(lambda n: Real.of(n * n - 10**80), 1, None) == 10**40
    True
    """
    search = _Bisection(sequence, step, strictly, extra)
    if search.reaches(first):
        return first
    if last is not None:
        if not search.reaches(last):
            return None
        if not search.reaches(last - step):  # usual where two segments end side by side
            return last
    top = limits.MAX_INDEX - (limits.MAX_INDEX - first) % step if last is None else last
    low, stride = first, step
    while not search.reaches(high := min(top, first + stride)):
        if high == top:
            raise BeyondLimit
        low, stride = high, stride * (2 if stride < _DOUBLED_UP_TO else stride)
    return search.narrowed(low, high)


class _Bisection:
    def __init__(
        self, sequence: Callable[[int], Real], step: int, strictly: bool, extra: int
    ) -> None:
        self.sequence, self.step, self.strictly, self.extra = sequence, step, strictly, extra
        self.seen: list[tuple[int, arb]] = []

    def reaches(self, n: int, bits: int = 96) -> bool:
        for _, value in self.sequence(n).enclosures(bits, self.extra):
            if (found := ball_sign(value)) is not None:
                self.seen.append((n, value))
                return found > 0 or (found == 0 and not self.strictly)
        raise UndecidedError("two numbers agree to every digit tried, but are not provably equal")

    def narrowed(self, low: int, high: int) -> int:
        """The least N that reaches, given that ``low`` does not and ``high`` does."""
        moves = [high, high]
        while high - low > self.step:
            spread, bits = high.bit_length() - low.bit_length(), 96
            n, latest = (low + high) // 2, self.seen[-1][0]
            if spread > 1 and low > 0:
                n = low << spread // 2
            elif high - low > _HALVED_UP_TO:
                bits = bits_near(high)
                guess = self.secant(low, high, bits)
                # Brent's safeguard: the moves must halve every second time.
                if guess is not None and 2 * max(self.step, abs(guess - latest)) < moves[-2]:
                    n = guess
            n = min(max(n - (n - low) % self.step, low + self.step), high - self.step)
            moves.append(abs(n - latest))
            low, high = (low, n) if self.reaches(n, bits) else (n, high)
        return high

    def secant(self, low: int, high: int, bits: int) -> int | None:
        """The zero of the line through the last two points. It only steers, and proves nothing."""
        (m, at_m), (n, at_n) = self.seen[-2:]
        with working_precision(bits):
            zero = (n - at_n.mid() * (n - m) / (at_n.mid() - at_m.mid())).mid()
            return int(zero.floor().fmpz()) if zero > low - 1 and zero < high + 1 else None
