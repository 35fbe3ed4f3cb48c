"""``check``: the prover, with the paper's I(N) and δ among its names."""

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.prover.best.verdict import best_verdict
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.statement import Vocabulary, read_statement
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.series.family import FamilyLike


def check(
    statement: str,
    family: FamilyLike = "paper",
    start: Number | None = None,
    stop: Number | None = None,
    *,
    delta: Number = limits.DEFAULT_DELTA,
    find_start: bool = False,
    best: str | None = None,
    digits: int | None = None,
    time_limit: Number = limits.DEFAULT_PROOF_SECONDS,
) -> CheckResult:
    """Prove or refute an inequality, chain or identity for every N from ``start`` to ``stop``.

    The range starts at 1, or at the family's first index if that is later, unless ``start`` or a
    closing "for all N >= 4" says otherwise. Without ``stop`` it has no end. With ``find_start``
    the result's ``start`` is the least one, not below the given one, from which the statement
    holds.

    With ``best``, the name of a constant, the verdict is on the statement with the sharpest value
    in its place, and the result's ``best`` has that value to ``digits`` digits. It is "refuted"
    if no constant works.

    >>> check("abs(S(N)) < 1/(2*N)", start=4)
    <proved: |S(N)| < 1/(2·N) for all N ≥ 4>
    >>> check("abs(S(N)) < 1/(2*N)", start=2).counterexample
    3
    >>> found = check("abs(S(N)) <= C/N", best="C").best
    >>> found.exact, found.attained_at
    ('1/2', 1)
    """
    if best is None and digits is not None:
        raise SmoothintError("digits are those of a best constant: name the constant to find")
    if best is not None and find_start:
        raise SmoothintError("ask for the best constant or for the least start, not for both")
    code = read_code(family, delta)
    least = min(0, code.family.first_index - 1)
    first = None if start is None else inputs.index(start, "the start", least)
    last = None if stop is None else inputs.index_or_infinity(stop, "the end of the range", least)
    deadline = Deadline(float(Real.of(inputs.positive(time_limit, "the time limit"))))
    vocabulary = Vocabulary(code.family, {"delta": code.delta}, {"I": (code.scale, "delta")})
    if best is not None:
        precision = precision_of(digits)
        return best_verdict(statement, vocabulary, best, first, last, precision, deadline)
    return verdict_on(read_statement(statement, vocabulary, first, last), deadline, find_start)
