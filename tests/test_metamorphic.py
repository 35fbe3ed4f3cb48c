"""An answer depends on the question alone: not on its spelling, earlier calls or the hash seed."""

import os
import pickle
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.exact.equality import by_value

# Each pair is one number between 0 and 1.
SPELLINGS = [
    ("sqrt(2) - 1", "1/(sqrt(2) + 1)"),
    ("log(3, 4)", "log(3, 2)/2"),
    ("(3 - sqrt(5))/2", "((sqrt(5) - 1)/2)^2"),
    ("sqrt(3) - sqrt(2)", "sqrt(5 - 2*sqrt(6))"),
    ("log(2)", "log(6) - log(3)"),
    ("sin(2)", "2*sin(1)*cos(1)"),
    ("pi/4", "atan(1/2) + atan(1/3)"),
    ("1/pi + 1/3", "(pi + 3)/(3*pi)"),
    ("2/19", "sqrt(3 + 2*sqrt(2)) - sqrt(2) - 17/19"),
]
TERMS = [
    "n^(-{a}) - (n + 1)^(-{b})",
    "n^{a} - n^{b} + 1/n^2",
    "n^(1 + {a})/n^{b} - n + 1/2^n",
    "(1 + {a})^n - (1 + {b})^n + 1/n^2",
    "(1 + {a})^n/(n + 1) - (1 + {b})^n/(n + 1) + 1/n^2",
    "(-1 - {a})^n*log(n) - (-1 - {b})^n*log(n) + 1/n^3",
    "{a}^n/{b}^n/n",
    "cos({a}*n) - cos({b}*n) + 1/n^2",
    "cos({a}*n)*cos({b}*n)/n",
    "sin(({a} + 2*pi)*n)*sin({b}*n)/sqrt(n)",
    "exp(n^{a} - n^{b})",
    "exp({a}*sqrt(n) - {b}*sqrt(n))/n",
    "log(n + 1)^{a} - log(n + 1)^{b} + 1/n^2",
    "log(n + 1)^{a}/log(n + 1)^{b}/2^n",
    "Gamma(n + {a})/Gamma(n + {b})/n",
    "1/(n + {a}) - 1/(n + 1 + {b})",
    "n!*{a}^n - n!*{b}^n + 1/n^2",
]
STATEMENTS = [
    "N^{a} - N^{b} + 1/N > 0",
    "N^{a} > N^{b}",
    "(1 + {a})^N <= (1 + {b})^N + 1/N",
    "(1 + {a})^(2*N) = ((1 + {b})^2)^N",
    "abs(cos({a}*N) - cos({b}*N)) < 1/N",
    "(N + 1)^{a} > N^{b}",
    "sum((1 + {a})^k, k=0..N) < (1 + {b})^(N + 1)/{a}",
]


def respelled(template, seed):
    """The text with one spelling throughout, and with two."""
    a, b = random.Random(f"{template}{seed}").sample(SPELLINGS[seed % len(SPELLINGS)], 2)
    return template.format(a=f"({a})", b=f"({a})"), template.format(a=f"({a})", b=f"({b})")


def total(term):
    try:
        return str(si.total(term, 12))
    except si.DivergentError:
        return "diverges"


def verdict(statement):
    result = si.check(statement, time_limit=300)
    return result.verdict, result.counterexample


def seeded(templates):
    """Each template with one pair of spellings, and with two more among the slow tests."""
    return [
        pytest.param(template, k + 3 * j, marks=[pytest.mark.slow] * bool(j))
        for k, template in enumerate(templates)
        for j in range(3)
    ]


@pytest.mark.parametrize(("template", "seed"), seeded(TERMS))
def test_a_total_does_not_depend_on_the_spelling_of_a_constant(template, seed):
    once, twice = respelled(template, seed)
    assert total(twice) == total(once)


@pytest.mark.parametrize(("template", "seed"), seeded(STATEMENTS))
def test_a_verdict_does_not_depend_on_the_spelling_of_a_constant(template, seed):
    once, twice = respelled(template, seed)
    assert verdict(twice) == verdict(once)


def test_equal_constants_cancel():
    assert total("cos((2*pi+1)*n) - cos(n) + 1/n^2") == "1.64493406685"  # π²/6
    assert total("n^(-log(3,4)) - (n+1)^(-log(3,2)/2)") == "1.00000000000"
    assert total("exp(n^(1/(sqrt(2)+1)) - n^(sqrt(2)-1))") == "diverges"  # every term is 1
    golden = si.check("S(N) - ((1+sqrt(5))/2)^(2N+1) <= C", "((3+sqrt(5))/2)^n", best="C")
    assert f"{golden.best.value:.6f}" == "-1.618034"


def test_constants_that_differ_late_stay_apart():
    assert total("n^(sqrt(2) - 1 + 10^-40) - n^(1/(sqrt(2) + 1))") == "diverges"
    assert by_value(sympy.sqrt(2)) != by_value(sympy.sqrt(2) + sympy.Rational(1, 10**200))


def test_what_the_zero_test_cannot_tell_is_undecided():
    """asin(1/3) = atan(1/√8), by an identity that it lacks. "Diverges" would be false."""
    with pytest.raises(si.UndecidedError):
        total("n^asin(1/3) - n^atan(1/sqrt(8)) + 1/n^2")


@pytest.mark.parametrize("index", ["j", "m"])
@pytest.mark.parametrize(
    "statement",
    [
        "sum(1/k^2, k=1..N) < 2 - 1/N",
        "sum(k^3, k=1..N) = sum(k, k=1..N)^2",
        "sum((N - k)/2^k, k=0..N) < 2*N - 1",
        "prod(1 + 1/k, k=1..N) <= 10",
    ],
)
def test_a_verdict_does_not_depend_on_the_names_of_the_indices(statement, index):
    renamed = re.sub(r"\bk\b", index, statement)
    assert verdict(renamed) == verdict(renamed.replace("N", "n")) == verdict(statement)


@pytest.mark.parametrize("statement", ["log(N) < exp(N)", "N! < N^N", "binomial(2N, N) < 4^N"])
def test_a_result_comes_back_from_a_pickle(statement):
    result = si.check(statement)
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


SESSION = """
import random, sys
import smoothint_sym as si
questions = [
    *(
        lambda p=p, q=q: si.check(
            "tail(N) < c/(N+p)", si.family("1/((n+p)(n+q))", p=p, q=q, c=(1, 2)),
            time_limit=300,
        )
        for p, q in ((1, 3), (3, 1))
    ),
    *(
        lambda x=x, form=form: si.check(form.format(x), time_limit=300)
        for x in ("(sqrt(2) - 1)", "(1/(sqrt(2) + 1))")
        for form in ("(N + 1)^{0} - N^{0} < 1", "cos({0}*N)^2/N < 1 + 1/N", "{0}^N*N < 1")
    ),
    lambda: si.family("exp(n^(1/(sqrt(2)+1)) - n^(sqrt(2)-1))").converges,
    lambda: si.total("1/(n^2 + 1)", 40),
    lambda: si.total("1/(1 + n^2)", 10),
    lambda: si.formulas("1/(n*(n+2))").partial_sum,
    lambda: si.check("abs(S(N)) <= C/N", best="C", time_limit=300),
]
order = list(enumerate(questions))
random.Random(sys.argv[1]).shuffle(order)
for _, answer in sorted((k, str(ask())) for k, ask in order):
    print(answer)
"""


@pytest.mark.slow
def test_no_answer_depends_on_the_order_of_the_questions_or_on_the_hash_seed():
    def session(seed):
        run = subprocess.run(
            [sys.executable, "-X", "utf8", "-c", SESSION, seed],
            cwd=Path(si.__file__).parents[1],
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            encoding="utf-8",
        )
        assert run.returncode == 0, run.stderr
        return run.stdout

    first = session("0")
    assert re.findall(r"^(proved|refuted): tail", first, re.MULTILINE) == ["proved", "refuted"]
    assert session("1") == first
