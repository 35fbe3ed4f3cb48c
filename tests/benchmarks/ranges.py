"""Statements on wide, open and endless ranges of parameters, decided in one process."""

import time

from harness import duration, row, start_table

# Each follows from the triangle inequality: α crosses 0, and γ goes below 1.
WIDE_BOXES = [
    ("abs(tail(N)) < beta/N^gamma", 12, "[-2/3,4/5]", "[1,4]", "[1/3,2]"),
    ("abs(tail(N)) < beta/N^gamma", 5, "[-1/2,1/2]", "[1,2]", "[1/2,3]"),
    ("abs(tail(N)) < beta/N^gamma", 40, "[-0.9,0.9]", "[1/2,10]", "[1/10,1]"),
    ("abs(tail(N)) < 2*beta/N^gamma", 4, "[-3/4,2/3]", "[1,3]", "[1/4,4]"),
    ("abs(tail(N)) < (beta + 1)/(N+1)^gamma", 8, "[-3/4,3/4]", "[0,2]", "[1/2,2]"),
    ("abs(tail(N)) < abs(beta)/N^gamma", 15, "[-4/5,1/3]", "[-3,-1]", "[1/3,3/2]"),
    ("abs(tail(N)) > beta/(4*(N+1)^gamma)", 20, "[-2/3,4/5]", "[1,4]", "[1/3,2]"),
    ("abs(S(N) - total) < 5/N^(1/3)", 10, "[-1/2,3/4]", "[-2,4]", "[1/3,2]"),
    ("(-1)^(N+1)*tail(N) > 0", 14, "[-2/3,4/5]", "[1,4]", "[1/3,2]"),
    ("abs(a(N)) < 2*beta/N^gamma", 1, "[-0.99,0.99]", "[1,5]", "[1/5,2]"),
    ("abs(S(2*N) - S(N)) < 2*beta/N^gamma", 12, "[-2/3,4/5]", "[1,4]", "[1/3,2]"),
    ("abs(S(N)) < beta + 4", 1, "[-2/3,4/5]", "[1,4]", "[1/3,2]"),
]
ENDLESS = [
    ("1 + N*x <= (1+x)^N", "paper", {"x": "[-1,inf)"}),
    ("S(N) <= x/(1-x)", "x^n", {"x": "[0,1)"}),
    ("tail(N) < 1/((p-1)*N^(p-1))", "1/n^p", {"p": "(1,inf)"}),
    ("abs(tail(N)) < 1/(N+c+1)", "(-1)^n/(n+c)", {"c": "(-1,inf)"}),
]


def _decide(statement, term, start, sides):
    from smoothint_sym import check, family

    started = time.process_time()
    verdict = check(statement, family(term, **sides), start).verdict
    seconds = time.process_time() - started
    ranges = ", ".join(f"{name} in {side}" for name, side in sides.items())
    row(f"`{statement}`", start, f"`{term}`", ranges, verdict, duration(seconds))


def run(_options):
    from smoothint_sym import check

    check("S(N) < 1")  # the imports are not timed
    start_table("Ranges of parameters", "Statement", "From", "Term", "Ranges", "Verdict", "Time")
    for statement, start, alpha, beta, gamma in WIDE_BOXES:
        _decide(statement, "general", start, {"alpha": alpha, "beta": beta, "gamma": gamma})
    for statement, term, sides in ENDLESS:
        _decide(statement, term, 1, sides)
