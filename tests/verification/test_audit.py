"""The audit as a whole: origins, counts, causes, sections, and mpmath's part."""

import pickle
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache

import mpmath
import pytest

import smoothint_sym as si
from smoothint_sym.errors import DisagreementError, UndecidedError
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.verification.registry import selected

audit = cache(si.verify)
ADDED = [
    *("closed-form", "table-lookup", "admissible"),
    *("exp-poly-variant", "trig-variant", "trapezoid-rule"),
]


def test_our_own_checks_are_counted_and_shown_apart():
    assert [c.id for c in audit() if c.origin == "added"] == ADDED
    assert all((c.place is None) == (c.id in ADDED) for c in audit())
    assert audit()["global-inverse"].place == "Corollary 8.2, §8.4, §9.2"
    counts = audit().to_dict()["counts"]
    assert (
        sum(counts["added"].values()) == len(ADDED) == len(audit()) - sum(counts["paper"].values())
    )
    claimed, _, added = str(audit()).rpartition("Checks of our own")
    assert all(name in added and not re.search(rf"(?<![\w-]){name}\b", claimed) for name in ADDED)
    assert f"and {counts['paper']['fails']} fail." in claimed


def test_failures_stand_under_their_cause():
    groups = {part.partition("\n")[0]: part for part in str(audit()).split("\n\n")}
    for name in ("geometric-decay", "integral-bound", "epsilon-guideline", "later-bumps"):
        assert name in groups["Cause: The decay is not geometric"]
    assert "1/(2·N + 2) < |S(N)| < 1/(2·N) for all N ≥ 5" in str(audit())
    # The same claim fails for another reason here.
    assert audit("trig", claims="integral-bound")["integral-bound"].cause == "nonzero-limit"


def test_a_failure_is_never_called_proved_for_all_n():
    assert not re.search(r"fails +proved", audit().summary(everything=True))
    result = audit()["geometric-decay"]
    assert "refuted by proof" in str(result) and result.evidence == "proved for all N"
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize("name", ["4.1", "§4.1", "§ 4.1", "section 4.1", 4.1])
def test_a_section_picks_its_claims(name):
    expected = ["geometric-decay", "geometric-remainder", "integral-bound", "integral-identity"]
    assert [claim.id for claim in selected(name)] == expected


def test_other_ways_to_pick_claims(cli):
    assert selected("4") == selected(["4.1", "4.2", "4.3"])
    assert selected("B") == selected("Appendix B") == selected("trapezoid-rule")
    assert selected("Theorem 8.1") == selected("linear-extension")
    assert "Argument" in cli("verify §3.1 table").out
    assert cli("verify 1").is_refusal("no claim stands in section")  # not 10.1
    assert cli("verify table --digits 0").is_refusal("digits")


def test_the_table_of_the_integral_bound(cli):
    (claim,) = cli("verify integral-bound --digits 50 --format json").json["claims"]
    assert (claim["mpmath_confirmed"], claim["mpmath_digits"]) == (True, 50)
    rows = {int(row["n"]): row for row in claim["table"]}
    assert (min(rows), max(rows)) == (1, 10**18)
    with mpmath.workdps(120):
        scale = mpmath.sqrt(2 * mpmath.pi) / 5
        for n, row in rows.items():
            if n <= 1000:
                exact = sum((Fraction(1, 2**k) + (-1) ** k) / k for k in range(1, n + 1))
                total = mpmath.mpf(exact.numerator) / exact.denominator
            else:  # the geometric part is far below the last digit
                total = (mpmath.psi(0, n // 2 + 1) - mpmath.psi(0, mpmath.mpf(n + 1) / 2)) / 2
            expected = {"integral": total, "paper_bound": mpmath.ldexp(1, -n)}
            if n >= 5:
                expected |= {"lower": 1 / mpmath.mpf(2 * n + 2), "upper": 1 / mpmath.mpf(2 * n)}
            for key, value in expected.items():
                assert mpmath.mpf(row[key]) == mpmath.mpf(mpmath.nstr(value * scale, 50)), (n, key)
            assert row["within_paper_bound"] == (n < 3) and (row["upper"] is None) == (n < 5)
    shown = cli("verify integral-bound --digits 50").out
    assert "N = 10^18" in shown and rows[10**18]["integral"] in shown


def test_with_another_limit_the_corrected_bounds_hold_the_distance_from_it():
    for row in audit("trig", claims="integral-bound")["integral-bound"].table[:7]:
        assert Decimal(row.lower) < Decimal(row.distance) < Decimal(row.upper)


def test_every_witness_takes_the_digits_asked_for():
    precise = si.verify(digits=30)
    assert {c.mpmath_digits for c in precise} == {None, 30}
    assert [c.verdict for c in precise] == [c.verdict for c in audit()]
    assert "0.166666666666666666666666666667 > 0.125." in precise["geometric-remainder"].witness
    assert "not used" in str(precise["alternating-signs"])


def test_mpmath_is_held_to_all_those_digits(monkeypatch):
    tail = mpmath_route.tail
    monkeypatch.setattr(mpmath_route, "tail", lambda mp, *at: tail(mp, *at) + mp.mpf(10) ** -40)
    assert si.verify(claims="geometric-remainder", digits=30).claims[0].mpmath_confirmed
    with pytest.raises(DisagreementError):
        si.verify(claims="geometric-remainder", digits=50)


def test_a_number_beyond_mpmath_is_not_called_confirmed(monkeypatch):
    def refuse(*_):
        raise UndecidedError("out of reach")

    monkeypatch.setattr(mpmath_route, "tail", refuse)
    (result,) = si.verify(claims="geometric-remainder")
    assert result.verdict == "fails" and not result.mpmath_confirmed
    assert "Arb alone" in str(result)


def test_an_exact_zero_is_not_approximate():
    text = si.verify("0").summary(everything=True)
    assert "I(1) = I(2) = 0." in text and not re.search(r"(≈|to about) 0(?!\.\d)", text)
