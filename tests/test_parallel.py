import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from smoothint_sym.errors import SmoothintError, WorkerError
from smoothint_sym.parallel import as_finished, process_pool, run_jobs, worker_count


@pytest.mark.parametrize("batch_size", [1, 3, 50])
def test_results_keep_the_order_of_the_jobs(batch_size):
    seen = []
    with ThreadPoolExecutor(3) as pool:
        for executor in (None, pool, SimpleNamespace(get_executor=lambda: pool)):
            found = run_jobs(
                str, range(10), executor, progress=lambda *x: seen.append(x), batch_size=batch_size
            )
            assert found == list("0123456789")
    assert seen == [(done, 10) for done in range(1, 11)] * 3


def test_an_error_cancels_the_jobs_that_wait():
    started, gate = [], threading.Event()

    def job(k):
        started.append(k)
        return gate.wait() if k else 1 / k

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(ZeroDivisionError):
            run_jobs(job, range(100), pool)
        gate.set()
    assert started in ([0], [0, 1])


@pytest.mark.parametrize("executor", [4, "dask", ThreadPoolExecutor])
def test_what_is_no_executor_is_refused(executor):
    with pytest.raises(SmoothintError, match="executor must be"):
        run_jobs(abs, [1], executor)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_killed_worker_is_named():
    with pytest.raises(WorkerError, match=r"process \d+ .* SIGKILL"), process_pool(1) as pool:
        run_jobs(signal.raise_signal, [signal.SIGKILL], pool)


def test_leaving_the_pool_stops_running_jobs():
    with process_pool(1) as pool:
        assert next(as_finished(time.sleep, [0, 3600, 3600], pool)) == (0, None)
    assert not multiprocessing.active_children()


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert (worker_count(200), worker_count(3)) == (61, 3)
