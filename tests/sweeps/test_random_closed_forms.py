"""Closed forms of random terms with parameters, also at the values where such formulas break."""

import random

import pytest

import smoothint_sym as si

GEOMETRIC = ["x^n", "x^n", "(-x)^n", "x^(2n)", "(-1)^n*x^(2n+1)", "1", "(-1)^n", "2^-n", "(2x-1)^n"]
WEIGHTS = [
    "1",
    "1",
    "n",
    "(n+a)",
    "1/(n+1)",
    "1/(2n+1)",
    "1/(n+a)",
    "1/((n+a)(n+a+1))",
    "n^2/(n+2)",
]
WEIGHTS += ["1/(n^2+a^2)", "1/((n+1)(n+a))", "1/(n+1)^2", "1/(3n+1)", "1/(n^2-a^2)"]
KERNELS = ["1", "1", "1", "1/n!", "1/(2n+1)!", "binomial(a,n)", "binomial(2n,n)/4^n", "H_n"]
KERNELS += ["cos(n*a)", "sin(n*a)", "rf(a,n)/(n+2)!", "1/Gamma(n+a)", "1/n!^2", "log(1+a/(n+1))"]
VALUES = ["0", "1", "-1", "1/2", "-1/2", "2", "-2", "1/3", "-5/2", "4", "-3/4"]


@pytest.mark.parametrize("seed", range(1, 60))
def test_a_formula_is_right_wherever_it_says_so(seed):
    draw = random.Random(seed)
    term = "*".join(map(draw.choice, (GEOMETRIC, WEIGHTS, KERNELS)))
    family = si.family(term, first_index=draw.choice([0, 1, 1, 3]))
    records = [
        si.formulas(family)[name]
        for name in ("total", "partial-sum")
        if name in si.formulas(family)
    ]
    for _ in range(5):
        values = {name: draw.choice(VALUES) for name in family.free_parameters}
        for record in (x for x in records if "No closed form" not in (x.note or "")):
            try:
                found = float(si.evaluate(record, places=15, N=5, **values))
            except si.SmoothintError as error:
                assert "holds only if" in str(error), (term, record.name, values)
                continue
            member = si.family(family, **values)
            is_total = record.name == "total"
            wanted = (
                si.total(member, places=15) if is_total else si.partial_sum(member, 5, places=15)
            )
            assert found == pytest.approx(float(wanted), abs=1e-12), (term, record.name, values)
