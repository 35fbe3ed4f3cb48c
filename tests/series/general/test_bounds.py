"""Each bound behind a general sum encloses the truth, also where it is far from negligible."""

import random

import mpmath
import pytest
from flint import acb, arb

from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse
from smoothint_sym.series.general import dirichlet, quadrature
from smoothint_sym.series.general.block import block_of
from smoothint_sym.series.general.continuation import ComplexBox
from smoothint_sym.series.general.euler_maclaurin import Strand
from smoothint_sym.series.general.summable import Summable
from smoothint_sym.series.general.waves import amplitudes

MP = mpmath.MPContext()
MP.dps = 40

FUNCTIONS = {
    "n + n - 3*sqrt(n + 7)": lambda x: 2 * x - 3 * MP.sqrt(x + 7),
    "log(log(2n + 1))/log(n)^2": lambda x: MP.log(MP.log(2 * x + 1)) / MP.log(x) ** 2,
    "Gamma(n)": MP.gamma,
    "binomial(2n, n)/4^n": lambda x: MP.binomial(2 * x, x) / 4**x,
    "Gamma(n/2 - 7/4)/Gamma(n + 90)": lambda x: MP.gamma(x / 2 - 1.75) / MP.gamma(x + 90),
    "(2n + 1)^(n - 3)*n^(-1 - 1/n)": lambda x: (2 * x + 1) ** (x - 3) * x ** (-1 - 1 / x),
    "digamma(n - 5) - log(n)": lambda x: MP.digamma(x - 5) - MP.log(x),
    "1/(exp(sqrt(n))*(1 + 2^-n))": lambda x: 1 / (MP.exp(MP.sqrt(x)) * (1 + 2**-x)),
    "atan(n)*sin(3/n)*abs(2 - n)": lambda x: MP.atan(x) * MP.sin(3 / x) * (x - 2),
    "log(1 - 7/n)": lambda x: MP.log(1 - 7 / x),
    "Gamma(1/n)*digamma(-2/n)": lambda x: MP.gamma(1 / x) * MP.digamma(-2 / x),
    "max(n, 3)/min(n, 2)^2": lambda x: x / 4,
}


def tree(text):
    return Reader({}, "n").read(parse(text))


def added(node, first, stop):
    return sum(map(node.ball_at, range(first, stop)), arb(0))


@pytest.mark.parametrize("text", FUNCTIONS)
def test_a_box_holds_the_values_at_its_corners(text):
    draw, finite = random.Random(text), 0
    with working_precision(128):
        for _ in range(12):
            centre, half = draw.uniform(3, 9), 2.0 ** -draw.randint(0, 24)
            box = ComplexBox(acb(arb(centre, half), arb(0, half / 2)))
            found = box.factored(tree(text))
            finite += found.factor.is_finite()
            for corner in (1 + 0.5j, -1 + 0.5j) if found.factor.is_finite() else ():
                value = FUNCTIONS[text](MP.exp(MP.mpf(centre) + half * corner))
                ball = acb(*(arb(MP.nstr(part, 35)) for part in (value.real, value.imag)))
                assert box.value(found).overlaps(ball * arb(1, 1e-30))
                assert not abs(ball) > box.bound(found) * (1 + 1e-9)
    assert finite > 5


@pytest.mark.parametrize(
    "text", ["1/(n - 100)", "sqrt(n - 100)", "abs(n - 100)", "log(100 - n)", "floor(n/100)",
             "min(n, 100)", "Gamma(n - 100)", "1/((n - 100)^2 + 1)", "atan(n - 100)"],
)  # fmt: skip
def test_a_box_with_a_singularity_is_not_finite(text):
    with working_precision(64):
        box = ComplexBox(acb(arb(arb(100).log().mid(), 0.02), arb(0, 0.02)))
        assert not box.factored(tree(text)).factor.is_finite()


@pytest.mark.parametrize("order", [2, 3, 6, 11])
@pytest.mark.parametrize(
    ("text", "rate"),
    [("1/(n-20)^2", None), ("(-1)^n*log(n)", None), ("sin(n)/(n-20)", None), ("2^n*cos(n)/n", 0.7)],
)
def test_the_remainder_of_a_short_formula(text, rate, order):
    ((wave, amplitude),) = amplitudes(tree(text)).items()
    with working_precision(200):
        strand = Strand(amplitude, wave, rate and arb(rate))
        found = strand.end_terms(90, order) - strand.end_terms(60, order)
        found += arb(1) / 40 - arb(1) / 70 if strand.needs_integral else 0
        miss = abs(found - added(tree(text), 60, 90))
        assert 0 < miss < strand.error(strand.cauchy(60, 90, arb(15)), order)
        fewer, rest = strand.fewer_end_terms(900, 40, abs(amplitude.ball_at(900)) / 9**order)
        assert fewer < 40 and (strand.end_terms(900, fewer) + rest).contains(
            strand.end_terms(900, 40)
        )


@pytest.mark.parametrize("bits", [4, 12, 40])
def test_a_coarse_quadrature(bits):
    with working_precision(128):
        found = quadrature.integral(tree("1/((n - 50)^2 + 4)"), 3, 10**9, arb((1, -bits)), bits)
        assert found.contains((arb(10**9 - 50) / 2).atan() / 2 + arb(23.5).atan() / 2)
        assert found.rad() < arb((1, 6 - bits))


def test_the_bound_of_dirichlet():
    with working_precision(64):
        bound = dirichlet.tail_bound(tree("(-1)^n*(1/log(2n) + 1/log(2n+2))"), 10**6)
        assert 1 / arb(2 * 10**6 + 2).log() < bound < 2
        for text in ("(-1)^n*log(n)/log(2n)", "(-1)^n/log(n) + 1/n", "(-1)^n/(log(n) + sin(n))"):
            assert not dirichlet.tail_bound(tree(text), 10**6).is_finite()


@pytest.mark.parametrize("text", ["log(n)/n^2", "(-1)^n*sqrt(n)*log(n+1)", "sin(n)/n"])
@pytest.mark.parametrize("first", [1, 10**4, 10**12 + 1])
def test_a_block_is_within_its_error(text, first):
    span, node = range(first, first + 1100), tree(text)
    with working_precision(256):
        scale = arb(10) ** 40
        values, error = block_of(Summable(node), scale, span)
        misses = (abs(x - scale * node.ball_at(n)) for x, n in zip(values, span, strict=True))
        assert sum(misses, arb(0)) < error < 10**5


@pytest.mark.parametrize(
    "text", ["(n^2 + 3n + 7)^(-7/2)", "log(n^2 - 9n + 30)", "Gamma(2n + 7/3)/n!", "harmonic(n^2+n)"]
)
@pytest.mark.parametrize("order", [24, 61])
def test_a_long_expansion_holds_from_its_start(text, order):
    with working_precision(600):
        found = tree(text).expansion(Truncation(order, exact=2))
        for n in (found.start, found.start + 1, 3 * found.start):
            assert found.ball_at(n).overlaps(tree(text).ball_at(n))
        assert found.ball_at(100 * found.start).rel_accuracy_bits() > 5 * order
