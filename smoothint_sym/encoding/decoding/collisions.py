"""Whether N ↦ S(N) is one to one on all N from the first index on."""

from dataclasses import dataclass

from smoothint_sym.deadline import cached_proof
from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.decoding.neighbours import Band, Pair, neighbours
from smoothint_sym.encoding.decoding.search import BeyondLimit, bits_near
from smoothint_sym.encoding.decoding.segments import NotMonotone, segments
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import class_text
from smoothint_sym.series.family import Family, numeric_terms

_EARLY_PAIRS = [(m, n) for n in range(1, 6) for m in range(n)]  # from the first index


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
    except NotMonotone:
        reason = "the sums are not proved monotone on residue classes of `N`"
        return Injectivity(None, None, f"No collision was found, but {reason}.")
    except UndecidedError as error:
        return Injectivity(None, None, f"No collision was found, but {error}.")


@cached_proof(maxsize=256)
def _decided(family: Family) -> Injectivity:
    for m, n in _EARLY_PAIRS:  # the simplest witness, and no proof to wait for
        if rise(family, *(pair := (family.first_index + m, family.first_index + n))).sign() == 0:
            return _collision(pair)
    if direction := sign_of_all_terms(family):
        relation, verb = (">", "increases") if direction > 0 else ("<", "decreases")
        start = family.first_index + (
            Series("a", family).at(family.first_index).sign() != direction
        )
        which = "n" if start == family.first_index else f"n ≥ {start}"
        return Injectivity(
            True, None, f"`a_n {relation} 0` for all `{which}`, so `S` strictly {verb}."
        )
    interleaves = False
    for found in neighbours(family, None):
        if isinstance(found, Band):
            interleaves |= found.offset % found.step != 0
        elif rise(family, *found).sign(bits_near(found[1])) == 0:
            return _collision(found)
    return Injectivity(True, None, _argument(family, interleaves))


@cached_proof(maxsize=256)
def sign_of_all_terms(family: Family) -> int:
    """1 or -1 where every term after the first is proved to have that sign, and otherwise 0."""
    terms, second = Series("a", family), family.first_index + 1
    with suppress_undecided():
        return terms.at(second).sign() if first_sign_change(terms, second) is None else 0
    return 0


def _collision(pair: Pair) -> Injectivity:
    return Injectivity(False, pair, "`S({}) = S({})`, in exact arithmetic.".format(*pair))


def _argument(family: Family, interleaves: bool) -> str:
    endless = [part for part in segments(family) if part.last is None]
    step = len(endless)
    start = max(part.first for part in endless) - step + 1
    words = {1: "increases", -1: "decreases"}
    motions = " and ".join(
        f"{words[part.direction]} on {class_text((part.first % step,), step)}"
        for part in sorted(endless, key=lambda part: (part.first - 1) % step)
    )
    text = (
        f"For `N ≥ {start}` the sign of `S(N+{step}) - S(N)` is fixed on each "
        f"{'parity' if step == 2 else 'residue'} class: `S` strictly {motions}. "
    )
    if interleaves:
        text += "Where the classes share a range, proved signs of `S(N+k) - S(N)` interleave them."
    elif has_total(family) and {part.direction for part in endless} == {1, -1} and step == 2:
        text += "The classes approach the limit from opposite sides, so they never meet."
    else:
        text += "The classes share at most finitely many places in value, and differ at each."
    if start > family.first_index:
        text += " Each earlier sum was located among all the others, and equals none."
    return text
