"""S(N) against mpmath, python-flint and PARI/GP."""

import shutil
from fractions import Fraction

from harness import duration, mark, reports, row, start_table, times, worker
from sum_worker import GUARD_DIGITS, MOST_CALLS, SECONDS, STRIDE

PAPER, OTHER = ("1/2", "1", "1"), ("9/10", "2", "3/2")
CASES = [(PAPER, 50, 5), (PAPER, 1000, 30), (OTHER, 50, 3), (OTHER, 1000, 3)]
LIMIT = 8
GP = ["gp", "-q", "-f", "-s", "400M"]
# The sums over n > N of a^n/n^s and of (-1)^n/n^s, and the total, by GP's two ways.
_GP_WAYS = {
    "GP lerchphi": (
        "a^(N+1)*lerchphi(a,s,N+1)",
        "(-1)^(N+1)*lerchphi(-1,s,N+1)",
    ),
    "GP sumalt": (
        "a^(N+1)*suminf(k=0,a^k/(N+1+k)^s)",
        "(-1)^(N+1)*sumalt(k=0,(-1)^k/(N+1+k)^s)",
    ),
}


def _gp_program(way, parameters, digits, base):
    geometric, alternating = _GP_WAYS[way]
    alpha, beta, gamma = parameters
    return f"""
default(recover, 0);
default(realprecision, {digits + GUARD_DIGITS + 20}); a = {alpha}*1.; b = {beta}; s = {gamma};
rest(N) = real({geometric} + b*{alternating});
t = getwalltime(); L = rest(0); default(realprecision, {digits + GUARD_DIGITS});
a = precision(a, {digits + GUARD_DIGITS}); v = L - rest({base}); t = getwalltime() - t;
printf("{{\\"first\\": %.4f, \\"value\\": \\"%.{digits}g\\"}}\\n", max(t, 1)/1000., v);
index(c) = {base} + c*{STRIDE} % {base};
t = getwalltime(); c = 0;
while(c < {MOST_CALLS} && getwalltime() - t < {SECONDS}*1000, c++; Str(L - rest(index(c))));
printf("{{\\"repeated\\": %.7f}}\\n", (getwalltime() - t)/c/1000.);
"""


def _measure(parameters, digits, base):
    found = {
        name: reports(worker("sum_worker.py", name, *parameters, digits, base), LIMIT)
        for name in ("smoothint", "mpmath", "python-flint")
    }
    if shutil.which("gp"):
        found |= {
            way: reports(GP, LIMIT, _gp_program(way, parameters, digits, base)) for way in _GP_WAYS
        }
    return found


def _agrees(report, right, digits):
    value = Fraction(report["value"].replace(" ", ""))
    return abs(value / right - 1) < Fraction(1, 10 ** (digits - 2))


def run():
    start_table(
        "S(N)", "α, β, γ", "Digits", "N near", "Ours", "Fastest peer", "Ratio", "Target",
        "First call: ours", "First call: fastest peer", "Peers without the right answer",
    )  # fmt: skip
    for parameters, digits, target in CASES:
        for exponent in (3, 6, 18):
            peers = _measure(parameters, digits, 10**exponent)
            ours = peers.pop("smoothint")
            right = Fraction(ours["value"])
            good = {k: v for k, v in peers.items() if "value" in v and _agrees(v, right, digits)}
            if not good:
                raise SystemExit(f"no peer confirms {parameters} at 10^{exponent}, {digits} digits")
            # A peer stopped after its first call is credited with that time.
            repeated, name = min((v.get("repeated", v["first"]), k) for k, v in good.items())
            ratio = repeated / ours["repeated"]
            others = [
                f"{k} ({'wrong' if v else 'none'})" for k, v in peers.items() if k not in good
            ]
            row(
                ", ".join(parameters),
                digits,
                f"10^{exponent}",
                duration(ours["repeated"]),
                f"{duration(repeated)}, {name}",
                times(ratio),
                f"{target}× {mark(ratio >= target)}",
                duration(ours["first"]),
                duration(min(v["first"] for v in good.values())),
                ", ".join(others),
            )
