"""Estimates of the work in a sum, so that one out of reach is refused before it is begun."""

from functools import lru_cache

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import Inert, Power
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call

MAX_MICROSECONDS = 60e6  # for any one step
_MICROSECONDS_PER_BIT = 0.008  # in a product of two series
_GAMMAS = ("Gamma", "rgamma", "digamma")


class OutOfReach(UndecidedError):
    """One way to a sum would take too long. The message completes "the sum ..."."""


def has_gamma(tree: e.Expression) -> bool:
    return any(isinstance(node, Call) and node.function.name in _GAMMAS for node in tree.walk())


@lru_cache(maxsize=256)
def value_cost(tree: e.Expression, bits: int, is_whole: bool = True) -> float:
    """About how many microseconds one value takes, at a whole number or at a real one."""
    product = (bits / 2500) ** 1.55
    cost = 0.0 if is_whole else 4 + 12 * product
    for node in tree.walk():
        if isinstance(node, Call) and node.function.name in _GAMMAS:
            cost += 8 + (100 if is_whole else 400) * product
        elif isinstance(node, e.Sinusoid) and is_whole:
            cost += 3 + 2.5 * product
        elif isinstance(node, Call | e.Sinusoid) or (
            isinstance(node, e.Power) and not (2 * node.exponent).is_Integer
        ):
            cost += 2 + 16 * product
        else:
            cost += 0.4 + product * isinstance(node, e.Power | e.Product | e.Geometric)
    return cost


def series_cost(tree: e.Expression, bits: int, order: int, has_cotangent: bool) -> float:
    """About how many microseconds ``order`` Taylor coefficients take, with their weights."""
    products = 40.0 if has_cotangent else 1.0
    for node in tree.walk():
        if isinstance(node, Call):
            products += 30 if node.function.name in _GAMMAS else 3
        else:
            products += isinstance(node, e.Power | e.Product | e.Geometric | e.Sinusoid)
    return products * order * bits * _MICROSECONDS_PER_BIT


def require_affordable(microseconds: float, work: str) -> None:
    if microseconds > MAX_MICROSECONDS:
        raise OutOfReach(f"needs {work}")


def has_quick_values(tree: e.Expression, n: int, bits: int) -> bool:
    """Whether Arb gives the term at n to a million digits: not Γ(1/3), ψ or ζ(5), for example."""
    for node in tree.walk():
        if isinstance(node, Call) and node.function.name in _GAMMAS:
            line = e.line_of(node.arguments[0])
            if node.function.name == "digamma" or line is None:
                return False
            if not ((twice := 2 * (line[0] * n + line[1])).is_Integer and abs(twice) < bits):
                return False
        elif isinstance(node, e.Constant | e.Geometric):
            value = node.value if isinstance(node, e.Constant) else node.ratio
            if any(not isinstance(part, Power) for part in value.atoms(Inert)):
                return False
    return True
