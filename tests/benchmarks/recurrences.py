"""Zeilberger's algorithm on powers of binomials and on Apéry's sum, beside Maxima's."""

import json
import shutil
import sys
import time

from harness import duration, reports, row, start_table, worker

TERMS = [*(f"binomial(n,k)^{p}" for p in range(1, 7)), "binomial(n,k)^2*binomial(n+k,k)^2"]
WARM_UP = "2^k*binomial(n+1,k)"  # both load what they need on another term first
# Maxima remembers nothing between calls, so it gets the best of three, without a first collection.
MAXIMA = """display2d: false$ load(zeilberger)$ MAX_ORD: 4$ Zeilberger({warm_up}, k, n)$
seconds: lmin(makelist((started: elapsed_run_time(), found: Zeilberger({term}, k, n),
    elapsed_run_time() - started), run, 1, 3))$
printf(true, "~%{{\\"seconds\\": ~f, \\"order\\": ~d}}~%", seconds, length(found[1][2]) - 1)$
"""


def _ours(text):
    """The CPU time for the recurrence and certificate alone, then for the sum's own recurrence."""
    import sympy

    from smoothint_sym import family
    from smoothint_sym.algebra import normal_form
    from smoothint_sym.prover.checker.statement import Vocabulary, expression_syntax
    from smoothint_sym.prover.recurrences.closed_forms import sequence_of
    from smoothint_sym.summation.zeilberger import zeilberger

    n, k = sympy.symbols("n k")
    term = normal_form(
        family(text.replace("n,", "x,").replace("n+", "x+")).expression(k).subs("x", n), (n, k)
    )
    syntax = expression_syntax(f"sum({text}, k=0..n)", Vocabulary(family()), 0)
    started = time.process_time()
    order = len(zeilberger([term], n, k).multiples) - 1
    between = time.process_time()
    assert sequence_of(syntax.sides[0], syntax.reader()).order == order
    return {"seconds": between - started, "proved": time.process_time() - between, "order": order}


def run(_options):
    has_maxima = shutil.which("maxima") is not None
    if not has_maxima:
        print("Maxima is not installed, so it is left out. Debian's are maxima and maxima-share.")
    columns = "Term", "Order", "Certificate", "With the limits proved", "Maxima's certificate"
    start_table("Recurrences of sums", *columns)
    for term in TERMS:
        ours, script = (
            reports(worker("recurrences.py", term), 120),
            MAXIMA.format(warm_up=WARM_UP, term=term),
        )
        theirs = reports(["maxima", "--very-quiet"], 120, script) if has_maxima else {}
        assert theirs.get("order", ours["order"]) == ours["order"]
        times = ours["seconds"], ours["proved"], theirs.get("seconds")
        row(f"`{term}`", ours["order"], *map(duration, times))


if __name__ == "__main__":
    _ours(WARM_UP)
    print(json.dumps(_ours(sys.argv[1])))
