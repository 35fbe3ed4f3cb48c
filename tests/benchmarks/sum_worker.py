"""One Python contender's S(N) for (αⁿ + β(-1)ⁿ)/n^γ, timed at a new N on every call.

Peers use S(N) = total - α^(N+1)·Φ(α, γ, N+1) - β·(-1)^(N+1)·Φ(-1, γ, N+1), and keep the total.
"""

import json
import sys
import time
from fractions import Fraction
from functools import cache

GUARD_DIGITS = 10
SECONDS, MOST_CALLS = 0.3, 200
STRIDE = 7919  # a prime, so that no N comes twice and none follows its neighbour


def ours(alpha, beta, gamma, digits):
    from smoothint_sym import family, partial_sum

    members = cache(lambda: family("general", alpha=alpha, beta=beta, gamma=gamma))
    return lambda n: str(partial_sum(members(), n, digits))


def with_mpmath(alpha, beta, gamma, digits):
    from mpmath import mp

    mp.dps = digits + GUARD_DIGITS
    a, b, s = (mp.mpf(x.numerator) / x.denominator for x in (alpha, beta, gamma))

    @cache
    def total():
        with mp.extradps(20):  # S(10^18) can be this much smaller than the total's parts
            return mp.re(
                mp.polylog(s, mp.mpf(alpha.numerator) / alpha.denominator) + b * mp.polylog(s, -1)
            )

    def at(n):
        rest = a ** (n + 1) * mp.lerchphi(a, s, n + 1) + b * (-1) ** (n + 1) * mp.lerchphi(
            -1, s, n + 1
        )
        return mp.nstr(total() - mp.re(rest), digits)

    return at


def with_flint(alpha, beta, gamma, digits):
    from flint import acb, ctx

    def parameters():
        return (acb(x.numerator) / x.denominator for x in (alpha, beta, gamma))

    @cache
    def total(bits):
        with ctx.workprec(bits + 64):
            a, b, s = parameters()
            return a.polylog(s) + b * acb(-1).polylog(s)

    def at(n):
        ctx.dps = digits + GUARD_DIGITS
        while True:
            a, b, s = parameters()
            rest = a ** (n + 1) * a.lerch_phi(s, n + 1)
            rest += b * (-1) ** ((n + 1) % 2) * acb(-1).lerch_phi(s, n + 1)
            value = (total(ctx.prec) - rest).real
            if value.is_finite() and value.rel_accuracy_bits() > 3.33 * digits:
                return value.str(digits, radius=False)
            ctx.prec *= 2

    return at


def main(name, alpha, beta, gamma, digits, base):
    make = {"smoothint": ours, "mpmath": with_mpmath, "python-flint": with_flint}[name]
    at, base = make(*map(Fraction, (alpha, beta, gamma)), int(digits)), int(base)
    started = time.perf_counter()
    value = at(base)
    print(json.dumps({"first": time.perf_counter() - started, "value": value}), flush=True)
    started, calls = time.perf_counter(), 0
    while calls < MOST_CALLS and time.perf_counter() - started < SECONDS:
        calls += 1
        at(base + calls * STRIDE % base)
    print(json.dumps({"repeated": (time.perf_counter() - started) / calls}))


if __name__ == "__main__":
    main(*sys.argv[1:])
