"""Coq accepts the certificates of published and of generated statements, and only true ones."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest
from coq import assert_compiles, coqc

import smoothint_sym as si
from smoothint_sym.prover.certificate.replay.claims import NoCertificateError

ROWS = json.loads((Path(__file__).parents[1] / "prover" / "statements.json").read_text())
CLASSICAL_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def certificate(statement, term="paper", first=1, start=None, stop=None):
    result = si.check(statement, si.family(term, first_index=first), start, stop, time_limit=120)
    return result.coq(time_limit=300)


@pytest.mark.parametrize(
    "row", [row for row in ROWS if not row.get("optional")], ids=lambda row: row["statement"]
)
def test_published_statements(row):
    arguments = row["statement"], row["term"], row["first_index"], row["start"]
    if "sin" in row["term"]:
        with pytest.raises(NoCertificateError):
            certificate(*arguments)
        return
    text = certificate(*arguments)
    assert text.premises == (("total = PI ^ 2 / 6",) if "pi^2" in row["statement"] else ())
    assert_compiles(text)


@pytest.mark.parametrize(
    "arguments",
    [
        ("|I(N)| < delta*sqrt(2*pi)/(2N)", "paper", 1, 10**9),
        ("abs(S(N)) <= 1000*0.999^N", "paper", 1, 1, 17000),
        ("S(N) < 2^(N+2)/N", "2^n/n"),
        ("0 < e - S(N) < 1/(N*N!)", "1/n!", 0),
        ("S(N) < pi/8", "1/((4n+1)(4n+3))", 0, 0),
        ("N*S(2N) = N*harmonic(2N) - N*harmonic(N)", "(-1)^(n+1)/n"),
        ("tail(N) < 99*0.99^N/(N+1)", "0.99^n/n"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_each_part_of_the_library(arguments):
    assert_compiles(certificate(*arguments))


def generated(seed):
    """A family, and a bound whose constant is within 1% of the best: too small for odd seeds."""
    draw = random.Random(seed)
    z = Fraction(draw.choice(["1", "1", "-1", "-1", "1/2", "-2/3", "3/4"]))
    factors = [
        draw.choice([f"({draw.randint(1, 4)}n+{draw.randint(1, 7)})"] * 3 + ["(n^2+n+1)"])
        for _ in range(draw.randint(2, 3))
    ]
    term = f"({z})^n*{draw.randint(1, 9)}/({'*'.join(factors)})"
    term += draw.choice(["", "", " + (1/5)^n/(n+1)", " + (-1/3)^n"])
    family = si.family(term, first_index=draw.randint(0, 3))
    start, k = family.first_index + draw.randint(1, 5), draw.randint(-1, 2)
    power = len(factors) + factors.count("(n^2+n+1)")
    text, value = draw.choice(
        [
            (f"tail(N{k:+})", lambda n: si.tail(family, n + k)),
            (f"total - S(N{k:+})", lambda n: si.tail(family, n + k)),
            ("S(2N+1) - S(N)", lambda n: si.tail(family, n) - si.tail(family, 2 * n + 1)),
        ]
    )
    power -= z == 1
    ratios = [
        abs(Fraction(str(value(n)))) * (n + 1) ** power / abs(z) ** n
        for n in (*range(start, start + 20), 2000, 2001)
    ]
    best = float(max(ratios)) * (0.99 if seed % 2 else 1.01)
    statement = f"abs({text}) < {best:.4g}*({abs(z)})^N/(N+1)^{power}"
    return statement, term, family.first_index, start


@pytest.mark.parametrize("seed", range(10))
def test_generated_statements(seed):
    text = certificate(*generated(seed))
    assert text.premises == ()
    assert_compiles(text)


def test_only_the_axioms_of_the_libraries_are_assumed():
    text = certificate("S(N) < log(2) < sqrt(pi*(N+1/2))*binomial(2N,N)/4^N - 0.3068", "1/(n*2^n)")
    run = coqc(text + "Print Assumptions statement.\n")
    assert run.returncode == 0
    assumed = set(re.findall(r"^(\S+) :", run.stdout, re.MULTILINE))
    assert assumed & CLASSICAL_AXIOMS
    primitive = re.compile(r"(Uint63|PrimInt63|Sint63|PrimFloat|FloatAxioms)\.")
    assert {name for name in assumed if not primitive.match(name)} <= CLASSICAL_AXIOMS


@pytest.mark.parametrize("everywhere", [False, True], ids=["in the theorem", "in every step"])
def test_a_false_constant_is_rejected(everywhere):
    """S(2N) − S(N) is 7/12 at N = 2, which lies between 4321/7409 and 4323/7409."""
    text = certificate("S(2N) - S(N) > 4321/7409", "1/n", 1, 2)
    false = text.replace("4321", "4323") if everywhere else text.replace("> 4321", "> 4323")
    assert false != text
    run = coqc(false)
    assert run.returncode != 0 and "Syntax error" not in run.stderr
