"""The residue classes of n on which a family's periodic factors are constant."""

from functools import lru_cache

from flint import arb, ctx

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.zero import simplified
from smoothint_sym.language.expression import Expression, Sinusoid
from smoothint_sym.numeric import exact
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.prover.rates import class_count
from smoothint_sym.series.family import Family, numeric_terms

_BITS = 160


@lru_cache(maxsize=256)
def class_step(family: Family) -> int:
    """The number of residue classes of a family whose parameters all have values."""
    numeric_terms(family)
    return class_count(family.formula)


@lru_cache(maxsize=256)
def has_free_wave(family: Family) -> bool:
    """Whether a wave, such as sin(n), still varies on a class, or the terms have no expansion."""
    if not all(term.has_expansion for term in family.terms):
        return True
    waves = (node.wave for node in family.formula.walk() if isinstance(node, Sinusoid))
    return not all(wave.is_constant_modulo(class_step(family)) for wave in waves)


def leading_expansion(tree: Expression, first: int, residue: int = 0, step: int = 1) -> Expansion:
    """The shortest expansion whose largest term outgrows its error, or else the longest."""
    found, truncation = None, Truncation(1, max(3, first), residue, step)
    with working_precision(_BITS):
        for found in at_rising_orders(lambda k: tree.expansion(truncation.to_order(k))):
            top = found.top_term
            if found.errors_are_below(top.scale if top else None):
                break
    if found is None:
        raise UndecidedError("the terms have no expansion for large n")
    return found.valid_from(first)


@lru_cache(maxsize=256)
def class_expansions(family: Family) -> tuple[Expansion, ...]:
    """aₙ for large n, by residue. Parts that cancel on a class are gone from its expansion."""
    step = class_step(family)
    return tuple(
        leading_expansion(family.formula, family.first_index, residue, step)
        for residue in range(step)
    )


def coefficient_ball(family: Family, n: int) -> arb:
    """aₙ, accurate relative to itself where its parts cancel exactly, and then 0 if it is zero."""
    value = sums_of(family).coefficient(n)
    if value.is_exact() or value.rel_accuracy_bits() > ctx.prec // 2:
        return value
    classes = class_expansions(family)
    if not (expansion := classes[n % len(classes)]).errors and n >= expansion.start:
        value = expansion.ball_at(n)
    if value.contains(0) and not value.is_zero():
        return ball(simplified(exact.coefficient(family, n)))
    return value
