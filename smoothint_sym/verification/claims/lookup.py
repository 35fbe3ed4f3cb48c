"""§5, §6 and §7.4: recovering N from the value of I."""

from functools import partial

import sympy

from smoothint_sym.encoding.decoding import PAPER_TABLE, procedures
from smoothint_sym.encoding.decoding.centred_sums import height, rise
from smoothint_sym.encoding.decoding.decoder import matching, nearest
from smoothint_sym.encoding.decoding.gaps import in_order_of_value
from smoothint_sym.encoding.decoding.observed import Observation
from smoothint_sym.encoding.decoding.spline_bounds import BallSpline
from smoothint_sym.encoding.residue_classes import class_step, has_free_wave
from smoothint_sym.errors import UndecidedError
from smoothint_sym.prover.rates import class_rates
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Always, Eventually, Inequality, Tested
from smoothint_sym.verification.records import (
    NOT_PRINTED,
    Cause,
    Claim,
    Evidence,
    Finding,
    Origin,
    Rule,
    Verdict,
    holds,
    undecided,
    when,
)
from smoothint_sym.verification.recovery import (
    ANSWER,
    OBSERVED,
    TOLERANCE,
    closest,
    lookup_advice,
)
from smoothint_sym.verification.series_properties import (
    INJECTIVE,
    KEEPS_SHRINKING,
    Separated,
    distinct_codes,
)
from smoothint_sym.verification.wording import in_full, listed

_FAR = 1000  # the bumps after which a turn is shown


_NOT_NEGATIVE = Inequality(lambda x: x.a(0), (0, 1))
_NOT_POSITIVE = Inequality(lambda x: -x.a(0), (0, 1))
_LATE_SIGNS = "the sign of `a_n` for all large `n`"
NEVER_FALLS = Always("`I` never falls", "`I` falls at some step", _NOT_NEGATIVE, skipped=1)
NEVER_RISES = Always("`I` never rises", "`I` rises at some step", _NOT_POSITIVE, skipped=1)
STOPS_FALLING = Eventually(
    "`I` falls only finitely often", "`I` falls infinitely often", _NOT_NEGATIVE, needs=_LATE_SIGNS
)
STOPS_RISING = Eventually(
    "`I` rises only finitely often", "`I` rises infinitely often", _NOT_POSITIVE, needs=_LATE_SIGNS
)
TABLE_IS_DISTINCT = Separated(
    "the first 30 codes are distinct",
    "two of the first 30 codes are equal",
    PAPER_TABLE,
    sympy.S.Zero,
)
TABLE_IS_SEPARATED = Separated(
    "the first 30 codes are at least 0.005 apart",
    "two of the first 30 codes are less than 0.005 apart",
    PAPER_TABLE,
    TOLERANCE,
)


def _has_uneven_steps(case: Case) -> bool:
    rates = class_rates(Series("a", case.family))
    is_uneven = any(rates[0].scale.compare(rate.scale) for rate in rates[1:])
    if is_uneven and len(rates) > 2:
        raise UndecidedError("`I` turns infinitely often, with steps of several orders")
    return is_uneven


def _misread_row(case: Case) -> tuple[int, list[int]] | None:
    """A row whose value the spline also takes nearer to other integers, and those integers."""
    spline, is_settled = BallSpline(case.family, case.nth(PAPER_TABLE)), True
    for n in (case.nth(ANSWER), *case.rows(PAPER_TABLE)):
        roots = spline.rounded_roots(height(case.family, n))
        if others := [k for k, is_proved in roots.items() if is_proved and k != n]:
            return n, others
        is_settled &= roots.keys() <= {n}
    if not is_settled:
        raise UndecidedError("the spline comes too near the value of another row to tell")
    return None


UNEVEN_STEPS = Tested(
    "the even and the odd steps of `I` differ in order",
    "the steps of `I` are of one order",
    _has_uneven_steps,
)
SPLINE_INVERTS = Tested(
    "the spline takes each value `I(N)` only within 1/2 of `N`",
    "the spline takes some value `I(N)` further than 1/2 from `N`",
    lambda case: (
        TABLE_IS_DISTINCT.holds(case)
        and case.remembered(_misread_row, partial(_misread_row, case)) is None
    ),
)

ONE_TO_ONE = Rule(when(Verdict.HOLDS, INJECTIVE))
_SPLINE = Rule(when(Verdict.HOLDS, SPLINE_INVERTS))
_NEARLY_MONOTONIC = Rule(
    *(when(Verdict.HOLDS, reason) for reason in (STOPS_FALLING, STOPS_RISING, UNEVEN_STEPS))
)
_BINARY_SEARCH = Rule(
    *(when(Verdict.HOLDS, reason) for reason in (NEVER_FALLS, NEVER_RISES)),
    *(when(Verdict.CONDITIONAL, reason) for reason in (STOPS_FALLING, STOPS_RISING)),
)
_FIRST_MATCH = Rule(
    when(Verdict.HOLDS, TABLE_IS_SEPARATED),
    when(Verdict.FAILS, ~TABLE_IS_DISTINCT),
    otherwise=Verdict.CONDITIONAL,
)


def _injective(case: Case) -> Finding:
    verdict, found = ONE_TO_ONE.verdict(case), distinct_codes(case)
    if verdict == Verdict.HOLDS:
        witness = f"No two `N ≥ {case.first}` have the same integral."
        return holds(Evidence.PROOF, witness, argument=found.argument)
    assert found.pair is not None
    m, n = found.pair
    case.confirm(case.I(n))
    witness = f"`I({index_text(m)}) = I({index_text(n)}) {case.equals(case.I(m))}`."
    correction = "A value may have several `N`; `smoothint decode` lists them all."
    return Finding(
        Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, found.argument, Cause.COLLISION
    )


def _or_by_class(family: Family) -> str:
    """The search that needs no table, where the sums are monotone on classes of N."""
    kind = "parity" if class_step(family) == 2 else "residue"
    return "" if has_free_wave(family) else f", or search each monotone stretch of a {kind} class"


def _turns(case: Case) -> list[int]:
    """The first row at which the table of I falls and the first at which it rises, if they do."""
    rows = (one_way.first_failure(case) for one_way in (NEVER_FALLS, NEVER_RISES))
    return [n for n in rows if n is not None]


def _spline(case: Case) -> Finding:
    correction, last = f"Choose a branch first{_or_by_class(case.family)}.", case.nth(PAPER_TABLE)
    if _SPLINE.verdict(case) == Verdict.HOLDS:
        witness = f"For each `N ≤ {last}`, every root for the value `I(N)` rounds to `N`."
        argument = (
            "In ball arithmetic, the not-a-knot spline avoids `I(N)` further than 1/2 from `N`."
        )
        return holds(Evidence.RANGE, witness, argument)
    if not TABLE_IS_DISTINCT.holds(case):
        witness = "`I({}) = I({})`, so both are roots for that value.".format(
            *closest(case, last)[0]
        )
        return Finding(
            Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, cause=Cause.COLLISION
        )
    misread = case.remembered(_misread_row, partial(_misread_row, case))
    assert misread is not None
    n, others = misread
    witness = f"The value `I({n})` also has roots that round to {listed(others, 5)}."
    argument = (
        "The not-a-knot spline, in ball arithmetic, takes values on both sides of "
        f"`I({n}) {case.equals(case.I(n))}` within 1/2 of each of those integers."
    )
    cause = Cause.TURNS if len(_turns(case)) == 2 else None
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument, cause)


def _monotone_from(case: Case) -> int | None:
    """The N from which I only rises or only falls."""
    starts = (one_way.start(case) for one_way in (STOPS_FALLING, STOPS_RISING))
    return min((max(n - 1, case.first) for n in starts if n is not None), default=None)


def _nearly_monotonic(case: Case) -> Finding:
    note = "Nearly is read as: the steps against the trend become negligible next to the others."
    if _NEARLY_MONOTONIC.verdict(case) == Verdict.HOLDS:
        if (start := _monotone_from(case)) is not None:
            return holds(Evidence.PROOF, f"`I` is monotone from `N = {index_text(start)}` on.")
        witness = "`I` turns infinitely often, but the steps one way are of a smaller order."
        return holds(Evidence.PROOF, witness, note=note)
    terms, far = Series("a", case.family), case.nth(_FAR)
    places = sorted(first_exception(terms, signs, far) or far for signs in ((0, 1), (-1, 0)))
    steps = (case.text(case.a(n) * case.code.scale, 4) for n in places)
    falls = case.if_proved(partial(KEEPS_SHRINKING.start, case))
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        "`I` turns infinitely often. Its steps at `N = {}` and {} are `{}` and `{}`.".format(
            *map(index_text, places), *steps
        ),
        f"`|I(N)|` is monotone from `N = {index_text(falls)}` on, but `I(N)` is not."
        if falls is not None
        else "`I` is at best monotone along a residue class of `N`.",
        "The step at `N` is `δ·√(2π)·a_N`. The expansion with its proved remainder shows that the "
        "steps up and the steps down are of one order.",
        Cause.TURNS,
        note,
    )


def _binary_search(case: Case) -> Finding:
    family, verdict = case.family, _BINARY_SEARCH.verdict(case)
    if verdict == Verdict.HOLDS:
        reason = f"`a_n` never changes sign for `n ≥ {case.nth(2)}`, so the table is in order."
        return holds(Evidence.PROOF, reason)
    turning = _turns(case)
    witness = _missed_row(case, max(turning))
    if witness is None:
        return undecided("The table is not in order, but no search that fails was found.")
    order = in_order_of_value(family, case.nth(PAPER_TABLE))
    argument = (
        f"`I` falls at `N = {index_text(turning[0])}` and rises at `N = {index_text(turning[1])}`, "
        "so the table is not in order. Binary search is right on any table sorted by value, which "
        f"for `N ≤ {max(order)}` is the order {listed(order[:3])}, ..., {listed(order[-3:])}."
    )
    correction = f"Sort the table by value{_or_by_class(family)}."
    if verdict == Verdict.CONDITIONAL and (start := _monotone_from(case)) is not None:
        correction = f"It is right on the rows from `N = {index_text(start)}` on."
    note = "Appendix E speaks of sorted values, and for those the search is right."
    return Finding(
        verdict, Evidence.COUNTEREXAMPLE, witness, correction, argument, Cause.TURNS, note
    )


def _missed_row(case: Case, turn: int) -> str | None:
    family, before = case.family, case.nth(0)
    if missed := [n for n in case.rows(PAPER_TABLE) if _misses(family, n, case.nth(PAPER_TABLE))]:
        rows = f"{len(missed)} of {PAPER_TABLE} rows"
        return f"Given exact values, it misses {rows}: {listed(missed, 4)}."
    for n_max in (turn, turn + 1, 2 * turn - before, 2 * turn - before - 2):
        for n in (n_max, turn - 1, case.first):
            if _misses(family, n, n_max):
                return f"In a table of {n_max - before} rows it misses the exact value `I({n})`."
    return None


def _misses(family: Family, n: int, n_max: int) -> bool:
    """Whether the search for I(n) itself misses its first match, once ε is small enough."""
    direction = procedures.table_direction(family, n_max)
    found = procedures.bisected(
        lambda k: rise(family, n, k).sign() != -direction, n_max, family.first_index
    )
    return found is None or found > n or rise(family, n, found).sign() != 0


def _worked_example(case: Case) -> Finding:
    if not case.is_the_papers:
        return NOT_PRINTED
    seen = Observation(OBSERVED, TOLERANCE)
    parts = matching(case.code, seen, PAPER_TABLE)
    matches = [n for n in case.rows(PAPER_TABLE) if any(part.within(n, n).count for part in parts)]
    best = nearest(case.code, seen, PAPER_TABLE)
    distances = (
        f"`{case.text(abs(case.I(n) - OBSERVED))}` at `N = {n}`" for n in matches[:3] or [ANSWER]
    )
    argument = f"The distance from {in_full(OBSERVED)} is about {', '.join(distances)}."
    if matches[:1] == [ANSWER] and best == ANSWER:
        others = f"`N = {listed(matches[1:])}` matches too" if matches[1:] else "no other does"
        witness = f"The row `N = {ANSWER}` matches, first and nearest; {others}."
        return holds(Evidence.RANGE, witness, argument)
    witness = f"The first match is {matches[0]}." if matches else "No row matches."
    correction = f"The nearest row is `N = {best}`."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _first_match(case: Case) -> Finding:
    (m, n), gap = closest(case, case.nth(PAPER_TABLE))
    argument = (
        "Lookup is right under noise `ν` exactly when `ν < ε ≤ g - ν`, where "
        f"`g = |I({m}) - I({n})| {case.equals(gap)}` is the smallest gap in the table."
    )
    if (verdict := _FIRST_MATCH.verdict(case)) == Verdict.HOLDS:
        witness = f"All rows are at least `ε` apart: the smallest gap is about {case.text(gap)}."
        return holds(Evidence.RANGE, witness, argument)
    sent, found = next(
        (n, m)
        for n in case.rows(PAPER_TABLE)
        for m in range(case.first, n)
        if abs(rise(case.family, m, n)) * case.code.scale < TOLERANCE
    )
    distance = abs(case.I(sent) - case.I(found))
    apart = f"about {case.text(distance)} away" if distance.sign() else "which has the same value"
    witness = f"Looking up `I({sent})` returns {found}, {apart}."
    advice = lookup_advice(case, case.nth(PAPER_TABLE))
    return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, advice, argument)


CLAIMS = (
    Claim(
        "injective",
        "5, 9.1",
        "The value of `I(N)` determines `N`.",
        _injective,
        is_main=True,
        rule=ONE_TO_ONE,
    ),
    Claim(
        "spline-inversion",
        "6",
        "Inverting the cubic spline through the rows `N ≤ #30` at `I(N)`, and rounding, gives `N`.",
        _spline,
        rule=_SPLINE,
    ),
    Claim(
        "nearly-monotonic",
        "6",
        "`I` becomes nearly monotonic for large `N`.",
        _nearly_monotonic,
        rule=_NEARLY_MONOTONIC,
    ),
    Claim(
        "binary-search",
        "6",
        "Binary search on the table, in order of `N`, finds the first match of a value.",
        _binary_search,
        rule=_BINARY_SEARCH,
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
        "First-match lookup with `ε = 0.005` recovers every `N ≤ #30` from `I(N)`.",
        _first_match,
        Origin.ADDED,
        rule=_FIRST_MATCH,
    ),
)
