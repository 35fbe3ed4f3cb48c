"""No setting of a library changes an answer, and an interrupt leaves no trace."""

import contextlib
import decimal
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.deadline import Deadline
from smoothint_sym.exact import threads
from smoothint_sym.exact.threads import LOCK, working_precision

# Run in a new process, so that no cache holds an answer from before the settings changed.
QUESTIONS = """
import smoothint_sym as si
code, value = si.Encoding(), si.total("1/n^2")
formula = si.formulas("1/(n*(n+2))").get("partial_sum")
checked = si.check("(1 + 1/N)^N < e")
for answer in (
    value, value * 3 - 1, f"{value:.3%} {value:.2e}", value < 2, si.partial_sum("1/n!", 30),
    si.check("digamma(p) - p < -3/2", si.family(p=(1, 4))), checked, checked.latex(),
    si.check("abs(S(N)) <= C/N", best="C"), formula, formula.latex(), si.table("paper", [1, 50]),
    code.decode("0.028", "0.005"), code.epsilon(20), code.f(3, 2),
    code.extension().invert("0.028"),
    code.integral_array([1, 10**9]).tolist(), code.extension().f_array(5, [2.0, 90.0]).tolist(),
    code.decode_array([0.028, 1e-300], 1000).tolist(),
    si.classify("1/n^2"), si.verify(claims=["total-zero"]),
    si.TupleEncoding().smallest_gap(5), si.family("x^n/n", x="1/3"),
):
    print(answer)
"""
HOSTILE = """
import decimal, flint, mpmath, numpy, sympy
from sympy.core.parameters import global_parameters as sympy_settings
sympy.init_printing(order="rev-lex", ln_notation=True, mul_symbol="times", full_prec=True)
sympy_settings.evaluate = sympy_settings.distribute = False
flint.ctx.prec, flint.ctx.cap, flint.ctx.pretty, flint.ctx.unicode = 2, 2, False, True
mpmath.mp.prec, mpmath.mp.trap_complex, mpmath.mp.pretty = 3, True, True
numpy.seterr(all="raise")
decimal.setcontext(decimal.Context(1, decimal.ROUND_UP, -2, 2, traps=list(decimal.Context().flags)))
"""
KEPT = """
assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec, decimal.getcontext().prec) == (2, 2, 3, 1)
assert not sympy_settings.evaluate and numpy.geterr()["under"] == "raise"
"""


def output(program):
    root = Path(si.__file__).parents[1]
    command = [sys.executable, "-X", "utf8", "-c", program]
    run = subprocess.run(command, cwd=root, capture_output=True, encoding="utf-8", timeout=600)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.slow
def test_no_setting_changes_an_answer():
    assert output(HOSTILE + QUESTIONS + KEPT) == output(QUESTIONS)


def test_the_series_length_does_not_reach_a_proof(monkeypatch):
    """ψ(1) - 1 is -1.577…, but ψ(3/2) - 3/2 is -1.463…."""
    monkeypatch.setattr(flint.ctx, "cap", 2)
    assert si.check("digamma(p) - p < -3/2", si.family(p=(1, 4))).verdict == "refuted"
    assert flint.ctx.cap == 2


def test_a_result_is_guarded_after_its_call_has_ended():
    value = si.partial_sum("1/n", 3)
    with sympy.evaluate(False), decimal.localcontext(prec=1):
        assert (value * 6 - 11 == 0, f"{value:.3f}") == (True, "1.833")


def test_a_guarded_function_pickles():
    assert pickle.loads(pickle.dumps(si.total)) is si.total


@contextlib.contextmanager
def interrupt_at(step):
    """Raise KeyboardInterrupt at that call or return within threads.py, as a signal may."""
    steps = iter(range(step, -1, -1))

    def profile(frame, event, _argument):
        is_a_chance = event in ("call", "c_return") and frame.f_code.co_filename == threads.__file__
        if is_a_chance and next(steps) == 0:
            raise KeyboardInterrupt  # this also ends the profiling

    sys.setprofile(profile)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        sys.setprofile(None)


def test_an_interrupt_gives_back_the_lock_and_the_settings(monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", 7)
    value, before = si.total("1/n^2"), flint.ctx.prec
    for step in range(60):
        with interrupt_at(step):
            _ = value * value
        assert (threads.depth(), flint.ctx.prec, flint.ctx.cap) == (0, before, 7), step
        assert not threads._is_mine(), step


def test_waiting_for_the_lock_does_not_use_up_a_time_limit():
    is_waiting = threading.Event()

    def wait():
        deadline = Deadline(0.3)
        is_waiting.set()
        with LOCK:
            deadline.check()

    with ThreadPoolExecutor(1) as pool:
        with working_precision(64):
            waiter = pool.submit(wait)
            is_waiting.wait()
            time.sleep(0.5)
        waiter.result()
