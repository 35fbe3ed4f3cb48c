"""Compare with the peers: ``python tests/benchmarks/run.py [PART]...``. Prints Markdown."""

import argparse
import shutil

import arrays
import commands
import scaling
import sums
import tables

PARTS = {part.__name__: part for part in (sums, tables, arrays, commands, scaling)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    if not shutil.which("gp"):
        print("PARI/GP is not installed, so it is left out. Debian's package is pari-gp.")
    for name in chosen:
        PARTS[name].run()
