"""Seeded terms of every kind, and the checks that hold their sums against other routes."""

import random

import mpmath
from flint import arb

import smoothint_sym as si
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.sums import sums_of

SMOOTH = [
    "log(n + {a})",
    "log({k}*n + {a})^{k}",
    "1/log(n + {a} + 1)",
    "log(log(n + {a} + 2))",
    "sqrt(n + {a})",
    "(n^2 + {b}*n + 99)^({b}/{k})",
    "1/(n + {a}*sqrt(n))",
    "(n + {h})^(-1/{k})",
    "1/((n - {h})^2 + {a})",
    "harmonic(n)",
    "binomial(2*n, n)/4^n",
    "Gamma(n + {a})/n!",
    "rising(1/{k}, n)/rising({a}, n)",
    "n^n/(n!*e^n)",
    "(1 + {a}/n)^n",
    "n^({b}/n)",
    "(1/n - log(1 + 1/n))",
    "(sqrt(n + {a}) - sqrt(n))",
    "atan({b}/n)",
    "exp({b}/sqrt(n))",
    "sin({b}/n)",
    "abs(n - {h} - 1/2)",
    "min(n, {h})",
    "(1 + {k}^-n)",
]
PACES = [
    "1/n^{k}",
    "1/n^({k} + {a})",
    "1/n",
    "1",
    "(-1)^n/n^{k}",
    "(-1)^n",
    "sin({b}*n + {a})/n^{k}",
    "cos(2*pi*n/({k} + 1))/n",
    "sin(n/{h})/n^{k}",
    "sin(n)^2/n^{k}",
    "1/(n^{k}*({k} + (-1)^n))",
    "({b}/10)^n",
    "(1 - 1/({h} + 1))^n",
    "(-1 + 1/({h} + 1))^n",
    "(1 + 1/{h})^n",
    "exp(-sqrt(n)/{k})",
    "exp(n^(1/{k}))",
    "({b})^n/n!",
    "n!/n^n",
    "1/({k}^n - 1)",
    "2^(-n^2/{h})",
]


def drawn_term(seed):
    draw = random.Random(seed)
    parts = [*draw.sample(SMOOTH, draw.randint(1, 2)), draw.choice(PACES)]
    return "*".join(
        part.format(
            a=f"({draw.randint(1, 20)}/4)",
            b=f"({draw.choice([-7, -3, -1, 1, 2, 5])})",
            k=draw.randint(2, 4),
            h=draw.choice([3, 40, 1000, 10**5]),
        )
        for part in parts
    )


def check_against_added_terms(seed):
    """At few bits, where a weakened bound would show, R(n) - R(m) holds the terms between."""
    family, draw = si.family(drawn_term(seed)), random.Random(seed)
    sums, low = sums_of(family), draw.choice([0, 50, 900, 10**5 - 300, 10**9])
    high = low + draw.randint(400, 900)
    with working_precision(400):
        terms = [family.formula.ball_at(n) for n in range(low + 1, high + 1)]
        added, largest = sum(terms, arb(0)), max(abs(term).mid() for term in terms)
    with working_precision(draw.choice([32, 48, 64])):
        ends = sums.remainder(low), sums.remainder(high)
    with working_precision(400):
        assert (ends[0] - ends[1]).overlaps(added), family
        scale = max(largest * (high - low), *(abs(end).mid() for end in ends))
        assert all(end.rad() <= scale / 2**16 for end in ends), family


def check_against_mpmath(seed):
    """Whether mpmath reached the sum; if it did, it agrees."""
    family, draw = si.family(drawn_term(seed)), random.Random(seed)
    quantity = draw.choice(["tail", "partial_sum"]) if family.converges else "partial_sum"
    n = draw.choice([0 if quantity == "tail" else 5000, 10**6, 10**18])
    found, mp = getattr(si, quantity)(family, n, 20), mpmath.MPContext()
    mp.dps = 25
    try:
        expected = getattr(mpmath_route, quantity)(mp, family, n)
    except si.UndecidedError:
        return False
    assert abs(expected - mp.mpf(found.mpf)) <= abs(expected) * 1e-18, (family, quantity, n)
    return True
