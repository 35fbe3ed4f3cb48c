"""Every record of a family against certified values, whatever kind of family it is."""

import random
from contextlib import suppress
from fractions import Fraction
from functools import cache

import mpmath

import smoothint_sym as si

mp = mpmath.MPContext()
mp.dps = 60
SCALE = mp.sqrt(2 * mp.pi) / 5

FACTORS = ["1", "-1", "2", "-3", "1/2", "sqrt(2)"]
RATIOS = ["1", "-1", "-1", "1/2", "-1/2", "9/10", "1/e", "2", "-2", "3/2"]
POWERS = ["0", "1", "1", "2", "3", "-1", "-2", "1/2", "3/2", "-1/2"]


def random_power_family(seed):
    """Typed text and values for its parameters, which often make terms vanish or coincide."""
    draw, values, terms = random.Random(seed), {}, []
    share = draw.choice([0, 0, 0.4])

    def part(pool, name):
        value = draw.choice(pool)
        if draw.random() >= share:
            return f"({value})"
        values[name] = draw.choice([value, value, "0"])
        return name

    pools = [draw.sample(pool, 2) for pool in (FACTORS, RATIOS, POWERS)]
    pools[0].append(f"-({pools[0][0]})")
    pools[1].append(f"-({pools[1][0]})")
    for names in ["aup", "bvq", "crs"][: draw.randint(1, 3)]:
        terms.append("{}*{}^n/n^{}".format(*map(part, pools, names)))
    return " + ".join(terms), values


SHAPES = ["1/(2n+1)", "1/(n^2+1)", "n/((n+2)*(n+4))", "1/(n+1/4)^2", "1/sqrt(n+2)", "1/(2n-7)"]
SHAPES += ["log(n+2)/(n+1)^2", "1/n!", "binomial(2n,n)/4^n/(n+1)", "1/(n^3+n+1)", "(n+3)^2"]
SIGNS = ["1", "1", "(-1)^n", "(-1)^n", "2^-n", "(-2/3)^n", "2^n", "cos(2*pi*n/3)", "sin(n)"]


def random_general_family(seed):
    """Typed text, no parameters, and a first index."""
    draw = random.Random(seed)
    terms = (
        f"({draw.choice(FACTORS)})*{draw.choice(SIGNS)}*{draw.choice(SHAPES)}"
        for _ in range(draw.choice([1, 1, 2]))
    )
    return " + ".join(terms), None, draw.choice([0, 1, 1, 2, 15])


class Member:
    """A typed family's formulas, taken at given values of its parameters."""

    def __init__(self, text, values=None, first=1):
        self.first, self.values = first, values or {}
        self.formulas = si.formulas(si.family(text, first_index=first))
        self.family = si.family(text, **self.values, first_index=first)
        self.record = cache(self.formulas.get)
        self.free = self.formulas.family.free_parameters

    def __call__(self, name, **at):
        given = {key: value for key, value in self.values.items() if key in self.free}
        record = self.record(name)
        symbols = {"N", *map(str, record.expression.free_symbols)}
        at = {key: value for key, value in at.items() if key in symbols}
        return mp.mpf(si.evaluate(record, 45, **at, **given).mpf)

    def a(self, n):
        return mp.mpf(si.coefficient(self.family, n, 55).mpf)

    def S(self, n):
        return mp.mpf(si.partial_sum(self.family, n, 55).mpf)

    def tail(self, n):
        try:
            return mp.mpf(si.tail(self.family, n, 55).mpf)
        except si.DivergentError:
            raise AssertionError("a formula gave a value for a divergent series") from None

    def places(self, name, key="N"):
        start = self.record(name).valid_from
        return [{key: start + step} for step in (0, 1, 4, 37)]

    def I(self, x):  # noqa: E743
        whole = int(mp.floor(x))
        return SCALE * (self.S(whole) + (x - whole) * self.a(whole + 1))


def _near(found, expected, size=1):
    assert abs(found - expected) <= mp.mpf(10) ** -35 * max(abs(expected), size), (found, expected)


def _equal(expected, key="N"):
    def check(m, name):
        for at in m.places(name, key):
            _near(m(name, **at), expected(m, at[key]))

    return check


def _bound(side):
    def check(m, name):
        for at in m.places(name):
            bound, truth = m(name, **at), abs(m.tail(at["N"]))
            assert side * (bound - truth) >= -truth * mp.mpf(10) ** -40, (at, bound, truth)

    return check


def _error(m, name):
    for at in m.places(name):
        allowed, truth = m(name, **at), m.S(at["N"])
        assert abs(m("asymptotic", **at) - truth) <= allowed + (abs(truth) + allowed) * 1e-40, at


def _size(m, name):
    for n in (4000, 4001):
        found, truth = m(name, N=n), abs(m.tail(n))
        assert abs(found - truth) <= truth / 20, (n, found, truth)


def _geometric(m, name):
    """Each sentence of the warning, at N near the start and at N = 4000."""
    warning = m.record(name).warning or ""
    m(name, N=5)  # refuses where the series diverges
    ns = [*range(m.first - (m.first > 0), m.first + 12), 4000, 4001]
    failures = [n for n in ns if abs(m.tail(n)) > mp.mpf(2) ** -n * (1 + mp.mpf(10) ** -45)]
    assert warning or not failures
    if "first at" in warning and failures and failures[0] < 4000:
        assert f"first at N = {failures[0]}," in warning
    if "whatever" in warning or "not prevent" in warning:
        assert max(abs(m.tail(4000)), abs(m.tail(4001))) > mp.mpf("0.99") ** 4000


def _gap(m, name):
    step = int(str(m.record(name)).split("N+")[1].split(")")[0])
    _equal(lambda m, n: SCALE * abs(m.S(n + step) - m.S(n)))(m, name)


def _local_inverse(m, name):
    k = m.first + 2
    y = m.I(k + mp.mpf(1) / 4)
    assert abs(m(name, k=k, y=mp.nstr(y, 55)) - k - 0.25) < 1e-20


def _asymptotic_inverse(m, name):
    for n in (400, 401):
        size = abs(m.a(n)) + abs(m.a(n + 1))
        digits = 20 - min(0, int(mp.log10(size))) if size else 20
        y = f"sqrt(2*pi)/5*({si.partial_sum(m.family, n, digits)})"
        assert abs(m(name, y=y) - n) < n / 4


def _bumps(m, name):
    t, last = m.first + Fraction(5, 4), m.first + 5
    bells = (m.a(n) * mp.exp(-12.5 * float(t - n) ** 2) for n in range(m.first, last + 1))
    assert abs(m(name, N=last, t=t) - mp.fsum(bells)) < 1e-12 * (1 + abs(m.a(m.first + 1)))


def _ends(m, k):
    return SCALE * m.S(k), SCALE * m.S(k + 1)


CHECKS = {
    "coefficient": _equal(Member.a),
    "partial-sum": _equal(Member.S),
    "tail": _equal(Member.tail),
    "total": lambda m, name: _near(m(name), m.tail(m.first - 1)),
    "integral": _equal(lambda m, n: SCALE * m.S(n)),
    "integral-representation": _equal(Member.S),
    "bumps": _bumps,
    "extension": lambda m, name: _near(m(name, N=m.first + 2.25), m.I(mp.mpf(m.first + 2.25))),
    "asymptotic-error": _error,
    "asymptotic-size": _size,
    "remainder-bound": _bound(1),
    "remainder-lower-bound": _bound(-1),
    "geometric-bound": _geometric,
    "derivative": lambda m, name: _near(m(name, N=m.first + 2.25), SCALE * m.a(m.first + 3)),
    "left-slope": _equal(lambda m, n: SCALE * m.a(n)),
    "right-slope": _equal(lambda m, n: SCALE * m.a(n + 1)),
    "slope-jump": _equal(lambda m, n: SCALE * (m.a(n + 1) - m.a(n))),
    "local-inverse": _local_inverse,
    "range-low": _equal(lambda m, k: min(_ends(m, k)), "k"),
    "range-high": _equal(lambda m, k: max(_ends(m, k)), "k"),
    "condition-number": _equal(lambda m, k: 1 / abs(SCALE * m.a(k + 1)), "k"),
    "asymptotic-inverse": _asymptotic_inverse,
    "gap": _gap,
}


def check_all(member, names=CHECKS):
    """The names of the records that were checked. The others must be absent, or say why not."""
    checked = []
    for name in names:
        record = None
        with suppress(si.SmoothintError):
            record = member.record(name)
        if record is None:
            continue
        try:
            CHECKS[name](member, name)
            checked.append(name)
        except si.SmoothintError as error:
            assert "holds only if" in str(error), (name, error)
        except AssertionError as error:
            raise AssertionError(f"{name}: {error}") from error
    return checked
