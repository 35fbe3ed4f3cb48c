"""``check``: the prover, with the paper's I(N) and δ among its names."""

from dataclasses import replace

from sympy import Basic

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.from_sympy import as_text
from smoothint_sym.language.inputs import Number
from smoothint_sym.language.node import BINDERS
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.statement import Syntax, statement_syntax
from smoothint_sym.prover.decide import decide
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import vocabulary_at
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import NumberOrRange, Range


def check(
    statement: str | Basic,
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

    The statement may also be a limit or an order, such as "H_n = log(n) + O(1)". A name without
    a value stands for every real number at which both sides have one. ``where`` defines sequences
    by their recurrences.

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
    members = read_family(family, where=where)
    first, last = index_range(members, start, stop)
    deadline = Deadline(float(Real.of(inputs.positive(time_limit, "the time limit"))))
    free = sorted({*members.free_parameters} - {side.name for side in members.ranges})
    region = read_region(_on_whole_lines(members, free), delta)
    declared = {
        "delta",
        best or "delta",
        *dict(members.parameters),
        *(x.name for x in region.box.sides),
    }
    statement = as_text(statement, declared)
    problem = region.problem(statement, first, last)
    vocabulary = vocabulary_at(problem, region.box)
    if best is not None:
        from smoothint_sym.prover.best.verdict import best_verdict

        if region.box.names:
            raise SmoothintError("a best constant needs a single value for each parameter")
        precision = precision_of(digits)
        return best_verdict(statement, vocabulary, best, first, last, precision, deadline)
    syntax = statement_syntax(statement, vocabulary, first, last)
    region.require_no_spare_name({name for name, _ in syntax.values})
    if syntax.free_names:
        _require_index(syntax)
        box = Box((*region.box.sides, *map(Range.real_line, syntax.free_names)))
        problem = replace(problem, box=box)
    free = sorted([*free, *syntax.free_names])
    problem = replace(problem, where_defined=True) if free else problem
    return decide(syntax, problem, free, find_start, deadline, executor, progress)


def _on_whole_lines(family: Family, names: list[str]) -> Family:
    return read_family(family, **dict.fromkeys(names, "(-inf, inf)")) if names else family


def _require_index(syntax: Syntax) -> None:
    """Without any index, a lone name may be meant as a whole number or as a real one."""
    if not (syntax.holds_n or syntax.uses_family or syntax.operations.intersection(BINDERS)):
        name = syntax.free_names[0]
        raise SmoothintError(
            f"is {name} in {quoted(syntax.text)} whole or real? For whole numbers write N; "
            f"for real ones give a range, such as --param '{name}=(0,inf)'"
        )


def index_range(
    family: FamilyLike, start: Number | None, stop: Number | None
) -> tuple[int | None, int | None]:
    least = min(0, read_family(family).first_index - 1)
    first = None if start is None else inputs.index(start, "the start", least)
    last = None if stop is None else inputs.index_or_infinity(stop, "the end of the range", least)
    return first, last
