"""§5.1, §5.3 and §5.4: the threshold rule, its ε and its accuracy."""

from functools import cmp_to_key

import sympy

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.encoding.decoding import experiment
from smoothint_sym.encoding.decoding.procedures import local_minima, threshold_rule
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.prover.texts import index_text, scaled_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.geometric import is_geometric
from smoothint_sym.verification.properties import Always, Inequality, Tested
from smoothint_sym.verification.records import (
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    when,
)
from smoothint_sym.verification.recovery import (
    SMALL_EPSILON,
    SMALL_TABLE,
    closest,
    limit_cause,
    lookup_advice,
    sum_scales,
)
from smoothint_sym.verification.series_properties import CONVERGES, SUMS_TO_ZERO, Separated
from smoothint_sym.verification.wording import in_full

_USE_THE_VALUE = "Compare `I(N)` with the observed value, as `smoothint decode` does."
_SEARCHED = 10**4
_REPEATS = 5
_HIGH = 0.9  # what a high probability is read as


def _least_order(case: Case) -> Scale:
    """The order of the smallest residue class of |S|, which meets a small threshold first."""
    return min(sum_scales(case.family), key=cmp_to_key(Scale.compare))


NO_ZERO_SUM = Always(
    "no `S(N)` is zero", "some `S(N)` is zero", Inequality(lambda x: x.S(0), (-1, 1))
)
GEOMETRIC_CLASS = Tested(
    "`|S(N)|` falls geometrically on some residue class",
    "`|S(N)|` falls geometrically on no residue class",
    lambda case: not sum_scales(case.family) or is_geometric(_least_order(case)),
)
ORDER_IS_RHO = Tested(
    "where `|S(N)|` is smallest it has the order `ρ^N`",
    "`|S(N)|` does not have the order `ρ^N`",
    lambda case: bool(sum_scales(case.family)) and not _least_order(case).compare(Scale(case.rho)),
)
EXAMPLE_IS_SEPARATED = Separated(
    "the first ten codes are at least 0.001 apart",
    "two of the first ten codes are less than 0.001 apart",
    SMALL_TABLE,
    SMALL_EPSILON,
)
_GUIDELINE = Rule(
    when(Verdict.FAILS, CONVERGES, ~SUMS_TO_ZERO),
    when(Verdict.FAILS, ~NO_ZERO_SUM),
    when(Verdict.FAILS, ~GEOMETRIC_CLASS),
    when(Verdict.HOLDS, ORDER_IS_RHO),
    otherwise=Verdict.CONDITIONAL,
)
_EXAMPLE = Rule(when(Verdict.FAILS, ~EXAMPLE_IS_SEPARATED), otherwise=Verdict.CONDITIONAL)


def _decoder(case: Case) -> Finding:
    last = case.nth(SMALL_TABLE)
    try:
        minima, reach = local_minima(case.family), ""
    except UndecidedError:  # the first rows are enough for a witness
        minima, reach = local_minima(case.family, last), f" up to `N = {last}`"
    # Some ε makes the rule return k exactly when k is a local minimum below all earlier ones.
    answers: list[int] = []
    for k in case.rows(SMALL_TABLE):
        is_minimum = any(part.within(k, k).count for part in minima)
        if is_minimum and all(abs(case.S(k)) < abs(case.S(j)) for j in answers[-1:]):
            answers.append(k)
    missed = [k for k in case.rows(SMALL_TABLE) if k not in answers]
    if not missed:
        return holds(Evidence.RANGE, f"Each `N ≤ {last}` is returned for some `ε`.")
    if not minima:
        witness = f"`|I|` has no local minimum{reach}, so the rule returns no such `N` for any `ε`."
    else:
        k = minima[0].first
        is_only = not reach and len(minima) == 1 and minima[0].count == 1
        rest = "and otherwise nothing" if is_only else f"and no `ε` makes it return {missed[0]}"
        size = f"|I({index_text(k)})| {case.equals(abs(case.I(k)))}"
        witness = f"For `ε > {size}` the rule returns {index_text(k)}, {rest}."
    argument = (
        "The rule does not mention the observed value, so for one `ε` it has one answer, whatever "
        "`N` was encoded. The local minima of `|I|` come from the sign of `|S(N+1)| - |S(N)|`, "
        f"at every `N`{reach}. Without the local-minimum clause the answer still depends on `ε` "
        "only."
    )
    return Finding(
        Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, _USE_THE_VALUE, argument, Cause.THRESHOLD
    )


def _guideline(case: Case) -> Finding:
    verdict = _GUIDELINE.verdict(case)
    scale, reason = _deciding_scale(case)
    witness = _crossing_witness(case)
    if verdict == Verdict.FAILS:
        cause = limit_cause(case) or (Cause.RATE if scale else None)
        advice = lookup_advice(case, case.nth(SMALL_TABLE))
        return Finding(Verdict.FAILS, Evidence.PROOF, witness, advice, reason, cause)
    if verdict == Verdict.HOLDS:
        return holds(Evidence.PROOF, witness, argument=reason)
    assert scale is not None
    correction = f"It holds for `ε = {scaled_text('C', scale, 'M')}`."
    return Finding(Verdict.CONDITIONAL, Evidence.PROOF, witness, correction, reason)


def _deciding_scale(case: Case) -> tuple[Scale | None, str]:
    """The least order of |S| if that decides the guideline, and the reason for the verdict."""
    if limit_cause(case) == Cause.LIMIT:
        return (
            None,
            "`I` does not tend to 0, so the crossing stops moving, or is lost, as `M` grows.",
        )
    if (zero := NO_ZERO_SUM.first_failure(case)) is not None:
        return None, f"`I({index_text(zero)}) = 0`, so no threshold is first crossed later."
    scale = _least_order(case)
    if not is_geometric(scale):
        return scale, (
            "`|I(N)|` outgrows every falling geometric sequence. So as `M` grows, `C·ρ^M` is "
            "crossed ever later than `M`, or never, whatever `C` and `ρ < 1` are."
        )
    return scale, (
        f"Where it is smallest, `|I(N)|` has the order `{scaled_text('1', scale)}`. The crossing "
        "stays within a bounded distance of `M` when `ε` has that order in `M`, and `C·ρ^M` does "
        "so only if it has that order."
    )


def _crossing_witness(case: Case) -> str:
    """Where C·ρ^M is first crossed, for an M that it is far from if there is one."""
    for count in (SMALL_TABLE, 10 * SMALL_TABLE):
        n_max = case.nth(count)
        epsilon = case.bound * lazy_power(case.rho, sympy.Integer(n_max))
        crossed = threshold_rule(case.code, epsilon, False, case.nth(_SEARCHED))
        if crossed is None or abs(crossed - n_max) > count // 2:
            break
    start = f"`ε = C·ρ^{n_max if n_max >= 0 else f'({n_max})'} {case.equals(epsilon)}` is"
    if crossed is None:
        return f"{start} not crossed by any `N ≤ {case.nth(_SEARCHED)}`."
    size = case.equals(abs(case.I(crossed)))
    return f"{start} first crossed at `|I({crossed})| {size}`."


def _example(case: Case) -> Finding:
    crossed = threshold_rule(case.code, SMALL_EPSILON, False, case.nth(_SEARCHED))
    (m, n), gap = closest(case, case.nth(SMALL_TABLE))
    place = f"first crossed at `N = {crossed}`"
    if crossed is None:
        place = f"not crossed up to `N = {case.nth(_SEARCHED)}`"
    # Lookup is right under noise ν iff ν < ε <= gap - ν.
    spare = gap - SMALL_EPSILON
    argument = (
        f"The threshold rule has one answer for all ten `N`. First-match lookup (§7.4) is right "
        f"under noise `ν` exactly when `ν < ε ≤ g - ν`, where `g = |I({m}) - I({n})| "
        f"{case.equals(gap)}` is the smallest gap."
    )
    if _EXAMPLE.verdict(case) == Verdict.FAILS:
        witness = f"`|I({m}) - I({n})| {case.equals(gap)}` is below `ε`: even lookup confuses them."
        advice = lookup_advice(case, case.nth(SMALL_TABLE))
        return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, advice, argument)
    noise = spare if spare < SMALL_EPSILON else SMALL_EPSILON
    witness = f"The threshold is {place}, whatever was encoded."
    correction = f"It suffices for first-match lookup, under noise below about {case.text(noise)}."
    return Finding(
        Verdict.CONDITIONAL, Evidence.RANGE, witness, correction, argument, Cause.THRESHOLD
    )


def _accuracy(case: Case) -> Finding:
    last = case.nth(SMALL_TABLE)
    right = experiment.successes(case.code, last, SMALL_EPSILON, _REPEATS)
    trials = SMALL_TABLE * _REPEATS
    witness = f"The rule is right in {right['threshold rule']} of {trials} seeded noisy trials."
    if right["threshold rule"] >= _HIGH * trials:
        return holds(Evidence.RANGE, witness)
    correction = f"The `N` with the nearest `I(N)` is right in {right['nearest value']} of them."
    scores = "; ".join(f"{name}, {count}" for name, count in right.items())
    argument = (
        f"Each `N ≤ {last}` is sent {_REPEATS} times, with `ε = {in_full(SMALL_EPSILON)}` "
        f"and uniform noise below `ε/2` (seed {experiment.SEED}). Right answers out of {trials}: "
        f"{scores}. The threshold rule has one answer for all `N`, so no seed and no `ε` can "
        f"give it more than {_REPEATS}."
    )
    return Finding(
        Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument, Cause.THRESHOLD
    )


CLAIMS = (
    Claim(
        "threshold-decoder",
        "5.1",
        "The first local minimum of `|I|` below `ε` is the encoded `N`.",
        _decoder,
        is_main=True,
        for_every_family="The rule does not read the observed value, and of two neighbouring `N` "
        "it can return at most one.",
    ),
    Claim(
        "epsilon-guideline",
        "5.3",
        "With `ε = C·ρ^M`, the threshold is first crossed within a bounded distance of `M`.",
        _guideline,
        rule=_GUIDELINE,
    ),
    Claim(
        "epsilon-example",
        "5.3",
        "`ε = 0.001` suffices to recover every `N ≤ #10`.",
        _example,
        rule=_EXAMPLE,
    ),
    Claim(
        "empirical-accuracy",
        "5.4",
        "Under small noise the threshold rule returns the encoded `N` with high probability.",
        _accuracy,
        for_every_family="The rule has one answer for all ten `N`, so it is right in at most a "
        "tenth of the trials.",
    ),
)
