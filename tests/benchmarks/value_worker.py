"""One Python contender's value: ``value_worker.py LIBRARY CODE DIGITS N SECONDS CALLS``.

CODE is an expression in N. It is timed once after the import, then up to CALLS times at a new N.
Times are CPU times and include the decimal text. The process ends after SECONDS of them.
"""

import json
import math
import signal
import sys
import time
from functools import cache

GUARD_DIGITS = 10
REPEAT_SECONDS = 0.3
STRIDE = 7919  # a prime, so that no N comes twice and none follows its neighbour


def ours(code, digits):
    from smoothint_sym import family, partial_sum, tail, total

    names = {"family": cache(family), "partial_sum": partial_sum, "tail": tail, "total": total}
    return lambda n: str(eval(code, names | {"N": n, "digits": digits}))


def with_mpmath(code, digits):
    import mpmath

    mpmath.mp.dps = digits + GUARD_DIGITS
    names = vars(mpmath) | {"once": _once(lambda: 0, lambda: mpmath.extradps(20))}
    return lambda n: mpmath.nstr(mpmath.re(eval(code, names | {"N": n})), digits)


def with_flint(code, digits):
    from flint import acb, arb, ctx

    names = {"acb": acb, "arb": arb}
    names["once"] = _once(lambda: ctx.prec, lambda: ctx.extraprec(64))

    def at(n):
        ctx.dps = digits + GUARD_DIGITS
        while True:
            value = eval(code, names | {"N": n}).real
            if value.is_finite() and value.rel_accuracy_bits() > math.log2(10) * digits:
                return value.str(digits, radius=False)
            ctx.prec *= 2

    return at


def _once(precision, more_precisely):
    """A peer keeps the total between calls, as we do, with digits to spare for cancellation."""
    kept = {}

    def once(compute):
        if precision() not in kept:
            with more_precisely():
                value = compute()
            kept[precision()] = value
        return kept[precision()]

    return once


def main(library, code, digits, base, seconds, most_calls):
    sys.set_int_max_str_digits(0)
    make = {"smoothint": ours, "mpmath": with_mpmath, "Arb": with_flint}[library]
    at, base = make(compile(code, "code", "eval"), int(digits)), int(base)
    signal.setitimer(signal.ITIMER_VIRTUAL, float(seconds))
    started = time.thread_time()
    try:
        value = at(base)
    except Exception as error:
        is_refusal = "SmoothintError" in (kind.__name__ for kind in type(error).__mro__)
        print(json.dumps({"error": "refused" if is_refusal else type(error).__name__}))
        return
    print(json.dumps({"first": time.thread_time() - started, "value": value}), flush=True)
    started, calls = time.thread_time(), 0
    while calls < int(most_calls) and time.thread_time() - started < REPEAT_SECONDS:
        calls += 1
        at(base + calls * STRIDE % base)
    if calls:
        print(json.dumps({"repeated": (time.thread_time() - started) / calls}))


if __name__ == "__main__":
    main(*sys.argv[1:])
