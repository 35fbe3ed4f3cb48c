"""The array functions, against certified values, and autodiff against the SymPy derivative."""

import mpmath
import numpy as np
import pytest
import sympy

from smoothint_sym import Encoding, SmoothintError
from smoothint_sym.symbolic.transitions import map_derivative

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PAPER = Encoding()
RAMPS = ["linear", "smoothstep", "interpolating"]
KINDS = [*RAMPS, "logistic", "gaussian"]
POINTS = [0.125, 1.5, 2.875, 7.25, 30.0625]
EPS = 2.0**-52


@pytest.fixture(scope="module")
def jax():
    jax = pytest.importorskip("jax")
    with jax.enable_x64(True):
        yield jax


def sympy_derivative(extension, n, order):
    """The symbolic sum at one N. Its infinite tail is cut where it is below 1e-40."""
    at, k = sympy.Rational(n), extension.sharpness or sympy.S.One
    found = map_derivative(extension.family.expression, extension.kind, at, k, order, 1)

    def added(summand, bounds):
        index, first, last = bounds
        term = sympy.lambdify(index, summand, "mpmath")
        with mpmath.workdps(40):
            indices = range(int(first), int(min(last, at + 12)) + 1)
            return sympy.Float(mpmath.fsum(term(mpmath.mpf(i)) for i in indices))

    return float(found.replace(sympy.Sum, added) * extension.delta * sympy.sqrt(2 * sympy.pi))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_jax_grad_and_jit_match_the_sympy_derivative(jax, kind):
    extension, points = PAPER.extension(kind), jax.numpy.asarray(POINTS)

    def integral(n):
        return extension.integral_array(n, n_max=40)

    both = jax.jit(jax.vmap(lambda n: (jax.grad(integral)(n), jax.grad(jax.grad(integral))(n))))
    for order, found in enumerate(both(points), 1):
        expected = [sympy_derivative(extension, n, order) for n in POINTS]
        assert np.asarray(found) == pytest.approx(expected, rel=1e-11, abs=1e-14)
    values = [float(extension.integral(n)) for n in POINTS]
    assert np.asarray(jax.jit(integral)(points)) == pytest.approx(values, abs=2 * EPS)


@pytest.mark.parametrize("kind", KINDS[1:])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_gradients_are_right_at_integers_and_at_extreme_sharpness(jax, kind, dtype):
    extension, points = PAPER.extension(kind, "1e30"), [0, 3, 3.25, 3.5, 8]
    gradient = jax.jit(jax.vmap(jax.grad(lambda n: extension.integral_array(n, n_max=9))))
    found = gradient(jax.numpy.asarray([*points, -1, np.nan], dtype=dtype))
    expected = [float(extension.integral(n, 8, derivative=1, side="right")) for n in points]
    assert found.dtype == dtype
    assert np.asarray(found) == pytest.approx([*expected, 0, 0], rel=1e-5)


@pytest.mark.parametrize("kind", RAMPS)
def test_the_gradient_of_the_local_inverse_is_the_reciprocal_slope(jax, kind):
    extension = PAPER.extension(kind)
    both = jax.jit(jax.value_and_grad(lambda v, k: extension.local_inverse_array(v, k, n_max=9)))
    n, gradient = both(0.028, 7)
    assert float(n) == pytest.approx(float(extension.local_inverse("0.028", 7)), rel=1e-14)
    assert float(gradient) * sympy_derivative(extension, float(n), 1) == pytest.approx(1, rel=1e-11)


def test_jax_differentiates_f_in_both_arguments(jax):
    logistic = PAPER.extension("logistic")
    found = jax.jit(jax.grad(lambda n, t: logistic.f_array(n, t, n_max=9), (0, 1)))(3.0, 3.125)
    expected = [logistic.f(3, 3.125, **{name: 1}) for name in ("derivative", "t_derivative")]
    assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-13)


@pytest.mark.parametrize("formula", ["paper", "n^2*(-3/2)^n", "trig", "(1 + 1e-20)^n - 1"])
@pytest.mark.parametrize(
    ("kind", "k"),
    [
        ("linear", None),
        ("logistic", 1),
        ("logistic", 1e4),
        ("gaussian", 1.5),
        ("smoothstep", 0.4),
        ("interpolating", 3),
    ],
)
def test_numpy_is_within_a_few_ulp_of_the_nearby_integrals(formula, kind, k):
    code = Encoding(formula)
    extension = code.extension(kind, k)
    ns = np.random.default_rng(1).integers(0, 40 * 64, 5) / 64
    for n in [*ns, 0.0, 8.0]:
        sizes = np.abs(code.integral_array(np.arange(int(n) + 4))).max()
        pairs = [
            (extension.integral_array(n, n_max=40), extension.integral(n)),
            (extension.f_array(n, n + 0.25, n_max=40), extension.f(n, n + 0.25)),
            (
                extension.integral_array(n, derivative=1, n_max=40),
                extension.integral(n, derivative=1, side="right"),
            ),
        ]
        for found, value in pairs:
            assert found == pytest.approx(float(value), rel=8 * EPS, abs=8 * EPS * sizes)


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_standard_is_used(kind):
    xp = pytest.importorskip("array_api_strict")
    extension, grid = PAPER.extension(kind), np.linspace(-1, 9, 12).reshape(3, 4)
    calls = [
        lambda x: extension.integral_array(x, n_max=8),
        lambda x: extension.integral_array(x, derivative=1, n_max=8),
        lambda x: extension.f_array(2.5, x, n_max=8),
        *[lambda x: extension.local_inverse_array(x / 50, 1, n_max=8)] * (kind in RAMPS),
    ]
    for call in calls:
        found = call(xp.asarray(grid))
        assert found.__array_namespace__() is xp
        np.testing.assert_array_equal(np.from_dlpack(found), call(grid))


@pytest.mark.parametrize("kind", RAMPS)
def test_integers_give_the_discrete_floats_and_come_back(kind):
    extension, ns = PAPER.extension(kind), np.arange(2000)
    values = extension.integral_array(ns)
    np.testing.assert_array_equal(values, PAPER.integral_array(ns))
    np.testing.assert_array_equal(extension.local_inverse_array(values, ns), ns)
    assert not np.isnan(extension.local_inverse_array(values[1:], ns[:-1])).any()


def test_outside_the_range_the_result_is_nan():
    logistic, linear = PAPER.extension("logistic"), PAPER.extension()
    found = logistic.integral_array([-1e-9, 0, 1e5, 1e5 + 0.5, np.inf, np.nan])
    assert np.isnan(found).tolist() == [True, False, False, True, True, True]
    assert np.isnan(linear.local_inverse_array(0.028, [7, 9, 7.5, -1])).tolist() == [0, 1, 1, 1]
    found = linear.f_array([2, 2, 2, -1], [-1e300, 1e300, np.nan, 2])
    np.testing.assert_array_equal(found, [0, 0, np.nan, np.nan])
    assert np.isnan(
        Encoding("2^n").extension().integral_array([1000, 1030], n_max=1100)
    ).tolist() == [0, 1]
    assert np.isnan(Encoding("1 + (-1)^n").extension().local_inverse_array(0.0, 0, n_max=1))


def test_the_range_can_be_moved_to_large_n():
    logistic, n = PAPER.extension("logistic"), 10**12 + 0.25
    span = {"n_min": 10**12, "n_max": 10**12 + 9}
    expected = [float(logistic.integral("10^12 + 1/4")), np.nan]
    np.testing.assert_allclose(logistic.integral_array([n, 5], **span), expected, rtol=1e-14)
    expected = float(logistic.f("10^12 + 1/4", "10^12"))
    np.testing.assert_allclose(logistic.f_array(n, 1e12, **span), expected, rtol=1e-14)


def test_shape_and_type_pass_through():
    gaussian = PAPER.extension("gaussian")
    assert gaussian.integral_array(np.ones((2, 3), np.float32)).dtype == np.float32
    assert gaussian.f_array(np.ones((2, 1)), np.ones(3)).shape == (2, 3)
    assert gaussian.integral_array([]).shape == (0,)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda e: e.integral_array(["a"]), "real numbers"),
        (lambda e: e.integral_array(np.array([1j])), "real numbers"),
        (lambda e: e.integral_array([[1], [1, 2]]), "rectangular"),
        (lambda e: e.integral_array(1, derivative=2), "derivative"),
        (lambda e: e.integral_array(1, n_max=10**8), "10\\^7"),
        (lambda e: e.integral_array(np.float32(1), n_min=2**24), "float32"),
        (lambda e: e.f_array([1, 2], [1, 2, 3]), "broadcast"),
        (lambda e: e.local_inverse_array(0, 1), "monotone"),
        (lambda _: PAPER.extension("logistic", 0.001).integral_array(1), "sharpness"),
    ],
)
def test_bad_arrays_name_their_cause(call, cause):
    with pytest.raises(SmoothintError, match=cause):
        call(PAPER.extension("logistic"))
