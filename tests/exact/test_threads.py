import contextlib
import multiprocessing
import threading

import flint
import pytest

import smoothint_sym as si
from smoothint_sym.exact.threads import working_precision


@contextlib.contextmanager
def another_thread_computing():
    inside, done = threading.Event(), threading.Event()

    def compute():
        with working_precision(500), working_precision(700):
            inside.set()
            done.wait(60)

    thread = threading.Thread(target=compute)
    thread.start()
    inside.wait(60)
    try:
        yield
    finally:
        done.set()
        thread.join()


def in_the_child(precision):
    assert (str(si.total("1/n^2", 5)), flint.ctx.prec) == ("1.6449", precision)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_during_another_threads_call():
    if "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("this system cannot fork")
    child = multiprocessing.get_context("fork").Process(target=in_the_child, args=[flint.ctx.prec])
    with another_thread_computing():
        child.start()
        child.join(30)
    child.kill()
    assert child.exitcode == 0


def test_a_precision_set_during_another_threads_call_is_kept():
    with flint.ctx.workprec(53):
        with another_thread_computing():
            flint.ctx.prec = 333
        assert flint.ctx.prec == 333
