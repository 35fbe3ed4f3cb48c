"""Partial sums and tails at a new N on every call, with whatever can be kept between calls."""

import power_terms
from contest import COLUMNS, Case, hold
from harness import row, start_table

PEER_SECONDS = 3
# For (αⁿ + β(-1)ⁿ)/n^γ: the target at 50 digits, and at 1,000 for N near 10^3, 10^6 and 10^18.
FAMILIES = {("1/2", "1", "1"): (5, (None, 30, 30)), ("9/10", "2", "3/2"): (3, (3, 3, 3))}
TAIL_TARGETS = {50: 5, 500: 10}
_TABLE = "T = sumnuminit() @ "
TAILS = {
    "1/(n^2+1)": {
        "GP sumnum": _TABLE + "sumnum(k = N + 1, 1/(k^2 + 1), T)",
        "GP sumnumrat": "sumnumrat(1/((x + N)^2 + 1), 1)",
    },
    "1/(n*(n+1)*(2n+1))": {
        "GP sumnum": _TABLE + "sumnum(k = N + 1, 1/(k*(k + 1)*(2*k + 1)), T)",
        "GP sumnumrat": "sumnumrat(subst(1/(x*(x + 1)*(2*x + 1)), x, x + N), 1)",
    },
    "log(n)/n^2": {"GP sumnum": _TABLE + "sumnum(k = N + 1, log(k)/k^2, T)"},
    "sin(n)/n": {"GP lerchphi": "imag(exp(I*(N + 1))*lerchphi(exp(I), 1, N + 1))"},
}


def _family_peers(alpha, beta, gamma, digits):
    """The total, which each peer computes once, less the tails of the two terms."""
    geometric, alternating = power_terms.tails(alpha, gamma), power_terms.tails("-1", gamma)
    geometric["GP sumalt"] = (
        f"({alpha}*1.)^(N + 1)*suminf(k = 0, ({alpha}*1.)^k/(N + 1 + k)^({gamma}))"
    )
    totals = [power_terms.totals(z, gamma) for z in (alpha, "-1")]
    peers = {}
    for name in alternating:
        library = name.split()[0]
        parts = [next(code for way, code in ways.items() if library in way) for ways in totals]
        total, rest = (
            f"{parts[0]} + {beta}*{parts[1]}",
            f"{geometric[name]} - {beta}*{alternating[name]}",
        )
        if library == "GP":
            peers[name] = f"L = (() -> localprec({digits + 30}); {total})() @ L - {rest}"
        else:
            peers[name] = f"once(lambda: {total}) - {rest}"
    return peers


def _cases():
    for (alpha, beta, gamma), (short, long) in FAMILIES.items():
        term = f"(({alpha})^n + {beta}*(-1)^n)/n^({gamma})"
        ours = f"partial_sum(family({term!r}), N, digits)"
        for digits, targets in {50: (short,) * 3, 1000: long}.items():
            peers = _family_peers(alpha, beta, gamma, digits)
            for exponent, target in zip((3, 6, 18), targets, strict=True):
                yield (
                    Case(f"S(10^{exponent}) of `{term}`", ours, peers, digits, 10**exponent),
                    target,
                )
    for term, peers in TAILS.items():
        for digits, target in TAIL_TARGETS.items():
            ours = f"tail(family({term!r}), N, digits)"
            yield Case(f"tail(10^6) of `{term}`", ours, peers, digits, 10**6), target


def run(options):
    results = [
        (hold(case, lambda _: PEER_SECONDS, repeated=True), target)
        for case, target in _cases()
        if options.wants(case)
    ]
    results.sort(key=lambda result: result[0].ratio() / (result[1] or 1))
    start_table("Repeated calls", *COLUMNS)
    for outcome, target in results:
        row(*outcome.cells(target))
