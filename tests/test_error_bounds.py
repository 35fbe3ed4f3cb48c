"""Tests that fail when an error bound is left out. tests/sweeps/remove_error_bounds.py checks that.

A series is cut where its error is about as small as the rounding, so the rounding would hide a
missing bound. Here Arb secretly works with many more bits than the package asks for.
"""

import sys
from contextlib import contextmanager
from types import SimpleNamespace

import flint
import pytest
import sympy
from flint import acb, arb, arb_series

import smoothint_sym as si
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.asymptotics.scale import INDEX, UNIT, Scale
from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.encoding.bumps import bump_sum
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.isolation import _RootIsolation
from smoothint_sym.encoding.extension.segment_bounds import ExactEnds, Model
from smoothint_sym.encoding.extension.steps import step_of
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.encoding.regions import cells
from smoothint_sym.exact.balls import ball, integer_power, working_precision
from smoothint_sym.exact.series import series_length
from smoothint_sym.language.functions import analytic, call_of
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.checker import shown_expansion
from smoothint_sym.prover.regions import remainders as box_remainders
from smoothint_sym.prover.regions import sum_jets
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import Enclosure
from smoothint_sym.prover.regions.uniform import PLAIN, Carrier, Expander
from smoothint_sym.prover.regions.uniform_signs import pieces_of
from smoothint_sym.series.general import clausen, integrals, remainder
from smoothint_sym.series.general.euler_maclaurin import Strand, box_about
from smoothint_sym.series.general.quadrature import integral
from smoothint_sym.series.general.ranges import _Partition, between
from smoothint_sym.series.general.summable import Summable
from smoothint_sym.series.power import near_one
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.ranges import Range
from smoothint_sym.series.rational import lerch
from smoothint_sym.symbolic import complex_values
from smoothint_sym.symbolic.sum_enclosure import Summed

SECRET_BITS = 400


class Understated:
    """FLINT's context, which reports fewer bits than it works with."""

    def __getattr__(self, name):
        return (
            getattr(flint.ctx, name) - SECRET_BITS if name == "prec" else getattr(flint.ctx, name)
        )

    def __setattr__(self, name, value):
        setattr(flint.ctx, name, value + SECRET_BITS if name == "prec" else value)


@contextmanager
def without_rounding():
    with pytest.MonkeyPatch.context() as patch, flint.ctx.workprec(SECRET_BITS + 53):
        for name, module in list(sys.modules.items()):
            if name.startswith("smoothint_sym") and getattr(module, "ctx", None) is flint.ctx:
                patch.setattr(module, "ctx", Understated())
        yield


def assert_encloses(compute, bits=70):
    """The ball of ``compute`` without rounding holds its value at many more bits."""
    with without_rounding(), working_precision(bits):
        coarse = compute()
    with working_precision(3 * bits + 200):
        fine = compute()
    assert coarse.is_finite() and fine.rel_accuracy_bits() > 2 * bits
    assert coarse.overlaps(fine), (coarse, fine)


def tree(text):
    return Reader({}, "n").read(parse(text))


@pytest.mark.parametrize(
    ("term", "n", "bits"),
    [
        ("1/n^3", 1000, 70),
        ("(-1)^n/sqrt(n)", 1000, 70),
        ("(1/3)^n/sqrt(n)", 10, 70),
        ("(9999/10000)^n/sqrt(n)", 100, 70),
        ("3^n/sqrt(n)", 1000, 70),
        ("1/n!^2", 3, 70),
        ("1/(n^2 + 1)", 1000, 70),
        ("(1/sqrt(5))^n/(n^2 + 1)", 3, 70),
        ("log(n + 1)/n^2", 300, 70),
        ("exp(-sqrt(n))", 3, 70),
        ("1/(n*log(n + 1)^2)", 3, 70),
        ("sin(n)/log(n + 1)", 3, 70),
    ],
)
def test_a_remainder(term, n, bits):
    terms = si.family(term).terms
    assert_encloses(lambda: sum((part.remainder(n) for part in terms), arb(0)), bits)


@pytest.mark.parametrize("s", [3, sympy.Rational(3, 2)])
def test_a_wave_over_a_power(s, monkeypatch):
    monkeypatch.setattr(clausen, "_ARB_BITS", 0)
    assert_encloses(lambda: clausen.clausen(sympy.S(s), Wave(1 / sympy.pi)))


@pytest.mark.parametrize("text", ["Li(30, 9/10)", "zeta(5/2, 10^6)"])
def test_a_constant(text):
    assert_encloses(lambda: ball(tree(text).value))


@pytest.mark.parametrize(
    ("text", "value"),
    [("digamma(n)", arb.digamma), ("log(Gamma(n))", arb.lgamma), ("Gamma(n)", arb.gamma)],
)
@pytest.mark.parametrize("order", [1, 2, 3, 4, 7])
def test_stirlings_series(text, value, order):
    """At the argument n itself, no other error is there to cover for the series' own."""
    with working_precision(300):
        found = tree(text).expansion(Truncation(order))
        for n in (found.start, found.start + 1, 121, 10**4):
            assert found.ball_at(n).contains(value(arb(n)))


def test_a_bound_on_digamma_that_fails_late():
    """The next term of the series is 1/(120·N⁴), which passes 1/N⁵ after N = 120."""
    result = si.check("digamma(N) <= log(N) - 1/(2*N) - 1/(12*N^2) + 1/N^5", start=30)
    assert (result.verdict, result.counterexample) == ("refuted", 121)


@pytest.mark.parametrize(
    ("text", "value", "order"),
    [
        ("cos(n^2)", lambda n: (n * n).cos(), 3),
        ("erfc(n)", arb.erfc, 3),
        ("zeta(3, n)", lambda n: arb(3).zeta(n), 3),
        ("zeta(n)", arb.zeta, 2),
        # From order 24 on, FLINT composes the series.
        ("log(1 + 1/n)", lambda n: (1 + 1 / n).log(), 24),
        ("exp(1/n + cos(n^2)/n^4)", lambda n: (1 / n + (n * n).cos() / n**4).exp(), 24),
        ("exp(1/n + cos(n^2)/2^n)", lambda n: (1 / n + (n * n).cos() / 2**n).exp(), 60),
    ],
)
def test_an_expansion(text, value, order):
    with working_precision(1000):
        found = tree(text).expansion(Truncation(order, exact=2))
        for n in (found.start, found.start + 1, 3 * found.start):
            assert found.ball_at(n).overlaps(value(arb(n)))
            assert found.in_balls().ball_at(n).overlaps(value(arb(n)))


def test_the_expansion_of_a_tail():
    (term,) = si.family("1/n^3").terms
    with working_precision(200):
        assert term.remainder_expansion(Truncation(2)).ball_at(10).contains(arb(3).zeta(11))


def test_a_power_of_a_ball_around_zero():
    with working_precision(64):
        assert integer_power(arb(0, 2), 3).contains(-8)


def test_a_complex_box_holds_its_disc():
    with working_precision(64):
        assert all(analytic.disc(arb(2)).contains(acb(x, y)) for x, y in ((2, 0), (0, -2)))
        assert box_about(100, 200, arb(40)).x.contains(acb(100, 39))


def test_zeta_at_a_large_argument():
    (record, _), s = call_of(sympy.zeta(sympy.Symbol("s"))), arb(100)

    def slope():
        with series_length(2):
            return record.series(arb_series([s, 1]))[1]

    with working_precision(600), series_length(2):
        true = arb_series([s, 1]).zeta()
    with without_rounding(), working_precision(150):
        assert record.ball(s).contains(true[0]) and slope().contains(true[1])


def test_a_polylogarithm_near_one():
    kernel = kernel_of(sympy.Rational(9, 10), sympy.S(3))
    assert_encloses(lambda: near_one.polylog(kernel))


def test_lerchs_function_near_one():
    assert_encloses(lambda: lerch.near_one(arb(1) / 8, acb(3, 1), 2)[1].real)


def test_a_quadrature():
    with working_precision(300):
        found = integral(tree("1/(n^2 + 1)"), 3, 50, arb(10) ** -9, 30)
        assert found.contains(arb(50).atan() - arb(3).atan())


def test_the_end_terms_far_out():
    strand, far = Strand(tree("1/n^3")), 10**6
    with working_precision(600):
        order, rest = strand.fewer_end_terms(far, 20, arb(10) ** -40)
        assert order < 20
        assert (strand.end_terms(far, order) + rest).contains(strand.end_terms(far, 20))


def test_a_wave_at_an_index_too_large_for_its_phase():
    far, term = arb(2) ** 200, "sin(n)/log(n + 1)"
    with working_precision(400):
        strand = Strand(tree("1/log(n + 1)"), Wave(1 / sympy.pi, True))
        assert strand.end_terms(far, 2).contains(strand.end_terms(2**200, 2))
        assert Summable(tree(term)).at_power_of_two(far).contains(tree(term).ball_at(2**200))
        expansion = tree(term).expansion(Truncation(2))
        assert remainder._value(expansion, far).contains(tree(term).ball_at(2**200))


@pytest.mark.parametrize(
    ("term", "stop"),
    [("log(n + 1)/n^2", 3000), ("exp(-n^2/50)", 3000), ("exp(-n^2)", 60), ("exp(-n)*log(n)", 150)],
)
def test_a_range_of_terms(term, stop):
    with working_precision(500):
        true = sum(map(tree(term).ball_at, range(2, stop)), arb(0))
    with without_rounding():
        assert between(Summable(tree(term)), 2, stop, 40).overlaps(true)


def test_dirichlets_bound_reaches_the_remainder(monkeypatch):
    """The bound on the wave's last term happens to cover this one, so it is made large here."""
    (term,) = si.family("(-1)^n/log(2*n + 5)").terms
    large = arb(2) ** -62
    monkeypatch.setattr(remainder.dirichlet, "tail_bound", lambda *_: large)
    with working_precision(100):
        assert term._remainders._by_dirichlet(3, arb(2) ** 40, 100).rad() >= large


def test_a_short_stretch_that_the_sum_has_outgrown():
    """Its bound mattered when it was met, and is negligible beside the terms found later."""
    term = tree("1/n^2")
    with without_rounding(), working_precision(300):
        partition = _Partition(Summable(term), 2, 10, 20)
        partition._cut = lambda: None
        partition._size, partition._short = arb(10) ** 9, [(2, 10, arb(1))]
        assert partition.total().contains(sum(map(term.ball_at, range(2, 10)), arb(0)))


def test_an_exponential_that_is_no_scale():
    with working_precision(200):
        found = analytic.decaying(tree("n*(2 + (-1)^n/5)").expansion(Truncation(2)), Truncation(2))
        assert found.ball_at(n := 2 * found.start).contains((-arb(11) * n / 5).exp())


@pytest.mark.parametrize("text", ["1/n + 1/2^n", "1/(n + 1) + 1/1000^n"])
def test_an_expansion_in_powers_alone(text):
    with working_precision(200):
        found = integrals._in_powers(tree(text), Truncation(3))
        assert found.ball_at(found.start).contains(tree(text).ball_at(found.start))


def test_a_piece_is_clear_of_roots_only_if_the_slope_cannot_reach_zero():
    def end(u):
        return SimpleNamespace(point=SimpleNamespace(u=arb(u), value=arb(1)))

    with working_precision(64):
        is_clear = _RootIsolation._is_clear
        assert is_clear(end(0), end(1), ExactEnds(arb(-0.5), arb(0.5)))
        assert not is_clear(end(0), end(1), ExactEnds(arb(-3), arb(3)))


def test_the_slopes_of_a_smooth_step():
    step = step_of("gaussian", 1)
    with working_precision(100):
        assert step.taylor(arb(1, 0.25), 0, False)[0].contains(step.taylor(arb(1.2), 0, False)[0])
        model = Model(Curve(read_code("paper", "0.2"), step), sympy.S.Zero, 3)
        low, high = model.at(arb(0)), model.at(arb(0.5))
        assert model.close_slopes(low, high).as_ball().contains(sum(high.rises, arb(0)))


def test_a_window_of_bumps():
    number = bump_sum(si.family("paper"), sympy.S(3), 500, sympy.S(250))
    assert_encloses(number.enclose)


def test_lerchs_function_at_a_complex_point():
    assert_encloses(lambda: complex_values._by_parts(acb(0, 1), arb(2), acb(3)).real)


def test_an_endless_sum_in_a_formula():
    n = sympy.Symbol("n")
    assert_encloses(Summed(sympy.Lambda(n, 3**-n), 1, sympy.oo).enclose)


def test_a_printed_expansion_keeps_its_error():
    with working_precision(100):
        found = tree("1/n + 50*cos(n^2)/n^2").expansion(Truncation(3))
        bounds = shown_expansion._bounds([], found.errors, 3)
        assert sum(size * scale.at(10) for scale, size in bounds.items()) > 0.499
        shown = shown_expansion.ShownExpansion(found.terms, found.errors, 2)
        assert shown.fixes_sign(100) and not shown.fixes_sign(40)


@pytest.mark.parametrize(
    ("envelope", "tail"),
    [(Scale(sympy.S.Half), arb(1) / 100 + arb(1) / 242), (UNIT, arb(1) / 10)],
)
def test_a_tail_on_a_box(envelope, tail):
    """Each ``tail`` is less than Σ envelope(n)/envelope(10)/n² over n >= 10."""
    with working_precision(100):
        found = box_remainders._tail_bound(envelope, INDEX**-2, arb(1), 3)
        assert found.start <= 10 and found.ball_at(10).contains(tail)


def test_a_mean_value_form_on_a_cell():
    form = cells.MeanValueForm(arb(0, 10), arb(1), {"p": arb(2)})
    with working_precision(64):
        combination = cells.TermCombination(SimpleNamespace(form_of=lambda _: form), {1: 1})
        assert combination.values.contains(-1)


def test_an_expansion_on_a_box_keeps_what_it_only_bounds():
    x = sympy.Symbol("x", real=True)
    with working_precision(128):
        expander = Expander(Enclosure(Box((Range("x", -sympy.S.Half, sympy.S.Half),))), None)
        parts = {Carrier(x, sympy.S.Zero): Expansion.constant(sympy.S(3))}
        assert expander.collapsed(parts).ball_at(4).contains(arb(3) / 16)
        (of_unknown_sign,) = pieces_of(expander, parts, parity=1)
        assert of_unknown_sign.slack.contains(-3)
        (wave,) = pieces_of(expander, {PLAIN: tree("sin(n)").expansion(Truncation(2))}, None)
        assert wave.slack.contains(1)


def test_a_far_tail_on_a_box_holds_the_error_of_its_expansion():
    box = Box((Range("x", sympy.S.Zero, sympy.S.Half),))
    with working_precision(128):
        sums = sum_jets.BoxExpansions(box).on
        sums._remainder = lambda _: {PLAIN: Expansion.of((), {INDEX**-1: arb(2)})}
        assert sums._far_tail(None, 7)[0].value.contains(arb(1) / 5)
