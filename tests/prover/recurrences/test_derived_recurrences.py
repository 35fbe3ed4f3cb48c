"""The recurrence derived for a seeded sum holds, from its start, for values in exact arithmetic."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import smoothint_sym as si
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.prover.checker.statement import Vocabulary, expression_syntax
from smoothint_sym.prover.recurrences.identity import needed_zeros
from smoothint_sym.prover.recurrences.scope import Knowledge
from smoothint_sym.summation.relations import N


def binomial(top, bottom):
    if bottom < 0 and top < 0:
        raise ZeroDivisionError
    return math.prod(top - j for j in range(bottom)) // math.factorial(bottom) if bottom >= 0 else 0


def fibonacci(n):
    low, high = 0, 1
    for _ in range(abs(n)):
        low, high = high, low + high
    return low if n >= 0 or n % 2 else -low


def harmonic(n):
    if n < 0:
        raise ZeroDivisionError
    return sum(Fraction(1, j) for j in range(1, n + 1))


def line(rng, of_n, of_k, reach=3):
    a, b, c = rng.choice(of_n), rng.choice(of_k), rng.randint(-reach, reach)
    return f"({a}*n+({b})*k+({c}))", lambda n, k: a * n + b * k + c


def factor(rng):
    x, f = line(rng, (0, 0, 1, 1, 2), (-1, 1, 1, 2), rng.choice((2, 9)))
    z = rng.choice((-1, 2, -3))
    return rng.choice(
        [
            (x, f),
            (f"1/{x}", lambda n, k: Fraction(1, f(n, k))),
            (f"abs{x}", lambda n, k: abs(f(n, k))),
            (f"({z})^k", lambda n, k: Fraction(z) ** k),
            (f"({z})^k", lambda n, k: Fraction(z) ** k),
            (f"fibonacci{x}", lambda n, k: fibonacci(f(n, k))),
            (f"harmonic{x}", lambda n, k: harmonic(f(n, k))),
            ("floor(k/2)", lambda n, k: k // 2),
        ]
    )


def choice_of(rng):
    (x, f), (y, g) = (
        line(rng, (1, 1, 1, 2, 0, -1), (0, 0, -1, 1)),
        line(rng, (0, 0, 0, 1), (1, 1, 2, -1)),
    )
    return f"binomial({x},{y})", lambda n, k: binomial(f(n, k), g(n, k))


def seeded_sum(seed):
    rng = random.Random(seed)
    factors = [
        choice_of(rng),
        *(rng.choice((factor, factor, choice_of))(rng) for _ in range(rng.randint(0, 1))),
    ]
    slope, low = rng.choice((0, 0, 0, -1, 1)), rng.randint(-1, 3)
    top, bottom = rng.choice(((1, 1), (1, 1), (2, 1), (1, 2), (2, 3)) if slope < 1 else ((2, 1),))
    shift = rng.randint(-2, 3)
    term = "*".join(f"({text})" for text, _ in factors)

    def value(n):
        indices = range(slope * n + low, (top * n + shift) // bottom + 1)
        if indices.stop < indices.start:
            raise ZeroDivisionError
        return sum(math.prod([f(n, k) for _, f in factors]) for k in indices)

    return f"sum({term}, k={slope}*n+({low})..floor(({top}*n+({shift}))/{bottom}))", value


def has_true_recurrence(seed):
    """False if none was found. An assertion fails, or a value is missing, if a wrong one was."""
    text, value = seeded_sum(seed)
    try:
        syntax = expression_syntax(text, Vocabulary(si.family()), 0)
        with Deadline(60).enforced():
            classes, _ = needed_zeros(syntax.sides[0], Knowledge(syntax.reader()), 0)
    except SmoothintError:
        return False
    for residue, (sector, closure) in enumerate(classes):
        assert not closure.is_numerator, text
        for m in range(sector.start, sector.start + 6):
            multiples = [Fraction(str(c.substituted({N: m}).number)) for c in closure.coefficients]
            values = [value(len(classes) * (m + i) + residue) for i in range(len(multiples) + 1)]
            if closure.of_difference:
                values = [high - low for low, high in itertools.pairwise(values)]
            assert multiples[-1] != 0, text
            assert sum(c * x for c, x in zip(multiples, values, strict=False)) == 0, (text, m)
    return True


def test_a_few_seeded_sums():
    assert sum(map(has_true_recurrence, range(3))) >= 2


@pytest.mark.slow
def test_many_seeded_sums():
    assert sum(map(has_true_recurrence, range(3, 70))) >= 40
