import pytest

import smoothint_sym as si
from smoothint_sym.deadline import cached_proof, one_attempt, time_budget
from smoothint_sym.errors import TimeLimitError, UndecidedError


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
