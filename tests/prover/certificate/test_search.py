"""The search earns its own verdict: it finds no proof of what is false."""

import random
from fractions import Fraction

import mpmath
import pytest

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.replay.algebra import identity
from smoothint_sym.prover.certificate.replay.claims import (
    Inconclusive,
    NoCertificateError,
    Range,
    relation,
)
from smoothint_sym.prover.certificate.replay.syntax import (
    LOG,
    ONE,
    VAR,
    call,
    number,
    partial_sum,
    power,
)
from smoothint_sym.prover.certificate.search import plans
from smoothint_sym.prover.certificate.search.attempt import Attempt
from smoothint_sym.prover.certificate.search.context import Context, Hints

HARMONIC = partial_sum(ONE / VAR, 1)
EULER = call("Lim", HARMONIC - LOG)


@pytest.mark.parametrize(
    ("left", "op", "right", "holds_on", "fails_on"),
    [
        (power(2), "Gt", VAR**2, Range(5), Range(4)),
        (power(2), "Ge", VAR**2, Range(4), Range(3)),
        (HARMONIC, "Lt", number(10), Range(1, 12366), Range(1, 12367)),
        (power(-1) * VAR, "Lt", number(99), Range(1, 99), Range(1, 100)),
        (LOG, "Lt", number(20), Range(1, 485165195), Range(1)),
    ],
)
def test_a_range_is_covered_to_its_very_ends(left, op, right, holds_on, fails_on, monkeypatch):
    monkeypatch.setattr(plans, "_THRESHOLDS", (8,))
    monkeypatch.setattr(plans, "_ORDERS", (2, 4))
    prover, claim = plans.ProofSearch(Deadline(300), Hints()), relation(left, op, right)
    fact = prover.prove(claim, holds_on)
    assert fact.claim == claim and holds_on.within(fact.range)
    with pytest.raises(NoCertificateError):
        prover.prove(claim, fails_on)


def test_an_identity_needs_its_divisors_to_be_known():
    context = Context(Attempt(2, 8, Deadline(300), Hints()), Range(1), None)
    assert context.equal(VAR / VAR, ONE).premises
    with pytest.raises(Inconclusive):
        identity(Range(1), VAR / VAR, ONE, {})
    with pytest.raises(Inconclusive):
        Context(context.attempt, Range(0), None).equal(VAR / VAR, ONE)


def test_limits_are_enclosed():
    generator, cases = random.Random(16), [(EULER, +mpmath.euler)]
    for _ in range(6):
        z = generator.choice([Fraction(1), Fraction(-1), Fraction(1, 2), Fraction(-2, 3)])
        h, s = Fraction(generator.randint(1, 12), 4), generator.randint(2, 4)
        total = call("Lim", partial_sum(power(z) / (VAR + h) ** s, 0))
        cases.append((total, mpmath.lerchphi(float(z), s, float(h)).real))
    for limit, value in cases:
        ends = Attempt(4, 16, Deadline(300), Hints()).enclosure(limit).claim.parts[1:]
        low, high = (Fraction(*(x.data[0] for x in end.args or (end,))) for end in ends)
        assert low - 1e-12 < float(value) < high + 1e-12 and high - low < 1e-6
