"""Whole commands, start-up included."""

import shlex
import sys

from harness import SMOOTHINT, duration, mark, median_seconds, row, start_table, times

AGAINST_IMPORT = {"verify": 8, "--help": 0.5}
WITHIN_SECONDS = {
    "eval S 10^7 --digits 50 --family 0.999999^n/n^1.5": 1,
    "eval S 10^7 --digits 50 --family (-0.999999)^n/n^1.5": 1,
    "eval S 10^7 --digits 50 --family 1.000001^n/n^1.5": 1,
    "formula partial-sum --family general": 1,
    "decode 2.506628274631000502415765284811045253006986740609938316e-51": 1,
    "epsilon --n-max 10^12": 1,
    "tuple decode 1.234567e-7 --dimension 3 --n-max 200": 1,
    "check 'abs(S(N)) > (2*N+1)/((2*N+1)^2+1)' --find-start": 1,
    "check 'abs(S(N)) < 0.49999999999999999999/N' --from 10 --to 24999999999999999999": 1,
}


def run(_options):
    baseline = median_seconds([sys.executable, "-c", "import sympy"], 9)
    start_table("Commands", "Command", "Time", "Target")
    row('`python -c "import sympy"`', duration(baseline), "")
    for line, most in AGAINST_IMPORT.items():
        ratio = (seconds := median_seconds([*SMOOTHINT, line], 9)) / baseline
        row(
            f"`{line}`",
            f"{duration(seconds)}, {times(ratio)} that",
            f"{most}× {mark(ratio <= most)}",
        )
    for line, most in WITHIN_SECONDS.items():
        seconds = median_seconds([*SMOOTHINT, *shlex.split(line)], 3)
        row(f"`{line}`", duration(seconds), f"{most} s {mark(seconds < most)}")
