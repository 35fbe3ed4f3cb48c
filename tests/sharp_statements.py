"""Seeded statements that are barely true or barely false, and an oracle for their verdicts.

The oracle is mpmath's special functions. It shares no code with the package.
"""

import random
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import mpmath

mp = mpmath.MPContext()
mp.dps = 260
SAMPLES = [
    *range(1, 41),
    *(b * 10**k + r for k in (2, 3, 4, 6, 9, 14, 22) for b in (1, 4) for r in range(3)),
]
FAR = 6 * 10**30


def number(q):
    return mp.mpf(q.numerator) / q.denominator


def alternating_tail(x):
    """1/x - 1/(x+1) + 1/(x+2) - …"""
    return (mp.digamma((x + 1) / 2) - mp.digamma(x / 2)) / 2


def hurwitz(s, a):
    """By Euler-Maclaurin, since mpmath's own has only absolute accuracy."""
    head, x = mp.fsum((a + k) ** -s for k in range(150)), a + 150
    total, factor = x ** (1 - s) / (s - 1) + x**-s / 2, s * x ** (-s - 1) / 2
    for k in range(1, 60):
        total += mp.bernoulli(2 * k) * factor
        factor *= (s + 2 * k - 1) * (s + 2 * k) / ((2 * k + 1) * (2 * k + 2) * x * x)
    return head + total


def added(ratio):
    """1 + r(1) + r(1)·r(2) + …, for ratios that fall below 3/4."""
    total, term, k = mp.zero, mp.one, 0
    while abs(term) > mp.mpf(10) ** -150:
        total, k = total + term, k + 1
        term *= ratio(k)
    return total


def quantities(draw):
    """(family, first index, expression, its value), each tending to a constant like 1/N."""
    h = draw.choice([Fraction(1, 2), Fraction(1, 3), Fraction(7, 4), Fraction(5), Fraction(41, 2)])
    s = draw.choice([Fraction(2), Fraction(3), Fraction(3, 2), Fraction(7, 3)])
    z = draw.choice([Fraction(1, 2), Fraction(-1, 2), Fraction(2, 3), Fraction(-1, 5)])
    m, x, p, r = draw.choice([2, 3, 5]), number(h), number(s), number(z)
    lg, mpf = mp.loggamma, mp.mpf
    return [
        (
            f"1/(n+{h})^({s})",
            1,
            f"tail(N)*N^({s - 1})",
            lambda n: hurwitz(p, n + 1 + x) * n ** (p - 1),
        ),
        (
            f"1/n^({s})",
            1,
            f"tail({m}N+1)/tail(N)",
            lambda n: hurwitz(p, m * n + 2) / hurwitz(p, n + 1),
        ),
        (f"(-1)^n/(n+{h})", 0, "N*abs(tail(N))", lambda n: n * alternating_tail(n + 1 + x)),
        ("1/n", 1, "exp(S(N) - EulerGamma)/N", lambda n: mp.exp(mp.digamma(n + 1)) / n),
        (
            "1/n",
            1,
            f"S({m}N) - S(N) - log({m})",
            lambda n: mp.digamma(m * n + 1) - mp.digamma(n + 1) - mp.log(m),
        ),
        ("1/(n^2+1)", 1, "N*tail(N)", lambda n: n * mp.im(mp.digamma(mp.mpc(n + 1, 1)))),
        (
            f"({z})^n/(n+{h})",
            1,
            "tail(N)/a(N+1)",
            lambda n: added(lambda k: r * (n + k + x) / (n + k + 1 + x)),
        ),
        (f"({-m})^n/n!", 0, "tail(N)/a(N+1)", lambda n: added(lambda k: -m / (n + 1 + k))),
        (
            "binomial(2n,n)/4^n",
            0,
            f"a(N)*sqrt(pi*(N+{h}))",
            lambda n: mp.exp(lg(n + 0.5) - lg(n + 1)) * mp.sqrt(n + x),
        ),
        (
            "log(n)",
            1,
            "S(N) - (N+1/2)*log(N) + N - log(2*pi)/2",
            lambda n: lg(n + 1) - (n + 0.5) * mp.log(n) + n - mp.log(2 * mp.pi) / 2,
        ),
        (
            "1/sqrt(n)",
            1,
            "(S(N) - zeta(1/2))/sqrt(N)",
            lambda n: -hurwitz(mpf(0.5), n + 1) / mp.sqrt(n),
        ),
        (
            "cos(2*pi*n/3)/n",
            1,
            "N*tail(3N+1)",
            lambda n: (
                n
                * (mp.digamma(n + 2 / mpf(3)) + mp.digamma(n + 4 / mpf(3)) - 2 * mp.digamma(n + 1))
                / 6
            ),
        ),
        ("1", 1, f"(1+({h})/N)^N/exp({h})", lambda n: (1 + x / n) ** n / mp.exp(x)),
        ("1", 1, f"sqrt(N^2+{m}N+{h}) - N", lambda n: mp.sqrt(n * n + m * n + x) - n),
        ("1", 1, f"N*log(1+1/(N+{h}))", lambda n: n * mp.log1p(1 / (n + x))),
        ("1", 1, f"N*sin({m}/(N+{h}))", lambda n: n * mp.sin(m / (n + x))),
        (
            "1",
            1,
            f"Gamma(N+{h})/(N!*N^({h - 1}))",
            lambda n: mp.exp(lg(n + x) - lg(n + 1)) / n ** (x - 1),
        ),
        ("1", 1, f"max(1/N, {m}/(N+{h}))*N", lambda n: max(1 / n, m / (n + x)) * n),
    ]


class Case(NamedTuple):
    family: str
    first_index: int
    statement: str
    holds: Callable[[int], bool]
    planted: int | None  # an N at which it was made to fail


def fraction(value, digits):
    return Fraction(int(mp.nint(value * 10**digits)), 10**digits)


def sharpened(text, value, depth):
    """Take off the limit and multiply by N, so that a later term of the expansion decides."""
    for _ in range(depth):
        limit = fraction(value(mp.mpf(FAR)), 28).limit_denominator(10**7)
        if abs(value(mp.mpf(FAR)) - number(limit)) > 1e-24:
            break
        text = f"({text} - ({limit}))*N"
        value = (lambda inner, c: lambda n: (inner(n) - c) * n)(value, number(limit))
    return text, value


def case(seed):
    draw = random.Random(seed)
    family, first, text, value = draw.choice(quantities(draw))
    text, value = sharpened(text, value, draw.randint(0, 3))
    side = draw.choice([1, -1])
    relation = "<" if side > 0 else ">"
    top = max(side * value(mp.mpf(n)) for n in (*SAMPLES, FAR))
    bound, planted, dip = fraction(top, 24) + Fraction(1, 10 ** draw.randint(3, 22)), None, None
    if seed % 2:
        planted = int(10 ** draw.uniform(1, draw.choice([4, 18])))
        there = side * value(mp.mpf(planted))
        if there >= side * value(mp.mpf(planted - 1)) and draw.random() < 0.6:
            bound = fraction(there, 70) - Fraction(1, 10**70)  # fails from here on
        else:  # a narrow dip in the bound, just deep enough to fail in a window
            dip = bound - fraction(there, 40) + Fraction(1, 10**38), draw.choice([1, 100, 10**4])
    right = f"({bound})" + (f" - ({dip[0]})/(1 + (N-{planted})^2/{dip[1]})" if dip else "")

    def holds(n):
        lowered = number(dip[0]) / (1 + mp.mpf(n - planted) ** 2 / dip[1]) if dip else 0
        return side * value(mp.mpf(n)) < number(bound) - lowered

    return Case(family, first, f"{text} {relation} {'-' * (side < 0)}({right})", holds, planted)


def objection(case, verdict, counterexample):
    """Why the oracle rejects this verdict, or None."""
    planted = [case.planted] if case.planted else []
    if verdict == "refuted" and case.holds(counterexample):
        return f"it holds at {counterexample}"
    near = [counterexample - k for k in (1, 2, 3)] if counterexample else []
    earlier = (n for n in (*planted, *near, *SAMPLES) if 0 < n < (counterexample or FAR))
    failure = next((n for n in earlier if not case.holds(n)), None)
    return f"it fails at {failure}" if failure and verdict != "undecided" else None


def judged(seed, check, family):
    """(verdict, objection) for one seed, given the package's two functions."""
    drawn = case(seed)
    result = check(drawn.statement, family(drawn.family, first_index=drawn.first_index), 1)
    least = None if result.reason else result.counterexample
    verdict = "undecided" if result.reason else str(result.verdict)
    return verdict, objection(drawn, verdict, least)
