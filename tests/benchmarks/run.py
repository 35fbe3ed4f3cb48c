"""Compare with the peers: ``python tests/benchmarks/run.py [PART]...``. Prints Markdown."""

import argparse
import shutil

import arrays
import closed_forms
import commands
import digits
import ranges
import recurrences
import region_audits
import repeated
import scaling
import statements
import sums
import tables
import waves

VALUES = (sums, repeated, digits, waves, tables, arrays)
PROOFS = (closed_forms, statements, recurrences, ranges, region_audits)
PARTS = {part.__name__: part for part in (*VALUES, *PROOFS, commands, scaling)}


class Options(argparse.Namespace):
    def wants(self, case):
        return self.match in case.label and self.digits in (None, case.digits)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--match", default="", help="only the values and tables with this text")
    parser.add_argument("--digits", type=int, help="only the values with this many digits")
    parser.add_argument("--full", action="store_true", help="every point of the grid of sums")
    options = parser.parse_args(namespace=Options())
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    if not shutil.which("gp"):
        print("PARI/GP is not installed, so it is left out. Debian's package is pari-gp.")
    for name in options.parts or PARTS:
        PARTS[name].run(options)
