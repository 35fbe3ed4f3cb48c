"""The audit on 50 seeded boxes of the general family, in one process."""

import statistics
import sys
import time
from pathlib import Path

from harness import duration, row, start_table

BOXES, SHOWN = 50, 3


def _audit(arguments):
    """The CPU time, the number of verdicts, and the claims left undecided."""
    from smoothint_sym import family, verify

    started = time.process_time()
    judged = [x for x in verify(family("general", **arguments)) if x.verdict != "needs-point"]
    undecided = [claim.id for claim in judged if claim.verdict == "undecided"]
    return time.process_time() - started, len(judged), undecided, arguments


def run(_options):
    sys.path.append(str(Path(__file__).parents[1]))
    from region_samples import as_arguments, random_box

    results = [_audit(as_arguments(random_box(seed))) for seed in range(BOXES)]
    results.sort(key=lambda result: -result[0])
    start_table("The audit on a region", "α", "β", "γ", "Undecided", "Time")
    for seconds, _, undecided, box in results[:SHOWN] + [x for x in results[SHOWN:] if x[2]]:
        row(*box.values(), ", ".join(undecided) or "none", duration(seconds))
    times, counts, left, _ = zip(*results, strict=True)
    print(
        f"\nOf {sum(counts)} verdicts on {BOXES} boxes, {sum(map(len, left))} are undecided. The "
        f"median time is {duration(statistics.median(times))}, and the longest "
        f"{duration(times[0])}."
    )
