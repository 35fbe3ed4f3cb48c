"""Totals and partial sums over a grid of terms, N and digits: the first call after the import."""

import statistics
from fractions import Fraction
from itertools import product

import power_terms
from contest import COLUMNS, Case, hold
from harness import mark, row, start_table, times

LEAST_RATIO, MEDIAN_RATIO, ALLOWANCE = 0.8, 3, 0.005
RATIOS = ["1/10", "1/2", "99/100", "999999/1000000", "1", "-1", "-99/100", "101/100", "2"]
ORDERS = ["2", "3", "3/2", "pi", "-5/2"]
INDICES = {"total": None, "S(10^3)": 10**3, "S(10^6)": 10**6, "S(10^18)": 10**18}
DIGITS = [50, 1000, 10_000]

# The term, its first index, N or None, and the peers.
OTHER_KINDS = [
    ("1/(n^2+1)", 1, None, {
        "Arb digamma": "acb(1, 1).digamma().imag",
        "GP sumnumrat": "sumnumrat(1/(x^2 + 1), 1)",
        "mpmath psi": "psi(0, 1 + j).imag",
    }),
    ("(-1)^n/(2n+1)", 0, 10**6, {
        "Arb digamma": "arb.pi()/4 + ((arb(2*N + 5)/4).digamma() - (arb(2*N + 3)/4).digamma())/4",
        "GP sumalt": "Pi/4 - sumalt(k = N + 1, (-1)^k/(2*k + 1))",
    }),
    ("log(n)/n^2", 1, None, {
        "Arb Glaisher": "arb(2).zeta()*(12*arb.const_glaisher().log() - arb.const_euler()"
        " - (2*arb.pi()).log())",
        "GP zeta'": "-zeta'(2)",
        "mpmath zeta": "-zeta(2, 1, 1)",
    }),
    ("log(n)", 1, 10**18, {
        "Arb lgamma": "arb(N + 1).lgamma()",
        "GP lngamma": "lngamma(N + 1)",
        "mpmath loggamma": "loggamma(N + 1)",
    }),
    ("sin(n)/n^2", 1, None, {
        "Arb polylog": "acb(0, 1).exp().polylog(2).imag",
        "GP polylog": "imag(polylog(2, exp(I)))",
        "mpmath clsin": "clsin(2, 1)",
    }),
    ("1/n!^2", 0, None, {
        "Arb hypgeom": "arb(1).hypgeom([], [1])",
        "GP besseli": "besseli(0, 2)",
        "mpmath hyper": "hyper([], [1], 1)",
    }),
]  # fmt: skip


def _power_cases(is_full):
    """The whole grid, or for each z, s and digits one N in turn, and a third of the longest."""
    for (i, z), (j, s), (k, digits) in product(*map(enumerate, (RATIOS, ORDERS, DIGITS))):
        size = abs(Fraction(z))
        converges = size < 1 or (size == 1 and s != "-5/2")
        # A value beyond 10^(10^17) is more than the peers can print.
        indices = {
            name: n
            for name, n in INDICES.items()
            if (converges if n is None else size <= 1 or n < 10**9)
        }
        names = list(indices)
        if not is_full:
            names = [] if digits > 1000 and (i + j) % 3 else [names[(i + j + k) % len(names)]]
        for name in names:
            term, n = f"({z})^n/n^({s})", indices[name]
            peers = power_terms.partial_sums(z, s, n, digits) if n else power_terms.totals(z, s)
            yield _case(term, 1, n, name, peers, digits)


def _other_cases():
    names = {n: name for name, n in INDICES.items()}
    for (term, first, n, peers), digits in product(OTHER_KINDS, DIGITS):
        yield _case(term, first, n, names[n], peers, digits)


def family_code(term, first):
    return f"family({term!r})" if first == 1 else f"family({term!r}, first_index={first})"


def _case(term, first, n, name, peers, digits):
    family = family_code(term, first)
    ours = f"partial_sum({family}, N, digits)" if n else f"total({family}, digits)"
    return Case(f"{name} of `{term}`", ours, peers, digits, n or 0)


def run(options):
    cases = filter(options.wants, [*_power_cases(options.full), *_other_cases()])
    outcomes = [hold(case, lambda ours: min(max(0.25, 4 * ours), ours + 2)) for case in cases]
    outcomes.sort(key=lambda outcome: outcome.ratio(ALLOWANCE))
    start_table("Totals and partial sums, first call", *COLUMNS)
    for outcome in outcomes:
        row(*outcome.cells(LEAST_RATIO, ALLOWANCE))
    if ratios := [outcome.ratio(ALLOWANCE) for outcome in outcomes]:
        median, behind = statistics.median(ratios), sum(ratio < LEAST_RATIO for ratio in ratios)
        print(
            f"\nOf {len(ratios)} rows, {behind} are below {LEAST_RATIO}× or refused. The median is "
            f"{times(median)}, against {MEDIAN_RATIO}×: {mark(median >= MEDIAN_RATIO)}."
        )
