"""Series with a rational term ratio to 10^5 and 10^6 digits, against Arb's ``hypgeom``."""

from contest import COLUMNS, Case, hold
from harness import row, start_table

TARGET = 1
SERIES = {
    "(-1)^(n-1)/(n^3*binomial(2n,n))": "(arb(-1)/4).hypgeom([1, 1, 1, 1], [2, 2, 1.5])/2",
    "1/n!^2": "arb(1).hypgeom([1], [2, 2])",
    "(1/8)^n/n^3": "(arb(1)/8).hypgeom([1, 1, 1, 1], [2, 2, 2])/8",
}


def run(options):
    cases = [
        Case(f"total of `{term}`", f"total({term!r}, digits)", {"Arb hypgeom": peer}, digits)
        for term, peer in SERIES.items()
        for digits in (10**5, 10**6)
    ]
    outcomes = [hold(case, lambda ours: 4 * ours + 1) for case in filter(options.wants, cases)]
    start_table("Up to a million digits", *COLUMNS)
    for outcome in sorted(outcomes, key=lambda outcome: outcome.ratio()):
        row(*outcome.cells(TARGET))
