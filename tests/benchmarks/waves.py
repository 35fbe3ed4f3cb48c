"""The total of a wave over a power at 10,000 digits, against the polylogarithms of PARI and Arb."""

from contest import COLUMNS, Case, hold
from harness import row, start_table

TARGET, DIGITS = 1, 10_000


def case(wave, s):
    """The peers' real part is taken, so a sine is Li times -i."""
    in_arb, in_gp = ("acb(0, -1)*", "-I*") if wave == "sin" else ("", "")
    peers = {"Arb polylog": f"{in_arb}acb(0, 1).exp().polylog({s})"}
    if isinstance(s, int):
        peers = {"GP polylog": f"{in_gp}polylog({s}, exp(I))"} | peers
    term = f"{wave}(n)/n^{s}"
    return Case(f"total of `{term}`", f"total({term!r}, digits)", peers, DIGITS)


def run(options):
    cases = [case("sin", 3), case("cos", 3), case("sin", 2), case("sin", 4), case("sin", 1.5)]
    outcomes = [hold(x, lambda ours: 10 * ours + 10) for x in filter(options.wants, cases)]
    start_table("A wave over a power", *COLUMNS)
    for outcome in sorted(outcomes, key=lambda outcome: outcome.ratio()):
        row(*outcome.cells(TARGET))
