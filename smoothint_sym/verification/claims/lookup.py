"""§5, §6 and §7.4: recovering N from the value of I."""

from smoothint_sym.encoding.decoding import PAPER_TABLE, procedures
from smoothint_sym.encoding.decoding.centred_sums import height, rise
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.decoding.decoder import matching, nearest
from smoothint_sym.encoding.decoding.gaps import in_order_of_value
from smoothint_sym.encoding.decoding.observed import Observation
from smoothint_sym.encoding.decoding.spline_bounds import BallSpline
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict, undecided
from smoothint_sym.verification.recovery import (
    ANSWER,
    OBSERVED,
    TOLERANCE,
    closest,
    listed,
    lookup_advice,
    shown,
)

_ROWS = range(1, PAPER_TABLE + 1)


def _injective(case: Case) -> Finding:
    found = injectivity(case.family)
    if found.holds:
        witness = "No two `N ≥ 1` have the same integral."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=found.argument)
    if found.pair is None:
        return undecided(found.argument)
    (m, n), value = found.pair, case.I(found.pair[0])
    case.I(n)  # both routes must agree on this side too
    witness = f"`I({m}) = I({n}) ≈ {shown(value)}`."
    correction = "A value may have several `N`; `smoothint decode` lists them all."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, found.argument)


def _spline(case: Case) -> Finding:
    correction = "Choose a branch first, or search each monotone stretch of a parity class."
    (m, n), gap = closest(case, PAPER_TABLE)
    if gap.sign() == 0:
        witness = f"`I({m}) = I({n})`, so both are roots for that value."
        return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction)
    spline, is_settled = BallSpline(case.family, PAPER_TABLE), True
    for n in (ANSWER, *_ROWS):
        roots = spline.rounded_roots(height(case.family, n))
        if others := [k for k, is_proved in roots.items() if is_proved and k != n]:
            witness = f"The value `I({n})` also has roots that round to {listed(others, 5)}."
            argument = (
                "The not-a-knot spline, in ball arithmetic, takes values on both sides of "
                f"`I({n}) ≈ {shown(case.I(n))}` within 1/2 of each of those integers."
            )
            return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)
        is_settled &= roots.keys() <= {n}
    if not is_settled:
        return undecided("The spline comes too near the value of another row to tell.")
    witness = f"For each `N ≤ {PAPER_TABLE}`, every root for the value `I(N)` rounds to `N`."
    argument = "In ball arithmetic, the not-a-knot spline avoids `I(N)` further than 1/2 from `N`."
    return Finding(Verdict.HOLDS, Evidence.RANGE, witness, argument=argument)


def _binary_search(case: Case) -> Finding:
    family, terms = case.family, Series("a", case.family)
    turns = [first_exception(terms, signs, 2) for signs in ((0, 1), (-1, 0))]
    if turns[0] is None or turns[1] is None:
        witness = "`a_n` never changes sign for `n ≥ 2`, so the table is in order."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness)
    turn = max(turns[0], turns[1])
    order = in_order_of_value(family, PAPER_TABLE)
    argument = (
        f"`I` rises at `N = {turns[1]}` and falls at `N = {turns[0]}`, so the table is not in "
        "order. Binary search is right on any table sorted by value (Appendix E), which for "
        f"`N ≤ {PAPER_TABLE}` is the order {listed(order[:3])}, ..., {listed(order[-3:])}, and on "
        "each monotone stretch of a parity class, which needs no table."
    )
    correction = "Sort the table by value, or search each monotone stretch of a parity class."
    if missed := [n for n in _ROWS if _misses(family, n, PAPER_TABLE)]:
        rows = f"{len(missed)} of {PAPER_TABLE} rows"
        witness = f"Given exact values, it misses {rows}: {listed(missed, 4)}."
        return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)
    for n_max in (turn, turn + 1, 2 * turn):
        for n in (n_max, turn - 1, 1):
            if _misses(family, n, n_max):
                witness = f"In a table of {n_max} rows it misses the exact value `I({n})`."
                return Finding(
                    Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument
                )
    return undecided("The table is not in order, but no search that fails was found.")


def _misses(family: Family, n: int, n_max: int) -> bool:
    """Whether the search for I(n) itself misses its first match, once ε is small enough."""
    direction = procedures.table_direction(family, n_max)
    found = procedures.bisected(lambda k: rise(family, n, k).sign() != -direction, n_max)
    return found is None or found > n or rise(family, n, found).sign() != 0


def _worked_example(case: Case) -> Finding:
    seen = Observation(OBSERVED, TOLERANCE)
    parts = matching(case.code, seen, PAPER_TABLE)
    matches = [n for n in _ROWS if any(part.within(n, n).count for part in parts)]
    best = nearest(case.code, seen, PAPER_TABLE)
    distances = (
        f"`{shown(abs(case.I(n) - OBSERVED))}` at `N = {n}`" for n in matches[:3] or [ANSWER]
    )
    argument = f"The distance from {shown(OBSERVED)} is about {', '.join(distances)}."
    if matches[:1] == [ANSWER] and best == ANSWER:
        others = f"`N = {listed(matches[1:])}` matches too" if matches[1:] else "no other does"
        witness = f"The row `N = {ANSWER}` matches, first and nearest; {others}."
        return Finding(Verdict.HOLDS, Evidence.RANGE, witness, argument=argument)
    witness = f"The first match is {matches[0]}." if matches else "No row matches."
    correction = f"For this family and `δ` the nearest row is `N = {best}`."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _first_match(case: Case) -> Finding:
    (m, n), gap = closest(case, PAPER_TABLE)
    argument = (
        "Lookup is right under noise `ν` exactly when `ν < ε ≤ g - ν`, where "
        f"`g = |I({m}) - I({n})| ≈ {shown(gap)}` is the smallest gap in the table."
    )
    if gap >= TOLERANCE:
        witness = f"All rows are at least `ε` apart: the smallest gap is about {shown(gap)}."
        return Finding(Verdict.HOLDS, Evidence.RANGE, witness, argument=argument)
    sent, found = next(
        (n, m)
        for n in _ROWS
        for m in range(1, n)
        if abs(rise(case.family, m, n)) * case.code.scale < TOLERANCE
    )
    distance = shown(abs(case.I(sent) - case.I(found)))
    witness = f"Looking up `I({sent})` returns {found}, about {distance} away."
    verdict = Verdict.CONDITIONAL if gap.sign() else Verdict.FAILS
    advice = lookup_advice(case, PAPER_TABLE)
    return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, advice, argument)


CLAIMS = (
    Claim("injective", "5", "The value of `I(N)` determines `N`.", _injective),
    Claim(
        "spline-inversion",
        "6",
        "Inverting the cubic spline through the rows `N ≤ 30` at `I(N)`, and rounding, gives `N`.",
        _spline,
    ),
    Claim(
        "binary-search",
        "6",
        "Binary search on the table, in order of `N`, finds the first match of a value.",
        _binary_search,
    ),
    Claim(
        "worked-example",
        "7.4",
        "Among `N ≤ 30`, the first and nearest match of 0.028 within `ε = 0.005` is `N = 8`.",
        _worked_example,
    ),
    Claim(
        "table-lookup",
        "7.4",
        "First-match lookup with `ε = 0.005` recovers every `N ≤ 30` from `I(N)`.",
        _first_match,
    ),
)
