"""§5.1, §5.3 and §5.4: the threshold rule, its ε and its accuracy."""

import sympy

from smoothint_sym.encoding.decoding import experiment
from smoothint_sym.encoding.decoding.procedures import local_minima, threshold_rule
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.dominance import by_growth
from smoothint_sym.prover.estimate import Scale
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict
from smoothint_sym.verification.recovery import (
    SMALL_EPSILON,
    SMALL_TABLE,
    closest,
    lookup_advice,
    shown,
    sum_runs,
    sum_scales,
)

_USE_THE_VALUE = "Compare `I(N)` with the observed value, as `smoothint decode` does."
_SEARCHED = 10**4
_REPEATS = 5


def _decoder(case: Case) -> Finding:
    minima = local_minima(case.family)
    if not minima:
        witness = "`|I|` has no local minimum, so the rule returns nothing for any `ε`."
    else:
        k = minima[0].first
        is_only = len(minima) == 1 and minima[0].count == 1
        rest = "and otherwise nothing" if is_only else f"even for `N = {k + 1}`"
        witness = f"For `ε > |I({k})| ≈ {shown(abs(case.I(k)))}` the rule returns {k}, {rest}."
    argument = (
        "The rule does not mention the observed value, so for one `ε` it has one answer, whatever "
        "`N` was encoded. The local minima of `|I|` come from the sign of `|S(N+1)| - |S(N)|`, "
        "proved for all `N`. Without the local-minimum clause the answer still depends on `ε` only."
    )
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, _USE_THE_VALUE, argument)


def _guideline(case: Case) -> Finding:
    scale, reason = _deciding_scale(case)
    witness, is_off = _crossing_witness(case)
    if scale is None or sign(scale.ratio - 1) >= 0:
        evidence = Evidence.COUNTEREXAMPLE if is_off else Evidence.PROOF
        return Finding(Verdict.FAILS, evidence, witness, lookup_advice(case, SMALL_TABLE), reason)
    has_ratio, has_power = sign(scale.ratio - case.rho) == 0, sign(scale.power) != 0
    if has_ratio and not has_power:
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=reason)
    factor = f"·M^({plain(scale.power)})" if has_power else ""
    correction = f"It holds for `ε = C·({plain(scale.ratio)})^M{factor}`."
    return Finding(Verdict.CONDITIONAL, Evidence.PROOF, witness, correction, reason)


def _deciding_scale(case: Case) -> tuple[Scale | None, str]:
    """The order of the smaller parity class of |S|, which meets a small threshold first."""
    family = case.family
    if family.converges and case.total().sign() != 0:
        return (
            None,
            "`I` does not tend to 0, so the crossing stops moving, or is lost, as `M` grows.",
        )
    if zeros := [run.first for run in sum_runs(family) if run.sign == 0]:
        return None, f"`I({min(zeros)}) = 0`, so no threshold is first crossed later than that."
    scale = min(filter(None, sum_scales(family)), key=by_growth)
    if sign(scale.ratio - 1) >= 0:
        return scale, (
            "On each parity class `|I(N)|` stays above a power of `N`. So as `M` grows, `C·ρ^M` is "
            "crossed exponentially late or never, whatever `C` and `ρ < 1` are."
        )
    return scale, (
        f"On its smaller parity class `|I(N)|` has the order `({plain(scale.ratio)})^N·N^p` with "
        f"`p = {plain(scale.power)}`. The crossing stays within a bounded distance of `M` exactly "
        "when `ε` has that order in `M`."
    )


def _crossing_witness(case: Case) -> tuple[str, bool]:
    """Where C·ρ^M is first crossed, and whether that is far from M."""
    for n_max in (SMALL_TABLE, 10 * SMALL_TABLE):
        epsilon = case.bound * lazy_power(case.rho, sympy.Integer(n_max))
        crossed = threshold_rule(case.code, epsilon, False, _SEARCHED)
        if is_off := crossed is None or abs(crossed - n_max) > n_max // 2:
            break
    start = f"`ε = C·ρ^{n_max} ≈ {shown(epsilon)}` is"
    if crossed is None:
        return f"{start} not crossed by any `N ≤ {_SEARCHED}`.", is_off
    size = shown(abs(case.I(crossed)))
    return f"{start} first crossed at `|I({crossed})| ≈ {size}`.", is_off


def _example(case: Case) -> Finding:
    crossed = threshold_rule(case.code, SMALL_EPSILON, False, _SEARCHED)
    (m, n), gap = closest(case, SMALL_TABLE)
    place = f"first crossed at `N = {crossed}`" if crossed else f"not crossed up to {_SEARCHED}"
    # Lookup is right under noise ν iff ν < ε <= gap - ν.
    spare = gap - SMALL_EPSILON
    argument = (
        f"The threshold rule has one answer for all ten `N`. First-match lookup (§7.4) is right "
        f"under noise `ν` exactly when `ν < ε ≤ g - ν`, where `g = |I({m}) - I({n})| ≈ "
        f"{shown(gap)}` is the smallest gap."
    )
    if spare.sign() < 0:
        witness = f"`|I({m}) - I({n})| ≈ {shown(gap)}` is below `ε`, so even lookup confuses them."
        advice = lookup_advice(case, SMALL_TABLE)
        return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, advice, argument)
    noise = spare if spare < SMALL_EPSILON else Real.of(SMALL_EPSILON)
    witness = f"The threshold is {place}, whatever was encoded."
    correction = f"It suffices for first-match lookup, under noise below about {shown(noise)}."
    return Finding(Verdict.CONDITIONAL, Evidence.RANGE, witness, correction, argument)


def _accuracy(case: Case) -> Finding:
    right = experiment.successes(case.code, SMALL_TABLE, SMALL_EPSILON, _REPEATS)
    trials = SMALL_TABLE * _REPEATS
    witness = f"The rule is right in {right['threshold rule']} of {trials} seeded noisy trials."
    correction = f"The `N` with the nearest `I(N)` is right in {right['nearest value']} of them."
    scores = "; ".join(f"{name}, {count}" for name, count in right.items())
    argument = (
        f"Each `N ≤ {SMALL_TABLE}` is sent {_REPEATS} times, with `ε = {shown(SMALL_EPSILON)}` and "
        f"uniform noise below `ε/2` (seed {experiment.SEED}). Right answers out of {trials}: "
        f"{scores}. The threshold rule has one answer for all `N`, so no seed can give it more "
        f"than {_REPEATS}."
    )
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


CLAIMS = (
    Claim(
        "threshold-decoder",
        "5.1",
        "The first local minimum of `|I|` below `ε` is the encoded `N`.",
        _decoder,
    ),
    Claim(
        "epsilon-guideline",
        "5.3",
        "With `ε = C·ρ^M`, the threshold is first crossed within a bounded distance of `M`.",
        _guideline,
    ),
    Claim(
        "epsilon-example",
        "5.3",
        "`ε = 0.001` suffices to recover every `N ≤ 10`.",
        _example,
    ),
    Claim(
        "empirical-accuracy",
        "5.4",
        "Under small noise the threshold rule returns the encoded `N` with high probability.",
        _accuracy,
    ),
)
