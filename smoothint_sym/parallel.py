"""Many independent jobs, run in this process or on any executor."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import closing, contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, Protocol, TypeAlias, TypeVar

from smoothint_sym.errors import SmoothintError, WorkerError

Job = TypeVar("Job")
Result = TypeVar("Result")

_MAX_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more there


class Cluster(Protocol):
    """An object that gives an executor on request, as a Dask client does."""

    def get_executor(self) -> Any: ...


Workers: TypeAlias = Executor | Cluster | None
Progress: TypeAlias = Callable[[int, int], object]


def run_jobs(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    executor: Workers = None,
    *,
    progress: Progress | None = None,
    batch_size: int = 1,
) -> list[Result]:
    """``function(job)`` for each job, in the order of the jobs.

    ``progress`` is called with the number of jobs done and the number in all. The other arguments
    are those of ``as_finished``.

    >>> run_jobs(abs, [-2, 1, -3])
    [2, 1, 3]
    """
    results: dict[int, Result] = {}
    with closing(as_finished(function, jobs, executor, batch_size=batch_size)) as finished:
        for place, result in finished:
            results[place] = result
            if progress:
                progress(len(results), len(jobs))
    return [results[place] for place in range(len(jobs))]


def as_finished(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    executor: Workers = None,
    *,
    batch_size: int = 1,
) -> Generator[tuple[int, Result], None, None]:
    """Pairs (k, ``function(jobs[k])``), each as soon as it is known.

    Without an executor the work is done here. With one, ``batch_size`` jobs travel together, and
    other processes need the function, the jobs and the results to pickle. An error in a job, or
    closing the generator, cancels the jobs that have not started. A lost worker raises WorkerError.
    """
    if executor is None:
        yield from enumerate(map(function, jobs))
        return
    pool, starts = _executor_of(executor), {}
    try:
        for start in range(0, len(jobs), batch_size):
            starts[pool.submit(_run_batch, function, jobs[start : start + batch_size])] = start
        for future in as_completed(starts):
            yield from enumerate(future.result(), starts[future])
    except Exception as error:
        # Dask is no dependency, so its exception is known by name.
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            raise WorkerError("a worker ended before its work was done") from error
        raise
    finally:
        for future in starts:
            future.cancel()


def _run_batch(function: Callable[[Job], Result], batch: Sequence[Job]) -> list[Result]:
    return [function(job) for job in batch]


def _executor_of(given: Executor | Cluster) -> Executor:
    pool = given.get_executor() if hasattr(given, "get_executor") else given
    if isinstance(pool, type) or not hasattr(pool, "submit"):
        raise SmoothintError(
            "executor must be a concurrent.futures.Executor or a Dask client, "
            f"not an object of type {type(given).__name__}"
        )
    return pool


def worker_count(wanted: int | None = None) -> int:
    """The number wanted, or else one for each usable core, within the platform's limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = wanted or cores or 1
    return min(count, _MAX_WINDOWS_WORKERS) if sys.platform == "win32" else count


@contextmanager
def process_pool(workers: int | None = None) -> Iterator[Executor]:
    """A pool of processes, none of which outlives the block or this process.

    Leaving the block stops running jobs at once. A WorkerError raised in it names the process.
    """
    context = _Context()
    with _surviving_broken_pipes():
        pool = ProcessPoolExecutor(worker_count(workers), context, initializer=_follow_parent)
        try:
            try:
                yield pool
            finally:
                for process in context.started():
                    process.terminate()
                pool.shutdown(cancel_futures=True)
        except WorkerError as error:
            raise WorkerError(_cause_of_loss(context.started())) from error


class _Worker(SpawnProcess):
    def start(self) -> None:
        """Start with Ctrl-C blocked, which a terminal sends to the workers too."""
        if not hasattr(signal, "pthread_sigmask"):
            return super().start()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Context(SpawnContext):
    """Makes a pool's processes and keeps them, since the pool does not show them."""

    def __init__(self) -> None:
        self._workers: list[_Worker] = []

    def Process(self, *args: Any, **kwargs: Any) -> _Worker:  # type: ignore[override]
        self._workers.append(_Worker(*args, **kwargs))
        return self._workers[-1]

    def started(self) -> list[_Worker]:
        return [process for process in self._workers if process.pid is not None]


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, even if it is killed."""

    def wait() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _surviving_broken_pipes() -> Iterator[None]:
    """A write to a dead worker must not end this process, as the default for SIGPIPE would."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "SIGPIPE")):
        yield
        return
    before = signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGPIPE, before)


def _cause_of_loss(workers: Sequence[_Worker]) -> str:
    for process in workers:
        status = process.exitcode
        if status and status != -signal.SIGTERM:  # the survivors were stopped with SIGTERM
            if status > 0:
                return f"worker process {process.pid} exited with status {status}"
            name = next((known.name for known in signal.Signals if known == -status), -status)
            hint = ": if memory ran out, use fewer jobs" if name == "SIGKILL" else ""
            return f"worker process {process.pid} was killed by signal {name}{hint}"
    return "a worker process was terminated before its work was done"
