"""The published inequalities of tests/prover/statements.json, decided in one process."""

import json
import statistics
import time
from pathlib import Path

from harness import duration, mark, row, start_table

STATEMENTS = Path(__file__).parents[1] / "prover" / "statements.json"
MEDIAN_SECONDS, MOST_SECONDS, SHOWN = 0.1, 3, 8


def _decide(entry):
    """The CPU time, and the verdict or what went wrong."""
    from smoothint_sym import SmoothintError, check, family

    first = {} if entry["first_index"] == 1 else {"first_index": entry["first_index"]}
    started = time.process_time()
    try:
        verdict = check(entry["statement"], family(entry["term"], **first), entry["start"]).verdict
    except SmoothintError:
        verdict = "refused"
    if verdict == ("refuted" if entry["counterexample"] is None else "proved"):
        verdict += ", WRONGLY"
    return time.process_time() - started, verdict


def run(_options):
    results = [(*_decide(entry), entry) for entry in json.loads(STATEMENTS.read_text())]
    decided = [seconds for seconds, verdict, _ in results if verdict in ("proved", "refuted")]
    results.sort(key=lambda result: (result[1] in ("proved", "refuted"), -result[0]))
    start_table("Statements", "Term", "Statement", "Verdict", "Time")
    for seconds, verdict, entry in results[: len(results) - len(decided) + SHOWN]:
        statement = entry["statement"].replace("|", r"\|")
        row(f"`{entry['term']}`", f"`{statement}`", verdict, duration(seconds))
    taken = [seconds for seconds, verdict, _ in results if verdict != "refused"]
    median, longest = statistics.median(taken), max(taken)
    print(
        f"\n{len(decided)} of {len(results)} are decided. The median time is {duration(median)}, "
        f"against {MEDIAN_SECONDS} s: {mark(median < MEDIAN_SECONDS)}. The longest takes "
        f"{duration(longest)}, against {MOST_SECONDS} s: {mark(longest <= MOST_SECONDS)}."
    )
