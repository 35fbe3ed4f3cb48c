"""``check``: the prover, with the paper's I(N) and δ among its names."""

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.encoding.regions.region import has_ranges, read_region
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.asymptotic.claims import has_order, is_asymptotic
from smoothint_sym.prover.asymptotic.limit_verdict import limit_verdict
from smoothint_sym.prover.asymptotic.orders import order_verdict
from smoothint_sym.prover.best.verdict import best_verdict
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.statement import Vocabulary, statement_syntax
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.problem import vocabulary_at
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.regions.check import check_region


def check(
    statement: str,
    family: FamilyLike = "paper",
    start: Number | None = None,
    stop: Number | None = None,
    *,
    delta: NumberOrRange = limits.DEFAULT_DELTA,
    where: str | None = None,
    find_start: bool = False,
    best: str | None = None,
    digits: int | None = None,
    time_limit: Number = limits.DEFAULT_PROOF_SECONDS,
    executor: Workers = None,
    progress: Progress | None = None,
) -> CheckResult:
    """Prove or refute an inequality, chain or identity for every N from ``start`` to ``stop``.

    The range starts at 1, or at the family's first index if that is later, unless ``start`` or a
    closing "for all N >= 4" says otherwise. Without ``stop`` it has no end. With ``find_start``
    the result's ``start`` is the least one, not below the given one, from which the statement
    holds.

    With ``best``, the name of a constant, the verdict is on the statement with the sharpest value
    in its place, and the result's ``best`` has that value to ``digits`` digits. It is "refuted"
    if no constant works.

    If a parameter of the family, or ``delta``, has a range, the verdict is on every point of the
    box. Its sub-boxes run on ``executor``, and ``progress`` gets the numbers done and known.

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
    family = read_family(family, where=where)
    first, last = index_range(family, start, stop)
    deadline = Deadline(float(Real.of(inputs.positive(time_limit, "the time limit"))))
    if not has_ranges(family, delta):
        code = read_code(family, delta)  # type: ignore[arg-type]
        vocabulary = Vocabulary(code.family, {"delta": code.delta}, {"I": (code.scale, "delta")})
    elif best is None:
        judge = Judge(deadline, executor, progress)
        return check_region(statement, family, delta, first, last, judge, find_start)
    elif (region := read_region(family, delta)).box.names:
        raise SmoothintError("a best constant needs a single value for each parameter")
    else:  # single values, for names that only the statement has
        vocabulary = vocabulary_at(region.problem(statement), region.box)
    if best is not None:
        precision = precision_of(digits)
        return best_verdict(statement, vocabulary, best, first, last, precision, deadline)
    syntax = statement_syntax(statement, vocabulary, first, last)
    syntax.require_values()
    if is_asymptotic(syntax):
        return (order_verdict if has_order(syntax) else limit_verdict)(syntax, deadline)
    return verdict_on(syntax.statement(), deadline, find_start)


def index_range(
    family: FamilyLike, start: Number | None, stop: Number | None
) -> tuple[int | None, int | None]:
    least = min(0, read_family(family).first_index - 1)
    first = None if start is None else inputs.index(start, "the start", least)
    last = None if stop is None else inputs.index_or_infinity(stop, "the end of the range", least)
    return first, last
