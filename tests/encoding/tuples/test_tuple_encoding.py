"""``TupleEncoding`` against a walk over the whole grid in exact fractions."""

import math
import pickle
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, islice, permutations, product

import mpmath
import numpy as np
import pytest

from smoothint_sym import Encoding, SmoothintError, UndecidedError
from smoothint_sym.encoding.tuples import TupleEncoding

UNIT = "1/sqrt(2*pi)"  # a bump then has the integral 1, and I is a fraction
TERMS = {
    "paper": lambda n: (Fraction(1, 2**n) + (-1) ** n) / n,
    "(-1/1000)^n": lambda n: Fraction(-1, 1000) ** n,
    "(1 + (-1)^n)/n^2": lambda n: Fraction(1 + (-1) ** n, n * n),
    "(-3)^n": lambda n: Fraction(-3) ** n,
    "1": lambda n: Fraction(1),
}


def coupling(m, n):
    return Fraction((-1) ** (m + n), m + 2 * n)


CASES = [
    (("paper",), (25,)),
    (("paper",) * 2, (9, 14)),
    (("paper",) * 4, (4,) * 4),
    (("(-1/1000)^n",) * 2, (22, 22)),  # closer than 128 bits tell apart
    (("(1 + (-1)^n)/n^2",) * 3, (5,) * 3),
    (("paper", "(-3)^n", "paper"), (6, 4, 5)),
    (("1", "1"), (12, 12)),
    (coupling, (7, 6)),
]


@cache
def table(coefficients, shape):
    points = list(product(*(range(1, size + 1) for size in shape)))
    if callable(coefficients):
        return {p: sum(coefficients(*n) for n in points if is_below(n, p)) for p in points}
    sums = {
        (name, n): sum(map(TERMS[name], range(1, n + 1)))
        for name in coefficients
        for n in range(1, max(shape) + 1)
    }
    return {p: math.prod(map(sums.get, zip(coefficients, p, strict=True))) for p in points}


def is_below(one, other):
    return all(m <= n for m, n in zip(one, other, strict=True))


@pytest.mark.parametrize(("coefficients", "shape"), CASES)
def test_decoding_is_exact_even_on_the_edge_and_in_a_tie(coefficients, shape):
    code, sums = TupleEncoding(coefficients, len(shape), UNIT), table(coefficients, shape)
    rng, values = random.Random(1), sorted(set(sums.values()))
    for _ in range(3):
        k = rng.randrange(len(values) - 1)
        gap, wide = values[k + 1] - values[k], abs(values[k] - rng.choice(values)) or 1
        trials = [(values[k], gap), (values[k] + gap / 2, gap / 2), (values[k] + gap / 3, wide)]
        for value, tolerance in trials:
            found = code.decode(value, tolerance, shape)
            expected = tuple(p for p, s in sums.items() if abs(s - value) < tolerance)
            assert (found.candidates, found.count) == (expected, len(expected))
            assert found.nearest == min(sums, key=lambda p: abs(sums[p] - value))
            assert tuple(p for p in sums if p in found) == expected


@pytest.mark.parametrize(("coefficients", "shape"), CASES)
def test_the_papers_rules_follow_their_definition(coefficients, shape):
    code, sums = TupleEncoding(coefficients, len(shape), UNIT), table(coefficients, shape)
    sizes = sorted({abs(s) for s in sums.values()} - {0})
    for epsilon in (sizes[0], sizes[len(sizes) // 3]):
        passing = [p for p, s in sums.items() if abs(s) < epsilon]
        minimal = tuple(p for p in passing if sum(is_below(q, p) for q in passing) == 1)
        assert code.lexicographic_rule(epsilon, shape) == min(passing, default=None)
        assert code.coordinatewise_rule(epsilon, shape) == minimal


@pytest.mark.parametrize(("coefficients", "shape"), CASES)
def test_the_smallest_gap_is_the_least_over_all_pairs(coefficients, shape):
    size, dimension = min(*shape, 15), len(shape)
    sums = table(coefficients, (size,) * dimension)

    def unordered(p):
        return p if callable(coefficients) else tuple(sorted(zip(coefficients, p, strict=True)))

    classes = {unordered(p): s for p, s in sums.items()}
    least = min(abs(x - y) for x, y in combinations(classes.values(), 2))
    gap = TupleEncoding(coefficients, dimension, UNIT).smallest_gap(size, digits=20)
    assert abs(sums[gap.pair[0]] - sums[gap.pair[1]]) == least
    assert unordered(gap.pair[0]) != unordered(gap.pair[1])
    assert abs(Fraction(str(gap.size)) - least) <= least / 10**19


def test_the_integral_is_that_of_f():
    code, step = TupleEncoding(coupling, delta=1), 0.8
    nodes = np.arange(-6, 10, step).round(1).tolist()
    area = step**2 * sum(float(code.f((2, 3), t, 12)) for t in product(nodes, nodes))
    assert area == pytest.approx(float(code.integral((2, 3))), abs=1e-10)


def test_separable_and_coupled_agree_with_the_definition():
    names, ns, t = ("paper", "(-3)^n", "1"), (3, 4, 2), (1.5, 2.25, -0.5)

    def joint(*n):
        return math.prod(TERMS[name](k) for name, k in zip(names, n, strict=True))

    separable, coupled = TupleEncoding(names, delta=0.7), TupleEncoding(joint, 3, 0.7)
    points = product(*(range(1, n + 1) for n in ns))
    direct = mpmath.fsum(
        float(joint(*n)) * mpmath.exp(-(math.dist(t, n) ** 2) / 0.98) for n in points
    )
    assert float(separable.f(ns, t)) == pytest.approx(float(direct), rel=1e-12)
    assert str(separable.f(ns, t, 40)) == str(coupled.f(ns, t, 40))
    assert str(separable.integral(ns, 40)) == str(coupled.integral(ns, 40))
    assert str(coupled.integral((3, 0, 2))) == str(separable.f((3, 0, 2), t)) == "0"


def test_a_coupled_function_may_return_any_number():
    kinds = {1: 0.1, 2: "sqrt(2)", 3: np.int64(2), 4: "-sqrt(2) - 2.1"}
    code = TupleEncoding(lambda n: kinds[n], 1, UNIT)
    assert str(code.integral([1], 30)) == "0." + "1".ljust(30, "0")
    assert code.decode(0, "0.1", 4).candidates == ((4,),)


def test_three_axes_of_two_hundred():
    code, ns = TupleEncoding("paper", 3), (199, 17, 120)
    assert code.decode(code.integral(ns), n_max=200).candidates == tuple(sorted(permutations(ns)))


def test_millions_of_matches_are_counted_and_not_listed():
    found = TupleEncoding("paper", 3).decode("0", "1e-6", 200)
    sizes = np.abs(Encoding().integral_array(np.arange(1, 201)))
    assert found.count == sum((np.outer(sizes, sizes) * x < 1e-6).sum() for x in sizes) > 10**6
    assert found.nearest == (200, 200, 200)
    assert found.to_dict(2)["candidates"] == [list(p) for p in islice(found, 2)]
    assert found.to_dict()["truncated"]
    with pytest.raises(SmoothintError, match="iterate"):
        _ = found.candidates


def test_the_nearest_is_found_among_integrals_that_float64_merges():
    code = TupleEncoding("trig", 3)
    assert code.decode(code.integral((90, 150, 60), 90), 1, 200).nearest == (60, 90, 150)


def test_countless_ties_on_the_edge_are_undecided():
    with pytest.raises(UndecidedError, match="edge"):
        TupleEncoding("0", 3).decode(1, 1, 60)


@pytest.mark.parametrize("value", ["0.0040", 0.004, "4e-3"])
def test_the_default_tolerance_is_that_of_a_single_n(value):
    assert TupleEncoding().decode(value, n_max=9).tolerance == Encoding().decode(value).tolerance


def test_marginals_restore_the_order_at_any_size():
    code = TupleEncoding(["paper", "paper", "1/n^2"])
    for ns in [(10**20, 3, 7), (3, 10**20, 7)]:
        axes = code.decode_marginals(code.marginals(ns, 30))
        assert [(axis.status, axis.nearest) for axis in axes] == [("unique", n) for n in ns]
    assert math.prod(map(float, code.marginals(ns))) == pytest.approx(
        float(code.integral(ns)), abs=0
    )


def test_the_lexicographic_rule_needs_no_bound_on_the_last_axis():
    code = TupleEncoding()
    assert code.lexicographic_rule("1e-3") == code.lexicographic_rule("1e-3", 99) == (1, 63)
    assert code.lexicographic_rule("1e-3", 62) == (2, 16)


def test_pickles():
    for code in (TupleEncoding(["paper", "trig"], delta=0.3), TupleEncoding(coupling)):
        found, gap = code.decode("0.01", n_max=6), code.smallest_gap(4)
        copy, *results = pickle.loads(pickle.dumps((code, found, gap)))
        assert (repr(copy), results) == (repr(code), [found, gap])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: TupleEncoding("paper", 0), "dimension"),
        (lambda: TupleEncoding([]), "dimension"),
        (lambda: TupleEncoding("paper", 10**9), "at most"),
        (lambda: TupleEncoding(["paper"] * 2, 3), "3 in all"),
        (lambda: TupleEncoding("exp-poly"), "value for p"),
        (lambda: TupleEncoding(coupling, 3), "3 in all"),
        (lambda: TupleEncoding(lambda m, n: math.nan).integral((1, 1)), r"at \(1, 1\)"),
        (lambda: TupleEncoding(coupling).integral((10**9, 10**9)), "at most"),
        (lambda: TupleEncoding(coupling).marginals((1, 1)), "separable"),
        (lambda: TupleEncoding().integral("35"), "each axis"),
        (lambda: TupleEncoding().integral({3, 5}), "each axis"),
        (lambda: TupleEncoding().decode("0.1"), "n_max"),
        (lambda: TupleEncoding().decode("0.1", 0, 5), "positive"),
        (lambda: TupleEncoding().decode("0.1", n_max=10**9), "at most"),
        (lambda: TupleEncoding("paper", 8).decode("0.1", n_max=200), "at most"),
        (lambda: TupleEncoding("paper", 8).smallest_gap(200), "at most"),
        (lambda: TupleEncoding("paper", 4).coordinatewise_rule(1, 200), "at most"),
        (lambda: TupleEncoding("trig").lexicographic_rule("1e-3"), "n_max"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(SmoothintError, match=cause):
        call()
