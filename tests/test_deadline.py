import pytest
import sympy
from flint import arb

import smoothint_sym as si
from smoothint_sym.deadline import cached_proof, one_attempt, time_budget
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.constants import power
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.special_balls import hurwitz_ball
from smoothint_sym.exact.zero import simplified


def test_a_timeout_does_not_outlast_its_call():
    grid = {"alpha": ["1/3"], "beta": ["5"], "gamma": ["1"]}
    (hurried,) = si.atlas(**grid, time_limit="1e-6")
    assert hurried["injective"] is None and "time limit" in hurried["note"]
    (patient,) = si.atlas(**grid)
    assert (patient["injective"], patient["note"]) == (True, None)
    assert "undecided" not in patient.values()


def test_a_timeout_in_the_decoder_does_not_last():
    code = si.Encoding("(-1)^n/n + 3/7^n")
    observed = str(code.integral(9))
    with time_budget(0), pytest.raises(TimeLimitError):
        code.decode(observed)
    assert code.decode(observed).nearest == 9


@pytest.mark.parametrize(("failure", "runs"), [(TimeLimitError, 3), (UndecidedError, 1)])
def test_a_timeout_is_kept_for_one_attempt_and_another_failure_for_good(failure, runs):
    calls = []

    @cached_proof(maxsize=4)
    def prove(question):
        calls.append(question)
        raise failure("no proof")

    def ask():
        with pytest.raises(failure, match="no proof"):
            prove(7)

    with one_attempt():
        with time_budget(1):
            ask()
        ask()
        ask()
    ask()
    assert calls == [7] * runs


def test_the_zero_test_consults_the_time_limit():
    """Multiplying out a power of a sum of waves can take many seconds."""
    waves = sympy.Add(*(sympy.cos(k) for k in range(1, 6)))
    with time_budget(0), pytest.raises(TimeLimitError):
        simplified(waves**4 - 1)


def test_a_polylogarithm_at_many_digits_consults_the_time_limit():
    assert si.check("Li(3, 0.9) <= C*N", best="C", digits=2000)
    with time_budget(0), working_precision(33_000), pytest.raises(TimeLimitError):
        ball(polylog(sympy.Rational(3, 2), sympy.Rational(9, 10)))


def test_a_hurwitz_zeta_value_of_high_order_consults_the_time_limit():
    with time_budget(0), working_precision(200), pytest.raises(TimeLimitError):
        hurwitz_ball(arb(10**5), arb(10**3))


def test_roots_of_a_high_degree_are_not_multiplied_out():
    """SymPy would write 18^r with a number of four billion bits."""
    r = sympy.Rational(2**31, 2**32 + 1)
    value = power(power(sympy.S(6), r) * power(sympy.S(3), r), sympy.S(-1))
    assert simplified(value * power(sympy.S(18), r)) == 1
