"""Seeded statements on boxes, and random exact points at which to hold their verdicts."""

import random
from fractions import Fraction

import sympy

import smoothint_sym as si
from smoothint_sym.series.ranges import read_range

# A family, the limits of its parameters, and statements whose truth changes with the constant c.
KINDS = [
    (
        "general",
        {"alpha": (-0.75, 0.75), "beta": (0.5, 2), "gamma": (0.5, 2)},
        [
            "abs(tail(N)) < {c}*beta/N^gamma",
            "abs(a(N+1)) < (1 + {c})*abs(a(N))",
            "S(N) < {c} - 1/2",
        ],
    ),
    ("exp-poly", {"p": (0.25, 3)}, ["abs(tail(N)) < {c}/(N+1)^p", "abs(S(N)) > {c}/2"]),
    ("1/n^p", {"p": (1.25, 3)}, ["tail(N) < 1/((p-1)*(N+{c})^(p-1))", "S(N) < 3*{c}"]),
    ("1/(n+h)^2", {"h": (0, 2)}, ["tail(N) > 1/(N+h+{c})", "a(N) + tail(N) < 1/(N+h-{c}/2)"]),
    (
        "x^n/n^p",
        {"x": (-0.75, 0.75), "p": (0, 2)},
        ["abs(tail(N)) <= 2*{c}*abs(x)^(N+1)", "a(N) <= {c}/2^N", "S(2N) - S(N) < {c}/4"],
    ),
    ("n*x^n", {"x": (0, 0.9)}, ["a(N) < 3*{c}", "tail(N) < 20*{c}/N"]),
    ("x^n/n!", {"x": (-1, 3)}, ["abs(tail(N)) <= 3*{c}*abs(a(N+1))"]),
    ("cos(t*n)/n", {"t": (1, 2.5)}, ["abs(tail(N)) < {c}/N"]),
]


# The same with ranges that are open or endless; None leaves a name without a value.
ENDLESS_KINDS = [
    ("paper", {"x": ["[-1,inf)", "(-2,inf)", "(-3,0)", None]}, ["1 + {c}*N*x <= (1+x)^N"]),
    ("paper", {"x": ["(0,inf)", "(-1,1)", None]}, ["log(1+x/N) <= {c}*x/N", "x^N + N >= {c}*N*x"]),
    ("x^n", {"x": ["[0,1)", "(-1,1)"]}, ["S(N) <= {c}/(1-x)", "abs(tail(N)) <= {c}/(1-abs(x))"]),
    (
        "1/n^p",
        {"p": ["(1,inf)", "(1,2]", "[3/2,inf)"]},
        ["tail(N) < 1/((p-1)*(N+{c}/2)^(p-1))", "S(N) < {c}*p/(p-1)"],
    ),
    ("(-1)^n/(n+h)", {"h": ["(-1,inf)", "(0,1)"]}, ["abs(tail(N)) < {c}/(N+h+1)"]),
    ("(-1)^n/n^p", {"p": ["(0,inf)", "(0,1]"]}, ["abs(tail(N)) < {c}/(N+1)^p", "S(N) < {c}-1"]),
]
_NEAR, _FAR = Fraction(1, 1000), 30


def hold_endless_against_points(seed, points, seconds):
    """The verdict on an open or endless range, held against points near its ends and inside."""
    rng = random.Random(seed)
    formula, ranges, statements = ENDLESS_KINDS[seed % len(ENDLESS_KINDS)]
    ((name, texts),) = ranges.items()
    text, statement = rng.choice(texts), rng.choice(statements)
    statement = statement.format(c=f"({rng.choice((8, 16, 19, 20, 20, 21, 24))}/20)")
    found = si.check(
        statement, si.family(formula, **({name: text} if text else {})), time_limit=seconds
    )
    low, high = (text or "(-inf,inf)")[1:-1].split(",")
    if found.verdict == "refuted":
        value, n = found.parameters[name], found.counterexample
        assert read_range(name, text or "(-inf,inf)").holds(sympy.Rational(value))
        there = si.check(statement, si.family(formula, **{name: (value, value)}), n, n)
        assert there.verdict == "refuted"
    elif found.verdict == "proved":
        low = -_FAR if low == "-inf" else Fraction(low) + _NEAR * (text[0] == "(")
        high = _FAR if high == "inf" else Fraction(high) - _NEAR * (text[-1] == ")")
        for point in (random_point({name: (low, high)}, rng) for _ in range(points)):
            if not any(part[name].holds(sympy.Rational(point[name])) for part in found.left_out):
                member = si.family(formula, **{name: (point[name],) * 2})
                there = si.check(statement, member, time_limit=seconds)
                assert there.verdict != "refuted", (statement, formula, point)
    return found.verdict


def random_problem(seed):
    """A formula, a range for each of its parameters, and a statement."""
    rng = random.Random(seed)
    formula, limits, statements = KINDS[seed % len(KINDS)]
    box = {}
    for name, (low, high) in limits.items():
        start = rng.randrange(round(8 * low), round(8 * high))
        box[name] = Fraction(start, 8), Fraction(min(start + rng.randint(1, 4), round(8 * high)), 8)
    return formula, box, rng.choice(statements).format(c=f"({rng.randint(4, 22)}/20)")


def random_point(box, rng):
    """Each coordinate is an end as often as not, since that is where bounds are tight."""
    shares = [0, 1, Fraction(rng.randrange(97), 97), Fraction(rng.randrange(13), 13)]
    return {
        k: Fraction(x) + (Fraction(y) - Fraction(x)) * rng.choice(shares)
        for k, (x, y) in box.items()
    }


def hold_against_points(seed, points, seconds):
    """The verdict on a random box, after the prover for single points has had its say."""
    formula, box, statement = random_problem(seed)
    found = si.check(statement, si.family(formula, **box), time_limit=seconds)
    if found.verdict == "refuted":
        point, n = found.parameters, found.counterexample
        assert all(low <= Fraction(point[k]) <= high for k, (low, high) in box.items())
        assert si.check(statement, si.family(formula, **point), n, n).verdict == "refuted"
        return found.verdict
    rng, left = random.Random(seed), [part.to_dict() for part in found.open_boxes]
    for point in (random_point(box, rng) for _ in range(points)):
        if not any(
            all(Fraction(x) <= point[k] <= Fraction(y) for k, (x, y) in part.items())
            for part in left
        ):
            there = si.check(statement, si.family(formula, **point), time_limit=seconds)
            assert there.verdict != "refuted", (statement, formula, point)
    return found.verdict
