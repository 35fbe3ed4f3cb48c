"""A million rows as CSV, whole process, against a loop in GP and one in python-flint."""

import hashlib
import shutil
import sys
import tempfile

from harness import SMOOTHINT, duration, mark, row, run_process, start_table, times
from sums import GP

ROWS, PLACES, TARGET, MOST_MEGABYTES = 10**6, 50, 2, 200
_GP_LOOP = f"""
default(realprecision, {PLACES + 25}); c = sqrt(2*Pi)/5; s = 0.; p = 1.; e = 1.; print("N,I");
for(n = 1, {ROWS}, p /= 2; e = -e; s += (p + e)/n; printf("%d,%.{PLACES}f\\n", n, c*s));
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


def table_command(rows):
    return [*SMOOTHINT, "table", f"1..{rows}", "--places", str(PLACES), "--format", "csv"]


def _best_of_three(command, stdin=""):
    runs = []
    for _ in range(3):
        with tempfile.TemporaryFile() as output:
            runs.append(run_process(command, output, 120, stdin))
            output.seek(0)
            digest = hashlib.file_digest(output, "sha256").hexdigest()
    return min(runs, key=lambda finished: finished.seconds), digest


def run():
    start_table(
        f"table 1..{ROWS} --places {PLACES}", "Program", "Time", "Memory", "Ratio", "Target"
    )
    ours, expected = _best_of_three(table_command(ROWS))
    memory_target = f"under {MOST_MEGABYTES} MB {mark(ours.megabytes < MOST_MEGABYTES)}"
    row("smoothint", duration(ours.seconds), f"{ours.megabytes:.0f} MB", "", memory_target)
    peers = {"python-flint loop": ([sys.executable, "-c", _FLINT_LOOP], "")}
    if shutil.which("gp"):
        peers["GP loop"] = (GP, _GP_LOOP)
    for name, (command, stdin) in peers.items():
        peer, digest = _best_of_three(command, stdin)
        if digest != expected:
            raise SystemExit(f"the {name} wrote another table")
        ratio = peer.seconds / ours.seconds
        target = f"{TARGET}× {mark(ratio >= TARGET)}"
        row(name, duration(peer.seconds), f"{peer.megabytes:.0f} MB", times(ratio), target)
