"""The mpmath route alone, against values that do not come from the certified route."""

import mpmath
import pytest

import smoothint_sym as si
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.mpmath_route.strands import tree_sum

MP = mpmath.MPContext()
MP.dps = 22
FAR = 10**1000

# Each value was computed by both PARI/GP and mpmath's own functions.
COMPUTED = [
    ("(-1)^n/(2n+1)", 0, "total", None, "0.7853981633974483096157"),
    ("(-1)^n/(2n+1)", 0, "tail", 10**18, "-2.499999999999999997500E-19"),
    ("1/(n(n+1)(2n+1))", 1, "total", None, "0.2274112777602187623311"),
    ("1/(n^2+1)", 1, "tail", 10**6, "9.999994999998333338333E-7"),
    ("1/(2n-1001)^2", 1, "partial_sum", 2000, "2.466734433778512259922"),
    ("log(n)/n^2", 1, "tail", 10**6, "0.00001481550365021121437373"),
    ("(-1)^n*log(n)/n", 1, "total", None, "0.1598689037424309717569"),
    ("log(n)", 1, "partial_sum", 10**30, "6.807755278982137052054E+31"),
    ("1/n - log(1+1/n)", 1, "total", None, "0.5772156649015328606065"),
    ("1/n!", 0, "tail", 1000, "2.485165660588757731529E-2571"),
    ("(-100)^n/n!", 0, "total", None, "3.720075976020835962960E-44"),
    ("(-1)^(n-1)/(n^3*binomial(2n,n))", 1, "total", None, "0.4808227612638377141599"),
    ("binomial(2n,n)/(4^n*n)", 1, "total", None, "1.386294361119890618834"),
    ("binomial(2n,n)^2/16^n", 0, "partial_sum", 20000, "4.218665785321790600356"),
    ("sin(n)/n", 1, "tail", 10**6, "0.000001032353004274604445488"),
    ("cos(2*pi*n/3)/n^2", 1, "total", None, "-0.5483113556160754788241"),
    ("n/((n+2)*(n+4)*(n+8))", 1, "total", None, "0.1142857142857142857143"),
    ("factorial(4*n)/factorial(4*n+4)", 1, "total", None, "0.0007204345737449424183646"),
    ("sin(n)/n", 1, "total", None, "1.070796326794896619231"),
    ("log(1+1/(n*(n+2)))*log(n)/log(2)", 1, "total", None, "0.9878490568338107896693"),
    ("1/(sqrt(n)+sqrt(n-1))", 1, "partial_sum", 1000, "31.62277660168379331999"),
]


@pytest.mark.parametrize(("term", "first", "quantity", "n", "value"), COMPUTED)
def test_computed_values(term, first, quantity, n, value):
    family, at = si.family(term, first_index=first), [] if n is None else [n]
    assert abs(getattr(mpmath_route, quantity)(MP, family, *at) / MP.mpf(value) - 1) < 1e-20


def summed(term, first, last):
    return tree_sum(MP, Reader({}, "n").read(parse(term, {})), first, last)[0]


CLOSED_FORMS = [
    ("1/(2n-1001)^2", 1, None, lambda m: (m.pi**2 - m.psi(1, 500.5)) / 4),
    ("1/(2n-2000000001)^2", 1, None, lambda m: (m.pi**2 - m.psi(1, 10**9 + 0.5)) / 4),
    ("1/(n^2+10^8)", 1, None, lambda m: (m.pi * 10**4 - 1) / (2 * 10**8)),
    ("1/((n-3000)^2+1)", 1, 5999, lambda m: m.pi * m.coth(m.pi) - 2 * m.psi(0, 3000 + 1j).imag),
    ("1/log(n) - 1/log(n+1)", 2, 10**30, lambda m: 1 / m.log(2) - 1 / m.log(10**30)),
    ("1/(n*log(n)^2)", FAR, None, lambda m: 1 / m.log(FAR)),
    ("1/(n+1)^1.001", 1, None, lambda m: m.zeta("1.001") - 1),
    ("log(n)", 1, FAR, lambda m: m.loggamma(FAR)),
    ("n!", 1, 10**30, lambda m: m.factorial(10**30)),
    ("1/n!", 10**30, None, lambda m: 1 / m.factorial(10**30)),
    ("1000000^n/n!", 1, None, lambda m: m.exp(10**6)),
    ("binomial(2n,n)/4^n", 1, 10**50, lambda m: 2 * m.sqrt(10**50 / m.pi)),
    ("binomial(10,n)", 1, None, lambda m: 1023),
    ("0.9999^n/n", 1, None, lambda m: m.log(10**4)),
    ("1.0001^n", 1, 10**7, lambda m: 10001 * (m.mpf("1.0001") ** 10**7 - 1)),
    ("(-1)^n*sqrt(n+1)", 1, FAR, lambda m: m.sqrt(FAR) / 2),
    ("(-1)^n/(n+(-1)^n)", 2, None, lambda m: m.log(2) - 1),
    ("sin(n)^2/n^2", 1, None, lambda m: (m.pi - 1) / 2),
    ("sin(n/4)/n", 1, None, lambda m: (m.pi - 0.25) / 2),
    ("cos(n)", 1, 10**30, lambda m: m.sin(m.mpf(10**30) + 0.5) / (2 * m.sin(0.5)) - 0.5),
    ("abs(sin(n))/2^n", 1, None, lambda m: m.fsum(abs(m.sin(n)) / 2**n for n in range(200))),
    ("2^-(2^n)", 1, None, lambda m: m.fsum(m.mpf(2) ** -(2**n) for n in range(1, 9))),
    ("harmonic(n)/n^2", 1, None, lambda m: 2 * m.zeta(3)),
]


@pytest.mark.parametrize(
    ("term", "first", "last", "value"), CLOSED_FORMS, ids=[row[0] for row in CLOSED_FORMS]
)
def test_closed_forms(term, first, last, value):
    found = summed(term, first, last)
    with mpmath.workdps(50):
        assert abs(mpmath.mpf(found) / value(mpmath.mp) - 1) < 1e-20


@pytest.mark.parametrize(
    ("term", "first"), [("1/(floor(n/2)+1)^2", 1), ("1-tanh(n)", 10**6), ("1/(n*log(n))", 2)]
)
def test_a_sum_that_does_not_settle_is_not_guessed(term, first):
    with pytest.raises(si.UndecidedError):
        summed(term, first, None)


def test_a_sum_starts_at_its_first_index():
    family = si.family("2^-n + n", first_index=-2)
    sums = [mpmath_route.partial_sum(MP, family, n) for n in (-3, -2, 0, 1)]
    assert sums == [0, 2, 4, 5.5]
    assert mpmath_route.partial_sum(MP, si.family("n", first_index=500), 1000) == 750 * 501


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("1/(zeta(151)-1)", lambda m: 1 / m.zeta(151, 2)),
        ("1/log(1+exp(-100))", lambda m: 1 / m.log1p(m.exp(-100))),
        ("log(abs(log(cos(10^-20))))", lambda m: m.log(m.mpf(10) ** -40 / 2)),
    ],
)
def test_constants_that_nearly_cancel(term, value):
    with mpmath.workdps(100):
        assert abs(si.partial_sum(term, 1, engine="mpmath").mpf / value(mpmath.mp) - 1) < 1e-20
