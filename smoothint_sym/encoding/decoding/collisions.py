"""Whether N ↦ S(N) is one to one on all N >= 1."""

from dataclasses import dataclass

from smoothint_sym.deadline import cached_proof
from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.decoding.neighbours import Band, Pair, neighbours
from smoothint_sym.encoding.decoding.search import BeyondLimit, bits_near
from smoothint_sym.encoding.decoding.segments import segments
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.series.family import Family, numeric_terms

_EARLY_PAIRS = [(m, n) for n in range(2, 7) for m in range(1, n)]


@dataclass(frozen=True)
class Injectivity:
    holds: bool | None  # None when undecided
    pair: Pair | None  # two N with equal sums
    argument: str  # prose, with its mathematics between backticks


def injectivity(family: Family) -> Injectivity:
    """A proof for all N, a proved collision, or neither.

    >>> from smoothint_sym.series.family import family
    >>> injectivity(family("general", alpha="1/2", beta="11/16", gamma=1)).pair
    (2, 4)
    """
    numeric_terms(family)
    try:
        return _decided(family)
    except BeyondLimit:
        return Injectivity(
            None, None, "No collision was found, but one beyond the limit on `N` may exist."
        )
    except UndecidedError as error:
        return Injectivity(None, None, f"No collision was found, but {error}.")


@cached_proof(maxsize=256)
def _decided(family: Family) -> Injectivity:
    for pair in _EARLY_PAIRS:  # the simplest witness, and no proof to wait for
        if rise(family, *pair).sign() == 0:
            return _collision(pair)
    if direction := sign_of_all_terms(family):
        relation, verb = (">", "increases") if direction > 0 else ("<", "decreases")
        return Injectivity(True, None, f"`a_n {relation} 0` for all `n`, so `S` strictly {verb}.")
    interleaves = False
    for found in neighbours(family, None):
        if isinstance(found, Band):
            interleaves |= found.offset % 2 == 1
        elif rise(family, *found).sign(bits_near(found[1])) == 0:
            return _collision(found)
    return Injectivity(True, None, _argument(family, interleaves))


@cached_proof(maxsize=256)
def sign_of_all_terms(family: Family) -> int:
    """1 or -1 where every term is proved to have that sign, and otherwise 0."""
    terms = Series("a", family)
    try:
        return terms.at(1).sign() if first_sign_change(terms) is None else 0
    except TimeLimitError:
        raise
    except UndecidedError:
        return 0


def _collision(pair: Pair) -> Injectivity:
    return Injectivity(False, pair, "`S({}) = S({})`, in exact arithmetic.".format(*pair))


def _argument(family: Family, interleaves: bool) -> str:
    odd, even = (part for part in segments(family) if part.last is None)
    start = max(1, odd.first - 1, even.first - 1)
    words = {1: "increases", -1: "decreases"}
    text = (
        f"For `N ≥ {start}` the sign of `S(N+2) - S(N)` is fixed on each parity class: `S` "
        f"strictly {words[odd.direction]} on odd `N` and {words[even.direction]} on even `N`. "
    )
    if interleaves:
        text += "Where the classes share a range, proved signs of `S(N+k) - S(N)` interleave them."
    elif family.converges:
        text += "The classes approach the limit from opposite sides, so they never meet."
    else:
        text += "The classes share at most finitely many places in value, and differ at each."
    if start > 1:
        text += " Each earlier sum was located among all the others, and equals none."
    return text
