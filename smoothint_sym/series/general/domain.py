"""Making sure that a term has a value at every index of a finite range."""

from smoothint_sym.asymptotics.dominance import between
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted, suppress_undecided
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import GAMMA, RECIPROCAL_GAMMA
from smoothint_sym.series.general.euler_maclaurin import box_about

_MAX_PIECES = 50_000


def require_defined(tree: e.Expression, first: int, last: int) -> None:
    """Raise an error that names the least index from ``first`` to ``last`` without a value."""
    pending = [(first, last)] if first <= last else []
    for _ in range(_MAX_PIECES):
        if not pending:
            return
        checkpoint()
        low, high = pending.pop()
        with working_precision(64 + (2 * high.bit_length() | 63)):
            if _has_values(tree, e.Span(low, high)):
                continue
            if 0 < low < high and box_about(low, high).factored(tree).factor.is_finite():
                continue  # Arb's Γ gives up on a wide ball, but Stirling's formula does not
        if low < high:
            middle = between(low, high) if low > 0 else (low + high) // 2
            pending += [(middle + 1, high), (low, middle)]
        else:
            value_at(tree, low)
    raise UndecidedError(f"the term {quoted(tree.text())} is not shown to have a value at every n")


def value_at(tree: e.Expression, n: int) -> Real:
    """The term at n, or an error that says why it has no value there."""
    try:
        return tree.at(n)
    except e.Undefined as error:
        raise SmoothintError(
            f"the term {quoted(tree.text())} has no value at n = {n}, because of {error}"
        ) from None


def has_regular_values(tree: e.Expression, first: int, last: int) -> bool:
    """Whether no function of the term needs its rule for exceptional arguments on the range."""
    with suppress_undecided(SmoothintError):
        for node in tree.walk():
            if isinstance(node, Defined) and node.otherwise is not None:
                require_defined(node.body, first, last)
        return True
    return False


def _has_values(node: e.Expression, span: e.Span) -> bool:
    """True proves a value at every index. Γ is judged by its argument, however large it is."""
    match node:
        case e.Sum() | e.Product() | e.Absolute():
            parts = node.children
        case Defined() if node.condition is None:
            parts = node.children
        case Call(function, parts) if function is RECIPROCAL_GAMMA:
            pass
        case e.Power(base, exponent) if exponent.is_Integer and exponent >= 0:
            parts = (base,)
        case _:
            return _is_positive(node, span) or node.over(span).is_finite()
    return all(_has_values(part, span) for part in parts)


def _is_positive(node: e.Expression, span: e.Span) -> bool:
    match node:
        case Call(function, (x,)) if function in (GAMMA, RECIPROCAL_GAMMA):
            return bool(x.over(span) > 0)
        case e.Index():
            return span.low > 0
        case e.Geometric(ratio):
            return bool(ball(ratio) > 0)
        case e.Product() | e.Power():
            return all(_is_positive(part, span) for part in node.children)
        case Defined(body=body) if node.condition is None:
            return _is_positive(body, span)
    return bool(node.over(span) > 0)
