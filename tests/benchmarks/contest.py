"""One value computed by us and by each peer, and the fastest peer that is right."""

import decimal
import math
import shutil
import sys
from dataclasses import dataclass, field

from harness import duration, mark, reports, times, worker
from value_worker import GUARD_DIGITS, REPEAT_SECONDS, STRIDE

GP = ["gp", "-q", "-f", "-s", "1G"]
OUR_SECONDS, MOST_CALLS = 120, 200
_WIDE = decimal.Context(20, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


@dataclass
class Case:
    """``peers`` maps "LIBRARY way" to an expression in N, or for GP to "set-up @ expression"."""

    label: str
    ours: str
    peers: dict[str, str]
    digits: int
    n: int = 0


@dataclass
class Outcome:
    """``peer`` is None if none was right within ``peer_seconds``, which is then a lower bound."""

    case: Case
    seconds: float | None
    refusal: str = ""
    peer: str | None = None
    peer_seconds: float = 0
    wrong: list[str] = field(default_factory=list)

    def ratio(self, allowance=0):
        if self.seconds is None:
            return 0
        return (self.peer_seconds + allowance) / (self.seconds + allowance)

    def cells(self, target, allowance=0):
        """The row under ``COLUMNS``. A target of None is no target."""
        start = [self.case.label, self.case.digits]
        if self.seconds is None:
            return [*start, self.refusal, "", "", f"{target}× {mark(False)}" if target else "", ""]
        ratio, over = self.ratio(allowance), "" if self.peer else "over "
        taken = duration(self.peer_seconds) if self.peer_seconds else "under 1 ms"  # GP's clock
        return [
            *start,
            duration(self.seconds),
            f"{over}{taken}, {self.peer or 'none right'}",
            over + times(ratio),
            f"{target}× {mark(ratio >= target)}" if target else "",
            ", ".join(self.wrong),
        ]


COLUMNS = ["Value", "Digits", "Ours", "Fastest right peer", "Ratio", "Target", "Wrong peers"]


def hold(case, patience, repeated=False):
    """Run the contenders. A peer gets ``patience(our time)`` seconds, or the best peer's so far."""
    print(f"{case.label}, {case.digits} digits", file=sys.stderr)  # the table comes at the end
    calls, key = (MOST_CALLS, "repeated") if repeated else (0, "first")
    ours = _run("smoothint", case.ours, case, OUR_SECONDS, calls)
    if key not in ours:
        return Outcome(case, None, ours.get("error", "no answer"))
    limit = patience(ours[key])
    outcome = Outcome(case, ours[key], peer_seconds=limit)
    for name, code in case.peers.items():
        seconds = limit if repeated else min(limit, 1.2 * outcome.peer_seconds + 0.02)
        found = _run(name.split()[0], code, case, seconds, calls)
        if "value" not in found:
            continue
        if not _agree(found["value"], ours["value"], case.digits):
            outcome.wrong.append(name)
            continue
        taken = found.get(key, found["first"])  # a peer stopped after one call is credited with it
        if outcome.peer is None or taken < outcome.peer_seconds:
            outcome.peer, outcome.peer_seconds = name, taken
    return outcome


def _run(library, code, case, seconds, calls):
    wall_seconds = 10 * seconds + 30  # a safety net: the contenders stop themselves by CPU time
    if library != "GP":
        command = worker("value_worker.py", library, code, case.digits, case.n, seconds, calls)
        return reports(command, wall_seconds)
    if not shutil.which("gp"):
        return {}
    limited = ["sh", "-c", f'ulimit -t {math.ceil(seconds)}; exec "$@"', "sh", *GP]
    return reports(limited, wall_seconds, _gp_program(code, case, calls))


def _gp_program(code, case, calls):
    setup, _, expression = code.rpartition("@")
    return f"""
default(recover, 0); default(realprecision, {case.digits + GUARD_DIGITS});
t = getabstime(); {setup or 0};
at(N) = strprintf("%.{case.digits}g", real({expression}));
v = at({case.n}); t = getabstime() - t;
printf("{{\\"first\\": %.4f, \\"value\\": \\"%s\\"}}\\n", t/1000., v);
t = getabstime(); c = 0;
while(c < {calls} && getabstime() - t < {REPEAT_SECONDS}*1000, \
  c++; at({case.n} + c*{STRIDE} % {case.n}));
if(c, printf("{{\\"repeated\\": %.7f}}\\n", (getabstime() - t)/c/1000.));
"""


def _agree(text, right, digits):
    """Whether all but the last two digits are the same."""
    try:
        value, truth = (decimal.Decimal(x.replace(" ", "")) for x in (text, right))
    except decimal.InvalidOperation:
        return False
    return _WIDE.abs(_WIDE.subtract(value, truth)) <= _WIDE.scaleb(_WIDE.abs(truth), 2 - digits)
