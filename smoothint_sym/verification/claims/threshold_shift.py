"""§5.2: how far noise moves the answer of the threshold rule, under the paper's proviso."""

from dataclasses import dataclass

from sympy import Expr

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.procedures import threshold_rule
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    Cause,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
    not_applicable,
    undecided,
)
from smoothint_sym.verification.recovery import closest
from smoothint_sym.verification.wording import in_full, short_decimal

_EXAMINED = 30  # the N that are examined one by one
_SEARCHED = 10**4
_READING = (
    "The rule is read as §5.2 uses it, without the local-minimum clause, and each `I(k)` has noise "
    "of its own. The amplitude is read as the smaller step of `I` next to `N`. Read as `|I(N)|`, "
    "which is below `ε`, it could never meet the proviso."
)


@dataclass(frozen=True)
class _Answer:
    """An N that the rule returns for some ε, since |I(N)| is below every earlier value."""

    n: int
    size: Real  # |I(N)|
    following: Real  # |I(N+1)|
    amplitude: Real
    earlier: list[Real]  # the least |I(k)| over k <= N - 1 and over k <= N - 2, where there are any

    def moved_up(self) -> tuple[Expr, Expr] | None:
        """ε, and noise to add to each |I(k)|, after which neither N nor N + 1 passes."""
        least = min(self.size, self.following)
        most = min([2 * least, (self.amplitude + least) / 2, *self.earlier[:1]])
        if not self.size < most:
            return None
        epsilon = short_decimal(self.size, most)
        return epsilon, short_decimal(epsilon - least, self._most_noise(epsilon))

    def moved_down(self) -> tuple[Expr, Expr] | None:
        """ε, and negative noise after which some k <= N - 2 passes."""
        if len(self.earlier) < 2 or not self.earlier[1] < self.amplitude:
            return None
        before, rival = self.earlier
        least = max(self.size, rival * 2 / 3)
        if not least < before:
            return None
        epsilon = short_decimal(least, before)
        return epsilon, -short_decimal(rival - epsilon, self._most_noise(epsilon))

    def _most_noise(self, epsilon: Expr) -> Real:
        return min(Real.of(epsilon / 2), self.amplitude - epsilon)


def _threshold_stability(case: Case) -> Finding:
    records: list[int] = []  # for each N so far, the k <= N with the least |I(k)|
    is_met = False
    for n in case.rows(_EXAMINED):
        size, earlier = abs(case.I(n)), [abs(case.I(k)) for k in records[:-3:-1]]
        if earlier and not size < earlier[0]:
            records.append(records[-1])
            continue
        records.append(n)
        amplitude = min(abs(case.a(k)) for k in {max(n, case.nth(2)), n + 1}) * case.code.scale
        if size < amplitude:
            is_met = True
            answer = _Answer(n, size, abs(case.I(n + 1)), amplitude, earlier)
            if moved := answer.moved_up() or answer.moved_down():
                return _refuted(case, answer, *moved)
    return _beyond(case, records, is_met)


def _beyond(case: Case, records: list[int], is_met: bool) -> Finding:
    """The verdict for all N, when none of those examined refutes the claim."""
    last = case.nth(_EXAMINED)
    now, after = (abs(Series("S", case.family, shift)) for shift in (0, 1))
    least = case.S(records[-1]).sign() * exact.partial_sum(case.family, records[-1])
    reasons = {
        "no step of `I` exceeds `|I(N)|`": now - abs(Series("a", case.family, 1)),
        "no `|I(N)|` is below all earlier ones": now - least,
    }
    for reason, slack in reasons.items():
        if first_exception(slack, (0, 1), last + 1) is not None:
            continue
        if not is_met:
            return not_applicable("No `N` that the rule returns has an amplitude above `ε`.")
        witness = "No `ε` and noise that meet the proviso move `N` by more than 1."
        argument = f"Each `N ≤ {last}` was examined, and beyond that {reason}."
        return holds(Evidence.PROOF, witness, argument, _READING)
    start = last - 1
    if records[-2] == start and first_exception(now - 2 * after, (0, 1), start) is None:
        argument = (
            f"Each `N ≤ {last}` was examined. Where `|I|` halves, `|I(N+1)| < ε/2` and "
            "`|I(N-2)| ≥ 2·ε`, so noise below `ε/2` lets the first pass and not the second."
        )
        witness = f"`|I|` at least halves at every step from `N = {start}` on."
        return holds(Evidence.PROOF, witness, argument, _READING)
    return undecided(f"No `N ≤ {last}` refutes it, and no proof covers the later ones.")


def _refuted(case: Case, answer: _Answer, epsilon: Expr, noise: Expr) -> Finding:
    last = answer.n + _SEARCHED
    moved = threshold_rule(case.code, epsilon - noise, False, last)
    result = f"beyond {last}, or loses it" if moved is None else f"to {moved}"
    (m, n), gap = closest(case, case.nth(PAPER_TABLE))
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `ε = {in_full(epsilon)}`, adding {in_full(noise)} to each `|I(k)|` moves `N` "
        f"from {answer.n} {result}.",
        f"For `N ≤ {case.nth(PAPER_TABLE)}` the nearest `I(N)` is right under noise below about "
        f"{case.text(gap / 2)}."
        if gap.sign()
        else f"No noise is safe for any decoder, as `I({m}) = I({n})`.",
        f"The amplitude at `N = {answer.n}` is {case.text(answer.amplitude)}. It exceeds "
        "`ε + |ΔI|`, so the witness meets the proviso.",
        Cause.THRESHOLD,
        _READING,
    )


CLAIMS = (
    Claim(
        "threshold-stability",
        "5.2",
        "Noise `ΔI` below `ε/2` moves the threshold rule's `N` by at most 1, provided that the "
        "amplitude around `N` exceeds `ε + |ΔI|`.",
        _threshold_stability,
    ),
)
