"""``--jobs`` and the progress bar, for commands that share their work among processes."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym.cli import streams

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

jobs_option = click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    help="Processes for the sub-boxes of a range, or the lines of a file.  [default: 1]",
)


@contextmanager
def box_workers(family: "Family", delta: str, jobs: int | None) -> Iterator[dict[str, Any]]:
    """The keywords ``executor`` and ``progress``; none for a single point without --jobs."""
    from smoothint_sym.series.family import has_ranges

    if not (jobs or has_ranges(family, delta)):
        yield {}
        return
    with pool_of(jobs, "boxes") as pool:
        yield pool


@contextmanager
def pool_of(jobs: int | None, unit: str) -> Iterator[dict[str, Any]]:
    """The keywords ``executor`` and ``progress``, for work that is counted in this unit."""
    from smoothint_sym.parallel import process_pool

    pool = process_pool(jobs) if jobs and jobs > 1 else nullcontext()
    with pool as executor, streams.job_progress(unit) as advance:
        yield {"executor": executor, "progress": advance}
