"""Classical identities between sums, their false variants, and closed forms."""

import pytest

import smoothint_sym as si
from smoothint_sym.prover.checker.statement import Vocabulary, expression_syntax
from smoothint_sym.prover.recurrences.closed_forms import closed_form

APERY = "sum(binomial({0},k)^2*binomial({0}+k,k)^2, k=0..{0})"
QUICK = [
    "sum(binomial(n,k)^2, k=0..n) = binomial(2n,n)",
    "sum(binomial(2n,k), k=0..n) = (4^n + binomial(2n,n))/2",
    "fibonacci(n) = sum(binomial(n-k-1,k), k=0..floor((n-1)/2))",
    "sum(binomial(n,k)*x^k*y^(n-k), k=0..n) = (x+y)^n",
    "F_n^2 - F_{n-r}*F_{n+r} = (-1)^(n-r)*F_r^2",
    "sum(sum(min(i,j), j=1..n), i=1..n) = n(n+1)(2n+1)/6",
]
OTHERS = [
    "sum((-1)^k*binomial(2n,k)^3, k=0..2n) = (-1)^n*(3n)!/n!^3",
    "sum(binomial(x,k)*binomial(y,n-k), k=0..n) = binomial(x+y,n)",
    "sum(rf(-n,k)*rf(b,k)/(rf(c,k)*k!), k=0..n) = rf(c-b,n)/rf(c,n)",
    "sum(binomial(n,k)^3, k=0..n) = sum(binomial(n,k)^2*binomial(2k,n), k=0..n)",
    "sum(binomial(3k+1,k)*binomial(3(n-k),n-k)/(3k+1), k=0..n) = binomial(3n+1,n)",
    "sum((-1)^k*binomial(n-k,k)*2^(n-2k), k=0..n) = n+1",
    "sum(binomial(n+1,4k), k=0..inf) = (2*2^((n+1)/2)*cos(pi*(n+1)/4) + 2^(n+1))/4",
    "sum(binomial(n+k,k)/2^k, k=0..inf) = 2^(n+1)",
    "sum(abs(n-k)*binomial(2n,k), k=0..2n) = n*binomial(2n,n)",
    "sum(binomial(n,k)*binomial(k,floor(k/2))*2^(n-k), k=0..n) = binomial(2n+1,n)",
    "sum(binomial(n,k)^2*H_k, k=0..n) = binomial(2n,n)*(2H_n - H_{2n})",
    "sum(binomial(n,k)*F_{k+m}, k=0..n) = F_{2n+m}",
    "sum(F_k*F_{n-k}, k=0..n) = (n*L_n - F_n)/5",
    "sum(1/(F_k*F_{k+2}), k=1..n) = 1 - 1/(F_{n+1}*F_{n+2})",
    "sum(sum(binomial(n,j), j=0..k), k=0..n) = (n+2)*2^(n-1)",
    "sum(sum(binomial(n,k)*binomial(n-k,j), j=0..n-k), k=0..n) = 3^n",
    APERY.format("n")
    + " = sum(binomial(n,k)*binomial(n+k,k)*sum(binomial(k,j)^3, j=0..k), k=0..n)",
    f"(n+2)^3*{APERY.format('n+2')} + (n+1)^3*{APERY.format('n')}"
    f" = (2n+3)(17n^2+51n+39)*{APERY.format('n+1')}",
]


def check(statement, start=0, **options):
    return si.check(statement, start=start, time_limit=200, **options)


@pytest.mark.parametrize(
    "statement", [*QUICK, *(pytest.param(x, marks=pytest.mark.slow) for x in OTHERS)]
)
def test_true_identities(statement):
    assert check(statement).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "least"),
    [
        ("sum((-1)^k*binomial(n,k), k=0..n) = 0", 0),
        ("sum(binomial(n,k), k=0..40) = 2^n", 41),  # a limit that is not the natural one
        ("sum(binomial(n,k), k=0..n) = 2^n + binomial(n,30)", 30),
        ("sum(binomial(n,k)*min(k,25), k=0..n) = n*2^(n-1)", 26),  # a line in the term
        # The last coefficient of the recurrence vanishes at n = 20.
        ("sum((-1)^k*binomial(n,k)*binomial(k,20), k=0..n) = 0", 20),
        ("sum(binomial(n,k), k=0..min(n,floor(n/2)+12)) = 2^n", 25),
        ("sum(binomial(n-k,k), k=0..floor(n/2)) = F_{n+1} + max(0,n-33)", 34),
    ],
)
def test_identities_that_fail_late(statement, least):
    assert check(statement).counterexample == least


@pytest.mark.parametrize(
    "statement",
    [
        "sum(binomial(n,k)*(k-30)/(k-30), k=0..n) = 2^n",
        "sum(binomial(n,k), k=0..n)*(n-30)/(n-30) = 2^n",
        "sum(binomial(n,k)*(29-k)!/(29-k)!, k=0..n) = 2^n",
    ],
)
def test_a_late_pole_is_not_cancelled(statement):
    with pytest.raises(si.SmoothintError, match="no value at N = 30"):
        check(statement)


def test_a_recurrence_is_not_used_across_a_zero_of_its_last_coefficient():
    # Both sides satisfy (n - 19)·u(n + 1) = (n + 1)·u(n), and are 0 up to n = 19.
    found = check("sum(binomial(k,19), k=0..n-1) + 0*F_n = 2*binomial(n,20)", start=1)
    assert found.counterexample == 20


def test_a_sum_equals_a_sequence():
    where = "n^3 A(n) = (34n^3-51n^2+27n-5)A(n-1) - (n-1)^3 A(n-2), A(0) = 1, A(1) = 5"
    assert check(APERY.format("n") + " = A(n)", where=where).verdict == "proved"


def test_the_proof_shows_the_recurrence_and_the_certificate():
    proof = " ".join(str(check(QUICK[0])).split())
    assert "(N + 1)·T(N + 1) - 2·(2·N + 1)·T(N) = 0" in proof
    assert "-k^2·(3·N - 2·k + 3)/(N - k + 1)^2" in proof


def test_inequalities_by_the_closed_form():
    statement = "sum(binomial(n,k)^2, k=0..n) < {}*4^n/sqrt(pi*n)"
    assert check(statement.format(1), 1).verdict == "proved"
    # C(2n, n)·√(πn)/4ⁿ = 1 - 1/(8n) + 1/(128n²) + …
    assert check(statement.format(0.99999), 1).counterexample == 12500


def read(text):
    syntax = expression_syntax(text, Vocabulary(si.family()), 0)
    return syntax.sides[0], syntax.reader()


@pytest.mark.parametrize(
    ("term", "formula", "start"),
    [
        ("binomial(n,k)^2", "binomial(2*N, N)", 0),
        ("(-1)^k*binomial(n,k)", "0", 1),
        ("binomial(x,k)*binomial(y,n-k)", "binomial(x + y, N)", 0),
        ("binomial(n-k,k)", "fibonacci(N + 1)", 0),
    ],
)
def test_closed_forms(term, formula, start):
    found = closed_form(*read(f"sum({term}, k=0..n)"))
    assert (str(found.formula), found.start) == (formula, start)


@pytest.mark.slow
def test_a_value_far_out_comes_from_the_recurrence():
    node, reader = read("sum(binomial(n,k)^3, k=0..n)")
    assert closed_form(node, reader) is None
    n, term, total = 3500, 1, 0
    for k in range(n + 1):
        total, term = total + term**3, term * (n - k) // (k + 1)
    assert reader.read(node).exact_at(n) == total
