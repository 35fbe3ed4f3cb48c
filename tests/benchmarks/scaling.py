"""What ten times the work costs."""

import subprocess

import arrays
from harness import SMOOTHINT, duration, mark, median_seconds, row, run_process, start_table, times
from tables import ROWS, table_command

MOST_GROWTH, ATLAS_SECONDS = 12, 60
GRIDS = {
    "atlas": "--alpha -0.9..0.9:0.2 --beta 0.25..2.5:0.25 --gamma {}",
    "atlas --zero-sum": "--zero-sum --alpha -0.891..0.891:0.018 --gamma {}",
}


def _growth_row(work, small, large, extra_target=""):
    target = f"about 10× {mark(large / small <= MOST_GROWTH)}{extra_target}"
    row(work, duration(small), duration(large), times(large / small), target)


def run(_options):
    start_table("Ten times the work", "Work", "Small", "Large", "Ratio", "Target")
    small, large = (
        run_process(table_command(n), subprocess.DEVNULL, 600) for n in (ROWS, 10 * ROWS)
    )
    _growth_row("`table`, 10^6 and 10^7 rows", small.seconds, large.seconds)
    ratio = large.megabytes / small.megabytes
    sizes = (f"{finished.megabytes:.0f} MB" for finished in (small, large))
    row("its memory", *sizes, times(ratio), f"no growth {mark(ratio < 1.05)}")
    for work in arrays.PEERS:
        pair = (arrays.measure(work, n)[0]["repeated"] for n in (arrays.SIZE, 10 * arrays.SIZE))
        _growth_row(f"`{work}`, 10^6 and 10^7 values", *pair)
    for name, grid in GRIDS.items():
        lines = (grid.format(gamma).split() for gamma in ("1.25", "0.25..2.5:0.25"))
        few, many = (median_seconds([*SMOOTHINT, "atlas", *line], 1) for line in lines)
        within = f"; {ATLAS_SECONDS} s {mark(many < ATLAS_SECONDS)}"
        _growth_row(f"`{name}`, 100 and 1000 families", few, many, within)
