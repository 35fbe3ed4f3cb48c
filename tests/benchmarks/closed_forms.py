"""Sums from a first course, beside SymPy's ``summation`` with ``simplify``, in one process."""

import signal
import statistics
import sys
import time
from pathlib import Path

import sympy
from harness import duration, row, start_table

sys.path.insert(0, str(Path(__file__).parents[1]))

LIMIT_SECONDS = 20


def _ours(name, family):
    import smoothint_sym as si

    return si.formulas(family)[name].expression


def _sympys(name, family):
    """The first branch of a piecewise answer is taken, which spares SymPy its conditions."""
    n, last = sympy.Symbol("n", integer=True), sympy.Symbol("N")
    ends = {
        "total": (family.first_index, sympy.oo),
        "partial-sum": (family.first_index, last),
        "tail": (last + 1, sympy.oo),
    }
    found = sympy.piecewise_fold(sympy.summation(family.expression(n), (n, *ends[name])))
    if isinstance(found, sympy.Piecewise):
        found = found.args[-1 if isinstance(found.args[0].cond, sympy.Eq) else 0].expr
    return sympy.simplify(found)


def _stop(*_):
    raise TimeoutError


def _attempt(derive, name, term, first, textbook):
    """The CPU time, whether the formula is closed and right, and whether it is short too."""
    from first_course import POINTS, direct_sum, read

    import smoothint_sym as si

    family, found = si.family(term, first_index=first), None
    values = {key: POINTS[0][key] for key in family.free_parameters}
    wanted = direct_sum(term, first, name, values)
    at = {sympy.Symbol(key): sympy.Rational(x) for key, x in (values | {"N": 7}).items()}
    sympy.core.cache.clear_cache()
    started, seconds, is_right = time.process_time(), LIMIT_SECONDS, False
    signal.setitimer(signal.ITIMER_VIRTUAL, LIMIT_SECONDS)
    try:
        found = derive(name, family)
        seconds = time.process_time() - started
        if not found.has(sympy.Sum):
            value = (
                si.evaluate(found, 15, **{x.name: at[x] for x in found.free_symbols})
                if derive is _ours
                else found.subs(at).evalf()
            )
            is_right = abs(complex(value) - wanted) <= 1e-9 * (1 + abs(wanted))
    except Exception:  # SymPy reports what it cannot do by errors of every type
        seconds = min(seconds, time.process_time() - started)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return seconds, is_right, is_right and sympy.count_ops(found) <= sympy.count_ops(read(textbook))


def run(_options):
    from first_course import ROWS

    signal.signal(signal.SIGVTALRM, _stop)
    columns = ("Closed and right", "Also as short as the textbook", "Median", "Longest")
    start_table(f"Closed forms of {len(ROWS)} sums", "By", *columns)
    for label, derive in (("smoothint", _ours), ("`sympy.summation`, `simplify`", _sympys)):
        _attempt(derive, "total", "x^n/(n+3)!", 0, "x")  # so that no row pays for the imports
        seconds, right, short = zip(*(_attempt(derive, *entry) for entry in ROWS), strict=True)
        row(
            label,
            sum(right),
            sum(short),
            duration(statistics.median(seconds)),
            duration(max(seconds)),
        )


if __name__ == "__main__":
    run(None)
