"""The claims of §2 to §4 and §7.4."""

from fractions import Fraction

import pytest
import strategies
from hypothesis import given, settings
from tex import compile_tex

import smoothint_sym as si
from smoothint_sym.printing.markup import as_latex
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.verification.geometric import geometric_bound

HOLDS, FAILS, CONDITIONAL, SKIPPED = "holds", "fails", "conditional", "not-applicable"
FAMILIES = ("paper", "trig", "1/n", "0", "(1 + 2(-1)^n)/n^2")


@pytest.mark.parametrize(
    ("claim", "verdicts"),
    [
        ("converges", (HOLDS, HOLDS, FAILS, HOLDS, HOLDS)),
        ("total-zero", (HOLDS, FAILS, FAILS, HOLDS, HOLDS)),
        ("geometric-decay", (FAILS, HOLDS, FAILS, HOLDS, FAILS)),
        ("geometric-remainder", (FAILS, HOLDS, SKIPPED, HOLDS, FAILS)),
        ("uniform-convergence", (HOLDS, FAILS, FAILS, HOLDS, HOLDS)),
        ("integral-bound", (FAILS, FAILS, FAILS, HOLDS, FAILS)),
        ("alternating-signs", (HOLDS, HOLDS, FAILS, FAILS, HOLDS)),
        ("oscillation", (HOLDS, FAILS, FAILS, FAILS, FAILS)),
        ("best-cancellation", (CONDITIONAL, FAILS, FAILS, FAILS, FAILS)),
        ("zero-crossings", (HOLDS, FAILS, FAILS, SKIPPED, FAILS)),
        ("spurious-crossings", (FAILS, HOLDS, SKIPPED, FAILS, FAILS)),
        ("local-minima", (HOLDS, FAILS, FAILS, SKIPPED, FAILS)),
        ("integral-identity", (HOLDS,) * 5),
        ("table", (HOLDS, *[SKIPPED] * 4)),
    ],
)
def test_verdicts_follow_the_family(claim, verdicts):
    assert tuple(si.verify(f, claims=claim)[claim].verdict for f in FAMILIES) == verdicts


@pytest.mark.parametrize(
    ("claim", "numbers"),
    [
        ("geometric-decay", ["n = 2", "0.625"]),
        ("geometric-remainder", ["N = 3", "0.1667", "0.125"]),
        ("local-support", ["3.73e-6"]),
        ("near-orthogonality", ["0.00193"]),
        ("zero-crossings", ["N = 1.8"]),
        ("spurious-crossings", ["251"]),
        ("local-minima", ["N > 3"]),
    ],
)
def test_witnesses_for_the_papers_family(claim, numbers):
    result = si.verify(claims=claim)[claim]
    witness = f"{result.witness} {result.note}"
    assert all(number in witness for number in numbers)


def test_delta_changes_the_verdicts_that_depend_on_it():
    audit = si.verify(delta=3, claims=["table", "near-orthogonality", "integral-identity"])
    assert [result.verdict for result in audit] == [FAILS, HOLDS, SKIPPED]


def test_a_users_own_constants(cli):
    first = next(
        n
        for n in range(1, 1000)
        if abs(strategies.coefficient([(1, Fraction(1, 2), 1), (1, -1, 1)], n))
        > 10 * Fraction(9, 10) ** n
    )
    (claim,) = cli("verify geometric-decay --C 10 --rho 0.9 --format json").json["claims"]
    assert f"n = {first}:" in claim["witness"] and claim["evidence"] == "proved for all N"


@settings(max_examples=15)
@given(strategies.rational_terms([z for z in strategies.RATIOS if abs(z) < 1]))
def test_the_constants_offered_for_geometric_decay_work(terms):
    bound, rho = map(float, geometric_bound(Series("a", si.family(strategies.formula(terms))))[:2])
    for n in range(1, 300):
        assert abs(float(strategies.coefficient(terms, n))) <= bound * rho**n * (1 + 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("family", [*FAMILIES, "(-2)^n", "(0.9^n + pi (-1)^n)/n^sqrt(2)", "1"])
def test_every_record_is_complete_for_any_family(cli, family):
    claims = cli("verify --format json --family", family).json["claims"]
    assert len({claim["id"] for claim in claims}) == len(claims)
    for claim in claims:
        assert claim["section"] and claim["statement"] and claim["witness"], claim["id"]
        has_verdict = claim["verdict"] in (HOLDS, FAILS, CONDITIONAL)
        assert has_verdict == (claim["evidence"] != "none"), claim["id"]
        assert claim["correction"] or claim["verdict"] not in (FAILS, CONDITIONAL), claim["id"]
        assert not claim["theorems"] or family == "paper"
        assert family != "paper" or claim["verdict"] != "undecided", claim["id"]


def test_one_claim_in_full(cli):
    shown = cli("verify geometric-decay")
    assert shown.status == 0 and "Argument" in shown.out and "total-zero" not in shown.out


def test_markup_keeps_hostile_text_as_text():
    text = r"50% of \input{x} & #1_$ ~^ é `\end{document} a^b^c {% α ≤ 1e-7 √(2π) ☃`"
    assert r"\input" not in as_latex(text) and r"\end" not in as_latex(text)
    compile_tex(as_latex(text))
