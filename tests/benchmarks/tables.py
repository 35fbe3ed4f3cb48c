"""A million rows as CSV, whole process, against a loop in GP and one in python-flint."""

import hashlib
import shutil
import sys
import tempfile

from contest import GP
from harness import SMOOTHINT, duration, mark, row, run_process, start_table, times

ROWS, PLACES, MOST_MEGABYTES = 10**6, 50, 200
# The family, its term in GP, and the target.
FAMILIES = [
    ("paper", "p /= 2; e = -e; s += (p + e)/n", 2),
    ("1/(n^2+1)", "s += 1./(n^2 + 1)", 1.5),
    ("log(n)/n^2", "s += log(n)/n^2", 1.5),
]
_GP_LOOP = f"""
default(realprecision, {PLACES + 25}); c = sqrt(2*Pi)/5; s = 0.; p = 1.; e = 1.; print("N,I");
for(n = 1, {ROWS}, STEP; printf("%d,%.{PLACES}f\\n", n, c*s));
"""
_FLINT_LOOP = f"""
import sys
from flint import arb, ctx
ctx.dps = {PLACES + 25}
scale = (2 * arb.pi()).sqrt() / 5 * 10**{PLACES}
total, power, write = arb(0), arb(1), sys.stdout.write
write("N,I\\n")
for n in range(1, {ROWS + 1}):
    power /= 2
    total += (power + (-1 if n & 1 else 1)) / n
    units = (scale * total + 0.5).floor().unique_fmpz()
    write(f"{{n}},{{'-' if units < 0 else ''}}0.{{str(abs(units)).zfill({PLACES})}}\\n")
"""


def table_command(rows, family="paper"):
    layout = ["--places", str(PLACES), "--format", "csv"]
    return [*SMOOTHINT, "table", f"1..{rows}", "--family", family, *layout]


def _best(command, stdin=""):
    """The quickest of up to three runs, and the digest of what it wrote."""
    runs = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 6:
        with tempfile.TemporaryFile() as output:
            runs.append(run_process(command, output, 120, stdin))
            output.seek(0)
            digest = hashlib.file_digest(output, "sha256").hexdigest()
    return min(runs, key=lambda finished: finished.seconds), digest


def _rows(family, step, target):
    """For each peer, the ratio as a share of the target, and the cells."""
    ours, expected = _best(table_command(ROWS, family))
    if not ours.succeeded:
        yield 0, [f"`{family}`", "refused", "", "", "", f"{target}× {mark(False)}"]
        return
    memory = (
        f"{ours.megabytes:.0f} MB, under {MOST_MEGABYTES} {mark(ours.megabytes < MOST_MEGABYTES)}"
    )
    peers = {"GP loop": (GP, _GP_LOOP.replace("STEP", step))} if shutil.which("gp") else {}
    if family == "paper":
        peers["python-flint loop"] = ([sys.executable, "-c", _FLINT_LOOP], "")
    for name, (command, stdin) in peers.items():
        peer, digest = _best(command, stdin)
        if digest != expected:
            raise SystemExit(f"the {name} wrote another table for {family}")
        ratio = peer.seconds / ours.seconds
        cells = [f"`{family}`", duration(ours.seconds), memory, f"{duration(peer.seconds)}, {name}"]
        yield ratio / target, [*cells, times(ratio), f"{target}× {mark(ratio >= target)}"]


def run(options):
    rows = [found for entry in FAMILIES if options.match in entry[0] for found in _rows(*entry)]
    start_table("A million rows", "Family", "Ours", "Memory", "Peer", "Ratio", "Target")
    for _, cells in sorted(rows):
        row(*cells)
