"""Jets and uniform expansions hold the values that mpmath finds at random points."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from boxes import random_point
from flint import arb

import smoothint_sym as si
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.prover.regions.box import Box, merged, simplest, symbol
from smoothint_sym.prover.regions.enclosure import BITS, Enclosure
from smoothint_sym.prover.regions.formulas import Size
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.span_signs import Method, SpanEstimates
from smoothint_sym.prover.regions.sum_jets import BoxExpansions, SumEnclosure
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.series.ranges import read_range

x, y = symbol("x"), symbol("y")


def box_of(**sides):
    return Box(tuple(read_range(*side) for side in sides.items()))


def pinned(box, point):
    return box.pinned({name: sympy.Rational(value) for name, value in point.items()})


@pytest.mark.parametrize(
    "formula",
    [
        x * y - x**2,
        Size(x - y / 3) - x,
        3**-y - x * 4**-y,
        sympy.sqrt(x) * (y - 1),
        sympy.gamma(y + x) - sympy.digamma(y),
        sympy.cos(5 * x) / (y + sympy.atan(x)) + sympy.log(y),
        sympy.floor(3 * x) - x * y,
        x**3 * (1 - x) ** 2 * (y - 1),
    ],
    ids=str,
)
def test_bounds_and_signs_hold_the_values(formula):
    rng = random.Random(1)
    for sides in ({"x": (0, 1), "y": (1, 2)}, {"x": ("1/4", "3/8"), "y": (1, "9/8")}):
        with working_precision(BITS):
            on = Enclosure(box_of(**sides))
            bounds, signs = on.bounds(formula), on.signs(formula)
        assert bounds.is_finite()
        for point in (random_point(sides, rng) for _ in range(8)):
            value = formula.replace(Size, sympy.Abs).subs({symbol(k): v for k, v in point.items()})
            assert bounds.overlaps(arb(str(value.evalf(30)), 1e-14))
            assert int(sympy.sign(value.evalf(30))) in signs


@pytest.mark.parametrize(
    ("term", "sides", "tail"),
    [
        ("1/(n+h)^p", {"h": (0, 1), "p": (2, 3)}, lambda n, h, p: mpmath.zeta(p, n + 1 + h)),
        (
            "x^n/n^p",
            {"x": ("-3/4", "1/2"), "p": (1, 2)},
            lambda n, x, p: mpmath.fsum(x**k / k**p for k in range(n + 1, n + 300)),
        ),
        (
            "(-1)^n/n^p",
            {"p": ("1/2", 3)},
            lambda n, p: (
                -mpmath.altzeta(p) - mpmath.fsum((-1) ** k / k**p for k in range(1, n + 1))
            ),
        ),
    ],
)
def test_a_tail_lies_in_its_enclosure_and_in_its_expansion(term, sides, tail):
    family = si.family(term, **sides)
    box, rng = Box(family.ranges), random.Random(2)
    claim = translated(Problem("tail(N) > 0", family, box))
    formula = claim.margins[0].formula
    with working_precision(BITS), mpmath.workdps(40):
        expansions = BoxExpansions(box)
        whole, estimate = (
            SumEnclosure(expansions, box, 0),
            SpanEstimates(expansions, 0, 2).of(formula, Method(4, 4)),
        )
        for n in (estimate.start + estimate.start % 2, 12, 40):
            point = random_point(sides, rng)
            value = tail(
                n, **{k: mpmath.mpf(v.numerator) / v.denominator for k, v in point.items()}
            )
            true = arb(str(value)) * arb(1, 1e-25)
            there = whole.on(pinned(box, point))
            expanded = sum(
                (there.jet(c).value + slack)
                * there.jet(shape.ratio**n).value
                * arb(n) ** there.jet(shape.power).value
                for shape, c, slack in estimate.pieces
            )
            assert whole.bounds(formula, n).overlaps(true)
            for found in (there.jet(formula, n).value, expanded):
                assert found.overlaps(true) and (n < 40 or found.rad() <= abs(true) / 10)


def test_factoring_finds_common_powers_and_zeros():
    assert factored(4**-y * x - x * (2**-y) ** 2) == 0
    assert factored(x**2 * 2**y - 2 ** (y + 1) * x + 2**y) == 2**y * (x - 1) ** 2
    assert factored(large := (x + y + 1) ** 900 - 1) == large


def test_halves_merge_again_and_are_cut_at_simple_numbers():
    box = box_of(x=(-1, 5), y=(1, "pi"))
    quarters = [part for half in box.halves("x") for part in half.halves("y")]
    assert merged(quarters) == [box] and quarters[0].to_dict() == {
        "x": ["-1", "0"],
        "y": ["1", "2"],
    }
    assert sum(part.share_of(box) for part in quarters) == pytest.approx(1)
    assert simplest(*map(Fraction, ("0.687", "0.688"))) * 16 == 11
