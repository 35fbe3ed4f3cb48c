"""What a certificate states, assumes and refuses. tests/sweeps compiles many more."""

import re

import pytest
from coq import assert_compiles, coqc

import smoothint_sym as si
from smoothint_sym.prover.certificate.replay.claims import NoCertificateError

UNPROVED = r"\b(Admitted|admit|Axioms?|Conjecture|Parameters?|Hypothes[ie]s|Variables?|Context)\b"


def certificate(statement, term="paper", start=None, stop=None, first=1, **options):
    family = si.family(term, first_index=first)
    return si.check(statement, family, start, stop, **options).coq(time_limit=300)


def opening(text):
    return " ".join(text[text.index("Definition") : text.index("From Coq Require Lra")].split())


def theorem(text):
    ending = r"Theorem statement :(.*)\.\nProof\. exact Evidence\.conclusion\. Qed\.\n"
    return " ".join(re.search(ending + r"\Z", text, re.DOTALL)[1].split())


@pytest.mark.slow
def test_the_papers_two_sided_bound_compiles():
    text = certificate("1/(2N+2) < |S(N)| < 1/(2N)", start=5)
    claim = (
        r"forall N : nat, (5 <= N)%nat -> "
        r"1 / (2 * INR N + 2) < Rabs (S N) /\ Rabs (S N) < 1 / (2 * INR N)"
    )
    assert opening(text) == (
        "Definition a (n : nat) : R := ((1 / 2) ^ n + (-1) ^ n) / INR n. "
        "Definition S (N : nat) : R := sum_n_m a 1 N. "
        f"Definition assertion : Prop := {claim}."
    )
    assert (theorem(text), text.premises) == (claim, ())
    assert text.isascii() and not re.search(UNPROVED, text)
    assert_compiles(text)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (
            ("tail(N-1) = 2^(1-N)", "1/2^n", 1, None, 0),
            r"ex_finite_lim_seq S /\ "
            "forall N : nat, (1 <= N)%nat -> tail (N - 1) = 1 / 2 ^ (N - 1)",
        ),
        (
            ("S(3N+1) - S(N) > 1", "1/n", 2, 6000),
            "forall N : nat, (2 <= Z.of_nat N <= 6000)%Z -> S (3 * N + 1) - S N > 1",
        ),
        (
            ("S(2N) = harmonic(2N) - harmonic(N)", "(-1)^(n+1)/n"),
            "forall N : nat, (1 <= N)%nat -> S (2 * N) = harmonic (2 * N) - harmonic N",
        ),
        (("I(8) < 0.03",), "forall N : nat, (1 <= N)%nat -> I 8 < 3 / 100"),
        (
            ("|S(N)| < 1/(2N)", "paper", 2),
            r"exists N : nat, N = 3%nat /\ (2 <= N)%nat /\ ~ (Rabs (S N) < 1 / (2 * INR N))",
        ),
        (
            ("0 < S(N) < 10", "1/n"),
            r"exists N : nat, Z.of_nat N = 12367%Z /\ (1 <= N)%nat /\ ~ (0 < S N /\ S N < 10)",
        ),
    ],
)
def test_the_theorem_says_what_was_typed(arguments, expected):
    assert theorem(certificate(*arguments)) == expected


def test_names_are_defined_by_their_meaning():
    text = opening(certificate("sum_{k=0}^N 1/2^k > EulerGamma", start=0))
    assert "Definition S (N : nat) : R := sum_n_m a 0 N." in text
    limit = "real (Lim_seq (fun n : nat => sum_n_m (fun k : nat => 1 / INR k) 1 n - ln (INR n)))"
    assert f"Definition EulerGamma : R := {limit}." in text
    text = opening(certificate("I(1) < 0", delta="1/4"))
    assert "Definition I (N : nat) : R := 1 / 4 * sqrt (2 * PI) * S N." in text


def test_the_least_start_is_the_one_certified():
    assert "(4 <= N)%nat" in theorem(certificate("|S(N)| < 1/(2N)", find_start=True))


@pytest.mark.parametrize(
    ("statement", "term", "first", "premises"),
    [
        ("S(N) < pi^2/6", "1/n^2", 1, ("total = PI ^ 2 / 6",)),
        ("S(N) < pi^2/5", "1/n^2", 1, ()),
        ("S(N) < 1.644935", "1/n^2", 1, ()),
        ("S(N) < zeta(3)", "1/n^3", 1, ()),
        ("S(N) < log(2)", "1/(n*2^n)", 1, ()),
        ("total = 0", "paper", 1, ()),
        ("S(N) < 1", "n/(n+1)!", 1, ()),
        ("abs(pi/4 - S(N)) < 1/N", "(-1)^n/(2n+1)", 0, ()),
        ("0 < pi/sqrt(27) - S(N)", "1/((3n+1)(3n+2))", 0, ("total = PI / sqrt 27",)),
    ],
)
def test_a_total_is_a_premise_only_where_it_must_be(statement, term, first, premises):
    text = certificate(statement, term, first=first)
    assert text.premises == premises
    assumed = "".join(f"{premise} -> " for premise in premises)
    assert theorem(text).replace(r"ex_finite_lim_seq S /\ ", "").startswith(f"{assumed}forall")


@pytest.mark.slow
def test_a_theorem_on_a_total_states_convergence():
    """Coq's total of aₙ = 1 is 0 too, so without convergence this would say little."""
    text = certificate("total = 0")
    assert theorem(text) == r"ex_finite_lim_seq S /\ forall N : nat, (1 <= N)%nat -> total = 0"
    run = coqc(text + "Print Assumptions statement.\n")
    assert run.returncode == 0
    # The head of the file names all that this may print.
    head = text[: text.index("*)")]
    assert "Print Assumptions statement." in head
    assumed = re.findall(r"^(\S+)\s+:", run.stdout, re.MULTILINE)
    assert assumed and all(re.sub(r"(?<=63)\..*", "", name) in head for name in assumed)


@pytest.mark.parametrize(
    "statement",
    ["total = pi^2/6", "6*total <= pi^2", "tail(N) = pi^2/6 - S(N)", "total < pi^2/6"],
)
def test_no_theorem_restates_its_premise(statement):
    with pytest.raises(NoCertificateError, match="would only say it again"):
        certificate(statement, "1/n^2")


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ("(1-1/N)^N < 1/e", "paper", 2),
        ("tail(N) < pi^2/6 - 1/2 - S(N)/2", "1/n^2", 2),
        ("tail(N) < 1/N", "1/n!"),
        ("sum(1/k^3, k=1..inf) > 1.21 - sum(1/2^k, k=1..N)/200 + sum(1/3^k, k=1..inf)/N",),
        ("prod(1 + 1/k^2, k=1..N) < 4",),
    ],
)
def test_these_compile(arguments):
    assert_compiles(certificate(*arguments))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("a(N) < 1", "sin(n)/n"), "'sin(n)' is not covered"),
        (("S(N) > 0", "2^-n", 1, None, -2), "a sum that starts below 0"),
        (("S(N-1) >= 0", "2^-n", 0, None, 0), "an index below 0"),
        (("sum(1/(k+N), k=1..N) < 1",), "its term holds N"),
        (("zeta(N+2) > 1",), "'zeta(N+2)' is not covered"),
        (("fibonacci(N) < 2^N",), "'fibonacci(N)' is not covered"),
        (("prod(1-2*k, k=1..N) != 0",), "a factor is not positive"),
        (("limit(1/n, n, inf) = 0", "paper", None), "a limit, an order"),
        (("(x+N)^2 >= 0",), "a name without a value"),
        (("floor(N/2) <= N",), "a floor is covered only"),
    ],
)
def test_what_is_not_covered_is_named(arguments, cause):
    with pytest.raises(NoCertificateError, match=re.escape(cause)):
        certificate(*arguments)


def test_the_search_has_a_time_limit():
    with pytest.raises(NoCertificateError, match="time limit"):
        si.check("S(N) < N + 1", "1/n").coq(time_limit="1e-9")
